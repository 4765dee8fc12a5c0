/** Merges the headers of several LAS files: their point formats, extra fields and records. */

import { FormatError, ownerPrefix, type Warn } from '../../errors.js'
import { commonNoData, isNoData } from '../../no-data.js'
import { uniqueNamer } from '../../source.js'
import { sameValues } from '../bytes/lists.js'
import { holds, scalars, type Value } from '../bytes/scalars.js'
import { describesStorage } from './chunks.js'
import { isProjection, isWkt, readSystem, sameSystem } from './crs.js'
import {
  declaringNoData,
  extraFields,
  MAX_ITEMS,
  type Range,
  sameMeaning,
  withFields,
} from './extra-bytes.js'
import {
  coveringFormat,
  type Field,
  hasWaveforms,
  isExtended,
  noDataOf,
  scaledValue,
  sizeOf,
  standardField,
  standardFields,
} from './fields.js'
import { ADJUSTED_STANDARD, allRecords, BIT, type Header, withoutRecords } from './header.js'
import { today, withVersion } from './header-writer.js'
import { isOtherRecord } from './read.js'
import type { Summary } from './summary.js'
import { asPlainRecord, MAX_PAYLOAD, type Vlr } from './vlr.js'

/**
 * The offset of an input's extra field in the output record, and whether it becomes float64 there.
 */
export interface Place {
  at: number
  isWidened: boolean
}

export interface Joined {
  /** The merged header. It still has the grids of the base input. */
  header: Header
  /**
   * The input whose header and other records are kept: the first one with the latest LAS version.
   */
  baseInput: number
  /** For each input, the places of its extra fields. */
  places: Place[][]
  /** Descriptions of what the inputs have and the merged header lacks, for a warning. */
  lost: string[]
}

/**
 * Merges headers. `summaries` describe the points of each input. They are needed to choose a
 * no-data value for a widened field, which otherwise declares none.
 */
export function joinHeaders(headers: Header[], warn: Warn, summaries?: Summary[]): Joined {
  const formats = headers.map(({ pointFormat }) => pointFormat)
  if (headers.length > 1 && formats.some(hasWaveforms)) {
    throw new FormatError(
      "points with waveforms refer to their own file's, so LAS cannot join them",
    )
  }
  const baseInput = headers.reduce(
    (best, { minor }, i) => (minor > headers[best].minor ? i : best),
    0,
  )
  const pointFormat = coveringFormat(formats)
  const { extras, places } = joinExtras(headers, pointFormat, summaries)
  let header = { ...withoutRecords(headers[baseInput], describesStorage), isCompressed: false }
  if (
    pointFormat !== header.pointFormat ||
    !staysInPlace(header, places[baseInput], extras.length)
  ) {
    header = withFields(withVersionFor(header, pointFormat), pointFormat, extras)
  }
  if (headers.length > 1) {
    header = withSystem(header, headers, warn)
    header.created ??= today()
    if (headers.some(({ sourceId }) => sourceId !== header.sourceId)) header.sourceId = 0
    header.clock = joinClocks(headers, warn) ?? header.clock
    for (const other of headers)
      header.globalEncoding |= other.globalEncoding & BIT.syntheticReturns
  }
  return { header, baseInput, places, lost: lostRecords(header, headers) }
}

/**
 * Whether a file has all `count` of the output's extra fields, at the same offsets and unwidened.
 */
export function staysInPlace(header: Header, places: Place[], count: number): boolean {
  return (
    places.length === count &&
    extraFields(header).every(
      ({ at }, field) => places[field].at === at && !places[field].isWidened,
    )
  )
}

/**
 * Upgrades a header to suit a point format. Colour needs LAS 1.2, and the extended formats need
 * 1.4.
 */
export function withVersionFor(header: Header, pointFormat: number): Header {
  if (isExtended(pointFormat)) return withVersion(header, 4)
  return standardField(pointFormat, 'red') ? withVersion(header, 2) : header
}

/** An input's extra field, with the range of the stored measurements in each of its items. */
interface InputField extends Field {
  ranges?: (Range | undefined)[]
}

/**
 * Fields of the same name become one field. If they differ in type, scale or no-data value, that
 * field is widened to float64. So is a field that some files lack, if its type cannot hold the
 * no-data value that their points get. Fields that float64 cannot hold stay apart.
 */
function joinExtras(headers: Header[], pointFormat: number, summaries?: Summary[]) {
  const groups: InputField[][] = []
  const canWiden = ({ items, type }: Field): boolean => items <= MAX_ITEMS && !type.isBig
  const fitsWith = (a: Field, b: Field): boolean =>
    a.name === b.name && (sameMeaning(a, b) || (a.items === b.items && canWiden(a) && canWiden(b)))
  const groupsOfInputs = headers.map((header, input) =>
    extraFields(header).map((field, number) => {
      const group = groups.find(([first]) => fitsWith(first, field)) ?? []
      if (group.length === 0) groups.push(group)
      group.push({ ...field, ranges: summaries?.[input].extras[number] })
      return groups.indexOf(group)
    }),
  )

  const fields = standardFields(pointFormat)
  const standardCount = fields.length
  const unique = uniqueNamer(fields.map(({ name }) => name))
  const places = groups.map((group): Place => {
    const [first] = group
    const canFillGaps = (first.noData ?? []).every((stored) => holds(first.type, stored))
    const isWidened =
      !group.every((field) => sameMeaning(first, field)) ||
      (group.length < headers.length && !canFillGaps)
    const [name, at] = [unique(first.name), sizeOf(fields)]
    fields.push(isWidened ? widenedField(group, name, at) : { ...first, name, at })
    return { at, isWidened }
  })
  return {
    extras: fields.slice(standardCount),
    places: groupsOfInputs.map((numbers) => numbers.map((group) => places[group])),
  }
}

