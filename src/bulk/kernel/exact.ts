// Equal points. A key is a point's bytes once -0 and NaN are canonical: a head of up to 16 bytes,
// compared by one SIMD instruction, and for three float64s a tail of 8 more. Records are keys.

import {
  clearBuckets,
  entryMask,
  groupOf,
  hash2,
  hash3,
  nextGroup,
  openings,
  prefetch,
  recordCount,
  setRecordCount,
  stageProbe,
  tagOf,
} from './buckets'
import { BATCH, ENTRIES_AT, RECORDS_AT, STAGED_AT, WINDOW_AT } from './memory'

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

/** Stages the canonical form of `count` keys, with a probe for each. */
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
    stageProbe(i, hash)
  }
}

/**
 * Whether a point is new is a coin toss, so nothing branches on it. Each key is written where the
 * next record would go, and an empty bucket is read as pointing there: a new key finds itself.
 */
function probe(entriesAt: usize, count: u32, insert: bool): void {
  const keyMask = headMask()
  const bytes = keyBytes
  const mask = entryMask
  const keep = 0 - <u32>insert
  let records = recordCount
  for (let i: u32 = 0; i < count; i++) {
    const head = v128.load(i << 5, STAGED_AT)
    const tail = load<u64>(i << 5, STAGED_AT + 16)
    v128.store(records * bytes, head, RECORDS_AT)
    if (bytes > 16) store<u64>(records * bytes, tail, RECORDS_AT + 16)

    const tag = tagOf(i)
    let group = groupOf(i)
    let lanes = openings(group, tag, mask)
    while (true) {
      if (lanes === 0) {
        group = nextGroup(group)
        lanes = openings(group, tag, mask)
        continue
      }
      const slot = group + (ctz(lanes) << 2)
      const bucket = load<u32>(slot)
      const ifEmpty = 0 - <u32>(bucket === 0)
      const entry = ((bucket & mask) | (ifEmpty & (records + 1))) - 1
      const differs = v128.and(v128.xor(v128.load(entry * bytes, RECORDS_AT), head), keyMask)
      if (
        v128.any_true(differs) ||
        (bytes > 16 && load<u64>(entry * bytes, RECORDS_AT + 16) !== tail)
      ) {
        lanes &= lanes - 1
        continue
      }
      store<u32>(slot, bucket | (ifEmpty & keep & (tag | (entry + 1))))
      store<u32>(entriesAt + (i << 2), entry | (ifEmpty & ~keep))
      records -= ifEmpty & keep
      break
    }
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
      // With no tag and no mask, only empty buckets are openings.
      let group = groupOf(i)
      while (openings(group, 0, 0) === 0) group = nextGroup(group)
      store<u32>(group + (ctz(openings(group, 0, 0)) << 2), tagOf(i) | (first + i + 1))
    }
  }
}
