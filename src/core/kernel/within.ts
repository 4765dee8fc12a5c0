// Points within a tolerance: in the kernel where it serves, and else in the neighbour index.

import { findWithin, keepFirstWithin } from '../search/bulk.js'
import { pickPoints } from '../values/gather.js'
import type { FlatPoints } from '../values/points.js'
import { chooseCellWidth } from './crowding.js'
import { lookUpEqual } from './equal.js'
import { Goal, UNDECIDED } from './protocol.js'
import { LARGEST_TOLERANCE, runKernel, suitsKernel } from './run.js'
import { type Lookup, type Remap, sourceOf } from './source.js'
import { type LookupJob, lookUpInTable, numberInTable } from './table-jobs.js'
import { lookUpInTree } from './tree-jobs.js'

type Wanted = Goal.Nearest | Goal.Any

/** Gives each point the number of the earliest kept point within `tolerance`, or else the next. */
export function numberWithin(points: FlatPoints, tolerance: number): Remap {
  const job = { points: sourceOf(points), tolerance, goal: Goal.Earliest }
  return runKernel(job, numberInTable) ?? keepFirstWithin(points, tolerance)
}

/** The tolerance may be infinite. A query that is not finite finds only an equal target. */
export function lookUpWithin(
  queries: FlatPoints,
  targets: FlatPoints,
  tolerance: number,
  goal: Wanted,
): Lookup {
  // A repeat could never be the first on a tie, and no cell or split can part it from its twin.
  const { index } = lookUpEqual(sourceOf({ ...targets, count: 0 }), sourceOf(targets))
  const distinct = index.length === targets.count ? targets : pickPoints(targets, index)
  const job = { points: sourceOf(distinct), queries: sourceOf(queries), tolerance, goal }
  const found =
    throughGrid(job, distinct) ??
    throughTree(job, queries, distinct) ??
    withoutKernel(job, queries, distinct)
  return { index, found }
}

function throughGrid(job: LookupJob, targets: FlatPoints): Int32Array | undefined {
  const cellWidth = suitsKernel(job) ? chooseCellWidth(targets, job.tolerance) : undefined
  return cellWidth ? runKernel({ ...job, cellWidth }, lookUpInTable)?.found : undefined
}

/** The tree takes any large tolerance, as far as its own range goes. The rest is finished here. */
function throughTree(job: LookupJob, queries: FlatPoints, targets: FlatPoints) {
  const tolerance = Math.min(job.tolerance, LARGEST_TOLERANCE)
  const index = new Int32Array(queries.count)
  const found = runKernel({ ...job, tolerance, count: 1, index }, lookUpInTree)
  if (!found) return undefined
  const isCutShort = tolerance < job.tolerance
  const open = positionsOf(found, (answer) => answer === UNDECIDED || (isCutShort && answer < 0))
  if (open.length === 0) return found

  // Nearly always these are not finite, and equality settles them without a second index.
  const equal = lookUpEqual(sourceOf(pickPoints(queries, open)), sourceOf(targets)).found
  for (let i = 0; i < open.length; i++) found[open[i]] = equal[i]
  const finite = open.filter((query) => found[query] < 0 && isFinitePoint(queries, query))
  if (finite.length === 0) return found
  const rest = withoutKernel(job, pickPoints(queries, finite), targets)
  for (let i = 0; i < finite.length; i++) found[finite[i]] = rest[i]
  return found
}

function withoutKernel({ tolerance, goal }: LookupJob, queries: FlatPoints, targets: FlatPoints) {
  return findWithin(queries, targets, tolerance, goal === Goal.Any ? 'any' : 'nearest')
}

function positionsOf(answers: Int32Array, accepts: (answer: number) => boolean): Uint32Array {
  const positions = new Uint32Array(answers.length)
  let count = 0
  for (let i = 0; i < answers.length; i++) if (accepts(answers[i])) positions[count++] = i
  return positions.subarray(0, count)
}

function isFinitePoint({ array, dimensions, stride, offset }: FlatPoints, i: number): boolean {
  const start = offset + i * stride
  for (let at = start; at < start + dimensions; at++) if (!Number.isFinite(array[at])) return false
  return true
}