/** The float64 field for a group of fields. It declares a no-data value if any of them does. */
function widenedField(group: InputField[], name: string, at: number): Field {
  const widened = { name, at, type: scalars.float64, items: group[0].items }
  if (!group.some(({ noData, ranges }) => noData && ranges)) return widened
  const mayBeMeasurement = (value: Value): boolean =>
    group.some((field) => !isNoData(value, noDataOf(field)) && isWithinRanges(field, value))
  const declared = group.flatMap((field) => noDataOf(field) ?? [])
  return declaringNoData(widened, commonNoData(declared, mayBeMeasurement)) ?? widened
}

function isWithinRanges(field: InputField, value: Value): boolean {
  return (field.ranges ?? []).some((range, item) => {
    if (!range) return false
    // A negative scale swaps the two ends.
    const ends = range.map((end) => Number(scaledValue(field, end, item)))
    return Math.min(...ends) <= value && value <= Math.max(...ends)
  })
}

const hasWkt = (header: Header): boolean => allRecords(header).some(isWkt)

/**
 * Warns if GeoTIFF keys from a legacy file go into an extended point format, which requires WKT.
 */
export function warnOfGeoTiffKeys(provider: Header, pointFormat: number, warn: Warn) {
  if (hasWkt(provider) || !allRecords(provider).some(isProjection)) return
  warn(`kept the coordinate system as GeoTIFF keys, where point format ${pointFormat} asks for WKT`)
}

/**
 * Gives the header the first coordinate system that any input states, as WKT if the format needs
 * it.
 */
function withSystem(header: Header, headers: Header[], warn: Warn): Header {
  const first = headers.find(readSystem) ?? headers.find((h) => allRecords(h).some(isProjection))
  if (!first) return header
  const needsWkt = isExtended(header.pointFormat)
  const provider = (needsWkt && headers.find((h) => hasWkt(h) && statesAll(h, first))) || first
  if (needsWkt && !isExtended(provider.pointFormat))
    warnOfGeoTiffKeys(provider, header.pointFormat, warn)
  if (provider.block === header.block) return header
  const bare = withoutRecords(header, isProjection)
  const given = allRecords(provider).filter(
    (r) => isProjection(r) && r.payload.length <= MAX_PAYLOAD,
  )
  return {
    ...bare,
    records: [...bare.records, ...given.map(asPlainRecord)],
    globalEncoding: (header.globalEncoding & ~BIT.wkt) | (provider.globalEncoding & BIT.wkt),
  }
}

function holdsRecords(header: Header, other: Header, counts: (record: Vlr) => boolean): boolean {
  const own = allRecords(header)
  return allRecords(other)
    .filter(counts)
    .every(({ id, payload }) =>
      own.some((held) => held.id === id && sameValues(held.payload, payload)),
    )
}

/** Whether `header` states everything that `other` states about the coordinate system. */
function statesAll(header: Header, other: Header): boolean {
  if (holdsRecords(header, other, isProjection)) return true
  const [own, wanted] = [readSystem(header), readSystem(other)]
  if (!own || !wanted) return own !== undefined
  return sameSystem(own, wanted) && (own.vertical !== undefined || !wanted.vertical)
}

function lostRecords(header: Header, headers: Header[]): string[] {
  return headers.flatMap((other, file) => {
    const owner = ownerPrefix(file, headers.length)
    return [
      ...(statesAll(header, other) ? [] : [`${owner}coordinate system`]),
      ...(holdsRecords(header, other, isOtherRecord) ? [] : [`${owner}variable length records`]),
    ]
  })
}

/**
 * Returns the first input's kind of GPS time, and warns if the kinds differ. No time is converted,
 * because week time does not say which week it is, and shifting a time would round it.
 */
function joinClocks(headers: Header[], warn: Warn) {
  const timed = headers.filter(({ pointFormat }) => standardField(pointFormat, 'gps_time'))
  const clocks = [...new Set(timed.map(({ clock }) => clock))]
  const names = clocks.map((clock) => {
    if (clock === 'week') return 'GPS week time'
    return clock === ADJUSTED_STANDARD
      ? 'adjusted standard GPS time'
      : `GPS time offset by ${clock}`
  })
  if (clocks.length > 1) {
    warn(
      `the files mix ${names.join(' and ')}: no time was converted, and the header says the first`,
    )
  }
  return clocks.at(0)
}
