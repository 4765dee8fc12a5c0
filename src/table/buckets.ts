/**
 * Buckets are an open-addressed `Int32Array`, probed linearly, whose length is a power of two.
 * With `mask = length - 1`, a hash starts probing at `hash & mask`. An empty bucket is 0. A full
 * one holds its entry number plus one under the mask, and its hash's own bits above the mask, so
 * that a probe passes most strangers without looking at their keys.
 *
 * Each kind of key has its own probe loop, because V8 specialises a loop only while it sees one or
 * two shapes. The rest is here.
 */

import { allocate } from './allocate.js'
import { bucketCountFor } from './capacity.js'
import type { Table } from './table.js'

export interface Hashed extends Table<unknown> {
  buckets: Int32Array
  /** Never calls user code. */
  hashAt(entry: number): number
}

/** What a probe gives: the key's entry or, if negative, a vacancy that says where it belongs. */
export type Probe = number

export function vacancyAt(slot: number): Probe {
  return ~slot
}

/** Shared by all tables that have no room yet. It is never written to. */
export const NO_BUCKETS: Int32Array = new Int32Array(1)

function makeBucket(hash: number, entry: number, mask: number): number {
  return (hash & ~mask) | (entry + 1)
}

/** Whether a full bucket's own bits leave it possible that its key has this hash. */
export function mayHold(bucket: number, hash: number, mask: number): boolean {
  return ((bucket ^ hash) & ~mask) === 0
}

export function entryOf(bucket: number, mask: number): number {
  return (bucket & mask) - 1
}

function emptySlot(buckets: Int32Array, hash: number): number {
  const mask = buckets.length - 1
  let slot = hash & mask
  while (buckets[slot] !== 0) slot = (slot + 1) & mask
  return slot
}

/** Appends an entry at the vacancy that a probe has just found. The caller then writes its key. */
export function occupy(table: Hashed, vacancy: Probe, hash: number, value: unknown): number {
  const probed = table.buckets
  const entry = table.append(value)
  const { buckets } = table
  const slot = buckets === probed ? ~vacancy : emptySlot(buckets, hash)
  buckets[slot] = makeBucket(hash, entry, buckets.length - 1)
  return entry
}

/** Shifts later buckets back over the entry's, so that probes need no tombstones. */
export function vacate(table: Hashed, entry: number): void {
  const { buckets } = table
  const mask = buckets.length - 1
  let gap = table.hashAt(entry) & mask
  while (entryOf(buckets[gap], mask) !== entry) gap = (gap + 1) & mask
  for (let slot = (gap + 1) & mask; buckets[slot] !== 0; slot = (slot + 1) & mask) {
    const home = table.hashAt(entryOf(buckets[slot], mask))
    // A bucket may move back as far as its home, and no further.
    if (((slot - home) & mask) < ((slot - gap) & mask)) continue
    buckets[gap] = buckets[slot]
    gap = slot
  }
  buckets[gap] = 0
}

/** How many keys are hashed ahead of their probes, so that the cache misses of those overlap. */
export const BATCH = 256

const rehashed = new Int32Array(BATCH)

/** New buckets for the live entries of `table`, numbered from 0. */
export function packBuckets(table: Hashed, capacity: number): Int32Array {
  if (capacity === 0) return NO_BUCKETS
  const count = bucketCountFor(capacity)
  const buckets = allocate(Int32Array, count)
  if (!table.holes && count === table.buckets.length) {
    buckets.set(table.buckets)
    return buckets
  }
  for (let entry = table.first, placed = 0; entry < table.end; ) {
    let length = 0
    for (; length < BATCH && entry < table.end; entry = table.nextLive(entry + 1)) {
      rehashed[length++] = table.hashAt(entry)
    }
    prefetch(buckets, rehashed, length)
    for (let i = 0; i < length; i++) {
      buckets[emptySlot(buckets, rehashed[i])] = makeBucket(rehashed[i], placed++, count - 1)
    }
  }
  return buckets
}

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
