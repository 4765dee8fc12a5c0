/**
 * Tasks pass points to each other as entries. An entry is a few float64 values: first the point's
 * key, and last its position among all the points of the job. Entries are always sorted by
 * position.
 */

import { matchPoints } from '../../../core/bulk/match.js'
import type { FlatPoints } from '../../../core/values/points.js'
import { type Box, boxAround } from '../../../io/operations/box.js'
import type { SegmentWriter } from '../scratch/segmented-file.js'

/** Under a tolerance, an entry is three coordinates and a position. Unused axes are 0. */
export const AXES = 3
export const TOLERANCE_WIDTH = AXES + 1

/** Like `boxesMeet`, and written in the same form so that rounding never misses a match. */
export function isNearBox(entries: Float64Array, at: number, box: Box, tolerance: number): boolean {
  for (let axis = 0; axis < AXES; axis++) {
    const value = entries[at + axis]
    if (box.min[axis] - value > tolerance || value - box.max[axis] > tolerance) return false
  }
  return true
}

/** Filters the entries in place, and returns those that pass. `passes` takes an entry's number. */
export function keepWhere(
  entries: Float64Array,
  width: number,
  passes: (entry: number) => boolean,
): Float64Array {
  let to = 0
  for (let at = 0, entry = 0; at < entries.length; at += width, entry++) {
    if (!passes(entry)) continue
    if (to < at) for (let i = 0; i < width; i++) entries[to + i] = entries[at + i]
    to += width
  }
  return entries.subarray(0, to)
}

/** Keeps, in place, the entries whose numbers are in `index`, which must be ascending. */
export function keepAt(entries: Float64Array, width: number, index: Uint32Array): Float64Array {
  for (let k = 0, to = 0; k < index.length; k++) {
    for (let at = index[k] * width, end = at + width; at < end; at++) entries[to++] = entries[at]
  }
  return entries.subarray(0, index.length * width)
}

const pointsOf = (array: Float64Array): FlatPoints => ({
  array,
  count: array.length / TOLERANCE_WIDTH,
  dimensions: AXES,
  stride: TOLERANCE_WIDTH,
  offset: 0,
})

/** Returns the queries that have no target within the tolerance. Both arrays are overwritten. */
export function unmatched(
  queries: Float64Array,
  targets: Float64Array,
  tolerance: number,
): Float64Array {
  const box = boxAround(queries, TOLERANCE_WIDTH)
  const near = keepWhere(targets, TOLERANCE_WIDTH, (entry) =>
    isNearBox(targets, entry * TOLERANCE_WIDTH, box, tolerance),
  )
  if (near.length === 0) return queries
  const found = matchPoints(pointsOf(queries), pointsOf(near), { tolerance, voxel: 0 }, false)
  return keepWhere(queries, TOLERANCE_WIDTH, (entry) => found[entry] < 0)
}

/**
 * Finds which of some consecutive ranges holds a position. Positions must be asked in ascending
 * order.
 */
export class RangeCursor {
  readonly #ends: number[]
  #run = 0

  constructor(ends: number[]) {
    this.#ends = ends
  }

  rangeOf(position: number): number {
    while (position >= this.#ends[this.#run]) this.#run++
    return this.#run
  }
}

/** Writes the position of each entry to the segment of the block that it came from. */
export function writeByBlock(
  out: SegmentWriter,
  blocks: RangeCursor,
  entries: Float64Array,
  width: number,
): void {
  for (let end = width; end <= entries.length; end += width) {
    out.moveTo(blocks.rangeOf(entries[end - 1]))
    out.append(entries, end - 1, 1)
  }
}
