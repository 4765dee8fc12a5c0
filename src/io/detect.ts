import { type Format, formats } from './cloud.js'
import { decodeText } from './formats/bytes/text.js'
import { hasBinaryStlSize, hasUnsetStlCount } from './formats/stl/read.js'

/**
 * Decodes the start of a text file in any encoding, without its comments and leading blank lines.
 */
function openingText(bytes: Uint8Array): string {
  const head = bytes.subarray(0, 1 << 16)
  const text = decodeText(head).replace(/^(\ufeff|\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '')
  return text.replace(/^[ \t]*#.*/gm, '').trimStart()
}

/** Returns the format that a file's signature states. A signature takes priority over the name. */
function signatureFormat(bytes: Uint8Array): Format | undefined {
  const signature = decodeText(bytes.subarray(0, 4))
  if (signature === 'LASF' && bytes.subarray(0, 227).includes(0)) return 'las'
  const text = openingText(bytes)
  if (/^ply[ \t]*[\r\n]/i.test(text) && /^[ \t]*(format|comment|obj_info)\b/im.test(text))
    return 'ply'
  if (/^(VERSION|FIELDS|COLUMNS)\s/.test(text) && /^(DATA|SIZE)\s/m.test(text)) return 'pcd'
  return undefined
}

/** Returns the format that a file's extension states. A final `.gz` is ignored. */
export function formatOfName(name: string): Format | undefined {
  const extension = /[^\\/]\.(\w+)$/.exec(name.replace(/\.gz$/i, ''))?.[1].toLowerCase()
  return formats.find((format) => format === extension)
}

/** Returns the format that a file's signature states, or else the one that its extension states. */
export function formatOfFile(bytes: Uint8Array, name: string): Format | undefined {
  return signatureFormat(bytes) ?? formatOfName(name)
}

/**
 * Guesses the format from the bytes. Returns undefined for a table, whose reader finds its kind.
 */
export function detectFormat(bytes: Uint8Array): Format | undefined {
  if (hasBinaryStlSize(bytes)) return 'stl'
  const announced = signatureFormat(bytes)
  if (announced) return announced
  if (hasUnsetStlCount(bytes)) return 'stl'
  const text = openingText(bytes)
  if (/^solid/i.test(text) && /\b(facet(\b|normal)|end[ \t]*solid)/i.test(text)) return 'stl'
  if (/^[ \t]*(v[nt]?([ \t]+[-+.\dni]\S*){2}|mtllib[ \t])/m.test(text)) return 'obj'
  return undefined
}
