/** Makes point records from values, for a cloud whose own records cannot be copied. */

import {
  arraysNamed,
  COLOR,
  plainName,
  scaleColor,
  splitItems,
  standardNames,
} from '../../attributes.js'
import type { Attribute } from '../../cloud.js'
import type { Draft, WriteJob } from '../../draft.js'
import { FormatError, quote } from '../../errors.js'
import { type Attributes, uniqueNamer } from '../../source.js'
import { fixedRecords, type Records } from '../bytes/records.js'
import { scalarOf } from '../bytes/scalars.js'
import { allocateBytes, encodeText, joinBytes } from '../bytes/text.js'
import {
  DESCRIPTOR_SIZE,
  describe,
  extraFields,
  type Field,
  fieldHolds,
  isExtraBytes,
  NAME_SIZE,
  sizeOf,
  standardFields,
  writeField,
} from './fields.js'
import { keptGrids, roundedGrids, stepsTo } from './grids.js'
import { emptyHeader, type Header, makeRecord, withoutRecords } from './header.js'

/** A variable length record, and a point record too, has at most this many bytes. */
const MAX_RECORD = 65_535
const ONE_RETURN_OF_ONE = ['return_number', 'number_of_returns']

export function encodePoints(
  draft: Draft,
  headers: Header[],
  original: Header | undefined,
  job: WriteJob,
): { header: Header; records: Records } {
  const positions = draft.positions()
  const ownGrids = headers.map((header) => header.grids)
  const grids = job.scale
    ? roundedGrids(positions, job.scale, job.warn)
    : keptGrids(positions, ownGrids, job.warn)
  const isOwn = headers.length > 0 && headers.length === draft.sources.length
  const attributes = isOwn
    ? splitItems(draft.attributes(), true)
    : scaleColor(standardNames(draft.attributes()), 65_535)
  const base = original ?? emptyHeader(arraysNamed(attributes, COLOR) ? 7 : 6)
  const { fields, values } = placeAttributes(attributes, base, draft.count, job)

  const pointSize = sizeOf(fields)
  const extras = fields.slice(standardFields(base.pointFormat).length)
  if (pointSize > MAX_RECORD || extras.length * DESCRIPTOR_SIZE > MAX_RECORD) {
    throw new FormatError(`LAS cannot hold ${extras.length} extra attributes: write PLY or PCD`)
  }
  const header = { ...withoutRecords(base, isExtraBytes), grids, pointSize }
  if (extras.length > 0) {
    header.records.push(makeRecord('LASF_Spec', 4, joinBytes(extras.map(describe))))
  }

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

/** Gives each attribute the field of its name if that holds its values, or else extra bytes. */
function placeAttributes(attributes: Attributes, base: Header, count: number, job: WriteJob) {
  const fields = standardFields(base.pointFormat)
  const values = new Map<Field, Attribute>()
  const unplaced = new Map(attributes)
  const place = (field: Field): boolean => {
    const name = unplaced.has(field.name)
      ? field.name
      : [...unplaced.keys()].find((other) => plainName(other) === plainName(field.name))
    const attribute = name === undefined ? undefined : unplaced.get(name)
    if (name === undefined || !attribute || !fieldHolds(field, attribute)) return false
    values.set(field, attribute)
    return unplaced.delete(name)
  }

  for (const field of fields) {
    if (place(field) || !ONE_RETURN_OF_ONE.includes(field.name)) continue
    values.set(field, { array: new Uint8Array(count).fill(1), itemSize: 1 })
  }
  for (const extra of extraFields(base)) {
    const field = { ...extra, at: sizeOf(fields) }
    // A descriptor counts plain bytes in one byte.
    if (field.items < 256 && place(field)) fields.push(field)
  }
  const unique = uniqueNamer(['x', 'y', 'z', ...fields.map(({ name }) => name)])
  for (const [wanted, attribute] of splitItems(unplaced)) {
    const name = unique(shortened(wanted))
    if (name !== wanted) {
      job.warn(`${quote(wanted)} does not fit LAS as it is, and is ${quote(name)}`)
    }
    const field = { name, type: scalarOf(attribute.array), items: 1, at: sizeOf(fields) }
    fields.push(field)
    values.set(field, attribute)
  }
  return { fields, values }
}

/** Leaves room for the number that may have to tell it from another name. */
function shortened(name: string): string {
  const characters = [...name.replace(/\p{Cc}/gu, '_')].slice(0, NAME_SIZE)
  while (encodeText(characters.join('')).length > NAME_SIZE - 4) characters.pop()
  return characters.join('')
}
