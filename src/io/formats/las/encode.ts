/** Encodes point records from values, for a cloud whose original records cannot be converted. */

import { splitItems, standardNames } from '../../attributes.js'
import type { Attribute } from '../../cloud.js'
import { asSixteenBits, COLOR, channelsIn } from '../../colors.js'
import type { Draft, WriteJob } from '../../draft.js'
import { quote } from '../../errors.js'
import { warnOfNoData } from '../../no-data.js'
import { type Attributes, uniqueNamer } from '../../source.js'
import { fixedRecords, type Records } from '../bytes/records.js'
import { scalarOf } from '../bytes/scalars.js'
import { allocateBytes, encodeText } from '../bytes/text.js'
import { axisOfValues, chooseGrids, countMergedOnGrids, reportMerges } from './choose-grids.js'
import { declaringNoData, extraFields, NAME_SIZE, withFields } from './extra-bytes.js'
import {
  coveringFormat,
  type Field,
  fieldHolds,
  isExtended,
  sizeOf,
  standardField,
  standardFields,
  writeField,
} from './fields.js'
import { stepsTo } from './grid.js'
import { ADJUSTED_STANDARD, type Header } from './header.js'
import { emptyHeader } from './header-writer.js'
import { warnOfGeoTiffKeys, withVersionFor } from './join.js'
import { withLasNames, withOneScanAngle } from './names.js'

const ONE_RETURN_OF_ONE = ['return_number', 'number_of_returns']
/** The smallest legacy point format, and the smallest extended one. */
const [LEGACY, EXTENDED] = [0, 6]
const SECONDS_IN_A_WEEK = 604_800

/**
 * Encodes a draft's points, and returns the records with a header that describes them. `headers`
 * belong to the draft's LAS files, and `base` is the result of joining those headers.
 */
export function encodePoints(
  draft: Draft,
  headers: Header[],
  base: Header = emptyHeader(),
  job: WriteJob,
): { header: Header; records: Records } {
  const positions = draft.positions()
  const gridsOn = (axis: number) => headers.map(({ grids }) => grids[axis])
  const axes = [0, 1, 2].map((axis) => axisOfValues(positions, axis, gridsOn(axis)))
  const { grids, rounding } = chooseGrids(axes, job.scale)
  if (rounding) reportMerges(rounding, countMergedOnGrids(positions, grids), job.warn)

  const isOwn = headers.length > 0 && headers.length === draft.sources.length
  const hasOwnColors = isOwn && standardField(base.pointFormat, 'red')
  const named = hasOwnColors
    ? splitItems(draft.attributes(), true)
    : withLasColors(standardNames(draft.attributes()))
  // An extra field stays an extra field, even if its name is an alias of a standard one.
  const ownExtras = extraFields(base).map(({ name }) => name)
  const attributes = withLasNames(named, base.pointFormat, ownExtras)
  const added = [...attributes.keys()].filter((name) => !ownExtras.includes(name))
  const extendsFormat = !isOwn && !isExtended(base.pointFormat) && needsExtended(attributes)
  const pointFormat = coveringFormat(
    [base.pointFormat, ...(extendsFormat ? [EXTENDED] : [])],
    added,
  )
  if (extendsFormat) warnOfGeoTiffKeys(base, pointFormat, job.warn)
  const upgrades = isExtended(pointFormat) && headers.some((own) => !isExtended(own.pointFormat))
  const standard = upgrades ? withOneScanAngle(attributes) : attributes
  const values = placeAttributes(standard, base, pointFormat, draft.count, job)

  const extras = [...values.keys()].filter(({ at }) => at >= sizeOf(standardFields(pointFormat)))
  const header = { ...withFields(withVersionFor(base, pointFormat), pointFormat, extras), grids }
  const hadTimes = headers.some((own) => standardField(own.pointFormat, 'gps_time'))
  const times = attributes.get('gps_time')?.array
  if (!hadTimes && header.minor >= 2 && times?.some((t) => t < 0 || t > SECONDS_IN_A_WEEK)) {
    header.clock = ADJUSTED_STANDARD
  }

  const { pointSize } = header
  const bytes = allocateBytes(draft.count * pointSize, 'the point records')
  const records = fixedRecords(bytes, 0, draft.count, pointSize)
  for (let i = 0, at = 0; i < positions.length; at += pointSize) {
    for (let axis = 0; axis < 3; axis++) {
      records.view.setInt32(at + 4 * axis, stepsTo(positions[i++], grids[axis]), true)
    }
  }
  for (const [field, attribute] of values) writeField(records, field, attribute)
  return { header, records }
}

/** Scales colours to 16 bits. Those that have the type already stay, even if they use only 8 bits. */
function withLasColors(attributes: Attributes): Attributes {
  const colors = channelsIn(attributes, COLOR)
  if ([...colors.values()].every(({ array }) => array instanceof Uint16Array)) return attributes
  return new Map([...attributes, ...asSixteenBits(colors)])
}

/** Whether a classification or a return number is too large for a legacy point format. */
function needsExtended(attributes: Attributes): boolean {
  return ['classification', ...ONE_RETURN_OF_ONE].some((name) => {
    const attribute = attributes.get(name)
    const fits = (format: number) =>
      attribute && fieldHolds(standardField(format, name) as Field, attribute)
    return !fits(LEGACY) && fits(EXTENDED)
  })
}

/**
 * Assigns each attribute to the field of its name if that holds its values, or else to extra bytes.
 */
function placeAttributes(
  attributes: Attributes,
  base: Header,
  pointFormat: number,
  count: number,
  job: WriteJob,
): Map<Field, Attribute> {
  const fields = standardFields(pointFormat)
  const values = new Map<Field, Attribute>()
  const unplaced = new Map(attributes)
  const place = (field: Field): boolean => {
    const attribute = unplaced.get(field.name)
    if (!attribute || !fieldHolds(field, attribute)) return false
    values.set(field, attribute)
    return unplaced.delete(field.name)
  }

  for (const field of fields) {
    if (place(field) || !ONE_RETURN_OF_ONE.includes(field.name)) continue
    values.set(field, { array: new Uint8Array(count).fill(1), itemSize: 1 })
  }
  // Only extra bytes can declare a no-data value.
  warnOfNoData(new Map([...values].map(([{ name }, attribute]) => [name, attribute])), job)
  for (const extra of extraFields(base)) {
    const moved = { ...extra, at: sizeOf(fields) }
    const noData = unplaced.get(extra.name)?.noData
    const field = noData === undefined ? moved : declaringNoData(moved, noData)
    if (field && place(field)) fields.push(field)
  }
  const unique = uniqueNamer(['x', 'y', 'z', ...fields.map(({ name }) => name)])
  for (const [wanted, attribute] of splitItems(unplaced)) {
    const name = unique(shortened(wanted))
    if (name !== wanted) {
      job.warn(`${quote(wanted)} does not fit LAS as it is, and is ${quote(name)}`)
    }
    const { array, noData } = attribute
    const plain = { name, type: scalarOf(array), items: 1, at: sizeOf(fields) }
    const field = (noData !== undefined && declaringNoData(plain, noData)) || plain
    fields.push(field)
    values.set(field, attribute)
  }
  return values
}

/** Shortens a name to fit a descriptor, leaving room for a suffix that makes it unique. */
function shortened(name: string): string {
  const characters = [...name.replace(/\p{Cc}/gu, '_')].slice(0, NAME_SIZE)
  while (encodeText(characters.join('')).length > NAME_SIZE - 4) characters.pop()
  return characters.join('')
}
