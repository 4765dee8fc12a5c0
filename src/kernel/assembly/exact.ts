// Equal points. A point is a key of 8, 12, 16 or 24 bytes, and so is a record.
//
// In a shuffled cloud, whether a key is new cannot be predicted. So a batch is first sifted, by a
// loop with no branch that settles most repeats, and those left pending are nearly all new. That is
// wasted where there are few repeats, or where they come close together, as in a mesh. The first
// batch of every window is sifted, and shows whether it pays.

import {
  append,
  entryMask,
  firstOpening,
  groupOf,
  guess,
  isLarge,
  mix,
  nextGroup,
  openings,
  recordCount,
  seed,
  stageProbe,
  tagOf,
} from './buckets'
import { pointBytes } from './job'
import { GUESSES_AT, RECORDS_AT, STAGED_AT, WINDOW } from './memory'

let siftingPays = true

function isRecord(entry: i32, key: usize, bytes: u32): bool {
  const record = RECORDS_AT + entry * bytes
  const unequalBytes = ~i8x16.bitmask(i32x4.eq(v128.load(record), v128.load(key)))
  const rest = bytes > 16 ? <u32>(load<u64>(record, 16) !== load<u64>(key, 16)) : 0
  return ((unequalBytes & (((1 << bytes) - 1) & 0xffff)) | rest) === 0
}

/** A key's first and last words, which may overlap, cover all but the middle of the longest. */
function stage(key: usize, end: u32): void {
  const bytes = pointBytes
  for (let probe: u32 = 0; probe < end; probe += 4, key += bytes) {
    let state = mix(seed, load<u64>(key))
    if (bytes > 16) state = mix(state, load<u64>(key, 8))
    stageProbe(probe, state, load<u64>(key + bytes - 8))
  }
}

/** Gives each key its guessed entry, and lists the probes of wrong guesses. Returns the list's end. */
function sift(key: usize, entriesAt: usize, end: u32): u32 {
  const bytes = pointBytes
  // Entry -1 starts with a -0 of either width, and so equals no key.
  store<f64>(RECORDS_AT - bytes, -0.0)
  let pending: u32 = 0
  for (let probe: u32 = 0; probe < end; probe += 4, key += bytes) {
    const entry = load<i32>(probe, GUESSES_AT)
    store<u32>(entriesAt + probe, entry)
    store<u32>(pending, probe, STAGED_AT)
    pending += (<u32>!isRecord(entry, key, bytes)) << 2
  }
  return pending
}

/** The entry of an equal key; else a new one, or -1 at a negative `position`. */
function settle(key: usize, bytes: u32, mask: u32, probe: u32, position: i32): u32 {
  let group = groupOf(probe)
  while (true) {
    for (let lanes = openings(group, probe, mask); lanes !== 0; lanes &= lanes - 1) {
      const slot = group + (ctz(lanes) << 2)
      const found = (load<i32>(slot) & mask) - 1
      if (found < 0) {
        if (position < 0) return -1
        const entry = append(position)
        // The whole group is written, since a load soon after would stall on a narrower store.
        const lane = i32x4.eq(i32x4(0, 4, 8, 12), i32x4.splat(slot - group))
        const bucket = v128.and(i32x4.splat(tagOf(probe) | (entry + 1)), lane)
        v128.store(group, v128.or(v128.load(group), bucket))
        // A short key's spare bytes fall where the next record will go.
        v128.store(entry * bytes, v128.load(key), RECORDS_AT)
        if (bytes > 16) store<u64>(entry * bytes, load<u64>(key, 16), RECORDS_AT + 16)
        return entry
      }
      if (isRecord(found, key, bytes)) return found
    }
    group = nextGroup(group)
  }
}

/** Gives each point of a batch the entry of an equal one; else a new entry, or -1. */
export function visitExact(keysAt: usize, entriesAt: usize, count: u32, position: i32): void {
  const end = count << 2
  stage(keysAt, end)
  const sifts = siftingPays || position % WINDOW === 0
  if (sifts || isLarge()) guess(end)
  const pending = sifts ? sift(keysAt, entriesAt, end) : end
  const bytes = pointBytes
  const mask = entryMask
  const recordsBefore = recordCount
  for (let next: u32 = 0; next < pending; next += 4) {
    const probe = sifts ? load<u32>(next, STAGED_AT) : next
    const i = probe >> 2
    store<u32>(entriesAt + probe, settle(keysAt + i * bytes, bytes, mask, probe, position + i))
  }
  const repeatsLeft = position < 0 ? 0 : (pending >> 2) - (recordCount - recordsBefore)
  siftingPays = (end - pending) >> 2 > 2 * repeatsLeft + (count >> 3)
}

/** Puts a batch of records, from entry `first` on, into emptied buckets. */
export function relinkExact(recordsAt: usize, first: u32, count: u32): void {
  stage(recordsAt, count << 2)
  for (let i: u32 = 0; i < count; i++) {
    // With no mask a tag is a whole bucket, which no full one equals: only the empty are openings.
    store<u32>(firstOpening(i << 2, 0), tagOf(i << 2) | (first + i + 1))
  }
}
