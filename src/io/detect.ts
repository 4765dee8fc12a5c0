import { type Format, formats } from './cloud.js'
import { decodeText } from './formats/bytes/text.js'
import { hasBinaryStlSize, hasUnsetStlCount } from './formats/stl/read.js'

/** The first lines that are not blank or comments, of a text in any encoding. */
function opening(bytes: Uint8Array): string {
  const head = bytes.subarray(0, 1 << 16)
  const text = decodeText(head).replace(/^(\ufeff|\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '')
  return text.replace(/^[ \t]*#.*/gm, '').trimStart()
}

/** The format that a file announces at its start, which outweighs its name. */
export function announcedFormat(bytes: Uint8Array): Format | undefined {
  const signature = decodeText(bytes.subarray(0, 4))
  if (signature === 'LASF' && bytes.subarray(0, 227).includes(0)) return 'las'
  const text = opening(bytes)
  if (/^ply[ \t]*[\r\n]/i.test(text) && /^[ \t]*(format|comment|obj_info)\b/im.test(text))
    return 'ply'
  if (/^(VERSION|FIELDS|COLUMNS)\s/.test(text) && /^(DATA|SIZE)\s/m.test(text)) return 'pcd'
  return undefined
}

/** The format that a file's extension tells. That comes before any `.gz`. */
export function formatOfName(name: string): Format | undefined {
  const extension = /[^\\/]\.(\w+)$/.exec(name.replace(/\.gz$/i, ''))?.[1].toLowerCase()
  return formats.find((format) => format === extension)
}

/** The format of a file with a name, if its signature or else its extension tells it. */
export function formatOfFile(bytes: Uint8Array, name: string): Format | undefined {
  return announcedFormat(bytes) ?? formatOfName(name)
}

/**
 * The format that the bytes suggest. Undefined stands for a table, whose reader knows its kinds.
 */
export function detectFormat(bytes: Uint8Array): Format | undefined {
  if (hasBinaryStlSize(bytes)) return 'stl'
  const announced = announcedFormat(bytes)
  if (announced) return announced
  if (hasUnsetStlCount(bytes)) return 'stl'
  const text = opening(bytes)
  if (/^solid/i.test(text) && /\b(facet(\b|normal)|end[ \t]*solid)/i.test(text)) return 'stl'
  if (/^[ \t]*(v[nt]?([ \t]+[-+.\dni]\S*){2}|mtllib[ \t])/m.test(text)) return 'obj'
  return undefined
}
