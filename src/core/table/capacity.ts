/** How many entries a table has room for. The steps keep a 3-D key under 64 bytes past 1,000 keys. */

import { outOfRange } from '../values/checks.js'

const MIN_BUCKETS = 32
const MAX_LOAD = 2 / 3
export const MAX_CAPACITY: number = Math.floor(2 ** 30 * MAX_LOAD)

/** Up to this many entries, time counts for more than memory: buckets stay half empty, and grow up to eightfold. */
const SMALL = 512

function capacityOf(bucketCount: number): number {
  return bucketCount <= 2 * SMALL ? bucketCount >> 1 : Math.floor(bucketCount * MAX_LOAD)
}

export function bucketCountFor(capacity: number): number {
  if (capacity > MAX_CAPACITY) throw outOfRange('size', `at most ${MAX_CAPACITY}`, capacity)
  let count = MIN_BUCKETS
  while (capacityOf(count) < capacity) count *= 2
  return count
}

/** Rounds up to all that the buckets for `size` entries can hold. */
export function fittedCapacity(size: number): number {
  return capacityOf(bucketCountFor(size))
}

/** For a table that has only grown. */
export function grownCapacity(size: number, needed: number): number {
  return fittedCapacity(Math.max(needed, Math.min(8 * size, SMALL)))
}

/** For a table that also loses keys: half as much again, so that changes pay for the next resize. */
export function churnedCapacity(size: number, needed: number): number {
  return Math.max(needed, Math.min(size + (size >> 1) + MIN_BUCKETS / 2, MAX_CAPACITY))
}

/** Whether deletions have left most of the room unused. */
export function isSparse(size: number, capacity: number): boolean {
  return capacity > SMALL / 2 && 8 * size < capacity
}

/** Whether room made for `offered` keys at once is more than adding them one by one would leave. */
export function isOverbooked(size: number, capacity: number, offered: number): boolean {
  return capacity > SMALL && 2 * size < capacity && 4 * offered > size
}
