import { clearBuckets, positionsAt, recordCount, reset } from './buckets'
import { relinkExact, visitExact } from './exact'
import { describeJob, isFloat32, pointBytes, recordBytes, tolerance } from './job'
import { BATCH, ENTRIES_AT, RECORDS_AT, WINDOW_AT } from './memory'
import { isCrowded, narrowCells, relinkNear, startNear, visitNear } from './near'

export { bucketCount, bucketsAt } from './buckets'

let capacity: u32 = 0

/**
 * Begins a job that inserts up to `total` points. Returns where the kept points' positions will
 * be, or 0 if memory cannot hold the job.
 */
export function start(
  total: u32,
  dimensions: u32,
  float32: bool,
  within: f64,
  wanted: i32,
  seedLow: u32,
  seedHigh: u32,
): usize {
  describeJob(dimensions, float32, within, wanted)
  startNear()
  return reset(total, seedLow, seedHigh) ? positionsAt : 0
}

/** Sizes the buckets for so many records. The host calls it before they could overflow. */
export function resize(records: u32): void {
  capacity = records
  clearBuckets(records)
  for (let first: u32 = 0; first < recordCount; first += BATCH) {
    const recordsAt = RECORDS_AT + first * recordBytes
    const count = min(BATCH, recordCount - first)
    if (tolerance === 0) relinkExact(recordsAt, first, count)
    else relinkNear(recordsAt, first, count)
  }
}

/**
 * Writes an entry for each point in the window, whose first is at `position` in the input, and
 * returns the number of records. At negative positions points are only looked up, and get -1 if
 * nothing matches. Returns -1, which ends the job, if the cells are too crowded for lookups.
 */
export function visit(length: u32, position: i32): i32 {
  canonicalize(WINDOW_AT + length * pointBytes)
  for (let first: u32 = 0; first < length; ) {
    const pointsAt = WINDOW_AT + first * pointBytes
    const entriesAt = ENTRIES_AT + first * 4
    let count = min(BATCH, length - first)
    if (tolerance === 0) {
      visitExact(pointsAt, entriesAt, count, position + first)
    } else {
      count = visitNear(pointsAt, entriesAt, count, position + first)
      if (isCrowded()) {
        if (narrowCells()) resize(capacity)
        else if (position < 0) return -1
      }
    }
    first += count
  }
  return recordCount
}

/** Turns -0 into 0, by adding 0, and every NaN into all ones. Equal points then have equal bits. */
function canonicalize(end: usize): void {
  const zero = i32x4.splat(0)
  for (let at = WINDOW_AT; at < end; at += 16) {
    const x = v128.load(at)
    v128.store(
      at,
      isFloat32
        ? v128.or(f32x4.add(x, zero), f32x4.ne(x, x))
        : v128.or(f64x2.add(x, zero), f64x2.ne(x, x)),
    )
  }
}
