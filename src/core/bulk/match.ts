import { Goal } from '../kernel/protocol.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkOptions } from '../values/checks.js'
import { type Matching, readMatching } from '../values/matching.js'
import type { FlatPoints, Points } from '../values/points.js'
import { lookUpEqual } from './equal.js'
import { lookUpWithin } from './neighbors/within.js'
import { MATCH_OPTIONS, type MatchOptions, readOperands } from './options.js'
import { keysOf } from './remap.js'

/**
 * Finds a matching target for each query, and returns its position, or -1 if there is none. That is
 * the first equal target, the first in the same `voxel`, or the nearest within `tolerance`, where
 * the first wins a tie. The tolerance may be `Infinity` here. O(n + m), or O((n + m) log m) if many
 * targets lie within one tolerance.
 *
 * @example
 * ```ts
 * match([[5, 5.1], [9, 9]], [[0, 0], [5, 5]], { tolerance: 0.5 }) // [1, -1]
 * ```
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

/** Matches checked points. If `nearest` is false, it may return any target within the tolerance. */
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
