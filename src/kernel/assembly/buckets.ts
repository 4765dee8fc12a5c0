// Open addressing, by groups of four buckets that one SIMD comparison searches. A group fills from
// the left, and overflows into the next. An empty bucket is 0. A full one holds an entry number plus
// one under `entryMask`, and hash bits, its tag, above. Groups and slots are byte addresses, and a
// probe is a byte offset into the staged groups and tags.

import { recordBytes } from './job'
import { GROUPS_AT, GUESSES_AT, RECORDS_AT, SINK_AT, TAGS_AT } from './memory'

const GOLDEN: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15

/** A table this small stays in the cache. */
const CACHED_BUCKETS: u32 = 1 << 20

export let recordCount: u32 = 0
export let entryMask: u32 = 0
export let positionsAt: usize = 0
export let bucketsAt: usize = 0
export let bucketCount: u32 = 0
export let seed: u64 = 0

/** Makes room for `capacity` records and the most buckets they can need. False if there is none. */
export function reset(capacity: u32, seedLow: u32, seedHigh: u32): bool {
  const positionsEnd = (<u64>RECORDS_AT + <u64>capacity * (recordBytes + 4) + 127) & ~63
  const pages = <i32>((positionsEnd + <u64>bucketsFor(capacity) * 4) >> 16) + 1
  if (pages >= 65536 || (pages > memory.size() && memory.grow(pages - memory.size()) < 0))
    return false
  recordCount = 0
  entryMask = <u32>-1 >> clz(capacity | 1)
  bucketsAt = <usize>positionsEnd
  positionsAt = bucketsAt - capacity * 4
  seed = ((<u64>seedHigh) << 32) | seedLow
  return true
}

function bucketsFor(records: u32): u32 {
  return (records + (records >> 1) + 16) & ~3
}

/** Empties the buckets, and sizes them for `records`. */
export function clearBuckets(records: u32): void {
  bucketCount = bucketsFor(records)
  memory.fill(bucketsAt, 0, bucketCount * 4)
}

/** Claims the next entry for the point at `position` in the input. */
export function append(position: u32): u32 {
  store<u32>(positionsAt + (recordCount << 2), position)
  return recordCount++
}

/** A shift of 32 would move one coordinate's sign onto another's, and the two would cancel. */
export function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * GOLDEN
  return product ^ (product >> 29)
}

/** Finishes a hash with its last word, and notes its tag and the group where it starts to probe. */
export function stageProbe(probe: u32, state: u64, word: u64): void {
  // Round numbers differ only in their high bits, which one multiply would hardly spread.
  const hash = mix(state, rotl<u64>(word, 32)) * seed
  const tag = <u32>hash & ~entryMask
  store<usize>(probe, bucketsAt + (<usize>(((hash >> 32) * bucketCount) >> 30) & ~15), GROUPS_AT)
  store<u32>(probe, tag, TAGS_AT)
}

export function groupOf(probe: u32): usize {
  return load<usize>(probe, GROUPS_AT)
}

export function tagOf(probe: u32): u32 {
  return load<u32>(probe, TAGS_AT)
}

export function nextGroup(group: usize): usize {
  return select<usize>(bucketsAt, group + 16, group + 16 === bucketsAt + bucketCount * 4)
}

function tagged(group: usize, probe: u32, mask: u32): v128 {
  const tags = v128.and(v128.load(group), i32x4.splat(~mask))
  return i32x4.eq(tags, v128.load32_splat(probe, TAGS_AT))
}

/** One bit for each bucket of a group that has the probe's tag or is empty. */
export function openings(group: usize, probe: u32, mask: u32): u32 {
  return i32x4.bitmask(
    v128.or(tagged(group, probe, mask), i32x4.eq(v128.load(group), i32x4.splat(0))),
  )
}

/** The first bucket, from the probe's group on, that has its tag or is empty. */
export function firstOpening(probe: u32, mask: u32): usize {
  let group = groupOf(probe)
  while (openings(group, probe, mask) === 0) group = nextGroup(group)
  return group + (ctz(openings(group, probe, mask)) << 2)
}

/**
 * Notes for each staged probe the entry that it most likely ends at, which may be any, or -1. If
 * the table is large, its groups and those records come into the cache on the way: in loops so
 * short, and with no branch, many misses overlap.
 */
export function guess(end: u32): void {
  const mask = entryMask
  const bytes = recordBytes
  const touched = isLarge() ? end : 0
  let bits: u32 = 0
  for (let probe: u32 = 0; probe < touched; probe += 4) bits ^= load<u32>(groupOf(probe))
  for (let probe: u32 = 0; probe < end; probe += 4) {
    const group = groupOf(probe)
    const lane = ctz(i32x4.bitmask(tagged(group, probe, mask)) | 8)
    store<u32>(probe, (load<u32>(group + (lane << 2)) & mask) - 1, GUESSES_AT)
  }
  for (let probe: u32 = 0; probe < touched; probe += 4) {
    bits ^= load<u32>(RECORDS_AT + load<u32>(probe, GUESSES_AT) * bytes)
  }
  store<u32>(SINK_AT, bits)
}

export function isLarge(): bool {
  return bucketCount >= CACHED_BUCKETS
}
