// Points within a tolerance, through a grid.
//
// A bucket stands for a cell, and names the cell's latest record. A record is x, y and z, then the
// entry of the record before it in the cell, or -1. Cells whose tags and probes coincide share a
// list, which does no harm: the distance decides.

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
  recordCount,
  tagOf,
  touchGroups,
  touchRecords,
} from './table'

/** A little more than the tolerance, since a distance rounds the difference. */
const REACH: f64 = 1 + 4 * f64.EPSILON
/** How many records a probe may look at before its cell counts as crowded. */
const FREE_TO_MERGE: i64 = 2
const FREE_TO_LOOK_UP: i64 = 8
/** Waste below this never pays for starting again. */
const TRIVIAL_WASTE: i64 = 1024

/** In tolerances. Wide cells mean few to visit; narrow ones, few records in each. */
let cellWidth: f64 = 0
/** How many more records have been looked at than sparse cells would hold. */
let waste: i64 = 0
/** Whether a lookup has met a distance too small to square, which it cannot rank. */
let hasUnderflowed = false

export function nearRecordBytes<Float>(): u32 {
  return 3 * sizeof<Float>() + 4
}

export function startNear(width: f64): void {
  cellWidth = width
  waste = 0
  hasUnderflowed = false
}

/** Gives each point of the window the earliest entry in reach, or else a new entry. */
export function mergeNear<Float>(count: u32, position: u32): void {
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    prepare<Float>(first, length, FREE_TO_MERGE)
    for (let i: u32 = 0, probe: u32 = 0; i < length; i++) {
      const point = stagedPoint(i)
      let entry = search<Float>(point, probe)
      if (entry < 0) entry = keep<Float>(point, position + first + i)
      store<i32>((first + i) << 2, entry, ENTRIES_AT)
      probe = point.endProbe
    }
    // Kept points lie too far apart to crowd the narrowest cells.
    if (isCrowded() && cellWidth > NARROWEST_CELL) {
      startNear(cellWidth / 2)
      emptyBuckets()
      relinkNear<Float>()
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

/** Gives each point of the window the entry that meets the goal, or -1. False if it gives up. */
export function lookUpNear<Float>(count: u32): bool {
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    prepare<Float>(first, length, FREE_TO_LOOK_UP)
    for (let i: u32 = 0, probe: u32 = 0; i < length; i++) {
      store<i32>((first + i) << 2, search<Float>(stagedPoint(i), probe), ENTRIES_AT)
      if (isCrowded() || hasUnderflowed) return false
      probe = stagedPoint(i).endProbe
    }
  }
  return true
}

/** Puts every record into emptied buckets. */
export function relinkNear<Float>(): void {
  for (let first: u32 = 0; first < recordCount; first += BATCH) {
    const length = min(BATCH, recordCount - first)
    stageOwnCells<Float>(recordOf<Float>(first), nearRecordBytes<Float>(), length)
    for (let i: u32 = 0; i < length; i++) link<Float>(first + i, stagedPoint(i).ownProbe)
  }
}

/** Whether searches have by now wasted more than linking every record again would cost. */
function isCrowded(): bool {
  return waste > <i64>recordCount + TRIVIAL_WASTE
}

function recordOf<Float>(entry: i32): u32 {
  return RECORDS_AT + entry * nearRecordBytes<Float>()
}

function stageOwnCells<Float>(from: u32, step: u32, count: u32): void {
  const end = stageCells<Float>(from, step, count, cellWidth * tolerance, 0)
  if (isLarge()) touchGroups(0, end)
}

/** Stages a batch of the window for searching, and allows each probe some records for free. */
function prepare<Float>(first: u32, count: u32, free: i64): void {
  const from = WINDOW_AT + first * pointBytes
  const end = stageCells<Float>(from, pointBytes, count, cellWidth * tolerance, REACH * tolerance)
  if (isLarge()) {
    touchGroups(0, end)
    guessEntries(0, end, GUESSES_AT)
    touchRecords(0, end, GUESSES_AT)
  }
  waste = max<i64>(0, waste) - free * (end >> 2)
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

/** The entry that best meets the goal, in the cells of a point's probes from `probe` on, or -1. */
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
      // Unsigned, the -1 of none is later than any entry.
      if (rank < bestDistance || (rank === bestDistance && <u32>entry < <u32>best)) {
        best = entry
        bestDistance = rank
        if (goal === Goal.Any) break
      }
      entry = load<i32>(record, 3 * sizeof<Float>())
    }
    probe += 4
  } while (probe < point.endProbe && (goal !== Goal.Any || best < 0))
  waste += visited
  return best
}

/** Between points that are not both finite: 0 if they are equal, and else NaN or infinite. */
function distanceTo(xy: v128, z: f64, otherXY: v128, otherZ: f64): f64 {
  const sum = sumOfSquares(f64x2.sub(otherXY, xy), otherZ - z)
  if (sum >= SMALLEST_SAFE_SUM) return Math.sqrt(sum)
  if (!v128.any_true(v128.xor(otherXY, xy)) && reinterpret<u64>(otherZ) === reinterpret<u64>(z)) {
    return 0
  }
  if (goal === Goal.Nearest && sum >= 0) hasUnderflowed = true
  // Any such distance is within the tolerance, as its square is, and NaN is not.
  return sum
}
