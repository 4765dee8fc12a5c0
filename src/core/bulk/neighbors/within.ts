// Finds points within a tolerance. Each function runs in the kernel if it can, and otherwise asks
// the neighbour index.

import { Goal, UNDECIDED } from '../../kernel/protocol.js'
import { LARGEST_TOLERANCE, runKernel, suitsKernel } from '../../kernel/run.js'
import { type Lookup, type Remap, sourceOf } from '../../kernel/source.js'
import { type LookupJob, lookUpInTable, numberInTable } from '../../kernel/table-jobs.js'
import { lookUpInTree } from '../../kernel/tree-jobs.js'
import { pickPoints } from '../../values/gather.js'
import type { FlatPoints } from '../../values/points.js'
import { loadFinite } from '../each-point.js'
import { lookUpEqual } from '../equal.js'
import { chooseCellWidth } from './crowding.js'
import { findWithin, keepFirstWithin } from './within-fallback.js'

type Wanted = Goal.Nearest | Goal.Any

/**
 * Gives each point the number of the earliest kept point within `tolerance`. If there is none, the
 * point is kept and gets the next number.
 */
export function numberWithin(points: FlatPoints, tolerance: number): Remap {
  const job = { points: sourceOf(points), tolerance, goal: Goal.Earliest }
  return runKernel(job, numberInTable) ?? keepFirstWithin(points, tolerance)
}

/**
 * Looks up a target within `tolerance`, which may be infinite, for each query. It tries the
 * kernel's grid, then its tree, and then JavaScript. A query that is not finite finds only an equal
 * target.
 */
export function lookUpWithin(
  queries: FlatPoints,
  targets: FlatPoints,
  tolerance: number,
  goal: Wanted,
): Lookup {
  // Repeated targets are dropped first. A repeat can never win a tie, and no cell or split can
  // separate it from its first copy.
  const { index } = lookUpEqual(sourceOf({ ...targets, count: 0 }), sourceOf(targets))
  const distinct = index.length === targets.count ? targets : pickPoints(targets, index)
  const job = { points: sourceOf(distinct), queries: sourceOf(queries), tolerance, goal }
  return { index, found: throughGrid(job, distinct) ?? withoutGrid(job, queries, distinct) }
}

function throughGrid(job: LookupJob, targets: FlatPoints): Int32Array | undefined {
  const cellWidth = suitsKernel(job) ? chooseCellWidth(targets, job.tolerance) : undefined
  return cellWidth ? runKernel({ ...job, cellWidth }, lookUpInTable)?.found : undefined
}

/**
 * Runs the lookup in the kernel's tree, which searches no further than `LARGEST_TOLERANCE`, or else
 * in JavaScript. The queries that either leaves undecided are finished here.
 */
function withoutGrid(job: LookupJob, queries: FlatPoints, targets: FlatPoints): Int32Array {
  const tolerance = Math.min(job.tolerance, LARGEST_TOLERANCE)
  const index = new Int32Array(queries.count)
  const inTree = runKernel({ ...job, tolerance, count: 1, index }, lookUpInTree)
  const found = inTree ?? withoutKernel(job, queries, targets)
  const isCutShort = inTree !== undefined && tolerance < job.tolerance
  const undecided = positionsOf(
    found,
    (answer) => answer === UNDECIDED || (isCutShort && answer < 0),
  )
  if (undecided.length === 0) return found

  // These queries are nearly always not finite. An exact lookup settles those, and needs no index.
  const equal = lookUpEqual(sourceOf(pickPoints(queries, undecided)), sourceOf(targets)).found
  for (let i = 0; i < undecided.length; i++) found[undecided[i]] = equal[i]
  const point = new Float64Array(queries.dimensions)
  const finite = undecided.filter((query) => found[query] < 0 && loadFinite(queries, query, point))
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
