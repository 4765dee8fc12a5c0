// Open addressing with linear probing. An empty bucket is 0. A full one holds an entry number plus
// one under `entryMask`, and hash bits, its tag, above. Slots are byte addresses.

import { RECORDS_AT, SINK_AT, SLOTS_AT, TAGS_AT } from './memory'

const GOLDEN: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15

export let recordCount: u32 = 0
export let entryMask: u32 = 0
export let bucketsAt: usize = 0
export let bucketsEnd: usize = 0
export let bucketCount: u32 = 0
let seed: u64 = 0

/** Makes room for `capacity` records and the most buckets they can need. False if there is none. */
export function reset(capacity: u32, recordBytes: u32, seedLow: u32, seedHigh: u32): bool {
  const recordsEnd = ((<u64>RECORDS_AT + <u64>capacity * recordBytes + 127) >> 6) << 6
  const pages = ((recordsEnd + <u64>bucketsFor(capacity) * 4) >> 16) + 1
  if (pages >= 65536) return false
  if (<i32>pages > memory.size() && memory.grow(<i32>pages - memory.size()) < 0) return false
  recordCount = 0
  entryMask = <u32>-1 >> clz(capacity | 1)
  bucketsAt = <usize>recordsEnd
  seed = ((<u64>seedHigh) << 32) | seedLow
  return true
}

function bucketsFor(records: u32): u32 {
  return records * 2 + 16
}

/** Empties the buckets, and sizes them for `records`. */
export function clearBuckets(records: u32): void {
  bucketCount = bucketsFor(records)
  bucketsEnd = bucketsAt + bucketCount * 4
  memory.fill(bucketsAt, 0, bucketCount * 4)
}

export function setRecordCount(count: u32): void {
  recordCount = count
}

export function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * GOLDEN
  return product ^ (product >> 32)
}

export function hash2(first: u64, second: u64): u64 {
  return mix(mix(seed, first), second) * seed
}

export function hash3(first: u64, second: u64, third: u64): u64 {
  return mix(mix(mix(seed, first), second), third) * seed
}

export function homeSlot(hash: u64): usize {
  return bucketsAt + ((<usize>(((hash >> 32) * bucketCount) >> 32)) << 2)
}

export function tagOf(hash: u64): u32 {
  return <u32>hash & ~entryMask
}

export function nextSlot(slot: usize): usize {
  return select<usize>(bucketsAt, slot + 4, slot + 4 === bucketsEnd)
}

/** Reads each staged probe's bucket, then the record it points to, in loops that never branch. */
export function prefetch(probes: u32, recordBytes: u32): void {
  const mask = entryMask
  let bits: u32 = 0
  for (let i: u32 = 0; i < probes; i++) bits ^= load<u32>(load<usize>(i << 2, SLOTS_AT))
  for (let i: u32 = 0; i < probes; i++) {
    const entry = load<u32>(load<usize>(i << 2, SLOTS_AT)) ^ load<u32>(i << 2, TAGS_AT)
    bits ^= load<u32>(RECORDS_AT - recordBytes + (entry & (0 - <u32>(entry <= mask))) * recordBytes)
  }
  store<u32>(SINK_AT, bits)
}
