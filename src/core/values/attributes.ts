// Vertex attributes, as three.js and WebGL describe them. `readAttribute` in points.ts reads one.

import { type NumberArray, typedArrayName } from './arrays.js'

/**
 * A value for each vertex of a mesh, such as its position or its normal. A three.js attribute fits
 * this type as it is, whether it is interleaved or not.
 */
export interface VertexAttribute {
  /** The values, in a flat array. */
  readonly array?: ArrayLike<number>
  /** The buffer of an interleaved three.js attribute, which replaces `array` and `stride`. */
  readonly data?: { readonly array: ArrayLike<number>; readonly stride: number }
  /** Components per vertex. */
  readonly itemSize: number
  /** From one vertex's first component to the next one's, in elements; `itemSize` by default. */
  readonly stride?: number | undefined
  /** Where the first vertex starts; 0 by default. */
  readonly offset?: number | undefined
  /** Whether integers stand for 0 to 1, or -1 to 1 if they are signed, as in WebGL. */
  readonly normalized?: boolean | undefined
  /** In the `attributes` of `weld`, the greatest distance at which two values agree; 0 by default. */
  readonly tolerance?: number | undefined
}

/** The further properties that a three.js attribute may have. */
export interface ThreeAttribute extends VertexAttribute {
  /** How many vertices are in use. The array may have room for more. */
  readonly count?: number
  /** This is an own property, so a spread copy of the attribute has it too. */
  readonly isFloat16BufferAttribute?: boolean
}

export function isAttribute(value: unknown): value is VertexAttribute {
  // Some libraries put an `itemSize` on a typed array, which must still be read as an array.
  return typeof value === 'object' && !!value && 'itemSize' in value && !(Symbol.iterator in value)
}

/**
 * Returns the function that turns a stored number into the value that three.js's `getX` gives, or
 * `undefined` if the stored numbers are the values already.
 */
export function decoderOf(
  attribute: ThreeAttribute,
  array: NumberArray,
): ((stored: number) => number) | undefined {
  const type = typedArrayName(array) as string
  const isHalf = attribute.isFloat16BufferAttribute && type === 'Uint16Array'
  if (!attribute.normalized || type.startsWith('Float')) return isHalf ? fromHalfFloat : undefined
  const largest = 2 ** (8 * array.BYTES_PER_ELEMENT - (type.startsWith('Int') ? 1 : 0)) - 1
  return (stored) => Math.max((isHalf ? fromHalfFloat(stored) : stored) / largest, -1)
}

/** Decodes IEEE 754 binary16, which has a sign, five bits of exponent and ten of fraction. */
function fromHalfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1
  const exponent = (bits >> 10) & 31
  const fraction = bits & 1023
  if (exponent === 31) return fraction ? NaN : sign * Infinity
  return sign * (exponent ? (1024 + fraction) * (1 << (exponent - 1)) : fraction) * 2 ** -24
}
