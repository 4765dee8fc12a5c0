import { encodeText, joinBytes, viewOf } from '../bytes/text.js'
import { isExtended } from './fields.js'
import {
  ADJUSTED_STANDARD,
  AT,
  BIT,
  HEADER_SIZES,
  type Header,
  hasWaveformStart,
  readHeader,
} from './header.js'
import type { Summary } from './summary.js'
import { bytesOf, inMemory, isVlr, type Span, uint64At, type Vlr } from './vlr.js'

const MAX_LEGACY_COUNT = 2 ** 32 - 1
const DAY = 86_400_000

/** The header of a new LAS 1.4 file. */
export function emptyHeader(): Header {
  const block = new Uint8Array(HEADER_SIZES[4])
  const view = viewOf(block)
  block.set(encodeText('LASF'))
  block.set([1, 4], AT.major)
  block.set(encodeText('OTHER'), AT.system)
  block.set(encodeText('pointset'), AT.software)
  block[AT.pointFormat] = 6
  view.setUint16(AT.pointSize, 30, true)
  view.setUint16(AT.globalEncoding, BIT.wkt, true)
  view.setUint16(AT.headerSize, block.length, true)
  view.setUint32(AT.pointsStart, block.length, true)
  for (const axis of [0, 8, 16]) view.setFloat64(AT.scale + axis, 1, true)
  return { ...readHeader(inMemory(block), () => {}), created: today() }
}

/** Returns today's date in UTC, as the LAS specification requires. */
export function today(): Header['created'] {
  const now = new Date()
  const year = now.getUTCFullYear()
  return { year, day: Math.floor((now.getTime() - Date.UTC(year, 0, 1)) / DAY) + 1 }
}

/** Upgrades a header to LAS 1.`minor`, unless it already has that version or a later one. */
export function withVersion(header: Header, minor: number): Header {
  if (header.minor >= minor) return header
  const block = new Uint8Array(HEADER_SIZES[minor])
  block.set(header.block.subarray(0, HEADER_SIZES[header.minor]))
  return { ...header, block, minor }
}

/** Encodes everything that comes before the points, with updated counts, bounds and offsets. */
export function encodeHead(original: Header, summary: Summary): Uint8Array {
  const header = summary.count > MAX_LEGACY_COUNT ? withVersion(original, 4) : original
  const { block, minor, records, created } = header
  const bytes = joinBytes([block, ...records.map(bytesOf), header.gap])
  const view = viewOf(bytes)
  view.setUint16(AT.sourceId, header.sourceId, true)
  view.setUint8(AT.minor, minor)
  view.setUint16(AT.day, created?.day ?? 0, true)
  view.setUint16(AT.year, created?.year ?? 0, true)
  view.setUint16(AT.headerSize, block.length, true)
  view.setUint32(AT.pointsStart, bytes.length, true)
  view.setUint32(AT.recordCount, records.length, true)
  view.setUint8(AT.pointFormat, header.pointFormat)
  view.setUint16(AT.pointSize, header.pointSize, true)
  header.grids.forEach(({ scale, offset }, axis) => {
    const [least, most] = summary.bounds[axis] ?? [0, 0]
    view.setFloat64(AT.scale + 8 * axis, scale, true)
    view.setFloat64(AT.offset + 8 * axis, offset, true)
    view.setFloat64(AT.bounds + 16 * axis, most, true)
    view.setFloat64(AT.bounds + 16 * axis + 8, least, true)
  })
  writeCounts(view, header, summary)
  writeTimes(view, header, summary)
  writeTailStarts(view, header, bytes.length + summary.count * header.pointSize)
  return bytes
}

function setUint64(view: DataView, at: number, value: number): void {
  view.setBigUint64(at, BigInt(value), true)
}

function writeCounts(view: DataView, { minor, pointFormat }: Header, summary: Summary): void {
  const { count, byReturn } = summary
  // The legacy counts must be zero in a file that older readers cannot read.
  const isLegacy = minor < 4 || (!isExtended(pointFormat) && count <= MAX_LEGACY_COUNT)
  view.setUint32(AT.legacyCount, isLegacy ? count : 0, true)
  for (let n = 0; n < 5; n++) {
    view.setUint32(AT.legacyByReturn + 4 * n, isLegacy ? byReturn[n + 1] : 0, true)
  }
  if (minor < 4) return
  setUint64(view, AT.count, count)
  for (let n = 0; n < 15; n++) setUint64(view, AT.byReturn + 8 * n, byReturn[n + 1])
}

function writeTimes(view: DataView, header: Header, { count, times }: Summary): void {
  const { minor, clock } = header
  let bits = header.globalEncoding & ~BIT.standardTime
  if (clock !== 'week') bits |= BIT.standardTime
  if (minor >= 5) {
    const hasOffset = clock !== 'week' && (clock !== ADJUSTED_STANDARD || bits & BIT.timeOffset)
    bits = hasOffset ? bits | BIT.timeOffset : bits & ~BIT.timeOffset
    view.setFloat64(AT.timeRange, times?.[1] ?? 0, true)
    view.setFloat64(AT.timeRange + 8, times?.[0] ?? 0, true)
    view.setUint16(AT.timeOffset, hasOffset && count > 0 ? clock : 0, true)
  }
  view.setUint16(AT.globalEncoding, bits, true)
}

function writeTailStarts(view: DataView, { block, minor, tail }: Header, pointsEnd: number): void {
  const sizeOf = (part: Vlr | Span): number =>
    isVlr(part) ? part.head.length + part.payload.length : part.end - part.start
  /** Returns the new file offset of a part of the tail, or 0 if `index` is -1. */
  const placeOf = (index: number): number =>
    index < 0 ? 0 : tail.slice(0, index).reduce((at, part) => at + sizeOf(part), pointsEnd)
  if (hasWaveformStart(minor, block.length)) {
    const before = uint64At(view, AT.waveformStart)
    const index = tail.findIndex(
      (part) => part.start <= before && before < part.start + sizeOf(part),
    )
    setUint64(view, AT.waveformStart, index < 0 ? 0 : placeOf(index) + before - tail[index].start)
  }
  if (minor >= 4) {
    setUint64(view, AT.extendedStart, placeOf(tail.findIndex(isVlr)))
    view.setUint32(AT.extendedCount, tail.filter(isVlr).length, true)
  }
}
