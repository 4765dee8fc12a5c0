/** The fields that follow the three coordinates in a point record. */

import type { Attribute } from '../../cloud.js'
import { withNoData } from '../../no-data.js'
import { type Records, readLane } from '../bytes/records.js'
import { holds, lanesOf, type Scalar, scalars, setScalar, type Value } from '../bytes/scalars.js'
import { type Grid, stepsTo, valueAt } from './grid.js'

export interface Field {
  name: string
  type: Scalar
  items: number
  /** The field's byte offset in the record. */
  at: number
  /** Set for a bit field, which takes only part of its byte. */
  bits?: { shift: number; mask: number }
  /** Set for scaled extra bytes: one for each item. */
  grids?: Grid[]
  /**
   * Set for extra bytes that declare a no-data value: one for each item, as the record stores it.
   */
  noData?: Value[]
  /** Set for extra bytes that the file describes. */
  descriptor?: Uint8Array
}

/** Maps each field's name to its type, or for a bit field to its number of bits. */
type Layout = Record<string, Scalar | number>

const { uint8, int8, uint16, int16, uint32, uint64, float32, float64 } = scalars
const LEGACY: Layout = {
  intensity: uint16,
  return_number: 3,
  number_of_returns: 3,
  scan_direction_flag: 1,
  edge_of_flight_line: 1,
  classification: 5,
  synthetic: 1,
  key_point: 1,
  withheld: 1,
  scan_angle_rank: int8,
  user_data: uint8,
  point_source_id: uint16,
}
const EXTENDED: Layout = {
  intensity: uint16,
  return_number: 4,
  number_of_returns: 4,
  synthetic: 1,
  key_point: 1,
  withheld: 1,
  overlap: 1,
  scanner_channel: 2,
  scan_direction_flag: 1,
  edge_of_flight_line: 1,
  classification: uint8,
  user_data: uint8,
  scan_angle: int16,
  point_source_id: uint16,
}
const TIME: Layout = { gps_time: float64 }
const COLOR: Layout = { red: uint16, green: uint16, blue: uint16 }
const INFRARED: Layout = { nir: uint16 }
const WAVE: Layout = {
  wave_packet_index: uint8,
  wave_packet_offset: uint64,
  wave_packet_size: uint32,
  return_point_wave_location: float32,
  x_t: float32,
  y_t: float32,
  z_t: float32,
}

const POINT_FORMATS = [
  [LEGACY],
  [LEGACY, TIME],
  [LEGACY, COLOR],
  [LEGACY, TIME, COLOR],
  [LEGACY, TIME, WAVE],
  [LEGACY, TIME, COLOR, WAVE],
  [EXTENDED, TIME],
  [EXTENDED, TIME, COLOR],
  [EXTENDED, TIME, COLOR, INFRARED],
  [EXTENDED, TIME, WAVE],
  [EXTENDED, TIME, COLOR, INFRARED, WAVE],
]

export const isPointFormat = (format: number): boolean => format < POINT_FORMATS.length
export const isExtended = (format: number): boolean => POINT_FORMATS[format].includes(EXTENDED)
export const hasWaveforms = (format: number): boolean => POINT_FORMATS[format].includes(WAVE)

/**
 * Point formats 6 to 10 store the scan angle in steps of this many degrees. The others use degrees.
 */
export const SCAN_ANGLE_STEP = 0.006

/**
 * Returns the smallest point format that has every field of `formats`, and the fields in `names`.
 * Infrared is added only if one of the formats is already extended.
 */
export function coveringFormat(formats: number[], names: string[] = []): number {
  const extended = formats.some(isExtended)
  const named = [TIME, COLOR, ...(extended ? [INFRARED] : [])].filter((layout) =>
    Object.keys(layout).every((name) => names.includes(name)),
  )
  const needed = [...formats.flatMap((format) => POINT_FORMATS[format].slice(1)), ...named]
  return POINT_FORMATS.findIndex(
    (layouts, format) =>
      isExtended(format) === extended && needed.every((layout) => layouts.includes(layout)),
  )
}

export function standardFields(pointFormat: number): Field[] {
  let bit = 12 * 8
  return POINT_FORMATS[pointFormat].flatMap(Object.entries<Scalar | number>).map(([name, type]) => {
    const field = { name, items: 1, at: bit >> 3 }
    const shift = bit % 8
    bit += typeof type === 'number' ? type : 8 * type.size
    if (typeof type !== 'number') return { ...field, type }
    return { ...field, type: uint8, bits: { shift, mask: 2 ** type - 1 } }
  })
}

/** The size of a record that ends with the last of these fields. */
export function sizeOf(fields: Field[]): number {
  const { at, type, items } = fields[fields.length - 1]
  return at + type.size * items
}

export const standardSize = (pointFormat: number): number => sizeOf(standardFields(pointFormat))

export function standardField(pointFormat: number, name: string): Field | undefined {
  return standardFields(pointFormat).find((field) => field.name === name)
}

/** Applies a field's scale and offset to the stored number of one item. */
export function scaledValue({ grids }: Field, stored: Value, item: number): Value {
  return grids ? valueAt(Number(stored), grids[item]) : stored
}

/**
 * Returns a field's no-data value in the units of its attribute, if all its items have the same
 * one.
 */
export function noDataOf(field: Field): Value | undefined {
  const values = new Set(field.noData?.map((stored, item) => scaledValue(field, stored, item)))
  return values.size === 1 ? [...values][0] : undefined
}

export function readField(records: Records, field: Field): Attribute {
  const { type, items, at, bits, grids } = field
  const array = new (grids ? float64 : type).ArrayType(records.count * items)
  for (const lane of lanesOf(array, items)) {
    readLane(records, at + lane.lane * type.size, type, lane)
  }
  if (bits && array instanceof Uint8Array) {
    for (let i = 0; i < array.length; i++) array[i] = (array[i] >> bits.shift) & bits.mask
  }
  if (grids && array instanceof Float64Array) {
    for (let i = 0; i < array.length; i++) array[i] = valueAt(array[i], grids[i % items])
  }
  return withNoData({ array, itemSize: items }, noDataOf(field))
}

/**
 * Returns the number that a field stores for a value, or undefined if it cannot store it exactly.
 */
export function storedValue(
  { type, bits, grids }: Field,
  value: Value,
  item: number,
): Value | undefined {
  if (!grids) return holds(type, value) && !(bits && value > bits.mask) ? value : undefined
  const grid = grids[item]
  let steps = (Number(value) - grid.offset) / grid.scale
  if (type === float32) steps = Math.fround(steps)
  else if (!type.isFloat) steps = stepsTo(Number(value), grid)
  return holds(type, steps) && valueAt(steps, grid) === value ? steps : undefined
}

export function fieldHolds(field: Field, { array, itemSize }: Attribute): boolean {
  if (itemSize !== field.items) return false
  for (let i = 0; i < array.length; i++) {
    if (storedValue(field, array[i], i % itemSize) === undefined) return false
  }
  return true
}

/**
 * Writes an attribute into every record. The field must hold its values, and must still be zero.
 */
export function writeField({ view, size }: Records, field: Field, { array }: Attribute): void {
  const { type, items, bits, grids } = field
  for (let i = 0, start = field.at; i < array.length; start += size) {
    for (let item = 0; item < items; item++, i++) {
      const at = start + item * type.size
      const value = grids ? (storedValue(field, array[i], item) as Value) : array[i]
      if (bits) view.setUint8(at, view.getUint8(at) | (Number(value) << bits.shift))
      else setScalar(view, at, type, value)
    }
  }
}
