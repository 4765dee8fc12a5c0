// Equal points. Once -0 and NaN are canonical, a point is a key of 8, 12, 16 or 24 bytes, and so is
// a record. Its first and last words, which may overlap, cover all but the middle of the longest.

import {
  clearBuckets,
  entryMask,
  groupOf,
  mix,
  nextGroup,
  openings,
  recordCount,
  seed,
  setRecordCount,
  stageProbe,
  tagOf,
} from './buckets'
import { BATCH, ENTRIES_AT, RECORDS_AT, SINK_AT, WINDOW_AT } from './memory'

let keyBytes: u32 = 0
let isFloat32 = false

/** Returns the size of a record. */
export function startExact(dimensions: u32, float32: bool): u32 {
  isFloat32 = float32
  keyBytes = dimensions * (float32 ? 4 : 8)
  return keyBytes
}

/** Turns -0 into 0, by adding 0, and every NaN into all ones. */
function canonicalize(count: u32): void {
  const end = WINDOW_AT + count * keyBytes
  const zero = i32x4.splat(0)
  for (let at = WINDOW_AT; at < end; at += 16) {
    const x = v128.load(at)
    v128.store(
      at,
      isFloat32
        ? v128.or(f32x4.add(x, zero), f32x4.ne(x, x))
        : v128.or(f64x2.add(x, zero), f64x2.ne(x, x)),
    )
  }
}

/** Stages a probe for each key, and reads its group while no branch can hold up the next read. */
function stage(key: usize, count: u32): void {
  const bytes = keyBytes
  let bits: u32 = 0
  for (let i: u32 = 0; i < count; i++, key += bytes) {
    let state = mix(seed, load<u64>(key))
    if (bytes > 16) state = mix(state, load<u64>(key, 8))
    bits ^= load<u32>(stageProbe(i, mix(state, load<u64>(key + bytes - 8))))
  }
  store<u32>(SINK_AT, bits)
}

function probe(key: usize, entriesAt: usize, count: u32, insert: bool): void {
  const bytes = keyBytes
  const mask = entryMask
  let records = recordCount
  for (let i: u32 = 0; i < count; i++, key += bytes) {
    const tag = tagOf(i)
    let group = groupOf(i)
    let lanes = openings(group, tag, mask)
    let entry: u32 = -1
    while (true) {
      if (lanes === 0) {
        group = nextGroup(group)
        lanes = openings(group, tag, mask)
        continue
      }
      const slot = group + (ctz(lanes) << 2)
      const bucket = load<u32>(slot)
      if (bucket === 0) {
        if (insert) {
          // A short key's spare bytes fall where the next record will go.
          v128.store(records * bytes, v128.load(key), RECORDS_AT)
          if (bytes > 16) store<u64>(records * bytes, load<u64>(key, 16), RECORDS_AT + 16)
          entry = records++
          store<u32>(slot, tag | records)
        }
        break
      }
      if (sameKey(RECORDS_AT + ((bucket & mask) - 1) * bytes, key, bytes)) {
        entry = (bucket & mask) - 1
        break
      }
      lanes &= lanes - 1
    }
    store<u32>(entriesAt + (i << 2), entry)
  }
  setRecordCount(records)
}

function sameKey(a: usize, b: usize, bytes: u32): bool {
  const ends = (load<u64>(a) ^ load<u64>(b)) | (load<u64>(a + bytes - 8) ^ load<u64>(b + bytes - 8))
  return ends === 0 && (bytes <= 16 || load<u64>(a, 8) === load<u64>(b, 8))
}

/** Gives each point in the window the entry of an equal one; else a new entry, or -1. */
export function visitExact(count: u32, insert: bool): void {
  canonicalize(count)
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    stage(WINDOW_AT + first * keyBytes, length)
    probe(WINDOW_AT + first * keyBytes, ENTRIES_AT + first * 4, length, insert)
  }
}

/** Sizes the buckets for `capacity` records, and puts those there are back in. */
export function resizeExact(capacity: u32): void {
  clearBuckets(capacity)
  for (let first: u32 = 0; first < recordCount; first += BATCH) {
    const length = min(BATCH, recordCount - first)
    stage(RECORDS_AT + first * keyBytes, length)
    for (let i: u32 = 0; i < length; i++) {
      // With no tag and no mask, only empty buckets are openings.
      let group = groupOf(i)
      while (openings(group, 0, 0) === 0) group = nextGroup(group)
      store<u32>(group + (ctz(openings(group, 0, 0)) << 2), tagOf(i) | (first + i + 1))
    }
  }
}
