// Equal points. A key is a point's bytes once -0 and NaN are canonical: a head of up to 16 bytes,
// compared by one SIMD instruction, and for three float64s a tail of 8 more. Records are keys.

import {
  clearBuckets,
  entryMask,
  hash2,
  hash3,
  homeSlot,
  nextSlot,
  prefetch,
  recordCount,
  setRecordCount,
  tagOf,
} from './buckets'
import { BATCH, ENTRIES_AT, RECORDS_AT, SLOTS_AT, STAGED_AT, TAGS_AT, WINDOW_AT } from './memory'

let keyBytes: u32 = 0
let isFloat32 = false

/** Returns the size of a record. */
export function startExact(dimensions: u32, float32: bool): u32 {
  isFloat32 = float32
  keyBytes = dimensions * (float32 ? 4 : 8)
  return keyBytes
}

/** Ones over the part of a head that belongs to the key. */
function headMask(): v128 {
  return i32x4.lt_u(i32x4(0, 4, 8, 12), i32x4.splat(keyBytes))
}

function canonical64(bits: v128): v128 {
  return v128.bitselect(f64x2.add(bits, f64x2.splat(0)), i64x2.splat(-1), f64x2.eq(bits, bits))
}

function canonical32(bits: v128): v128 {
  return v128.bitselect(f32x4.add(bits, f32x4.splat(0)), i32x4.splat(-1), f32x4.eq(bits, bits))
}

/** Stages the canonical form of `count` keys, with the home slot and the tag of each. */
function stage(from: usize, count: u32): void {
  const mask = headMask()
  const bytes = keyBytes
  const float32 = isFloat32
  for (let i: u32 = 0; i < count; i++, from += bytes) {
    const bits = v128.load(from)
    const head = v128.and(float32 ? canonical32(bits) : canonical64(bits), mask)
    v128.store(i << 5, head, STAGED_AT)
    const low = i64x2.extract_lane(head, 0)
    const high = i64x2.extract_lane(head, 1)
    let hash: u64
    if (bytes > 16) {
      const tail = i64x2.extract_lane(canonical64(v128.load(from, 16)), 0)
      store<u64>(i << 5, tail, STAGED_AT + 16)
      hash = hash3(low, high, tail)
    } else {
      hash = hash2(low, high)
    }
    store<usize>(i << 2, homeSlot(hash), SLOTS_AT)
    store<u32>(i << 2, tagOf(hash), TAGS_AT)
  }
}

function probe(entriesAt: usize, count: u32, insert: bool): void {
  const mask = headMask()
  const bytes = keyBytes
  const entries = entryMask
  let records = recordCount
  for (let i: u32 = 0; i < count; i++) {
    const head = v128.load(i << 5, STAGED_AT)
    const tag = load<u32>(i << 2, TAGS_AT)
    let slot = load<usize>(i << 2, SLOTS_AT)
    let entry: i32 = -1
    while (true) {
      const bucket = load<u32>(slot)
      if (bucket === 0) {
        if (insert) {
          // The spare bytes of a short head fall where the next record will go.
          v128.store(records * bytes, head, RECORDS_AT)
          if (bytes > 16)
            store<u64>(records * bytes, load<u64>(i << 5, STAGED_AT + 16), RECORDS_AT + 16)
          entry = records++
          store<u32>(slot, tag | records)
        }
        break
      }
      if ((bucket ^ tag) <= entries) {
        const at = ((bucket ^ tag) - 1) * bytes
        const sameHead = !v128.any_true(v128.and(v128.xor(v128.load(at, RECORDS_AT), head), mask))
        if (
          sameHead &&
          (bytes <= 16 || load<u64>(at, RECORDS_AT + 16) === load<u64>(i << 5, STAGED_AT + 16))
        ) {
          entry = (bucket ^ tag) - 1
          break
        }
      }
      slot = nextSlot(slot)
    }
    store<i32>(entriesAt + (i << 2), entry)
  }
  setRecordCount(records)
}

/** Gives each point in the window the entry of an equal one; else a new entry, or -1. */
export function visitExact(count: u32, insert: bool): void {
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    stage(WINDOW_AT + first * keyBytes, length)
    prefetch(length, keyBytes)
    probe(ENTRIES_AT + first * 4, length, insert)
  }
}

/** Sizes the buckets for `capacity` records, and puts those there are back in. */
export function resizeExact(capacity: u32): void {
  clearBuckets(capacity)
  for (let first: u32 = 0; first < recordCount; first += BATCH) {
    const length = min(BATCH, recordCount - first)
    stage(RECORDS_AT + first * keyBytes, length)
    for (let i: u32 = 0; i < length; i++) {
      let slot = load<usize>(i << 2, SLOTS_AT)
      while (load<u32>(slot) !== 0) slot = nextSlot(slot)
      store<u32>(slot, load<u32>(i << 2, TAGS_AT) | (first + i + 1))
    }
  }
}
