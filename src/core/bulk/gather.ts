import {
  allocateLike,
  type NumberArray,
  type TypedArray,
  typedArrayName,
} from '../values/arrays.js'
import { isAttribute, type VertexAttribute } from '../values/attributes.js'
import { checkInteger, checkWhole, wrongType } from '../values/checks.js'
import { allocateResult, copyItems, gatherPoints } from '../values/gather.js'
import { readPoints, readTuples } from '../values/points.js'

/** A new typed array of the same class as `A`. */
export type Fresh<A> = A extends { slice(): infer Copy } ? Extract<Copy, TypedArray> : never

/**
 * Copies the items at `index` into a new array of the same type. Use it to carry colours or any
 * other per-point values along with deduped points. An attribute gives its values as three.js's
 * `getX` does. O(size of the result).
 *
 * @example
 * ```ts
 * gather(new Uint8Array([10, 11, 20, 21, 30, 31]), [2, 0], 2) // [30, 31, 10, 11]
 * ```
 *
 * @param itemSize - Elements per item; 1 by default, or an attribute's own `itemSize`.
 */
export function gather<A extends TypedArray>(
  array: A,
  index: ArrayLike<number> | VertexAttribute,
  itemSize?: number,
): Fresh<A>
export function gather(
  array: VertexAttribute,
  index: ArrayLike<number> | VertexAttribute,
  itemSize?: number,
): Fresh<NumberArray>
export function gather<T>(
  array: readonly T[],
  index: ArrayLike<number> | VertexAttribute,
  itemSize?: number,
): T[]
export function gather(
  array: TypedArray | readonly unknown[] | VertexAttribute,
  index: ArrayLike<number> | VertexAttribute,
  itemSize?: number,
): TypedArray | unknown[] {
  if (isAttribute(array)) {
    const values = readPoints('array', array, { dimensions: itemSize })
    const positions = readIndices('index', index, 1, values.count)
    return gatherPoints(values, positions, allocateResult(values, positions.length))
  }
  if (itemSize === undefined) itemSize = 1
  const isTyped = typedArrayName(array) !== undefined
  if (!isTyped && !Array.isArray(array))
    throw wrongType('array', 'an array or a typed array', array)
  checkInteger('itemSize', itemSize, 1)
  checkWhole('array', array, itemSize)
  const positions = readIndices('index', index, 1, array.length / itemSize)
  const length = positions.length * itemSize
  const out = isTyped ? allocateLike(array as TypedArray, length) : new Array<unknown>(length)
  copyItems(array, 0, itemSize, positions, itemSize, out)
  return out
}

/** Reads whole numbers from 0 to `limit - 1`. Their count must be a multiple of `width`. */
export function readIndices(
  name: string,
  values: ArrayLike<number> | VertexAttribute,
  width: number,
  limit: number,
): Uint32Array {
  const array = readFlatNumbers(name, values, width)
  const indices = array instanceof Uint32Array ? array : new Uint32Array(array)
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= limit || (indices !== array && indices[i] !== array[i])) {
      checkInteger(`${name}[${i}]`, array[i], 0, limit - 1)
    }
  }
  return indices
}

export function readFlatNumbers(
  name: string,
  values: ArrayLike<number> | VertexAttribute,
  width: number,
): NumberArray {
  if (Array.isArray(values) && Array.isArray(values[0])) {
    throw wrongType(name, `a flat array of numbers, such as ${name}.flat()`, values)
  }
  return readTuples(name, values as NumberArray, width).array
}
