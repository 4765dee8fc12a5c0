// The hash table that exact and tolerant jobs share. It stores only the kept points, as records:
//
//   | records ... | their positions in the input ... | groups of buckets ... |
//
// A search starts at the group that its hash picks, and moves on to the next while groups are full.
// The hashes of a whole batch are computed first, and each is "staged" as a group's address and a
// tag. A "probe" is the byte offset of one such hash in the staging arrays.
//
// The hot loops here and in the other files test their condition at the bottom and contain no inner
// loop. Otherwise V8 rebuilds their vector constants on every iteration, and runs out of registers.

import {
  entryIn,
  firstBucket,
  GROUP_SHIFT,
  hasRoom,
  lanesEmpty,
  lanesTagged,
  orLast,
} from './group'
import { aligned, GROUPS_AT, RECORDS_AT, reserve, SINK_AT, TAGS_AT } from './memory'

/** A table with fewer groups than this stays in the cache, so it needs no prefetching. */
const FEWEST_UNCACHED_GROUPS: u32 = 1 << 15

export let recordBytes: u32 = 0
export let recordCount: u32 = 0
export let entryMask: u32 = 0
export let positionsAt: u32 = 0
export let firstGroup: u32 = 0
export let groupCount: u32 = 0

/**
 * Makes room for `capacity` records and the most buckets that they can need. Returns false if
 * memory cannot hold them.
 */
export function resetTable(capacity: u32, bytes: u32): bool {
  const positions = aligned(RECORDS_AT + <u64>(capacity + 1) * bytes + 16)
  const groups = aligned(positions + <u64>capacity * 4)
  if (!reserve(groups + ((<u64>groupsFor(capacity)) << GROUP_SHIFT))) return false
  recordBytes = bytes
  recordCount = 0
  entryMask = <u32>-1 >> clz(capacity | 1)
  positionsAt = <u32>positions
  firstGroup = <u32>groups
  return true
}

/** Returns enough groups to keep the buckets at most two thirds full. */
function groupsFor(records: u32): u32 {
  return (records >> 2) + (records >> 3) + 4
}

/** Sets the number of buckets. The caller must then empty them and insert every record again. */
export function sizeBuckets(records: u32): void {
  groupCount = groupsFor(records)
}

export function emptyBuckets(): void {
  memory.fill(firstGroup, 0, groupCount << GROUP_SHIFT)
}

export function isLarge(): bool {
  return groupCount >= FEWEST_UNCACHED_GROUPS
}

/** Claims the next entry for the point at `position` in the input. */
export function append(position: u32): u32 {
  store<u32>(positionsAt + (recordCount << 2), position)
  return recordCount++
}

/** Updates the count after a loop that appended records itself, to keep the count in a register. */
export function setRecordCount(count: u32): void {
  recordCount = count
}

/**
 * Splits each hash into a group's address, from its high bits, and a tag, from its low bits. The
 * hashes are read from the array of tags, and overwritten there.
 */
export function stageProbes(probe: u32, end: u32): void {
  const counts = i32x4.splat(groupCount)
  const firsts = i32x4.splat(firstGroup)
  const aboveMask = i32x4.splat(entryMask + 1)
  do {
    const hashes = v128.load(probe, TAGS_AT)
    const low = i64x2.extmul_low_i32x4_u(hashes, counts)
    const high = i64x2.extmul_high_i32x4_u(hashes, counts)
    const numbers = v128.shuffle<u32>(low, high, 1, 3, 5, 7)
    v128.store(probe, i32x4.add(firsts, i32x4.shl(numbers, GROUP_SHIFT)), GROUPS_AT)
    v128.store(probe, i32x4.mul(hashes, aboveMask), TAGS_AT)
    probe += 16
  } while (probe < end)
}

export function groupOf(probe: u32): u32 {
  return load<u32>(probe, GROUPS_AT)
}

export function tagOf(probe: u32): u32 {
  return load<u32>(probe, TAGS_AT)
}

/** Returns the lanes of a group that hold a probe's tag. */
export function candidates(group: u32, probe: u32, masks: v128): u32 {
  return lanesTagged(group, v128.load32_splat(probe, TAGS_AT), masks)
}

export function nextGroup(group: u32): u32 {
  const next = group + (1 << GROUP_SHIFT)
  return select<u32>(firstGroup, next, next === firstGroup + (groupCount << GROUP_SHIFT))
}

export function firstGroupWithRoom(probe: u32): u32 {
  let group = groupOf(probe)
  while (!hasRoom(group)) group = nextGroup(group)
  return group
}

/** Returns the first bucket, from the probe's group on, that holds its tag or is empty. */
export function firstOpening(probe: u32): u32 {
  const masks = i32x4.splat(entryMask)
  let group = groupOf(probe)
  while (true) {
    const lanes = candidates(group, probe, masks) | lanesEmpty(group)
    if (lanes !== 0) return firstBucket(group, lanes)
    group = nextGroup(group)
  }
}

/**
 * Writes at `guessesAt + probe` the entry that each probe will most likely find. A guess may be
 * wrong, or -1.
 */
export function guessEntries(probe: u32, end: u32, guessesAt: u32): void {
  const mask = entryMask
  do {
    const group = groupOf(probe)
    const lanes = orLast(candidates(group, probe, i32x4.splat(mask)))
    store<i32>(guessesAt + probe, entryIn(firstBucket(group, lanes), mask))
    probe += 4
  } while (probe < end)
}

// WebAssembly has no prefetch instruction, so these loops use ordinary loads. They are so short
// that the processor overlaps many of their cache misses.

export function prefetchGroups(probe: u32, end: u32): void {
  let bits: u32 = 0
  do {
    bits ^= load<u32>(groupOf(probe))
    probe += 4
  } while (probe < end)
  store<u32>(SINK_AT, bits)
}

export function prefetchRecords(probe: u32, end: u32, guessesAt: u32): void {
  const bytes = recordBytes
  let bits: u32 = 0
  do {
    bits ^= load<u32>(RECORDS_AT + load<u32>(guessesAt + probe) * bytes)
    probe += 4
  } while (probe < end)
  store<u32>(SINK_AT, bits)
}
