/**
 * Buckets are an open-addressed `Int32Array`, probed linearly, whose length is a power of two.
 * With `mask = length - 1`, a hash starts probing at `hash & mask`. An empty bucket is 0. A full
 * one holds its entry number plus one under the mask, and its hash's own bits above the mask, so
 * that a probe passes most strangers without looking at their keys.
 */

import { outOfRange } from '../values/checks.js'

/** Shared by all tables that have no room yet. It is never written to. */
export const NO_BUCKETS: Int32Array = new Int32Array(1)

const MIN_BUCKETS = 16
const MAX_LOAD = 2 / 3
export const MAX_CAPACITY: number = Math.floor(2 ** 30 * MAX_LOAD)

export function bucketCountFor(capacity: number): number {
  if (capacity > MAX_CAPACITY) throw outOfRange('size', `at most ${MAX_CAPACITY}`, capacity)
  let count = MIN_BUCKETS
  while (count * MAX_LOAD < capacity) count *= 2
  return count
}

/** Rounds up to all that the buckets for `capacity` can hold. */
export function roundCapacity(capacity: number): number {
  return Math.floor(bucketCountFor(capacity) * MAX_LOAD)
}

export function makeBucket(hash: number, entry: number, mask: number): number {
  return (hash & ~mask) | (entry + 1)
}

/** The entry of a full bucket, or -1 if its hash bits rule `hash` out. */
export function candidate(bucket: number, hash: number, mask: number): number {
  return ((bucket ^ hash) & ~mask) === 0 ? (bucket & mask) - 1 : -1
}

export function emptySlot(buckets: Int32Array, hash: number): number {
  const mask = buckets.length - 1
  let slot = hash & mask
  while (buckets[slot] !== 0) slot = (slot + 1) & mask
  return slot
}

/** How many keys are hashed ahead of their probes. */
export const BATCH = 256

const sink = new Int32Array(1)

/**
 * Reads the first bucket of each hash. With no branch between them these cache misses overlap,
 * where the probes that follow would wait for each in turn.
 */
export function prefetch(buckets: Int32Array, hashes: Int32Array, count: number): void {
  const mask = buckets.length - 1
  let bits = 0
  for (let i = 0; i < count; i++) bits ^= buckets[hashes[i] & mask]
  sink[0] = bits
}
