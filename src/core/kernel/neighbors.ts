// Nearest neighbours, close pairs and clusters among distinct points. Each function runs in the
// kernel's tree if it can, and otherwise asks the neighbour index, which gives the same answers.

import { NeighborIndex } from '../search/neighbor-index.js'
import { allFinite, distance } from '../values/coordinates.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { allocateOrExplain } from './large-result.js'
import { Goal, MOST_NEIGHBORS, UNDECIDED } from './protocol.js'
import { LARGEST_TOLERANCE, runKernel } from './run.js'
import { sourceOf } from './source.js'
import { labelClustersInTree, listPairsInTree, lookUpInTree } from './tree-jobs.js'

/** What {@link nearestNeighbors} returns. The results of query `q` start at `q * count`. */
export interface Neighbors {
  /** The position of each neighbour among the targets, nearest first. A missing one is -1. */
  index: Int32Array
  /** The distance to each neighbour. A missing one is `Infinity`. */
  distances: Float64Array
}

/** Fills `result` with the `count` nearest targets of each query. `count` must be at least 1. */
export function findNeighbors(
  queries: FlatPoints,
  targets: FlatPoints,
  count: number,
  maxDistance: number,
  result: Neighbors,
): void {
  const { index, distances } = result
  const tolerance = Math.min(maxDistance, LARGEST_TOLERANCE)
  const job = { ...jobOf(targets, tolerance), queries: sourceOf(queries), count, ...result }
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
 * Lists the pairs of finite points within `tolerance`, flat and in no order. It stops once it has more
 * than `most`. The result may be a view of the kernel's memory, which the next job overwrites.
 */
export function listPairs(points: FlatPoints, tolerance: number, most: number): Uint32Array {
  const listed = runKernel(jobOf(points, tolerance), (kernel, job) =>
    listPairsInTree(kernel, job, most),
  )
  if (listed) return listed

  const index = NeighborIndex.from(points)
  const center = new Float64Array(points.dimensions)
  let pairs = new Uint32Array(64)
  let length = 0
  for (let i = 0; i < points.count && length <= 2 * most; i++) {
    if (!loadFinite(points, i, center)) continue
    for (const j of index.within({ center, radius: tolerance })) {
      if (j <= i) continue
      if (length === pairs.length) {
        const larger = allocateOrExplain(Uint32Array, 2 * length, 'tolerance')
        larger.set(pairs)
        pairs = larger
      }
      pairs[length++] = i
      pairs[length++] = j
    }
  }
  return pairs.subarray(0, length)
}

/** Labels each point with the number of one point of its cluster. */
export function labelClusters(points: FlatPoints, tolerance: number): Uint32Array {
  return (
    runKernel(jobOf(points, tolerance), labelClustersInTree) ?? floodClusters(points, tolerance)
  )
}

/**
 * Grows one cluster at a time from its first point. A point leaves the index as soon as it is
 * reached, so the searches return n points in all, however many pairs there are.
 */
function floodClusters(points: FlatPoints, tolerance: number): Uint32Array {
  const unreached = NeighborIndex.from(points)
  const center = new Float64Array(points.dimensions)
  const labels = new Int32Array(points.count).fill(-1)
  const frontier: number[] = []
  for (let first = 0; first < points.count; first++) {
    if (labels[first] >= 0) continue
    labels[first] = first
    unreached.remove(first)
    for (let i: number | undefined = first; i !== undefined; i = frontier.pop()) {
      if (!loadFinite(points, i, center)) continue
      for (const reached of unreached.within({ center, radius: tolerance })) {
        labels[reached] = first
        unreached.remove(reached)
        frontier.push(reached)
      }
    }
  }
  return new Uint32Array(labels.buffer)
}

function jobOf(points: FlatPoints, tolerance: number) {
  return { points: sourceOf(points), tolerance, goal: Goal.Nearest }
}

/** Copies point `i` into `out`, and returns whether it is finite. */
function loadFinite(points: FlatPoints, i: number, out: Float64Array): boolean {
  copyPoints(points, i, 1, out)
  return allFinite(out, 0, out.length)
}
