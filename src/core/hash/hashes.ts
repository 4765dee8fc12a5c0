import { finish, mix, mixNumber, mixString, SEED } from './mix.js'

export function isInt32(value: unknown): value is number {
  return typeof value === 'number' && (value | 0) === value
}

export function hashInt32(value: number): number {
  return finish(mix(SEED, value))
}

export function hashNumber(value: number): number {
  return (value | 0) === value ? hashInt32(value | 0) : finish(mixNumber(SEED, value))
}

export function hashString(text: string): number {
  return finish(mixString(~SEED, text))
}

/** The x, y and z that `hashXYZ` hashes. Write `x + 0` and so on, which turns -0 into 0. */
export const xyz: Float64Array = new Float64Array(3)
const words = new Int32Array(xyz.buffer)

/**
 * Hashes the point that the caller has written to `xyz`. Passing the coordinates as arguments would
 * be slower: unless V8 inlines a call, it allocates an object for each float argument.
 *
 * No coordinate may be NaN, because this hashes bits, and two NaNs can have different bits.
 */
export function hashXYZ(): number {
  return hashWords(
    (words[0] + Math.imul(words[1], 0x297a2d39)) | 0,
    (words[2] + Math.imul(words[3], 0x165667b1)) | 0,
    (words[4] + Math.imul(words[5], 0x1b873593)) | 0,
  )
}

/** Mixes a coordinate other than NaN into a hash. It is folded into one word, as in `hashXYZ`. */
export function mixCoordinate(state: number, coordinate: number): number {
  xyz[0] = coordinate + 0
  return mix(state, words[0] + Math.imul(words[1], 0x297a2d39))
}

/** Hashes the point at `array[at]`. */
export function hashCoordinates(array: Float64Array, at: number, dimensions: number): number {
  if (dimensions !== 2 && dimensions !== 3) return hashAxes(array, at, dimensions)
  xyz[0] = array[at] + 0
  xyz[1] = array[at + 1] + 0
  xyz[2] = dimensions === 3 ? array[at + 2] + 0 : 0
  return Number.isNaN(xyz[0] + xyz[1] + xyz[2]) ? hashAllBits(xyz, 3) : hashXYZ()
}

/**
 * Hashes three int32s. The three products are independent, so the processor works on them at once.
 * Each product is best mixed in its high bits, and the rotations move those to different places.
 */
export function hashWords(x: number, y: number, z: number): number {
  const first = Math.imul(x ^ SEED, 0x2c1b3c6d)
  const second = Math.imul(y ^ SEED, 0x27d4eb2f)
  const third = Math.imul(z ^ SEED, 0x3d4d51cb)
  return finish(first ^ ((second << 11) | (second >>> 21)) ^ ((third << 22) | (third >>> 10)))
}

function hashAxes(array: Float64Array, at: number, dimensions: number): number {
  let state = SEED
  for (let axis = 0; axis < dimensions; axis++) {
    const coordinate = array[at + axis]
    state = Number.isNaN(coordinate) ? mix(state, -1) : mixCoordinate(state, coordinate)
  }
  return finish(state)
}

/** This is slower than `hashAxes`, but is kept because `Point.hashCode` must never change. */
export function hashAllBits(array: Float64Array, count: number): number {
  let state = SEED
  for (let i = 0; i < count; i++) state = mixNumber(state, array[i])
  return finish(state)
}

/**
 * Hashes two int32s. Unless the pair is `ordered`, the smaller goes first. The swap uses no branch,
 * since a branch would be mispredicted half of the time.
 */
export function hashInt32Pair(a: number, b: number, ordered: boolean): number {
  const swap = ordered ? 0 : (a ^ b) & (0 - Number(a > b))
  return hashWords(a ^ swap, b ^ swap, 0)
}

/**
 * Combines two finished hashes. A sum ignores their order and, unlike XOR, does not send every
 * pair of equal parts to 0.
 */
export function hashPair(first: number, second: number, ordered: boolean): number {
  return finish(((ordered ? mix(SEED, first) : first) + second) | 0)
}
