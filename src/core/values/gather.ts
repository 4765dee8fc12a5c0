import { allocateLike, type NumberArray } from './arrays.js'
import { type FlatPoints, packed } from './points.js'

/** Copies the points at `index` into `out`, which by default is a new array of the same type. */
export function gatherPoints(
  points: FlatPoints,
  index: Uint32Array,
  out: NumberArray = allocateLike(points.array, index.length * points.dimensions),
): NumberArray {
  copyItems(points.array, points.offset, points.stride, index, points.dimensions, out)
  return out
}

/** Copies the points at `index` into a new, packed set of points. */
export function pickPoints(points: FlatPoints, index: Uint32Array): FlatPoints {
  return packed(gatherPoints(points, index), points.dimensions)
}

/**
 * Makes the array in which a caller gets `count` of these points back. It has the type of their own
 * array, except that the values of a decoded attribute come back as float32.
 */
export function allocateResult(points: FlatPoints, count: number): NumberArray {
  const length = count * points.dimensions
  return points.isDecoded ? new Float32Array(length) : allocateLike(points.array, length)
}

export function copyItems(
  array: ArrayLike<unknown>,
  offset: number,
  stride: number,
  index: Uint32Array,
  itemSize: number,
  out: Record<number, unknown>,
): void {
  for (let i = 0, to = 0; i < index.length; i++) {
    const start = offset + index[i] * stride
    for (let at = start; at < start + itemSize; at++) out[to++] = array[at]
  }
}
