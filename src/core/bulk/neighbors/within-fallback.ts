/**
 * Matches whole arrays within a tolerance, for the dimensions and magnitudes that the kernel does
 * not take.
 */

import { UNDECIDED } from '../../kernel/protocol.js'
import { type Remap, sourceOf } from '../../kernel/source.js'
import { NeighborIndex } from '../../search/neighbor-index.js'
import { allFinite } from '../../values/coordinates.js'
import type { FlatPoints } from '../../values/points.js'
import { numberEach } from '../each-point.js'

/** Keeps each point unless a kept point lies within `tolerance`. The earliest then stands for it. */
export function keepFirstWithin(points: FlatPoints, tolerance: number): Remap {
  const kept = new NeighborIndex(points.dimensions, { tolerance })
  const index = new Uint32Array(points.count)
  const inverse = numberEach(sourceOf(points), (window, at, position) => {
    let entry = kept.earliest(window, at)
    if (entry < 0) {
      entry = kept.append(window, at)
      index[entry] = position
    }
    return entry
  })
  return { index: index.slice(0, kept.size), inverse: new Uint32Array(inverse.buffer) }
}

/**
 * For each query, returns the position of a target within `tolerance`, or -1. The `preference` is
 * for the nearest target (the first, on a tie) or for any. A query that is not finite gets
 * `UNDECIDED`, as in the kernel's tree.
 */
export function findWithin(
  queries: FlatPoints,
  targets: FlatPoints,
  tolerance: number,
  preference: 'nearest' | 'any',
): Int32Array {
  const { dimensions } = targets
  const index = NeighborIndex.from(targets)
  return numberEach(sourceOf(queries), (window, at) =>
    allFinite(window, at, dimensions)
      ? index.closest(window, at, tolerance, preference)
      : UNDECIDED,
  )
}
