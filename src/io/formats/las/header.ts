/**
 * Reads all of a LAS file except its points. The result is plain data, so a thread can receive it.
 */

import { errorAtByte, ignoredBytes, type Warn } from '../../errors.js'
import { checkRoom } from '../bytes/records.js'
import { viewOf } from '../bytes/text.js'
import { isPointFormat, standardSize } from './fields.js'
import { type Grid, gridOf } from './grid.js'
import { type FileBytes, isVlr, readRecords, type Span, textAt, uint64At, type Vlr } from './vlr.js'

/** Byte offsets in the public header block. */
export const AT = {
  sourceId: 4,
  globalEncoding: 6,
  major: 24,
  minor: 25,
  system: 26,
  software: 58,
  day: 90,
  year: 92,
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
  timeRange: 375,
  timeOffset: 391,
}

/** Bits of the global encoding. */
export const BIT = { standardTime: 1, syntheticReturns: 8, wkt: 16, timeOffset: 64 }

/** The size of the public header block in bytes, indexed by minor version. */
export const HEADER_SIZES = [227, 227, 227, 235, 375, 393]
const COMPRESSION_BITS = 0xc0
/** Padding is checked this many bytes at a time, since the file may be larger than memory. */
const PADDING_STEP = 1 << 20

/** Adjusted standard GPS time counts from this many million seconds after the GPS epoch. */
export const ADJUSTED_STANDARD = 1000

export interface Header {
  /** The public header block as it was read. The fields below override it when it is written. */
  block: Uint8Array
  minor: number
  /** The flight line or other source that all the points come from, or 0. */
  sourceId: number
  globalEncoding: number
  /**
   * The origin of the GPS times: the start of the week, or this many million seconds after the
   * epoch.
   */
  clock: 'week' | number
  /** The creation date, where day 1 is 1 January. It is absent if the file does not state one. */
  created?: { year: number; day: number }
  pointFormat: number
  pointSize: number
  isCompressed: boolean
  count: number
  grids: Grid[]
  /** Whether scaled values are always `steps * scale + offset`: see the `lasCoordinates` option. */
  usesProduct: boolean
  records: Vlr[]
  /** User-defined bytes between the variable length records and the points. */
  gap: Uint8Array
  pointsStart: number
  /** The offset of the extended records or the waveforms, or the file's size if it has neither. */
  pointsEnd: number
  /** Everything from `pointsEnd` to the end of the file. */
  tail: (Vlr | Span)[]
  hasUnreadRecords?: boolean
}

export const hasWaveformStart = (minor: number, size: number): boolean =>
  minor >= 3 && size >= HEADER_SIZES[3]

export const allRecords = ({ records, tail }: Header): Vlr[] => [...records, ...tail.filter(isVlr)]

export function withoutRecords(header: Header, isDropped: (record: Vlr) => boolean): Header {
  return {
    ...header,
    records: header.records.filter((record) => !isDropped(record)),
    tail: header.tail.filter((part) => !(isVlr(part) && isDropped(part))),
  }
}

/** Reads and checks a header. For an uncompressed file, it also checks that all the points fit. */
export function readHeader(file: FileBytes, warn: Warn, usesProduct = false): Header {
  const block = readBlock(file)
  const view = viewOf(block)
  const minor = block[AT.minor]
  const pointsStart = view.getUint32(AT.pointsStart, true)
  const recordCount = view.getUint32(AT.recordCount, true)
  const before = readRecords(
    file,
    { start: block.length, end: pointsStart },
    recordCount,
    'plain',
    warn,
  )
  const gap = before.find((part) => !isVlr(part))
  const tail = readTail(file, block, pointsStart, warn)
  const globalEncoding = view.getUint16(AT.globalEncoding, true)
  const [year, day] = [view.getUint16(AT.year, true), view.getUint16(AT.day, true)]
  const header: Header = {
    block,
    minor,
    sourceId: view.getUint16(AT.sourceId, true),
    globalEncoding,
    clock: readClock(view, minor, globalEncoding),
    created: year > 0 || day > 0 ? { year, day } : undefined,
    pointFormat: block[AT.pointFormat] & ~COMPRESSION_BITS,
    pointSize: view.getUint16(AT.pointSize, true),
    isCompressed: (block[AT.pointFormat] & COMPRESSION_BITS) !== 0,
    count: (minor >= 4 && uint64At(view, AT.count)) || view.getUint32(AT.legacyCount, true),
    grids: readGrids(view, usesProduct),
    usesProduct,
    records: before.filter(isVlr),
    gap: file.read(gap?.start ?? pointsStart, pointsStart),
    pointsStart,
    pointsEnd: tail.at(0)?.start ?? file.size,
    tail,
  }
  checkPoints(file, header, warn)
  return header
}

