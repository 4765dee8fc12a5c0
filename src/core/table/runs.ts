/**
 * Points as runs of coordinates in a table's pages. Loops of two or three turns cost more than their
 * bodies, so those cases are spelt out.
 */

import { hashCoordinates } from '../hash/hashes.js'
import { MAX_DIMENSIONS, sameCoordinates, sameNumber } from '../values/coordinates.js'
import { toCells } from '../values/matching.js'
import type { Floats } from './allocate.js'

export function samePoint(
  a: Floats,
  aAt: number,
  b: Float64Array,
  bAt: number,
  dimensions: number,
): boolean {
  if (dimensions === 2 || dimensions === 3) {
    if (!sameNumber(a[aAt], b[bAt]) || !sameNumber(a[aAt + 1], b[bAt + 1])) return false
    return dimensions === 2 || sameNumber(a[aAt + 2], b[bAt + 2])
  }
  for (let axis = 0; axis < dimensions; axis++) {
    if (!sameNumber(a[aAt + axis], b[bAt + axis])) return false
  }
  return true
}

export function copyPoint(
  source: Floats,
  at: number,
  out: Floats,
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

/** Copies at least the first `length` numbers of a page to another. */
export function copyStart(source: Floats, out: Floats, length: number): void {
  if (!Array.isArray(out) && source.length <= out.length) out.set(source)
  else for (let i = 0; i < length; i++) out[i] = source[i]
}

/** A table stores only its points, since their voxels are cheap to work out again. */
const cells = new Float64Array(2 * MAX_DIMENSIONS)

export function hashVoxel(source: Floats, at: number, dimensions: number, voxel: number): number {
  for (let axis = 0; axis < dimensions; axis++) cells[axis] = source[at + axis]
  toCells(cells, 1, dimensions, voxel)
  return hashCoordinates(cells, 0, dimensions)
}

export function sameVoxel(
  a: Floats,
  aAt: number,
  b: Floats,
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
