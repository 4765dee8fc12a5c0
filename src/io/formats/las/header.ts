/** Everything of a LAS file but its points. */

import { errorAtByte } from '../../errors.js'
import { decodeText, encodeText, joinBytes, viewOf } from '../bytes/text.js'

/** Byte offsets in the public header block. */
const AT = {
  globalEncoding: 6,
  major: 24,
  minor: 25,
  system: 26,
  software: 58,
  headerSize: 94,
  pointsStart: 96,
  recordCount: 100,
  pointFormat: 104,
  pointSize: 105,
  legacyCount: 107,
  legacyByReturn: 111,
  scale: 131,
  offset: 155,
  bounds: 179,
  waveformStart: 227,
  extendedStart: 235,
  extendedCount: 243,
  count: 247,
  byReturn: 255,
}

/** By minor version. */
const HEADER_SIZES = [227, 227, 227, 235, 375]
const RECORD_HEAD = 54
const EXTENDED_HEAD = 60
const COMPRESSION_BITS = 0xc0
const WKT_BIT = 16

/** A variable length record, extended or not. */
export interface Vlr {
  user: string
  id: number
  bytes: Uint8Array
  payload: Uint8Array
}

/** A coordinate is an integer times `scale`, plus `offset`. */
export interface Grid {
  scale: number
  offset: number
}

export interface Header {
  block: Uint8Array
  minor: number
  pointFormat: number
  pointSize: number
  isCompressed: boolean
  count: number
  grids: Grid[]
  pointsStart: number
  /** Where the extended records or the waveforms start, or else the file's end. */
  tailStart: number
  records: Vlr[]
  /** Bytes of the user's between the records and the points. */
  gap: Uint8Array
  extended: Vlr[]
  tail: Uint8Array
}

export function textAt(bytes: Uint8Array, start: number, size: number): string {
  const field = bytes.subarray(start, start + size)
  return decodeText(field, 0, field.includes(0) ? field.indexOf(0) : field.length).trim()
}

function readRecords(bytes: Uint8Array, start: number, count: number, head: number): Vlr[] {
  const view = viewOf(bytes)
  const records: Vlr[] = []
  for (let at = start; records.length < count; ) {
    let end = at + head
    if (end <= bytes.length) {
      end += head === RECORD_HEAD ? view.getUint16(at + 20, true) : uint64At(view, at + 20)
    }
    if (end > bytes.length) {
      throw errorAtByte(at, `variable length record ${records.length + 1} of ${count} is cut short`)
    }
    records.push({
      user: textAt(bytes, at + 2, 16),
      id: view.getUint16(at + 18, true),
      bytes: bytes.subarray(at, end),
      payload: bytes.subarray(at + head, end),
    })
    at = end
  }
  return records
}

export const uint64At = (view: DataView, at: number): number => Number(view.getBigUint64(at, true))

export function readHeader(bytes: Uint8Array): Header {
  if (textAt(bytes, 0, 4) !== 'LASF') throw errorAtByte(0, 'not a LAS file: no "LASF" signature')
  const cut = () => errorAtByte(bytes.length, 'the file ends before its points start')
  if (bytes.length < HEADER_SIZES[0]) throw cut()
  const view = viewOf(bytes)
  const minor = bytes[AT.minor]
  if (bytes[AT.major] !== 1 || minor >= HEADER_SIZES.length) {
    throw errorAtByte(AT.major, `LAS ${bytes[AT.major]}.${minor} is not one of 1.0 to 1.4`)
  }
  const size = view.getUint16(AT.headerSize, true)
  const pointsStart = view.getUint32(AT.pointsStart, true)
  // Some LAS 1.3 files have the header of 1.2, with no waveform offset.
  if (size < HEADER_SIZES[minor === 3 ? 2 : minor] || size > pointsStart) {
    throw errorAtByte(AT.headerSize, `a header of ${size} bytes does not fit this file`)
  }
  if (pointsStart > bytes.length) throw cut()

  const grids = [0, 8, 16].map((axis) => ({
    scale: view.getFloat64(AT.scale + axis, true),
    offset: view.getFloat64(AT.offset + axis, true),
  }))
  if (
    !grids.every(({ scale, offset }) => scale !== 0 && Number.isFinite(scale * 2 ** 31 + offset))
  ) {
    throw errorAtByte(AT.scale, 'a scale is zero, or a scale or an offset is not finite')
  }

  const recordCount = view.getUint32(AT.recordCount, true)
  const records = readRecords(bytes.subarray(0, pointsStart), size, recordCount, RECORD_HEAD)
  const recordsEnd = records.reduce((end, record) => end + record.bytes.length, size)

  const extendedCount = minor >= 4 ? view.getUint32(AT.extendedCount, true) : 0
  const extendedStart = extendedCount > 0 ? uint64At(view, AT.extendedStart) : bytes.length
  if (extendedStart < pointsStart) {
    throw errorAtByte(AT.extendedStart, 'the extended records start before the points')
  }
  const waveformStart = hasWaveformStart(minor, size) ? uint64At(view, AT.waveformStart) : 0
  const tailStart = Math.min(extendedStart, waveformStart >= pointsStart ? waveformStart : Infinity)

  const legacyCount = view.getUint32(AT.legacyCount, true)
  return {
    block: bytes.subarray(0, size),
    minor,
    pointFormat: bytes[AT.pointFormat] & ~COMPRESSION_BITS,
    pointSize: view.getUint16(AT.pointSize, true),
    isCompressed: (bytes[AT.pointFormat] & COMPRESSION_BITS) !== 0,
    count: (minor >= 4 && uint64At(view, AT.count)) || legacyCount,
    grids,
    pointsStart,
    tailStart,
    records,
    gap: bytes.subarray(recordsEnd, pointsStart),
    extended: readRecords(bytes, extendedStart, extendedCount, EXTENDED_HEAD),
    tail: bytes.subarray(tailStart),
  }
}