function readBlock(file: FileBytes): Uint8Array {
  const start = file.read(0, Math.min(HEADER_SIZES[0], file.size))
  if (textAt(start, 0, 4) !== 'LASF') throw errorAtByte(0, 'not a LAS file: no "LASF" signature')
  const cut = () => errorAtByte(file.size, 'the file ends before its points start')
  if (start.length < HEADER_SIZES[0]) throw cut()
  const minor = start[AT.minor]
  if (start[AT.major] !== 1 || minor >= HEADER_SIZES.length) {
    throw errorAtByte(AT.major, `LAS ${start[AT.major]}.${minor} is not one of 1.0 to 1.5`)
  }
  const size = viewOf(start).getUint16(AT.headerSize, true)
  const pointsStart = viewOf(start).getUint32(AT.pointsStart, true)
  // Some LAS 1.3 files have the header of 1.2, with no waveform offset.
  if (size < HEADER_SIZES[minor === 3 ? 2 : minor] || size > pointsStart) {
    throw errorAtByte(AT.headerSize, `a header of ${size} bytes does not fit this file`)
  }
  if (pointsStart > file.size) throw cut()
  return file.read(0, size)
}

function readClock(view: DataView, minor: number, globalEncoding: number): Header['clock'] {
  if (minor >= 5 && globalEncoding & BIT.timeOffset) return view.getUint16(AT.timeOffset, true)
  return globalEncoding & BIT.standardTime ? ADJUSTED_STANDARD : 'week'
}

function readGrids(view: DataView, usesProduct: boolean): Grid[] {
  return [0, 8, 16].map((axis) => {
    const scale = view.getFloat64(AT.scale + axis, true)
    const offset = view.getFloat64(AT.offset + axis, true)
    if (scale !== 0 && Number.isFinite(scale * 2 ** 31 + offset))
      return gridOf(scale, offset, usesProduct)
    throw errorAtByte(AT.scale, 'a scale is zero, or a scale or an offset is not finite')
  })
}

function readTail(
  file: FileBytes,
  block: Uint8Array,
  pointsStart: number,
  warn: Warn,
): (Vlr | Span)[] {
  const view = viewOf(block)
  const minor = block[AT.minor]
  const count = minor >= 4 ? view.getUint32(AT.extendedCount, true) : 0
  const start = count > 0 ? uint64At(view, AT.extendedStart) : file.size
  if (start < pointsStart) {
    throw errorAtByte(AT.extendedStart, 'the extended records start before the points')
  }
  const extended = readRecords(file, { start, end: file.size }, count, 'extended', warn)
  const waveforms = hasWaveformStart(minor, block.length) ? uint64At(view, AT.waveformStart) : 0
  const areSeparate = waveforms >= pointsStart && waveforms < start
  return areSeparate ? [{ start: waveforms, end: start }, ...extended] : extended
}

function checkPoints(file: FileBytes, header: Header, warn: Warn): void {
  const { pointFormat, pointSize, count, pointsStart, pointsEnd } = header
  if (!isPointFormat(pointFormat)) {
    throw errorAtByte(AT.pointFormat, `point format ${pointFormat} is not one of 0 to 10`)
  }
  if (pointSize < standardSize(pointFormat)) {
    const cause = `${pointSize} bytes are too few for a record of point format ${pointFormat}`
    throw errorAtByte(AT.pointSize, cause)
  }
  if (header.isCompressed) return
  checkRoom(count, pointSize, pointsStart, pointsEnd)
  const held = (pointsEnd - pointsStart) / pointSize
  // A writer that could not seek back to fill in the count leaves 0 there.
  if (count === 0 && Number.isInteger(held) && hasData(file, pointsStart, pointsEnd)) {
    warn(`the header counts 0 points, but the file holds ${held}: read them all`)
    header.count = held
  }
  checkRest(file, header, { start: pointsStart + header.count * pointSize, end: pointsEnd }, warn)
}

/** Warns, and marks the header, if the bytes that it does not account for may be more records. */
export function checkRest(file: FileBytes, header: Header, { start, end }: Span, warn: Warn): void {
  header.hasUnreadRecords = end - start >= header.pointSize && hasData(file, start, end)
  if (header.hasUnreadRecords) warn(ignoredBytes(start, end))
}

function hasData(file: FileBytes, start: number, end: number): boolean {
  for (let at = start; at < end; at += PADDING_STEP) {
    if (file.read(at, Math.min(at + PADDING_STEP, end)).some(Boolean)) return true
  }
  return false
}
