import { runKernel } from '../../kernel/run.js'
import type { Remap } from '../../kernel/source.js'
import { labelClustersInTree, treeJob } from '../../kernel/tree-jobs.js'
import { NeighborIndex } from '../../search/neighbor-index.js'
import type { VertexAttribute } from '../../values/attributes.js'
import { checkOptions } from '../../values/checks.js'
import {
  type FlatPoints,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
} from '../../values/points.js'
import { loadFinite } from '../each-point.js'
import { requireTolerance } from '../options.js'
import { composeRemaps, countUses } from '../remap.js'
import { findDistinct } from './distinct.js'

/** The options of {@link cluster}. */
export interface ClusterOptions extends Layout {
  /** Two points are linked if their distance is at most this. With 0, they must be equal. */
  tolerance: number
}

/**
 * What {@link cluster} and {@link connectedComponents} return. Clusters are numbered in the order of
 * their first points. In a graph, the points are its vertices.
 */
export interface Clusters {
  /** The input position of each cluster's first point. It ascends. */
  index: Uint32Array
  /** The cluster of each input point. */
  inverse: Uint32Array
  /** How many points each cluster has. */
  counts: Uint32Array
}

/**
 * Groups the points that are joined by chains of close points, where each step is at most
 * `tolerance`. Unlike the groups of {@link dedupe}, these do not depend on the order of the input. A
 * point that is not finite joins only equal ones. About O(n log n), even where n² pairs are close.
 *
 * @example
 * ```ts
 * const { inverse, counts } = cluster([[0, 0], [9, 9], [2, 0], [1, 0]], { tolerance: 1 })
 * // inverse is [0, 1, 0, 0], and counts is [3, 1]
 * ```
 */
export function cluster(points: Points | VertexAttribute, options: ClusterOptions): Clusters {
  const checked = checkOptions(options, ['tolerance', ...LAYOUT_OPTIONS])
  const tolerance = requireTolerance(checked.tolerance)
  const distinct = findDistinct(readPoints('points', points, checked))
  const { index, inverse } =
    tolerance > 0
      ? composeRemaps(distinct, numberLabels(labelClusters(distinct.points, tolerance)))
      : distinct
  return { index, inverse, counts: countUses({ index, inverse }) }
}

/** Labels each point with the number of one point of its cluster. */
function labelClusters(points: FlatPoints, tolerance: number): Uint32Array {
  return (
    runKernel(treeJob(points, tolerance), labelClustersInTree) ?? floodClusters(points, tolerance)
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

/** Replaces the labels, in place, with numbers that count up in first-seen order. */
function numberLabels(labels: Uint32Array): Remap {
  const numbers = new Int32Array(labels.length).fill(-1)
  const index = new Uint32Array(labels.length)
  let count = 0
  for (let i = 0; i < labels.length; i++) {
    if (numbers[labels[i]] < 0) {
      numbers[labels[i]] = count
      index[count++] = i
    }
    labels[i] = numbers[labels[i]]
  }
  return { index: index.slice(0, count), inverse: labels }
}
