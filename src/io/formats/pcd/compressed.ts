/** The body of a compressed PCD file: two sizes, then LZF data that is stored field by field. */

import { errorAtByte } from '../../errors.js'
import { leastSize, type Property } from '../bytes/block.js'
import type { Output } from '../bytes/output.js'
import { scalars } from '../bytes/scalars.js'
import { viewOf } from '../bytes/text.js'
import type { Header } from './header.js'
import { compress, decompress, MAX_RATIO } from './lzf.js'

const withoutPadding = (properties: Property[]): Property[] =>
  properties.filter(({ name }) => name !== '_')

/** Converts between point-by-point order and field-by-field order. */
function transpose(from: Uint8Array, count: number, fields: Property[], toRecords: boolean) {
  const to = new Uint8Array(from.length)
  const recordSize = leastSize(fields)
  let offset = 0
  let inRun = 0
  for (const { type, items } of fields) {
    const size = type.size * items
    for (let row = 0; row < count; row++) {
      for (let inRecord = row * recordSize + offset, n = 0; n < size; n++, inRecord++, inRun++) {
        if (toRecords) to[inRecord] = from[inRun]
        else to[inRun] = from[inRecord]
      }
    }
    offset += size
  }
  return to
}

/**
 * Decompresses the body into binary records, and returns them with their fields. Most writers leave
 * the padding fields out of the compressed data, but some keep them.
 */
export function readCompressed(bytes: Uint8Array, header: Header) {
  const { length: sizesAt, count } = header
  const start = sizesAt + 8
  if (start > bytes.length) throw errorAtByte(bytes.length, 'the file ends before its data')
  const packedSize = viewOf(bytes).getUint32(sizesAt, true)
  const size = viewOf(bytes).getUint32(sizesAt + 4, true)
  const end = start + packedSize
  if (end > bytes.length) {
    throw errorAtByte(bytes.length, `the file ends inside ${packedSize} bytes of compressed data`)
  }
  const properties = [header.properties, withoutPadding(header.properties)].find(
    (fields) => count * leastSize(fields) === size,
  )
  if (!properties) throw errorAtByte(sizesAt + 4, `${size} bytes of data are not ${count} records`)
  const runs = size <= packedSize * MAX_RATIO && decompress(bytes.subarray(start, end), size)
  if (!runs) throw errorAtByte(start, `the compressed data does not give its ${size} bytes`)
  return { records: transpose(runs, count, properties, true), properties, end }
}

export function writeCompressed(
  out: Output,
  records: Uint8Array,
  count: number,
  fields: Property[],
) {
  const packed = compress(transpose(records, count, fields, false))
  out.scalar(scalars.uint32, packed.length)
  out.scalar(scalars.uint32, records.length)
  out.write(packed)
}
