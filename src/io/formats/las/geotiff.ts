/** Reads a coordinate system from GeoTIFF keys, which LAS files used before WKT. */

import { decodeText, viewOf } from '../bytes/text.js'
import type { Definition, StatedSystem } from './wkt.js'

/** The ids of the records that hold the keys, and the values that do not fit in a key. */
const RECORD = { keys: 34735, doubles: 34736, texts: 34737 }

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

/**
 * The directory starts with a header of the size of one key. Each key then has four 16-bit numbers:
 * its id, the record that holds its value (0 for the key itself), a count, and the value or its index.
 */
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

export function systemOfKeys(payloadOf: Payloads): StatedSystem | undefined {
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
  const terms: Definition['terms'] = numbers.map(([key, value]) => [
    `GeoTIFF key ${key}`,
    `${value}`,
  ])
  if (title) terms.push(['name', title])
  const code = codeOf(isGeographic ? KEY.geographic : KEY.projected)
  const height = codeOf(KEY.vertical)
  return {
    title,
    isGeographic,
    horizontal: { code, form: 'geotiff', terms },
    vertical: height ? { code: height, form: 'geotiff', terms: [] } : undefined,
  }
}
