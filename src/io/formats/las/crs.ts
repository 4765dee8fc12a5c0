/** What a file says of its coordinate system, as WKT or as GeoTIFF keys. Nothing is reprojected. */

import { decodeText, viewOf } from '../bytes/text.js'
import { allRecords, BIT, type Header } from './header.js'
import type { Vlr } from './vlr.js'

export interface CoordinateSystem {
  /** One line, for people. */
  name: string
  /** Whether x and y are angles. */
  isGeographic: boolean
  horizontal: Identity
  /** Absent where the file does not say what z counts from. */
  vertical?: Identity
}

/** An EPSG code where there is one, and the definition as the file spells it. */
interface Identity {
  code?: number
  definition: string
}

const RECORD = { wkt: 2112, keys: 34735, doubles: 34736, texts: 34737 }

export const isWkt = ({ user, id }: Vlr): boolean =>
  id === RECORD.wkt && (user === 'LASF_Projection' || user === 'liblas')
export const isProjection = (record: Vlr) => record.user === 'LASF_Projection' || isWkt(record)

/** Systems count as one if their codes agree, or without codes their definitions. */
export function sameSystem(a: CoordinateSystem, b: CoordinateSystem): boolean {
  const agree = (own: Identity, other: Identity): boolean =>
    own.code && other.code ? own.code === other.code : own.definition === other.definition
  return (
    agree(a.horizontal, b.horizontal) &&
    (!a.vertical || !b.vertical || agree(a.vertical, b.vertical))
  )
}

/** Where a file has both forms, its header says which one counts. */
export function readSystem(header: Header): CoordinateSystem | undefined {
  const records = allRecords(header).filter(isProjection)
  const text = records.find(isWkt)?.payload
  const wkt = text && fromWkt(decodeText(text).replace(/\0.*/s, ''))
  const keys = fromKeys((id) => records.find((record) => record.id === id)?.payload)
  return header.globalEncoding & BIT.wkt ? (wkt ?? keys) : (keys ?? wkt)
}

function nameOf(title: string | undefined, parts: (Identity | undefined)[]): string {
  const codes = parts.flatMap((part) => part?.code ?? []).join('+')
  const line = title
    ?.replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, 100)
  if (codes) return line ? `${line} (EPSG:${codes})` : `EPSG:${codes}`
  return line || 'an unnamed system'
}

/** `KEYWORD["name", 1, CHILD[...]]` */
interface WktNode {
  keyword: string
  values: string[]
  children: WktNode[]
  /** Its text, from the keyword to the closing bracket. */
  text: string
}

const HORIZONTAL = /^(PROJ|GEO[GDC]|LOCAL_|ENG)\w*C(R?S)$/
const VERTICAL = /^VERT\w*C(R?S)$/

/** Every node, each before its children. */
function parseWkt(wkt: string): WktNode[] {
  const nodes: WktNode[] = []
  const open: { node: WktNode; start: number }[] = []
  for (const match of wkt.matchAll(/"((?:[^"]|"")*)"|([^\s,"[\]()]+)(\s*[[(])?|[\])]/g)) {
    const [token, quoted, word, bracket] = match
    const parent = open.at(-1)
    if (bracket) {
      const node = { keyword: word.toUpperCase(), values: [], children: [], text: '' }
      nodes.push(node)
      parent?.node.children.push(node)
      open.push({ node, start: match.index })
    } else if (token !== ']' && token !== ')') {
      parent?.node.values.push(quoted ?? word)
    } else if (parent) {
      parent.node.text = wkt.slice(parent.start, match.index)
      open.pop()
    }
  }
  return nodes
}

function identify({ children, text }: WktNode): Identity {
  const id = children.find(
    ({ keyword, values }) => /^(AUTHORITY|ID)$/.test(keyword) && /^EPSG$/i.test(values[0]),
  )
  return {
    code: Number(id?.values[1]) || undefined,
    definition: text.replace(/\s/g, '').toLowerCase(),
  }
}

