/**
 * A hash starts from `SEED`, takes in its parts through `mix` and `mixNumber`, and ends in
 * `finish`. Hashes differ from process to process, and no result or order depends on them.
 */

/** Every copy of this package in a realm takes the same, so that their `hashCode`s agree. */
export const SEED: number = sharedSeed()

function sharedSeed(): number {
  const name = Symbol.for('pointset.seed')
  const seed = Reflect.get(globalThis, name) ?? Math.random() * 2 ** 32
  Reflect.defineProperty(globalThis, name, { value: seed })
  return seed | 0
}

const float = new Float64Array(1)
const floatWords = new Int32Array(float.buffer)

/** Takes in 32 bits. The multiply carries them upwards, and the shift brings them back down. */
export function mix(state: number, word: number): number {
  const product = Math.imul(state ^ word, 0x9e3779b1)
  return product ^ (product >>> 15)
}

/** Takes in a float64, with -0 as 0 and every NaN alike. */
export function mixNumber(state: number, value: number): number {
  if (Number.isNaN(value)) return mix(state, 0x7ff80000)
  float[0] = value + 0
  return mix(mix(state, floatWords[0]), floatWords[1])
}

/** Takes in a string, two code units at a time. */
export function mixString(start: number, text: string): number {
  const { length } = text
  let state = mix(start, length)
  let i = 1
  for (; i < length; i += 2) state = mix(state, text.charCodeAt(i - 1) | (text.charCodeAt(i) << 16))
  return i === length ? mix(state, text.charCodeAt(i - 1)) : state
}

/** Makes every bit of the hash depend on every bit of the state. It has 31, which no engine boxes. */
export function finish(state: number): number {
  const first = Math.imul(state ^ (state >>> 16), 0x85ebca6b)
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35)
  return (second ^ (second >>> 16)) >> 1
}
