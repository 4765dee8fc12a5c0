// The kernel's exports. The host describes a job, and then runs it in the hash table or in the
// tree, one window of points at a time. Each function here only picks the code that was compiled
// for the job's type of point.

import { Goal } from '../protocol'
import { insertExact, lookUpExact, rehashExact, startExact } from './exact'
import { goal, isFloat32, pointBytes, tolerance } from './job'
import { canonicalizeWindow, Key8, Key12, Key16, Key24 } from './keys'
import { insertNear, lookUpNear, mergeNear, nearRecordBytes, rehashNear, startNear } from './near'
import { labelClustersBelow, pairsFound, searchWithin, startPairs } from './pairs'
import { emptyBuckets, positionsAt, recordCount, resetTable, sizeBuckets } from './table'
import {
  answerQueries,
  buildRoot,
  resetTree,
  resultsAt,
  root,
  takeQueries,
  takeTargets,
} from './tree'

export { describeJob } from './job'
// These are exported so that a test can see how evenly the keys spread.
export { firstGroup, groupCount } from './table'

/**
 * Makes a table for up to `total` points. If there is a tolerance, its cells are `cellWidth`
 * tolerances wide. Returns the address of the kept points' positions, or 0 if memory cannot hold
 * the job.
 */
export function startTable(total: u32, cellWidth: f64): u32 {
  const nearBytes = isFloat32 ? nearRecordBytes<f32>() : nearRecordBytes<f64>()
  if (!resetTable(total, tolerance === 0 ? pointBytes : nearBytes)) return 0
  if (tolerance === 0) startExact()
  else startNear(cellWidth)
  return positionsAt
}

/** Rehashes into buckets for this many records. The host calls it before they could overflow. */
export function resize(records: u32): void {
  sizeBuckets(records)
  emptyBuckets()
  if (tolerance !== 0) isFloat32 ? rehashNear<f32>() : rehashNear<f64>()
  else if (pointBytes === 8) rehashExact<Key8>()
  else if (pointBytes === 12) rehashExact<Key12>()
  else if (pointBytes === 16) rehashExact<Key16>()
  else rehashExact<Key24>()
}

/**
 * Inserts the window's points, and writes an entry number for each. `position` is the input
 * position of the first. Returns how many records the table now has.
 */
export function insert(count: u32, position: u32): u32 {
  canonicalizeWindow(count * pointBytes)
  if (tolerance === 0) {
    if (pointBytes === 8) insertExact<Key8>(count, position)
    else if (pointBytes === 12) insertExact<Key12>(count, position)
    else if (pointBytes === 16) insertExact<Key16>(count, position)
    else insertExact<Key24>(count, position)
  } else if (goal === Goal.Earliest) {
    isFloat32 ? mergeNear<f32>(count, position) : mergeNear<f64>(count, position)
  } else {
    isFloat32 ? insertNear<f32>(count, position) : insertNear<f64>(count, position)
  }
  return recordCount
}

/**
 * Writes an entry number, or -1, for each point of the window. Returns false if it gives up, which
 * ends the job.
 */
export function lookUp(count: u32): bool {
  canonicalizeWindow(count * pointBytes)
  if (tolerance !== 0) return isFloat32 ? lookUpNear<f32>(count) : lookUpNear<f64>(count)
  if (pointBytes === 8) lookUpExact<Key8>(count)
  else if (pointBytes === 12) lookUpExact<Key12>(count)
  else if (pointBytes === 16) lookUpExact<Key16>(count)
  else lookUpExact<Key24>(count)
  return true
}

/**
 * Makes room for a tree of `targets` points, and for `queries` queries at a time that each want
 * `wanted` answers, or 0 to list pairs. Returns the address of the results, or 0 if there is no room.
 */
export function startTree(targets: u32, queries: u32, wanted: u32): u32 {
  return isFloat32
    ? resetTree<f32>(targets, queries, wanted)
    : resetTree<f64>(targets, queries, wanted)
}

/** Takes the window's points as targets, numbered from `first`. No two targets may be equal. */
export function addTargets(count: u32, first: u32): void {
  isFloat32 ? takeTargets<f32>(count, first) : takeTargets<f64>(count, first)
}

/**
 * Builds the tree. Returns false, which ends the job, if no target is finite or there is no room.
 */
export function buildTree(): bool {
  return isFloat32 ? buildRoot<f32>() : buildRoot<f64>()
}

/** Takes the window's points as queries, numbered from `first`. */
export function addQueries(count: u32, first: u32): void {
  isFloat32 ? takeQueries<f32>(count, first) : takeQueries<f64>(count, first)
}

/**
 * Answers the queries taken since the last call. Each answer is a target's number, -1 or
 * `UNDECIDED`.
 */
export function answer(withDistances: bool): void {
  isFloat32 ? answerQueries<f32>(withDistances) : answerQueries<f64>(withDistances)
}

/**
 * Lists the close pairs of targets as the results, or those of a query and a target. `startPairs`
 * and `pairsFound` describe the limits, and what it returns.
 */
export function listPairs(mostCounted: i32, mostStored: i32, ofQueries: bool): i32 {
  startPairs(resultsAt, mostCounted, mostStored)
  if (ofQueries) answer(false)
  else isFloat32 ? searchWithin<f32>(root()) : searchWithin<f64>(root())
  return pairsFound()
}

/** Writes a cluster label for each of the `count` targets. Returns false if there is no room. */
export function labelClusters(count: u32): bool {
  return isFloat32
    ? labelClustersBelow<f32>(root(), resultsAt, count)
    : labelClustersBelow<f64>(root(), resultsAt, count)
}