function fromWkt(wkt: string): CoordinateSystem | undefined {
  const nodes = parseWkt(wkt)
  const plane = nodes.find(({ keyword }) => HORIZONTAL.test(keyword))
  if (!plane) {
    const definition = wkt.replace(/^[\s"']+|[\s"']+$/g, '')
    if (definition === '') return undefined
    return { name: nameOf(definition, []), isGeographic: false, horizontal: { definition } }
  }
  const height = nodes.find(({ keyword }) => VERTICAL.test(keyword))
  const [horizontal, vertical] = [identify(plane), height && identify(height)]
  const isEllipsoidal = plane.children.some(
    ({ keyword, values }) => keyword === 'CS' && /^ellipsoidal$/i.test(values[0]),
  )
  return {
    name: nameOf(nodes[0].values[0] ?? plane.values[0], [horizontal, vertical]),
    isGeographic: plane.keyword.startsWith('GEOG') || isEllipsoidal,
    horizontal,
    vertical,
  }
}

const KEY = {
  model: 1024,
  citation: 1026,
  geographic: 2048,
  geographicCitation: 2049,
  projected: 3072,
  projectedCitation: 3073,
  projection: 3074,
  vertical: 4096,
}
const GEOGRAPHIC_MODEL = 2
const USER_DEFINED = 32_767
const KEY_SIZE = 8

type Payloads = (id: number) => Uint8Array | undefined

/** After a head of one key's size, each key is its number, where its value is, a count and a value. */
function parseKeys(payloadOf: Payloads): Map<number, number | string> {
  const [directory, doubles, texts] = [RECORD.keys, RECORD.doubles, RECORD.texts].map(
    (id) => payloadOf(id) ?? new Uint8Array(),
  )
  const view = viewOf(directory)
  const keys = new Map<number, number | string>()
  for (let at = KEY_SIZE; at + KEY_SIZE <= directory.length; at += KEY_SIZE) {
    const [key, place, count, value] = [0, 2, 4, 6].map((i) => view.getUint16(at + i, true))
    if (place === 0 && key > 0) keys.set(key, value)
    if (place === RECORD.texts) {
      keys.set(key, decodeText(texts.subarray(value, value + count)).replace(/[|\0].*/s, ''))
    } else if (place === RECORD.doubles && 8 * value + 8 <= doubles.length) {
      keys.set(key, viewOf(doubles).getFloat64(8 * value, true))
    }
  }
  return keys
}

function fromKeys(payloadOf: Payloads): CoordinateSystem | undefined {
  const keys = parseKeys(payloadOf)
  const codeOf = (key: number): number | undefined => {
    const code = Number(keys.get(key))
    return code > 0 && code < USER_DEFINED ? code : undefined
  }
  const title = [KEY.projectedCitation, KEY.citation, KEY.geographicCitation]
    .map((key) => keys.get(key))
    .find((text): text is string => typeof text === 'string' && text !== '')
  const hasProjection = Boolean(keys.get(KEY.projected) || keys.get(KEY.projection))
  if (!hasProjection && !title && !keys.get(KEY.geographic) && !keys.get(KEY.model))
    return undefined

  const model =
    keys.get(KEY.model) || (keys.get(KEY.geographic) && !hasProjection && GEOGRAPHIC_MODEL)
  const isGeographic = model === GEOGRAPHIC_MODEL
  const numbers = [...keys].filter(
    ([key, value]) => key < KEY.vertical && typeof value === 'number',
  )
  const horizontal = {
    code: codeOf(isGeographic ? KEY.geographic : KEY.projected),
    definition: [title, ...numbers.sort(([a], [b]) => a - b)].join(' '),
  }
  const height = codeOf(KEY.vertical)
  const vertical = height ? { code: height, definition: `${height}` } : undefined
  return { name: nameOf(title, [horizontal, vertical]), isGeographic, horizontal, vertical }
}
