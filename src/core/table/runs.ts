/**
 * Compares, copies and hashes points that lie in flat arrays. A loop of two or three turns costs more
 * than its body, so 2-D and 3-D are written out.
 */

import { hashCoordinates } from '../hash/hashes.js'
import { MAX_DIMENSIONS, sameCoordinates } from '../values/coordinates.js'
import { toCells } from '../values/matching.js'

export function copyPoint(
  source: Float64Array,
  at: number,
  out: Float64Array,
  to: number,
  dimensions: number,
): void {
  if (dimensions === 2 || dimensions === 3) {
    out[to] = source[at]
    out[to + 1] = source[at + 1]
    if (dimensions === 3) out[to + 2] = source[at + 2]
  } else {
    for (let axis = 0; axis < dimensions; axis++) out[to + axis] = source[at + axis]
  }
}

/** A table stores only its points, since their voxels are cheap to work out again. */
const cells = new Float64Array(2 * MAX_DIMENSIONS)

export function hashVoxel(
  source: Float64Array,
  at: number,
  dimensions: number,
  voxel: number,
): number {
  copyPoint(source, at, cells, 0, dimensions)
  toCells(cells, 1, dimensions, voxel)
  return hashCoordinates(cells, 0, dimensions)
}

export function sameVoxel(
  a: ArrayLike<number>,
  aAt: number,
  b: ArrayLike<number>,
  bAt: number,
  dimensions: number,
  voxel: number,
): boolean {
  for (let axis = 0; axis < dimensions; axis++) {
    cells[axis] = a[aAt + axis]
    cells[dimensions + axis] = b[bAt + axis]
  }
  toCells(cells, 2, dimensions, voxel)
  return sameCoordinates(cells, 0, cells, dimensions, dimensions)
}
