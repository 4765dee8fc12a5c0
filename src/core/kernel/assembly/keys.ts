// In an exact job, a key is a point's raw bytes: 8, 12, 16 or 24 of them. Code that is generic in
// one of the classes below is compiled once for each size, and reads it as the constant
// `offsetof<Key>()`.

import { WINDOW_AT } from '../protocol'
import { isFloat32, seed } from './job'
import { RECORDS_AT, TAGS_AT } from './memory'

/** 2^32 divided by the golden ratio. It is odd, and its bits have no pattern. */
const GOLDEN = 0x9e3779b1

export class Key8 {
  first: u64 = 0
}
export class Key12 extends Key8 {
  rest: u32 = 0
}
export class Key16 extends Key8 {
  second: u64 = 0
}
export class Key24 extends Key16 {
  third: u64 = 0
}

// A key is passed as its offset from a constant address, since a load adds that address for free.

/** The offset of a probe's key in the window. */
export function keyOf<Key>(probe: u32): u32 {
  return probe * (<u32>offsetof<Key>() / 4)
}

/** Whether the record of an entry, which may be -1, holds a probe's key. */
export function holdsKey<Key>(entry: i32, probe: u32): bool {
  const record = (entry + 1) * <u32>offsetof<Key>()
  const key = keyOf<Key>(probe)
  const front = v128.load(record, RECORDS_AT - offsetof<Key>())
  let equalWords = i32x4.eq(front, v128.load(key, WINDOW_AT))
  if (offsetof<Key>() === 24) {
    const back = v128.load(record, RECORDS_AT - 16)
    equalWords = v128.and(equalWords, i32x4.eq(back, v128.load(key, WINDOW_AT + 8)))
  }
  const wanted = (1 << min<u32>(offsetof<Key>() / 4, 4)) - 1
  return (~i32x4.bitmask(equalWords) & wanted) === 0
}

/**
 * Copies a probe's key into a record. It writes at least 16 bytes, and any extra bytes fall where
 * the next record will go.
 */
export function storeKey<Key>(entry: u32, probe: u32): void {
  const record = entry * <u32>offsetof<Key>()
  const key = keyOf<Key>(probe)
  v128.store(record, v128.load(key, WINDOW_AT), RECORDS_AT)
  if (offsetof<Key>() === 24) store<u64>(record, load<u64>(key, WINDOW_AT + 16), RECORDS_AT + 16)
}

/**
 * Mixes a word into each lane's hash. The multiplication spreads it to the high bits, and the shift
 * spreads those back to the low bits.
 */
function mixLanes(states: v128, words: v128): v128 {
  const products = i32x4.mul(v128.xor(states, words), i32x4.splat(GOLDEN))
  return v128.xor(products, i32x4.shr_u(products, 15))
}

/** Hashes four consecutive keys at once, one in each lane. It mixes in 2 to 4 words of each. */
function mixWords<Key>(states: v128, at: u32, count: u32): v128 {
  const a = v128.load(at)
  const b = v128.load(at, offsetof<Key>())
  const c = v128.load(at, 2 * offsetof<Key>())
  const d = v128.load(at, 3 * offsetof<Key>())
  const frontAB = v128.shuffle<u32>(a, b, 0, 4, 1, 5)
  const frontCD = v128.shuffle<u32>(c, d, 0, 4, 1, 5)
  const backAB = v128.shuffle<u32>(a, b, 2, 6, 3, 7)
  const backCD = v128.shuffle<u32>(c, d, 2, 6, 3, 7)
  states = mixLanes(states, v128.shuffle<u64>(frontAB, frontCD, 0, 2))
  states = mixLanes(states, v128.shuffle<u64>(frontAB, frontCD, 1, 3))
  if (count > 2) states = mixLanes(states, v128.shuffle<u64>(backAB, backCD, 0, 2))
  if (count > 3) states = mixLanes(states, v128.shuffle<u64>(backAB, backCD, 1, 3))
  return states
}

/** Stages the hashes of the keys from `at` on, one for each probe up to `end`. */
export function hashKeys<Key>(at: u32, probe: u32, end: u32): void {
  const seeds = i32x4.splat(seed)
  do {
    let states = mixWords<Key>(seeds, at, min<u32>(offsetof<Key>() / 4, 4))
    if (offsetof<Key>() === 24) states = mixWords<Key>(states, at + 16, 2)
    v128.store(probe, i32x4.mul(states, seeds), TAGS_AT)
    at += 4 * offsetof<Key>()
    probe += 16
  } while (probe < end)
}

/** Turns -0 into 0, and every NaN into all one bits, so that equal points have equal bytes. */
export function canonicalizeWindow(bytes: u32): void {
  if (isFloat32) canonicalize<f32>(bytes)
  else canonicalize<f64>(bytes)
}

function canonicalize<Float>(bytes: u32): void {
  let at: u32 = 0
  do {
    v128.store(at, canonical<Float>(v128.load(at, WINDOW_AT)), WINDOW_AT)
    v128.store(at, canonical<Float>(v128.load(at, WINDOW_AT + 16)), WINDOW_AT + 16)
    v128.store(at, canonical<Float>(v128.load(at, WINDOW_AT + 32)), WINDOW_AT + 32)
    at += 48
  } while (at < bytes)
}

function canonical<Float>(x: v128): v128 {
  return v128.or(v128.add<Float>(x, i32x4.splat(0)), v128.ne<Float>(x, x))
}
