import { type NumberArray, typedArrayName } from '../../values/arrays.js'
import { checkInteger, outOfRange, wrongType } from '../../values/checks.js'
import { type FlatPoints, packed, readFlat, readTuples, toFloat64 } from '../../values/points.js'

/** A value for each vertex of a mesh. A three.js attribute fits as it stands, interleaved or not. */
export interface VertexAttribute {
  /** The values, flat. */
  readonly array?: ArrayLike<number>
  /** In place of `array` and `stride`: the buffer of an interleaved three.js attribute. */
  readonly data?: { readonly array: ArrayLike<number>; readonly stride: number }
  /** Components per vertex. */
  readonly itemSize: number
  /** From one vertex's first component to the next one's, in elements; `itemSize` by default. */
  readonly stride?: number | undefined
  /** Where the first vertex starts; 0 by default. */
  readonly offset?: number | undefined
  /** Whether integers stand for 0 to 1, or -1 to 1 if they are signed, as in WebGL. */
  readonly normalized?: boolean | undefined
  /** Values agree if their Euclidean distance is at most this; 0 by default. */
  readonly tolerance?: number | undefined
}

/** three.js marks half floats by an own property, so a spread copy has it too. */
interface ThreeAttribute extends VertexAttribute {
  readonly isFloat16BufferAttribute?: boolean
}

export interface Values extends FlatPoints {
  /** Whether they are a float64 copy of normalised integers or half floats. */
  readonly isDecoded?: boolean
}

export function isAttribute(value: unknown): value is VertexAttribute {
  // Some libraries note an `itemSize` on the array itself.
  return typeof value === 'object' && !!value && 'itemSize' in value && !(Symbol.iterator in value)
}

/** The values that an attribute stands for, as three.js's `getX` gives them. */
export function readAttribute(name: string, attribute: ThreeAttribute): Values {
  if (typeof attribute !== 'object' || attribute === null) {
    throw wrongType(name, 'an object with an array and an itemSize', attribute)
  }
  const itemSize = checkInteger(`${name}.itemSize`, attribute.itemSize, 1)
  const { data, array = data?.array, stride = data?.stride ?? itemSize, offset = 0 } = attribute
  checkInteger(`${name}.stride`, stride, itemSize)
  checkInteger(`${name}.offset`, offset, 0)
  // Gaps in a strided array may hold anything, and its last vertex needs no padding.
  const isPacked = stride === itemSize && offset === 0
  const stored =
    isPacked || !(Array.isArray(array) || ArrayBuffer.isView(array))
      ? readTuples(`${name}.array`, array as NumberArray, itemSize)
      : readFlat(`${name}.array`, array as NumberArray, itemSize, { stride, offset })

  const isHalf = attribute.isFloat16BufferAttribute && typedArrayName(array) === 'Uint16Array'
  const fullScale = attribute.normalized ? fullScaleOf(stored.array) : undefined
  if (!isHalf && !fullScale) return stored
  const values = toFloat64(stored)
  for (let i = 0; i < values.length; i++) {
    if (isHalf) values[i] = fromHalfFloat(values[i])
    if (fullScale) values[i] = Math.max(values[i] / fullScale, -1)
  }
  return { ...packed(values, itemSize), isDecoded: true }
}

export function checkVertexCount(name: string, values: FlatPoints, count: number): FlatPoints {
  if (values.count === count) return values
  const { array, dimensions, stride, offset } = values
  throw stride === dimensions && offset === 0
    ? outOfRange(`${name}.array.length`, `${count * dimensions}`, array.length)
    : outOfRange(name, `${count} vertices, as there are positions`, values.count)
}

/** The integer that stands for 1. Floats have none. */
function fullScaleOf(array: NumberArray): number | undefined {
  const type = array[Symbol.toStringTag]
  if (type.startsWith('Float')) return undefined
  return 2 ** (8 * array.BYTES_PER_ELEMENT - (type.startsWith('Int') ? 1 : 0)) - 1
}

/** IEEE 754 binary16: a sign, five bits of exponent and ten of fraction. */
function fromHalfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1
  const exponent = (bits >> 10) & 31
  const fraction = bits & 1023
  if (exponent === 31) return fraction ? NaN : sign * Infinity
  return sign * (exponent ? (1024 + fraction) * (1 << (exponent - 1)) : fraction) * 2 ** -24
}