const hasWaveformStart = (minor: number, size: number) => minor >= 3 && size >= HEADER_SIZES[3]

/** The header of a new LAS 1.4 file. */
export function emptyHeader(pointFormat: number): Header {
  const block = new Uint8Array(HEADER_SIZES[4])
  const view = viewOf(block)
  block.set(encodeText('LASF'))
  block.set([1, 4], AT.major)
  block.set(encodeText('OTHER'), AT.system)
  block.set(encodeText('pointset'), AT.software)
  block[AT.pointFormat] = pointFormat
  view.setUint16(AT.globalEncoding, WKT_BIT, true)
  view.setUint16(AT.headerSize, block.length, true)
  view.setUint32(AT.pointsStart, block.length, true)
  for (const axis of [0, 8, 16]) view.setFloat64(AT.scale + axis, 1, true)
  return readHeader(block)
}

export function makeRecord(user: string, id: number, payload: Uint8Array): Vlr {
  const bytes = joinBytes([new Uint8Array(RECORD_HEAD), payload])
  bytes.set(encodeText(user), 2)
  viewOf(bytes).setUint16(18, id, true)
  viewOf(bytes).setUint16(20, payload.length, true)
  return { user, id, bytes, payload }
}

/** Leaves out records. The tail is then just the extended records that stay. */
export function withoutRecords(header: Header, isDropped: (record: Vlr) => boolean): Header {
  const records = header.records.filter((record) => !isDropped(record))
  const extended = header.extended.filter((record) => !isDropped(record))
  if (extended.length === header.extended.length) return { ...header, records }
  return { ...header, records, extended, tail: joinBytes(extended.map(({ bytes }) => bytes)) }
}

export interface Summary {
  count: number
  /** Indexed by return number. */
  byReturn: Uint32Array
  /** For each axis, the greatest coordinate and then the least. */
  bounds: number[]
}

/** All that comes before the points, with counts, bounds and offsets brought up to date. */
export function encodeHeader(header: Header, { count, byReturn, bounds }: Summary): Uint8Array {
  const { minor, pointFormat, pointSize, records, extended, tail } = header
  const bytes = joinBytes([header.block, ...records.map((record) => record.bytes), header.gap])
  const view = viewOf(bytes)
  const setUint64 = (at: number, value: number) => view.setBigUint64(at, BigInt(value), true)
  view.setUint32(AT.pointsStart, bytes.length, true)
  view.setUint32(AT.recordCount, records.length, true)
  view.setUint8(AT.pointFormat, pointFormat)
  view.setUint16(AT.pointSize, pointSize, true)
  for (const [axis, { scale, offset }] of header.grids.entries()) {
    view.setFloat64(AT.scale + 8 * axis, scale, true)
    view.setFloat64(AT.offset + 8 * axis, offset, true)
  }
  for (const [i, bound] of bounds.entries()) view.setFloat64(AT.bounds + 8 * i, bound, true)

  // The legacy counts must be zero for the point formats that older readers do not know.
  const isLegacy = minor < 4 || pointFormat < 6
  view.setUint32(AT.legacyCount, isLegacy ? count : 0, true)
  for (let n = 0; n < 5; n++) {
    view.setUint32(AT.legacyByReturn + 4 * n, isLegacy ? byReturn[n + 1] : 0, true)
  }

  const tailStart = bytes.length + count * pointSize
  const moved = (at: number): number => tailStart + uint64At(view, at) - header.tailStart
  if (hasWaveformStart(minor, header.block.length)) {
    const isInside = tail.length > 0 && uint64At(view, AT.waveformStart) >= header.tailStart
    setUint64(AT.waveformStart, isInside ? moved(AT.waveformStart) : 0)
  }
  if (minor >= 4) {
    setUint64(AT.extendedStart, extended.length > 0 ? moved(AT.extendedStart) : 0)
    view.setUint32(AT.extendedCount, extended.length, true)
    setUint64(AT.count, count)
    for (let n = 0; n < 15; n++) setUint64(AT.byReturn + 8 * n, byReturn[n + 1])
  }
  return bytes
}
