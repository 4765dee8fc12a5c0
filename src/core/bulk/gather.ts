import {
  allocateLike,
  type NumberArray,
  type TypedArray,
  typedArrayName,
} from '../values/arrays.js'
import { checkInteger, checkWhole, wrongType } from '../values/checks.js'
import { copyItems } from '../values/gather.js'
import { readTuples } from '../values/points.js'

/** A new typed array of the same class as `A`. */
export type Fresh<A> = A extends { slice(): infer Copy } ? Extract<Copy, TypedArray> : never

/**
 * Picks items out of an array, in the order of `index`: it carries colours or any other attribute
 * along with deduped points. The result is of the same kind. O(result).
 *
 * @param itemSize - Elements per item.
 */
export function gather<A extends TypedArray>(
  array: A,
  index: ArrayLike<number>,
  itemSize?: number,
): Fresh<A>
export function gather<T>(array: readonly T[], index: ArrayLike<number>, itemSize?: number): T[]
export function gather(
  array: TypedArray | readonly unknown[],
  index: ArrayLike<number>,
  itemSize = 1,
): TypedArray | unknown[] {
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

/** Reads whole numbers below `limit`, which must come `width` at a time. */
export function readIndices(
  name: string,
  values: ArrayLike<number>,
  width: number,
  limit: number,
): Uint32Array {
  const { array } = readTuples(name, values as NumberArray, width)
  const indices = array instanceof Uint32Array ? array : new Uint32Array(array)
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= limit || (indices !== array && indices[i] !== array[i])) {
      checkInteger(`${name}[${i}]`, array[i], 0, limit - 1)
    }
  }
  return indices
}
