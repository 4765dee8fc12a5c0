import { reset } from './buckets'
import { resizeExact, startExact, visitExact } from './exact'
import { resizeNear, startNear, visitNear } from './near'

export { bucketCount, bucketsAt, recordCount } from './buckets'
export { ENTRIES_AT, WINDOW_AT } from './memory'

let isExact = true

/** Begins a job that inserts up to `total` points. False if memory cannot hold it. */
export function start(
  total: u32,
  dimensions: u32,
  float32: bool,
  tolerance: f64,
  seedLow: u32,
  seedHigh: u32,
): bool {
  isExact = tolerance === 0
  const recordBytes = isExact
    ? startExact(dimensions, float32)
    : startNear(dimensions, float32, tolerance)
  return reset(total, recordBytes, seedLow, seedHigh)
}

/** Sizes the buckets for `capacity` records. The host calls it before they could overflow. */
export function resize(capacity: u32): void {
  if (isExact) resizeExact(capacity)
  else resizeNear(capacity)
}

/** Writes an entry for each point in the window. With a tolerance, it always inserts. */
export function visit(count: u32, insert: bool): void {
  if (isExact) visitExact(count, insert)
  else visitNear(count)
}
