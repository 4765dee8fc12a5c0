/** Extra bytes: the fields after a record's standard ones, and the descriptors that define them. */

import { FormatError } from '../../errors.js'
import { isNoData } from '../../no-data.js'
import { uniqueNamer } from '../../source.js'
import { getScalar, type Scalar, scalars, setScalar, type Value } from '../bytes/scalars.js'
import { encodeText, joinBytes, viewOf } from '../bytes/text.js'
import { type Field, noDataOf, sizeOf, standardFields, storedValue } from './fields.js'
import { gridOf } from './grid.js'
import { allRecords, type Header, withoutRecords } from './header.js'
import { isExtraBytes, isVlr, MAX_PAYLOAD, makeRecord, textAt, type Vlr } from './vlr.js'

/**
 * Byte offsets in a descriptor. From `noData` on, each entry has three 8-byte values, one per item.
 */
const AT = { type: 2, options: 3, name: 4, noData: 40, min: 64, max: 88, scale: 112, offset: 136 }
const HAS = { noData: 1, min: 2, max: 4, scale: 8, offset: 16 }
const DESCRIPTOR_SIZE = 192
export const NAME_SIZE = 32
/** The most numbers in a field that has a type. Longer fields are plain bytes. */
export const MAX_ITEMS = 3

/** The types with codes 1 to 10. Codes 11 to 20 are pairs of them, and 21 to 30 are triples. */
const TYPES: Scalar[] = Object.values(scalars)
/** The type code for untyped bytes. The options byte then holds their number. */
const PLAIN = 0
const MAX_PLAIN = 255
const MAX_POINT_SIZE = 65_535

/** The least and the greatest of some values. */
export type Range<T extends Value = Value> = [least: T, most: T]

function optionsOf({ descriptor }: Pick<Field, 'descriptor'>): number {
  return !descriptor || descriptor[AT.type] === PLAIN ? 0 : descriptor[AT.options]
}

/** Returns the 64-bit type in which a descriptor stores a field's no-data value and range. */
function widest(type: Scalar): Scalar {
  return type.isFloat ? scalars.float64 : type.min < 0 ? scalars.int64 : scalars.uint64
}

export const statesRange = (field: Field): boolean => (optionsOf(field) & (HAS.min | HAS.max)) !== 0

function readNoData(descriptor: Uint8Array, type: Scalar, item: number): Value {
  const value = getScalar(viewOf(descriptor), AT.noData + 8 * item, widest(type))
  if (type === scalars.float32) return Math.fround(Number(value))
  return type.isBig ? value : Number(value)
}

/**
 * Returns the field with `value` as its no-data value, or undefined if it cannot store that value.
 */
export function declaringNoData(field: Field, value: Value): Field | undefined {
  if (isNoData(value, noDataOf(field))) return field
  const [descriptor] = describe(field).map((bytes) => Uint8Array.from(bytes))
  if (descriptor[AT.type] === PLAIN) return undefined
  const noData: Value[] = []
  for (let item = 0; item < field.items; item++) {
    const stored = storedValue(field, value, item)
    if (stored === undefined) return undefined
    setScalar(viewOf(descriptor), AT.noData + 8 * item, widest(field.type), stored)
    noData.push(stored)
  }
  descriptor[AT.options] |= HAS.noData
  return { ...field, noData, descriptor }
}

function describedField(descriptor: Uint8Array, at: number, usesProduct: boolean): Field {
  const code = descriptor[AT.type]
  const field = { name: textAt(descriptor, AT.name, NAME_SIZE) || 'extra_bytes', at, descriptor }
  if (code === PLAIN) return { ...field, type: scalars.uint8, items: descriptor[AT.options] }
  const type = TYPES[(code - 1) % TYPES.length]
  if (code > MAX_ITEMS * TYPES.length) return { ...field, type, items: Infinity }
  const items = Math.ceil(code / TYPES.length)
  const options = optionsOf(field)
  const noData =
    options & HAS.noData
      ? Array.from({ length: items }, (_, item) => readNoData(descriptor, type, item))
      : undefined
  if ((options & (HAS.scale | HAS.offset)) === 0) return { ...field, type, items, noData }
  const view = viewOf(descriptor)
  const grids = Array.from({ length: items }, (_, item) => {
    const scale = options & HAS.scale ? view.getFloat64(AT.scale + 8 * item, true) : 1
    const offset = options & HAS.offset ? view.getFloat64(AT.offset + 8 * item, true) : 0
    return gridOf(scale, offset, usesProduct || type.isFloat)
  })
  return { ...field, type, items, noData, grids }
}

