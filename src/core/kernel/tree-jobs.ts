// Jobs for the kernel's k-d tree, whose points must be distinct. Each job returns `undefined` if no
// point is finite or if the kernel's memory cannot hold it.

import type { FlatPoints } from '../values/points.js'
import type { Kernel } from './load.js'
import { Goal, WINDOW } from './protocol.js'
import { type KernelJob, windowOf } from './run.js'
import { type PointSource, sourceOf } from './source.js'

/** Queries are sorted and answered in rounds of this many, or of as many as there are targets. */
const FEWEST_QUERIES_IN_A_ROUND = 1 << 16
/** This holds the answers of one round to 100 MB. */
const MOST_ANSWERS_IN_A_ROUND = 1 << 23
/** The kernel's 4 GiB cannot hold this many pairs. */
const TOO_MANY_PAIRS = 2 ** 29

export interface NearestJob extends KernelJob {
  readonly queries: PointSource
  /** How many targets each query wants, up to `MOST_NEIGHBORS`. */
  readonly count: number
  /** Receives `count` target numbers for each query, with -1 for each that is missing. */
  readonly index: Int32Array
  /** Receives the distances to those targets. */
  readonly distances?: Float64Array
}

export function treeJob(points: FlatPoints, tolerance: number): KernelJob {
  return { points: sourceOf(points), tolerance, goal: Goal.Nearest }
}

/** Fills and returns `job.index`. A query that is left to the caller gets `UNDECIDED` first. */
export function lookUpInTree(kernel: Kernel, job: NearestJob): Int32Array | undefined {
  const { queries, count, index, distances } = job
  const round = Math.min(
    queries.count,
    Math.max(job.points.count, FEWEST_QUERIES_IN_A_ROUND),
    Math.floor(MOST_ANSWERS_IN_A_ROUND / count),
  )
  const distancesAt = buildTree(kernel, job, round, count)
  if (distancesAt === 0) return undefined
  const indexAt = distancesAt + round * count * Float64Array.BYTES_PER_ELEMENT

  const { buffer } = kernel.memory
  for (let start = 0; start < queries.count; start += round) {
    const length = Math.min(round, queries.count - start)
    addQueries(kernel, job, start, length)
    kernel.answer(distances !== undefined)
    index.set(new Int32Array(buffer, indexAt, length * count), start * count)
    distances?.set(new Float64Array(buffer, distancesAt, length * count), start * count)
  }
  return index
}

export interface PairList {
  /** How many pairs were found, whether or not they were stored. */
  readonly count: number
  /** The stored pairs, flat and in no order. */
  readonly pairs: Uint32Array
}

/** Does the kernel's part of `listPairs`, which describes the two limits. */
export function listPairsInTree(
  kernel: Kernel,
  job: KernelJob,
  mostCounted: number,
  mostStored: number,
): PairList | undefined {
  const { queries } = job
  const pairsAt = buildTree(kernel, job, queries?.count)
  if (pairsAt === 0) return undefined
  if (queries) addQueries(kernel, job, 0, queries.count)
  const [counted, stored] = [mostCounted, mostStored].map((most) => Math.min(most, TOO_MANY_PAIRS))
  const count = kernel.listPairs(counted, stored, queries !== undefined)
  if (count < 0 || (count > counted && counted < mostCounted)) return undefined
  const length = 2 * Math.min(count, stored)
  return { count, pairs: new Uint32Array(kernel.memory.buffer, pairsAt, length) }
}

/** Labels each point with the number of one point of its cluster. */
export function labelClustersInTree(kernel: Kernel, job: KernelJob): Uint32Array | undefined {
  const { count } = job.points
  const labelsAt = buildTree(kernel, job)
  if (labelsAt === 0 || !kernel.labelClusters(count)) return undefined
  return new Uint32Array(kernel.memory.buffer, labelsAt, count).slice()
}

/** Gives the kernel `length` of the job's queries, from `start` on. It numbers them from 0. */
function addQueries(kernel: Kernel, job: KernelJob, start: number, length: number): void {
  const window = windowOf(kernel, job)
  for (let first = 0; first < length; first += WINDOW) {
    const count = Math.min(WINDOW, length - first)
    job.queries?.load(start + first, count, window)
    kernel.addQueries(count, first)
  }
}

/** Builds the tree of the job's points. Returns the address of the results, or 0 on failure. */
function buildTree(kernel: Kernel, job: KernelJob, queries = 0, answersPerQuery = 0): number {
  const { points } = job
  const resultsAt = kernel.startTree(points.count, queries, answersPerQuery) >>> 0
  if (resultsAt === 0) return 0
  const window = windowOf(kernel, job)
  for (let first = 0; first < points.count; first += WINDOW) {
    const count = Math.min(WINDOW, points.count - first)
    points.load(first, count, window)
    kernel.addTargets(count, first)
  }
  return kernel.buildTree() ? resultsAt : 0
}
