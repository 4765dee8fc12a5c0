/**
 * Buckets are open-addressed integers, probed linearly, and their number is a power of two.
 * With `mask = length - 1`, a hash starts probing at `hash & mask`. An empty bucket is 0. A full
 * one holds its entry number plus one under the mask, and its hash's own bits above the mask, so
 * that a probe passes most strangers without looking at their keys.
 *
 * Each kind of key has its own probe loop, because V8 specialises a loop only while it sees one or
 * two shapes. The rest is here.
 */

import { allocateIntegers, type Integers } from './allocate.js'
import { bucketCountFor } from './capacity.js'
import type { Table } from './table.js'

export interface Hashed extends Table<unknown> {
  buckets: Integers
  /** Kept beside the buckets, since V8 is slow to read the length of one of two kinds of array. */
  mask: number
  /** Never calls user code. */
  hashAt(entry: number): number
  /** Writes what `hashAt` gives for `count` entries in a row, holes too, in a loop of the table's own. */
  hashRun(first: number, count: number, out: Int32Array): void
}

/** What a probe gives: the key's entry or, if negative, a vacancy that says where it belongs. */
export type Probe = number

export function vacancyAt(slot: number): Probe {
  return ~slot
}

/** Shared by all tables that have no room yet. It is never written to. */
export const NO_BUCKETS: Integers = new Int32Array(1)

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

function emptySlot(buckets: Integers, mask: number, hash: number): number {
  let slot = hash & mask
  while (buckets[slot] !== 0) slot = (slot + 1) & mask
  return slot
}

/** Appends an entry at the vacancy that a probe has just found. The caller then writes its key. */
export function occupy(table: Hashed, vacancy: Probe, hash: number, value: unknown): number {
  const probed = table.buckets
  const entry = table.append(value)
  const { buckets, mask } = table
  const slot = buckets === probed ? ~vacancy : emptySlot(buckets, mask, hash)
  buckets[slot] = makeBucket(hash, entry, mask)
  return entry
}

/** Shifts later buckets back over the entry's, so that probes need no tombstones. */
export function vacate(table: Hashed, entry: number): void {
  const { buckets, mask } = table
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
export function packBuckets(table: Hashed, capacity: number): Integers {
  if (capacity === 0) return NO_BUCKETS
  const count = bucketCountFor(capacity)
  if (!table.holes && count === table.buckets.length) return table.buckets.slice()
  const buckets = allocateIntegers(count)
  const { holes, end } = table
  const mask = count - 1
  for (let first = table.first, placed = 0; first < end; first = table.nextLive(first + BATCH)) {
    const length = Math.min(BATCH, end - first)
    table.hashRun(first, length, rehashed)
    prefetch(buckets, rehashed, length)
    for (let i = 0; i < length; i++) {
      if (holes && holes[first + i] !== 0) continue
      buckets[emptySlot(buckets, mask, rehashed[i])] = makeBucket(rehashed[i], placed++, mask)
    }
  }
  return buckets
}

const sink = new Int32Array(1)

/**
 * Reads the first bucket of each hash. With no branch between them these cache misses overlap,
 * where the probes that follow would wait for each in turn.
 */
export function prefetch(buckets: Integers, hashes: Int32Array, count: number): void {
  // A plain array is short, and in the cache already.
  if (Array.isArray(buckets)) return
  const mask = buckets.length - 1
  let bits = 0
  for (let i = 0; i < count; i++) bits ^= buckets[hashes[i] & mask]
  sink[0] = bits
}