/** Lists a file's extra fields. Any bytes without a descriptor become one field, `extra_bytes`. */
export function extraFields(header: Header): Field[] {
  const standard = standardFields(header.pointFormat)
  const descriptors = allRecords(header).find(isExtraBytes)?.payload ?? new Uint8Array()
  let fields: Field[] = []
  let end = sizeOf(standard)
  for (let at = 0; at + DESCRIPTOR_SIZE <= descriptors.length; at += DESCRIPTOR_SIZE) {
    fields.push(
      describedField(descriptors.subarray(at, at + DESCRIPTOR_SIZE), end, header.usesProduct),
    )
    end = sizeOf(fields)
  }
  if (end > header.pointSize) {
    // If the descriptors need more bytes than a record has, none of them can be trusted.
    fields = []
    end = sizeOf(standard)
  }
  fields.push({ name: 'extra_bytes', type: scalars.uint8, items: header.pointSize - end, at: end })
  const unique = uniqueNamer(standard.map(({ name }) => name))
  return fields.filter(({ items }) => items > 0).map((f) => ({ ...f, name: unique(f.name) }))
}

/** Whether the same bytes mean the same in both fields. */
export function sameMeaning(a: Field, b: Field): boolean {
  const meaningOf = (field: Field): string => {
    const items = Array.from({ length: Math.min(field.items, MAX_ITEMS) }, (_, item) => {
      const { scale = 1, offset = 0 } = field.grids?.[item] ?? {}
      return [scale, offset, field.noData?.[item]]
    })
    return [field.type.name, field.items, items].join()
  }
  return meaningOf(a) === meaningOf(b)
}

/** Returns a field's descriptor, or makes a new one. More than 255 untyped bytes need several. */
function describe({ name, type, items, descriptor }: Field): Uint8Array[] {
  if (descriptor) return [descriptor]
  const isPlain = type === scalars.uint8 && items > 1
  return Array.from({ length: Math.ceil(items / MAX_PLAIN) }, (_, piece) => {
    const bytes = new Uint8Array(DESCRIPTOR_SIZE)
    if (isPlain) bytes[AT.options] = Math.min(items - piece * MAX_PLAIN, MAX_PLAIN)
    else bytes[AT.type] = TYPES.indexOf(type) + 1 + TYPES.length * (items - 1)
    bytes.set(encodeText(name).subarray(0, NAME_SIZE), AT.name)
    return bytes
  })
}

/**
 * Returns a header whose records have the standard fields of `pointFormat`, followed by `extras`.
 */
export function withFields(header: Header, pointFormat: number, extras: Field[]): Header {
  const pointSize = sizeOf([...standardFields(pointFormat), ...extras])
  const descriptors = joinBytes(extras.flatMap(describe))
  if (pointSize > MAX_POINT_SIZE || descriptors.length > MAX_PAYLOAD) {
    throw new FormatError(`LAS cannot hold ${extras.length} extra attributes: write PLY or PCD`)
  }
  const bare = withoutRecords(header, isExtraBytes)
  const added = extras.length > 0 ? [makeRecord('LASF_Spec', 4, descriptors)] : []
  return { ...bare, pointFormat, pointSize, records: [...bare.records, ...added] }
}

/**
 * Updates the minimum and maximum in each descriptor that states them. `ranges` maps a field's name
 * to the range of each item's stored values. A field without a range stops stating one.
 */
export function withRanges(header: Header, ranges: Map<string, (Range | undefined)[]>): Header {
  const original = allRecords(header).find(isExtraBytes)
  if (!original) return header
  const payload = Uint8Array.from(original.payload)
  const view = viewOf(payload)
  for (const field of extraFields(header).filter(statesRange)) {
    const start = (field.descriptor as Uint8Array).byteOffset - original.payload.byteOffset
    for (let item = 0; item < field.items; item++) {
      const range = ranges.get(field.name)?.[item]
      const at = start + 8 * item
      const options = optionsOf(field)
      if (!range) payload[start + AT.options] &= ~(HAS.min | HAS.max)
      if (options & HAS.min) setScalar(view, at + AT.min, widest(field.type), range?.[0] ?? 0)
      if (options & HAS.max) setScalar(view, at + AT.max, widest(field.type), range?.[1] ?? 0)
    }
  }
  const updated = (record: Vlr): Vlr => (record === original ? { ...record, payload } : record)
  return {
    ...header,
    records: header.records.map(updated),
    tail: header.tail.map((part) => (isVlr(part) ? updated(part) : part)),
  }
}
