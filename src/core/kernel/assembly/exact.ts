// Finds equal points. A record is a point's bytes, and each bucket names one record. Each point of
// the window has one probe, which is also the offset at which its entry number is written.
//
// In a shuffled cloud, the processor cannot predict whether a key is new. So a batch is first
// "sifted": a loop with no branch settles most of the repeats, and the keys that remain pending are
// nearly all new. Sifting is wasted if there are few repeats, or if they come close together, as in
// a mesh. So the first batch of each window is always sifted, and its result decides whether the
// rest are.

import { ENTRIES_AT, WINDOW_AT } from '../protocol'
import { entryIn, firstBucket, hasRoom, pushFront, withoutFirst } from './group'
import { hashKeys, holdsKey, keyOf, storeKey } from './keys'
import { BATCH, RECORDS_AT, STAGED_AT } from './memory'
import {
  append,
  candidates,
  entryMask,
  firstGroupWithRoom,
  groupOf,
  guessEntries,
  isLarge,
  nextGroup,
  positionsAt,
  prefetchGroups,
  prefetchRecords,
  recordBytes,
  recordCount,
  setRecordCount,
  stageProbes,
  tagOf,
} from './table'

/** The list of a batch's probes that are not settled yet. An `item` is a byte offset into it. */
const PENDING_AT = STAGED_AT

export function startExact(): void {
  // Entry -1 must equal no key. It gets a -0, in either float width, which no canonical key has.
  store<f64>(RECORDS_AT - recordBytes, -0.0)
}

/** Gives each point of the window the entry of an equal one, or else a new entry. */
export function insertExact<Key>(count: u32, position: u32): void {
  let sifts = true
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    const start = first << 2
    const end = (first + length) << 2
    prepare<Key>(start, end)
    const recordsBefore = recordCount
    const listEnd = sifts ? sift<Key>(start, end) : listAll(start, end)
    settle<Key>(listEnd, position)
    sifts = siftingPays(length, listEnd >> 2, recordCount - recordsBefore)
  }
}

/** Gives each point of the window the entry of an equal one, or else -1. */
export function lookUpExact<Key>(count: u32): void {
  for (let first: u32 = 0; first < count; first += BATCH) {
    const end = min(first + BATCH, count) << 2
    prepare<Key>(first << 2, end)
    const listEnd = sift<Key>(first << 2, end)
    for (let item: u32 = 0; item < listEnd; item += 4) {
      const probe = load<u32>(item, PENDING_AT)
      store<i32>(probe, find<Key>(probe), ENTRIES_AT)
    }
  }
}

/** Inserts every record again, after the buckets have been emptied. */
export function rehashExact<Key>(): void {
  for (let first: u32 = 0; first < recordCount; first += BATCH) {
    const end = min(BATCH, recordCount - first) << 2
    hashKeys<Key>(RECORDS_AT + first * recordBytes, 0, end)
    stageProbes(0, end)
    prefetchGroups(0, end)
    for (let probe: u32 = 0; probe < end; probe += 4) {
      pushFront(firstGroupWithRoom(probe), tagOf(probe), first + (probe >> 2))
    }
  }
}

function prepare<Key>(start: u32, end: u32): void {
  hashKeys<Key>(WINDOW_AT + keyOf<Key>(start), start, end)
  stageProbes(start, end)
  if (isLarge()) prefetchGroups(start, end)
}

/** Sifting pays if it settled a fair share of the batch, and most of the batch's repeats. */
function siftingPays(length: u32, pending: u32, added: u32): bool {
  const repeatsLeft = pending - added
  return length - pending > 2 * repeatsLeft + (length >> 3)
}

/**
 * Gives each key its guessed entry, and lists the probes whose guess was wrong. Returns the end of
 * that list.
 */
function sift<Key>(probe: u32, end: u32): u32 {
  guessEntries(probe, end, ENTRIES_AT)
  if (isLarge()) prefetchRecords(probe, end, ENTRIES_AT)
  let item: u32 = 0
  do {
    const entry = load<i32>(probe, ENTRIES_AT)
    store<u32>(item, probe, PENDING_AT)
    item += (<u32>!holdsKey<Key>(entry, probe)) << 2
    probe += 4
  } while (probe < end)
  return item
}

function listAll(start: u32, end: u32): u32 {
  let probes = i32x4.add(i32x4.splat(start), i32x4(0, 4, 8, 12))
  let item: u32 = 0
  do {
    v128.store(item, probes, PENDING_AT)
    probes = i32x4.add(probes, i32x4.splat(16))
    item += 16
  } while (item < end - start)
  return end - start
}

function settle<Key>(listEnd: u32, position: u32): void {
  for (let item: u32 = 0; item < listEnd; item += 4) {
    item = settleAtFirstTry<Key>(item, listEnd, position)
    if (item === listEnd) return
    const probe = load<u32>(item, PENDING_AT)
    let entry = find<Key>(probe)
    if (entry < 0) {
      entry = append(position + (probe >> 2))
      keep<Key>(probe, firstGroupWithRoom(probe), entry)
    }
    store<i32>(probe, entry, ENTRIES_AT)
  }
}

/**
 * Settles pending keys until one meets a full group, or a different key with the same tag. Returns
 * the item of that key.
 */
function settleAtFirstTry<Key>(item: u32, listEnd: u32, position: u32): u32 {
  const mask = entryMask
  const positions = positionsAt
  let count = recordCount
  do {
    const probe = load<u32>(item, PENDING_AT)
    const group = groupOf(probe)
    const lanes = candidates(group, probe, i32x4.splat(mask))
    if (lanes !== 0) {
      const entry = entryIn(firstBucket(group, lanes), mask)
      if (!holdsKey<Key>(entry, probe)) break
      store<u32>(probe, entry, ENTRIES_AT)
    } else {
      if (!hasRoom(group)) break
      keep<Key>(probe, group, count)
      store<u32>(positions + (count << 2), position + (probe >> 2))
      store<u32>(probe, count++, ENTRIES_AT)
    }
    item += 4
  } while (item < listEnd)
  setRecordCount(count)
  return item
}

function keep<Key>(probe: u32, group: u32, entry: u32): void {
  pushFront(group, tagOf(probe), entry)
  storeKey<Key>(entry, probe)
}

/** Returns the entry of the record that equals a probe's key, or -1. */
function find<Key>(probe: u32): i32 {
  let group = groupOf(probe)
  while (true) {
    let lanes = candidates(group, probe, i32x4.splat(entryMask))
    for (; lanes !== 0; lanes = withoutFirst(lanes)) {
      const entry = entryIn(firstBucket(group, lanes), entryMask)
      if (holdsKey<Key>(entry, probe)) return entry
    }
    if (hasRoom(group)) return -1
    group = nextGroup(group)
  }
}
