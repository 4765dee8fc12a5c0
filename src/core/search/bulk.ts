/**
 * Matches whole arrays within a tolerance, for the dimensions and magnitudes that the kernel does
 * not take.
 */

import { BATCH } from '../table/buckets.js'
import { allFinite } from '../values/coordinates.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { NeighborIndex } from './neighbor-index.js'

/**
 * Keeps each point unless an earlier kept point lies within `tolerance` of it. `index` has the
 * positions of the kept points. For each point, `inverse` has the place in `index` of its earliest
 * match.
 */
export function keepFirstWithin(
  points: FlatPoints,
  tolerance: number,
): { index: Uint32Array; inverse: Uint32Array } {
  const kept = new NeighborIndex(points.dimensions, { tolerance })
  const index = new Uint32Array(points.count)
  const inverse = new Uint32Array(points.count)
  forEachPoint(points, (window, at, position) => {
    let entry = kept.earliest(window, at)
    if (entry < 0) {
      entry = kept.append(window, at)
      index[entry] = position
    }
    inverse[position] = entry
  })
  return { index: index.slice(0, kept.size), inverse }
}

/**
 * For each query, returns the position of a target within `tolerance`, or -1. The `goal` asks for
 * the nearest target (the first, on a tie) or for any. A query that is not finite matches the first
 * equal target.
 */
export function findWithin(
  queries: FlatPoints,
  targets: FlatPoints,
  tolerance: number,
  goal: 'nearest' | 'any',
): Int32Array {
  const { dimensions } = targets
  const index = NeighborIndex.from(targets)
  const equal = findNotFinite(targets)
  const found = new Int32Array(queries.count)
  forEachPoint(queries, (window, at, position) => {
    found[position] = allFinite(window, at, dimensions)
      ? index.closest(window, at, tolerance, goal)
      : equal(window, at)
  })
  return found
}

/**
 * Returns a function that finds the first point equal to one that is not finite. It indexes only
 * distinct points, because many copies of one would crowd a bucket.
 */
function findNotFinite(points: FlatPoints): (source: Float64Array, at: number) => number {
  const distinct = new NeighborIndex(points.dimensions)
  const positions: number[] = []
  forEachPoint(points, (window, at, position) => {
    if (allFinite(window, at, points.dimensions) || distinct.earliest(window, at) >= 0) return
    positions[distinct.append(window, at)] = position
  })
  return (source, at) => positions[distinct.earliest(source, at)] ?? -1
}

function forEachPoint(
  points: FlatPoints,
  visit: (window: Float64Array, at: number, position: number) => void,
): void {
  const { count, dimensions } = points
  const window = new Float64Array(Math.min(count, BATCH) * dimensions)
  for (let first = 0; first < count; first += BATCH) {
    const length = Math.min(BATCH, count - first)
    copyPoints(points, first, length, window)
    for (let i = 0; i < length; i++) visit(window, i * dimensions, first + i)
  }
}
