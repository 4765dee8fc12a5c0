import type { FlatPoints, Points } from '../values/points.js'
import { openExact } from './exact.js'
import { matchNear } from './match-near.js'
import { firstPositions } from './numbering.js'
import { type Matching, type MatchOptions, readOperands } from './options.js'
import { keysOf } from './remap.js'

/**
 * For each query, in order, the position of its target or -1: the first equal target, the first in
 * its voxel, or the nearest within `tolerance` (the first, on a tie). O(n + m), with a factor of
 * log m where the tolerance spans many targets.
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
  if (tolerance > 0) return matchNear(queries, targets, tolerance, nearest)
  const queryKeys = keysOf(queries, voxel)
  const targetKeys = keysOf(targets, voxel)
  const numbering = openExact(targets.count, [queryKeys, targetKeys])
  const positions = firstPositions(numbering.insert(targetKeys), numbering.size)
  const found = numbering.find(queryKeys)
  numbering.close()
  for (let i = 0; i < found.length; i++) if (found[i] >= 0) found[i] = positions[found[i]]
  return found
}
