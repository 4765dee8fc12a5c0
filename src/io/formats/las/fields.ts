/** What a point record holds after its three coordinates. */

import type { Attribute } from '../../cloud.js'
import { uniqueNamer } from '../../source.js'
import { type Records, readLane } from '../bytes/records.js'
import { holds, lanesOf, type Scalar, scalars, setScalar, type Value } from '../bytes/scalars.js'
import { encodeText, viewOf } from '../bytes/text.js'
import { type Grid, type Header, textAt, type Vlr } from './header.js'

export interface Field {
  name: string
  type: Scalar
  items: number
  /** Its offset in the record. */
  at: number
  /** Set where it takes only some bits of its byte. */
  bits?: { shift: number; mask: number }
  /** Set for scaled extra bytes: one for each item. */
  grids?: Grid[]
  /** Set for extra bytes that the file describes. */
  descriptor?: Uint8Array
}

/** A name with its type, or with its number of bits. */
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
export const hasWaveforms = (format: number): boolean => POINT_FORMATS[format].includes(WAVE)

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

/** Byte offsets in a descriptor of extra bytes. */
const AT = { type: 2, options: 3, name: 4, scale: 112, offset: 136 }
export const DESCRIPTOR_SIZE = 192
export const NAME_SIZE = 32
const HAS_RANGE = 6
const HAS_SCALE = 8
const HAS_OFFSET = 16
/** Types 1 to 10. Types 11 to 30 are their pairs and triples, and 0 is plain bytes. */
const EXTRA_TYPES: Scalar[] = Object.values(scalars)

export const isExtraBytes = ({ user, id }: Vlr): boolean => user === 'LASF_Spec' && id === 4

function describedField(descriptor: Uint8Array, at: number): Field {
  const view = viewOf(descriptor)
  const code = descriptor[AT.type]
  const options = descriptor[AT.options]
  const field = { name: textAt(descriptor, AT.name, NAME_SIZE) || 'extra_bytes', at, descriptor }
  if (code === 0) return { ...field, type: uint8, items: options }
  const type = EXTRA_TYPES[(code - 1) % 10]
  const items = code <= 30 ? Math.ceil(code / 10) : Infinity
  if (code > 30 || (options & (HAS_SCALE | HAS_OFFSET)) === 0) return { ...field, type, items }
  const grids = Array.from({ length: items }, (_, item) => ({
    scale: options & HAS_SCALE ? view.getFloat64(AT.scale + 8 * item, true) : 1,
    offset: options & HAS_OFFSET ? view.getFloat64(AT.offset + 8 * item, true) : 0,
  }))
  return { ...field, type, items, grids }
}

/** The fields past the standard ones. Bytes that nothing describes are one field, `extra_bytes`. */
export function extraFields({ pointFormat, pointSize, records, extended }: Header): Field[] {
  const standard = standardFields(pointFormat)
  const descriptors = [...records, ...extended].find(isExtraBytes)?.payload ?? new Uint8Array()
  let fields: Field[] = []
  let end = sizeOf(standard)
  for (let at = 0; at + DESCRIPTOR_SIZE <= descriptors.length; at += DESCRIPTOR_SIZE) {
    fields.push(describedField(descriptors.subarray(at, at + DESCRIPTOR_SIZE), end))
    end = sizeOf(fields)
  }
  if (end > pointSize) {
    // Descriptors that ask for more than a record has are void, all of them.
    fields = []
    end = sizeOf(standard)
  }
  fields.push({ name: 'extra_bytes', type: uint8, items: pointSize - end, at: end })
  const unique = uniqueNamer(standard.map(({ name }) => name))
  return fields.filter(({ items }) => items > 0).map((f) => ({ ...f, name: unique(f.name) }))
}

/** A descriptor for a field. The range in an old one may no longer hold, so it is switched off. */
export function describe({ name, type, items, descriptor }: Field): Uint8Array {
  const bytes = descriptor ? Uint8Array.from(descriptor) : new Uint8Array(DESCRIPTOR_SIZE)
  if (descriptor) {
    if (bytes[AT.type] !== 0) bytes[AT.options] &= ~HAS_RANGE
    return bytes
  }
  if (items === 1) bytes[AT.type] = EXTRA_TYPES.indexOf(type) + 1
  else bytes[AT.options] = items
  bytes.set(encodeText(name), AT.name)
  return bytes
}

export function readField(records: Records, { type, items, at, bits, grids }: Field): Attribute {
  const array = new (grids ? float64 : type).ArrayType(records.count * items)
  for (const lane of lanesOf(array, items)) {
    readLane(records, at + lane.lane * type.size, type, lane)
  }
  if (bits && array instanceof Uint8Array) {
    for (let i = 0; i < array.length; i++) array[i] = (array[i] >> bits.shift) & bits.mask
  }
  if (grids && array instanceof Float64Array) {
    for (let i = 0; i < array.length; i++) {
      array[i] = array[i] * grids[i % items].scale + grids[i % items].offset
    }
  }
  return { array, itemSize: items }
}

/** What a field stores for a value, or undefined if it cannot give that value back. */
function stored({ type, bits, grids }: Field, value: Value, item: number): Value | undefined {
  if (!grids) return holds(type, value) && !(bits && value > bits.mask) ? value : undefined
  const { scale, offset } = grids[item]
  const steps = (Number(value) - offset) / scale
  const raw = !type.isFloat ? Math.round(steps) : type.size === 4 ? Math.fround(steps) : steps
  return holds(type, raw) && raw * scale + offset === value ? raw : undefined
}

export function fieldHolds(field: Field, { array, itemSize }: Attribute): boolean {
  if (itemSize !== field.items) return false
  for (let i = 0; i < array.length; i++) {
    if (stored(field, array[i], i % itemSize) === undefined) return false
  }
  return true
}

/** The field must hold the attribute, and its bits in the records must be clear. */
export function writeField({ view, size }: Records, field: Field, { array }: Attribute): void {
  const { type, items, bits, grids } = field
  for (let i = 0, start = field.at; i < array.length; start += size) {
    for (let item = 0; item < items; item++, i++) {
      const at = start + item * type.size
      const value = grids ? (stored(field, array[i], item) as Value) : array[i]
      if (bits) view.setUint8(at, view.getUint8(at) | (Number(value) << bits.shift))
      else setScalar(view, at, type, value)
    }
  }
}
