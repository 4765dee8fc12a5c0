import { numberEqual } from '../kernel/equal.js'
import type { Matching } from '../values/matching.js'
import type { FlatPoints, Points } from '../values/points.js'
import { matchNear } from './match-near.js'
import { type MatchOptions, readOperands } from './options.js'
import { keysOf } from './remap.js'

/**
 * For each query, in order, the position of its target or -1: the first equal target, the first in
 * its voxel, or the nearest within `tolerance` (the first, on a tie). O(n + m), with a factor of
 * log m where a tolerance takes the k-d tree: it spans many targets, or the kernel cannot serve.
 */
export function match(queries: Points, targets: Points, options?: MatchOptions): Int32Array {
  return matchPoints(...readOperands(['queries', 'targets'], queries, targets, options), true)
}

/** Unless `nearest` is set, any target within the tolerance will do. */
export function matchPoints(
  queries: FlatPoints,
  targets: FlatPoints,
  { tolerance, voxel }: Matching,
  nearest: boolean,
): Int32Array {
  const { index, found } =
    tolerance > 0
      ? matchNear(queries, targets, tolerance, nearest)
      : numberEqual(keysOf(targets, voxel), keysOf(queries, voxel))
  for (let i = 0; i < found.length; i++) if (found[i] >= 0) found[i] = index[found[i]]
  return found
}
