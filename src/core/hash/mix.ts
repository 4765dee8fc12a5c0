/**
 * A hash starts from `SEED`, takes in its parts through `mix` and `mixNumber`, and ends in
 * `finish`. Hashes differ from process to process, and no result or order depends on them.
 */

/** All copies of this package in one realm share the seed, so that their `hashCode`s agree. */
export const SEED: number = sharedSeed()

function sharedSeed(): number {
  const name = Symbol.for('pointset.seed')
  const seed = Reflect.get(globalThis, name) ?? Math.random() * 2 ** 32
  Reflect.defineProperty(globalThis, name, { value: seed })
  return seed | 0
}

const float = new Float64Array(1)
const floatWords = new Int32Array(float.buffer)

/** Mixes 32 bits into a hash. The multiplication spreads them upwards, and the shift downwards. */
export function mix(state: number, word: number): number {
  const product = Math.imul(state ^ word, 0x9e3779b1)
  return product ^ (product >>> 15)
}

/** Mixes a float64 into a hash. -0 counts as 0, and all NaNs count as one. */
export function mixNumber(state: number, value: number): number {
  if (Number.isNaN(value)) return mix(state, 0x7ff80000)
  float[0] = value + 0
  return mix(mix(state, floatWords[0]), floatWords[1])
}

/** Mixes a string into a hash, two code units at a time. */
export function mixString(start: number, text: string): number {
  const { length } = text
  let state = mix(start, length)
  let i = 1
  for (; i < length; i += 2) state = mix(state, text.charCodeAt(i - 1) | (text.charCodeAt(i) << 16))
  return i === length ? mix(state, text.charCodeAt(i - 1)) : state
}

/**
 * Makes every bit of the hash depend on every bit of the state. The result has 31 bits, so that
 * every engine can hold it as a small integer.
 */
export function finish(state: number): number {
  const first = Math.imul(state ^ (state >>> 16), 0x85ebca6b)
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35)
  return (second ^ (second >>> 16)) >> 1
}
