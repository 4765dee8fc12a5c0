// Finds points within a tolerance, by using the hash table as a grid.
//
// Each bucket stands for a cell, and names the latest record in that cell. A record is x, y and z,
// followed by the entry of the previous record in the cell, or -1. Two cells that happen to have
// the same tag and bucket share a list. That does no harm, since every record's distance is
// checked.

import { ENTRIES_AT, Goal, NARROWEST_CELL, WINDOW_AT } from '../protocol'
import { Staged, stageCells, stagedPoint } from './cells'
import { loadXY, loadZ, SMALLEST_SAFE_SUM, storePoint, sumOfSquares } from './geometry'
import { entryIn, setBucket } from './group'
import { goal, pointBytes, tolerance } from './job'
import { BATCH, GUESSES_AT, RECORDS_AT } from './memory'
import {
  append,
  emptyBuckets,
  entryMask,
  firstOpening,
  guessEntries,
  isLarge,
  prefetchGroups,
  prefetchRecords,
  recordCount,
  tagOf,
} from './table'

/** A search reaches this many tolerances: slightly more than one, since distances are rounded. */
const REACH: f64 = 1 + 4 * f64.EPSILON
/** A probe may visit this many records on average before the cells count as crowded. */
const VISITS_PER_MERGE: i64 = 2
const VISITS_PER_LOOKUP: i64 = 8
/** It never pays to rebuild the grid for fewer extra visits than this. */
const NEGLIGIBLE_VISITS: i64 = 1024

/**
 * The width of a cell, in tolerances. Wide cells mean few cells to visit, and narrow cells mean few
 * records in each.
 */
let cellWidth: f64 = 0
/** How many records the searches have visited beyond their allowance. */
let extraVisits: i64 = 0
/** Whether a lookup has met a distance that is too small to square, and so cannot be ranked. */
let hasUnderflowed = false

export function nearRecordBytes<Float>(): u32 {
  return 3 * sizeof<Float>() + 4
}

export function startNear(width: f64): void {
  cellWidth = width
  extraVisits = 0
  hasUnderflowed = false
}

/** Gives each point of the window the earliest entry within the tolerance, or else a new entry. */
export function mergeNear<Float>(count: u32, position: u32): void {
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    prepare<Float>(first, length, VISITS_PER_MERGE)
    for (let i: u32 = 0, probe: u32 = 0; i < length; i++) {
      const point = stagedPoint(i)
      let entry = search<Float>(point, probe)
      if (entry < 0) entry = keep<Float>(point, position + first + i)
      store<i32>((first + i) << 2, entry, ENTRIES_AT)
      probe = point.endProbe
    }
    // Kept points are more than a tolerance apart, so they cannot crowd the narrowest cells.
    if (isCrowded() && cellWidth > NARROWEST_CELL) {
      startNear(cellWidth / 2)
      emptyBuckets()
      rehashNear<Float>()
    }
  }
}

/** Keeps every point of the window, as a target for lookups. */
export function insertNear<Float>(count: u32, position: u32): void {
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    stageOwnCells<Float>(WINDOW_AT + first * pointBytes, pointBytes, length)
    for (let i: u32 = 0; i < length; i++) keep<Float>(stagedPoint(i), position + first + i)
  }
}

/**
 * Gives each point of the window the entry that meets the goal, or -1. Returns false if it gives
 * up, because the cells are crowded or a distance has underflowed.
 */
export function lookUpNear<Float>(count: u32): bool {
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    prepare<Float>(first, length, VISITS_PER_LOOKUP)
    for (let i: u32 = 0, probe: u32 = 0; i < length; i++) {
      store<i32>((first + i) << 2, search<Float>(stagedPoint(i), probe), ENTRIES_AT)
      if (isCrowded() || hasUnderflowed) return false
      probe = stagedPoint(i).endProbe
    }
  }
  return true
}

