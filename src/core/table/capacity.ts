/**
 * How many entries a table has room for. These steps keep a 3-D key within 200 bytes past 100 keys,
 * and within 80 bytes past 100,000.
 */

import { outOfRange } from '../values/checks.js'

/** V8 keeps a typed array of up to 16 integers on its heap, where it is ten times cheaper to make. */
export const MIN_BUCKETS = 16
const MAX_LOAD = 2 / 3
export const MAX_CAPACITY: number = Math.floor(2 ** 30 * MAX_LOAD)

/** The most entries that so few buckets can hold. Programs make many such tiny tables. */
export const TINY: number = MIN_BUCKETS - 1
/**
 * A tiny table grows to at least this. A buffer costs about twenty inserts, so the step is long.
 */
const AFTER_TINY = 128
/** Up to this many entries time counts for more than memory, so a table grows fourfold. */
const SMALL = 32_768

function capacityOf(bucketCount: number): number {
  return bucketCount === MIN_BUCKETS ? TINY : Math.floor(bucketCount * MAX_LOAD)
}

export function bucketCountFor(capacity: number): number {
  if (capacity > MAX_CAPACITY) throw outOfRange('size', `at most ${MAX_CAPACITY}`, capacity)
  let count = MIN_BUCKETS
  while (capacityOf(count) < capacity) count *= 2
  return count
}

/** Rounds `size` up to all that its buckets can hold. */
export function fittedCapacity(size: number): number {
  return capacityOf(bucketCountFor(size))
}

/** The next capacity of a table that has only grown, and now needs room for `needed` entries. */
export function grownCapacity(needed: number): number {
  const isSmall = needed > TINY && needed <= SMALL
  return fittedCapacity(isSmall ? Math.max(2 * needed, AFTER_TINY) : needed)
}

/**
 * The next capacity of a table that has had deletions: half as much again as its `size`, and at
 * least `needed`. A resize copies every entry, so the next one must be many inserts away.
 */
export function churnedCapacity(size: number, needed: number): number {
  return Math.max(needed, Math.min(size + (size >> 1) + MIN_BUCKETS / 2, MAX_CAPACITY))
}

/** Whether deletions have left most of the room unused. */
export function isSparse(size: number, capacity: number): boolean {
  return capacity > 2 * AFTER_TINY && 8 * size < capacity
}

/**
 * Whether a batch of `offered` keys has left more room than adding them one by one would have.
 * It is false after a batch that is small beside the table, where a resize would dwarf the batch.
 */
export function isOversizedAfterBatch(size: number, capacity: number, offered: number): boolean {
  return capacity > Math.max(grownCapacity(size), AFTER_TINY) && 8 * offered > size
}
