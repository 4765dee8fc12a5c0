import { lookUpEqual } from '../kernel/equal.js'
import { Goal } from '../kernel/protocol.js'
import { lookUpWithin } from '../kernel/within.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkOptions } from '../values/checks.js'
import { type Matching, readMatching } from '../values/matching.js'
import type { FlatPoints, Points } from '../values/points.js'
import { MATCH_OPTIONS, type MatchOptions, readOperands } from './options.js'
import { keysOf } from './remap.js'

/**
 * For each query, in order, the position of its target or -1: the first equal target, the first in
 * its voxel, or the nearest within `tolerance` (the first, on a tie). Here alone the tolerance may
 * be `Infinity`. O(n + m), with a factor of log m where a tolerance spans many targets.
 */
export function match(
  queries: Points | VertexAttribute,
  targets: Points | VertexAttribute,
  options?: MatchOptions,
): Int32Array {
  const checked = checkOptions(options, MATCH_OPTIONS)
  const isUnbounded = checked.tolerance === Infinity && checked.voxel === undefined
  const matching = isUnbounded ? { tolerance: Infinity, voxel: 0 } : readMatching(checked)
  const operands = readOperands(['queries', 'targets'], queries, targets, checked)
  return matchPoints(...operands, matching, true)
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
      ? lookUpWithin(queries, targets, tolerance, nearest ? Goal.Nearest : Goal.Any)
      : lookUpEqual(keysOf(queries, voxel), keysOf(targets, voxel))
  for (let i = 0; i < found.length; i++) if (found[i] >= 0) found[i] = index[found[i]]
  return found
}
