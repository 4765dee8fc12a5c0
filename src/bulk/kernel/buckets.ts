// Open addressing, by groups of four buckets that one SIMD comparison searches. A group fills from
// the left, and overflows into the next. An empty bucket is 0. A full one holds an entry number plus
// one under `entryMask`, and hash bits, its tag, above. Groups and slots are byte addresses.

import { GROUPS_AT, RECORDS_AT, SINK_AT, TAGS_AT } from './memory'

const GOLDEN: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15

/** A table this small stays in the cache. */
const CACHED_BUCKETS: u32 = 1 << 16

export let recordCount: u32 = 0
export let entryMask: u32 = 0
export let bucketsAt: usize = 0
export let bucketsEnd: usize = 0
export let bucketCount: u32 = 0
export let seed: u64 = 0

/** Makes room for `capacity` records and the most buckets they can need. False if there is none. */
export function reset(capacity: u32, recordBytes: u32, seedLow: u32, seedHigh: u32): bool {
  const recordsEnd = ((<u64>RECORDS_AT + <u64>capacity * recordBytes + 127) >> 6) << 6
  const pages = ((recordsEnd + <u64>bucketsFor(capacity) * 4) >> 16) + 1
  if (pages >= 65536) return false
  if (<i32>pages > memory.size() && memory.grow(<i32>pages - memory.size()) < 0) return false
  recordCount = 0
  entryMask = <u32>-1 >> clz(capacity | 1)
  bucketsAt = <usize>recordsEnd
  seed = ((<u64>seedHigh) << 32) | seedLow | 1
  return true
}

function bucketsFor(records: u32): u32 {
  return (records + (records >> 1) + 16) & ~3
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

/** A shift of 32 would move one coordinate's sign onto another's, and the two would cancel. */
export function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * GOLDEN
  return product ^ (product >> 29)
}

/** Finishes a hash, and notes its tag and the group where it starts to probe, which it returns. */
export function stageProbe(probe: u32, state: u64): usize {
  const hash = state * seed
  const group = bucketsAt + ((<usize>(((hash >> 32) * bucketCount) >> 32) & ~3) << 2)
  store<usize>(probe << 2, group, GROUPS_AT)
  store<u32>(probe << 2, <u32>hash & ~entryMask, TAGS_AT)
  return group
}

export function groupOf(probe: u32): usize {
  return load<usize>(probe << 2, GROUPS_AT)
}

export function tagOf(probe: u32): u32 {
  return load<u32>(probe << 2, TAGS_AT)
}

export function nextGroup(group: usize): usize {
  return select<usize>(bucketsAt, group + 16, group + 16 === bucketsEnd)
}

/** One bit for each bucket of a group that has this tag or is empty. */
export function openings(group: usize, tag: u32, mask: u32): u32 {
  const buckets = v128.load(group)
  const hasTag = i32x4.eq(v128.andnot(buckets, i32x4.splat(mask)), i32x4.splat(tag))
  return i32x4.bitmask(v128.or(hasTag, i32x4.eq(buckets, i32x4.splat(0))))
}

/** Reads each staged probe's group, then the record it points to, in loops that never branch. */
export function prefetch(probes: u32, recordBytes: u32): void {
  if (bucketCount < CACHED_BUCKETS) return
  const mask = entryMask
  let bits: u32 = 0
  for (let i: u32 = 0; i < probes; i++) bits ^= load<u32>(groupOf(i))
  for (let i: u32 = 0; i < probes; i++) {
    const group = groupOf(i)
    const bucket = load<u32>(group + (ctz(openings(group, tagOf(i), mask) | 8) << 2))
    bits ^= load<u32>(RECORDS_AT - recordBytes + (bucket & mask) * recordBytes)
  }
  store<u32>(SINK_AT, bits)
}