/** Inserts every record again, after the buckets have been emptied. */
export function rehashNear<Float>(): void {
  for (let first: u32 = 0; first < recordCount; first += BATCH) {
    const length = min(BATCH, recordCount - first)
    stageOwnCells<Float>(recordOf<Float>(first), nearRecordBytes<Float>(), length)
    for (let i: u32 = 0; i < length; i++) link<Float>(first + i, stagedPoint(i).ownProbe)
  }
}

/** Whether the extra visits have by now cost more than rebuilding the grid would. */
function isCrowded(): bool {
  return extraVisits > <i64>recordCount + NEGLIGIBLE_VISITS
}

function recordOf<Float>(entry: i32): u32 {
  return RECORDS_AT + entry * nearRecordBytes<Float>()
}

function stageOwnCells<Float>(from: u32, step: u32, count: u32): void {
  const end = stageCells<Float>(from, step, count, cellWidth * tolerance, 0)
  if (isLarge()) prefetchGroups(0, end)
}

/** Stages and prefetches a batch of the window, and gives each probe an allowance of visits. */
function prepare<Float>(first: u32, count: u32, allowance: i64): void {
  const from = WINDOW_AT + first * pointBytes
  const end = stageCells<Float>(from, pointBytes, count, cellWidth * tolerance, REACH * tolerance)
  if (isLarge()) {
    prefetchGroups(0, end)
    guessEntries(0, end, GUESSES_AT)
    prefetchRecords(0, end, GUESSES_AT)
  }
  extraVisits = max<i64>(0, extraVisits) - allowance * (end >> 2)
}

function keep<Float>(point: Staged, position: u32): i32 {
  const entry = append(position)
  storePoint<Float>(recordOf<Float>(entry), point.xy, point.z)
  link<Float>(entry, point.ownProbe)
  return entry
}

/** Puts a record at the head of the list of a probe's cell. */
function link<Float>(entry: i32, probe: u32): void {
  const bucket = firstOpening(probe)
  store<i32>(recordOf<Float>(entry), entryIn(bucket, entryMask), 3 * sizeof<Float>())
  setBucket(bucket, tagOf(probe), entry)
}

/**
 * Searches the cells of a point's probes, which start at `probe`. Returns the entry that best meets
 * the goal, or -1.
 */
function search<Float>(point: Staged, probe: u32): i32 {
  const xy = point.xy
  const z = point.z
  // Distances up to this count as the same, and the earliest record then wins.
  const tie = goal === Goal.Earliest ? tolerance : 0
  let best = -1
  let bestDistance = tolerance
  let visited: u32 = 0
  do {
    let entry = entryIn(firstOpening(probe), entryMask)
    for (; entry >= 0; visited++) {
      const record = recordOf<Float>(entry)
      const apart = distanceTo(xy, z, loadXY<Float>(record), loadZ<Float>(record))
      const rank = select<f64>(tie, apart, apart <= tie)
      // As an unsigned number, the -1 that means "none yet" is later than any entry.
      if (rank < bestDistance || (rank === bestDistance && <u32>entry < <u32>best)) {
        best = entry
        bestDistance = rank
        if (goal === Goal.Any) break
      }
      entry = load<i32>(record, 3 * sizeof<Float>())
    }
    probe += 4
  } while (probe < point.endProbe && (goal !== Goal.Any || best < 0))
  extraVisits += visited
  return best
}

/**
 * Returns the distance between two points. If either is not finite, the result is 0 if they are
 * equal, and otherwise NaN or infinite.
 */
function distanceTo(xy: v128, z: f64, otherXY: v128, otherZ: f64): f64 {
  const sum = sumOfSquares(f64x2.sub(otherXY, xy), otherZ - z)
  if (sum >= SMALLEST_SAFE_SUM) return Math.sqrt(sum)
  if (!v128.any_true(v128.xor(otherXY, xy)) && reinterpret<u64>(otherZ) === reinterpret<u64>(z)) {
    return 0
  }
  if (goal === Goal.Nearest && sum >= 0) hasUnderflowed = true
  // The sum is now either NaN, which matches nothing, or so tiny that it is within any tolerance.
  return sum
}
