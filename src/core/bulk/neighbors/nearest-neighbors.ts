import { MOST_NEIGHBORS, UNDECIDED } from '../../kernel/protocol.js'
import { LARGEST_TOLERANCE, runKernel } from '../../kernel/run.js'
import { type Remap, sourceOf } from '../../kernel/source.js'
import { lookUpInTree, treeJob } from '../../kernel/tree-jobs.js'
import { NeighborIndex } from '../../search/neighbor-index.js'
import { checkDistance } from '../../search/queries.js'
import type { VertexAttribute } from '../../values/attributes.js'
import { checkInteger, checkOptions } from '../../values/checks.js'
import { distance } from '../../values/coordinates.js'
import { type FlatPoints, LAYOUT_OPTIONS, type Layout, type Points } from '../../values/points.js'
import { loadFinite } from '../each-point.js'
import { readOperands } from '../options.js'
import { findDistinct, linkCopies } from './distinct.js'
import { allocateOrExplain } from './large-result.js'

/** The options of {@link nearestNeighbors}. The layout applies to each input that is a flat array. */
export interface NearestNeighborsOptions extends Layout {
  /** How many neighbours to find for each query; 1 by default. */
  count?: number | undefined
  /** Targets further away than this are left out. There is no limit by default. */
  maxDistance?: number | undefined
}

/** What {@link nearestNeighbors} returns. The results of query `q` start at `q * count`. */
export interface Neighbors {
  /** The position of each neighbour among the targets, nearest first. A missing one is -1. */
  index: Int32Array
  /** The distance to each neighbour. A missing one is `Infinity`. */
  distances: Float64Array
}

const OPTIONS = ['count', 'maxDistance', ...LAYOUT_OPTIONS] as const

/**
 * Finds the `count` nearest targets of each query, and their distances. The nearest comes first, and
 * the earliest target wins a tie. Points that are not finite find nothing and are never found.
 * O((n + m) log m) for n queries, m targets and a small `count`.
 *
 * @example
 * ```ts
 * const { index, distances } = nearestNeighbors([[0, 0]], [[6, 8], [3, 4]], { count: 2 })
 * // index is [1, 0], and distances is [5, 10]
 * ```
 */
export function nearestNeighbors(
  queries: Points | VertexAttribute,
  targets: Points | VertexAttribute,
  options?: NearestNeighborsOptions,
): Neighbors {
  const checked = checkOptions(options, OPTIONS)
  const { count = 1, maxDistance = Infinity } = checked
  checkInteger('count', count, 0)
  checkDistance('maxDistance', maxDistance)
  const [from, to] = readOperands(['queries', 'targets'], queries, targets, checked)
  const length = from.count * count
  const distances = allocateOrExplain(Float64Array, length, 'count')
  const result = { index: allocateOrExplain(Int32Array, length, 'count'), distances }
  if (length === 0) return result

  const distinct = findDistinct(to)
  findNeighbors(from, distinct.points, count, maxDistance, result)
  if (distinct.points.count < to.count) restoreCopies(result, count, distinct)
  return result
}

/** Fills `result` with the `count` nearest targets of each query. `count` must be at least 1. */
function findNeighbors(
  queries: FlatPoints,
  targets: FlatPoints,
  count: number,
  maxDistance: number,
  result: Neighbors,
): void {
  const { index, distances } = result
  const tolerance = Math.min(maxDistance, LARGEST_TOLERANCE)
  const job = { ...treeJob(targets, tolerance), queries: sourceOf(queries), count, ...result }
  const ranInKernel = count <= MOST_NEIGHBORS && runKernel(job, lookUpInTree)

  // The kernel looks no further than LARGEST_TOLERANCE, so a short list may lack a farther target.
  const lastRank = Math.min(count, targets.count) - 1
  const isSettled = (row: number): boolean =>
    index[row] !== UNDECIDED && (tolerance === maxDistance || index[row + lastRank] >= 0)

  const { dimensions } = targets
  const center = new Float64Array(dimensions)
  let fallback: NeighborIndex | undefined
  for (let query = 0, row = 0; query < queries.count; query++, row += count) {
    if (ranInKernel && isSettled(row)) continue
    index.fill(-1, row, row + count)
    distances.fill(Infinity, row, row + count)
    if (!loadFinite(queries, query, center)) continue
    fallback ??= NeighborIndex.from(targets)
    const nearest = fallback.nearest({ center, count, maxDistance })
    const { coordinates } = fallback
    for (let rank = 0; rank < nearest.length; rank++) {
      index[row + rank] = nearest[rank]
      distances[row + rank] = distance(
        center,
        0,
        coordinates,
        nearest[rank] * dimensions,
        dimensions,
      )
    }
  }
}

/**
 * Rewrites each query's list of distinct targets as a list of all targets, in place. A copy never
 * ranks before its first occurrence, so the `count` best distinct targets include all that matter.
 */
function restoreCopies({ index, distances }: Neighbors, count: number, distinct: Remap): void {
  const nextCopy = linkCopies(distinct)
  // For each distinct neighbour of one query: its distance, and its first copy not yet listed.
  const apart = new Float64Array(Math.min(count, distinct.index.length))
  const waiting = new Int32Array(apart.length)
  for (let row = 0; row < index.length; row += count) {
    let found = 0
    for (; found < waiting.length && index[row + found] >= 0; found++) {
      waiting[found] = distinct.index[index[row + found]]
      apart[found] = distances[row + found]
    }
    for (let at = row, first = 0; at < row + count && first < found; at++) {
      index[at] = waiting[first]
      distances[at] = apart[first]
      const copy = nextCopy[waiting[first]]
      if (copy < 0) {
        first++
        continue
      }
      // The next copy moves behind any earlier targets that are just as far away.
      let rank = first
      for (
        ;
        rank + 1 < found && apart[rank + 1] === apart[first] && waiting[rank + 1] < copy;
        rank++
      ) {
        waiting[rank] = waiting[rank + 1]
      }
      waiting[rank] = copy
    }
  }
}
