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

/** The hash of the point at `array[at]`. */
export function hashCoordinates(array: Coordinates, at: number, dimensions: number): number {
  if (dimensions !== 2 && dimensions !== 3) return hashAnyCoordinates(array, at, dimensions)
  const x = array[at]
  const y = array[at + 1]
  const z = dimensions === 3 ? array[at + 2] : 0
  if ((x | 0) === x && (y | 0) === y && (z | 0) === z) {
    return finish(mix(mix(mix(SEED, x | 0), y | 0), z | 0))
  }
  // Adding 0 turns -0 into 0.
  floats[0] = x + 0
  floats[1] = y + 0
  floats[2] = z + 0
  // NaN has many bit patterns, and takes the long way.
  return Number.isNaN(x + y + z) ? hashAnyCoordinates(floats, 0, 3) : hashFloats()
}

type Coordinates = Float64Array | number[]

const floats = new Float64Array(3)
const words = new Int32Array(floats.buffer)

/** Two chains, which a processor runs side by side. */
function hashFloats(): number {
  const first = mix(mix(mix(SEED, words[0]), words[1]), words[4])
  const second = mix(mix(mix(SEED, words[2]), words[3]), words[5])
  return finish(mix(Math.imul(first, 0x2c1b3c6d), second))
}

function hashAnyCoordinates(array: Coordinates, at: number, dimensions: number): number {
  let state = SEED
  for (let axis = 0; axis < dimensions; axis++) state = mixNumber(state, array[at + axis])
  return finish(state)
}

/** Unless the pair is `ordered`, the smaller goes first. No branch decides, as it would be a coin toss. */
export function hashInt32Pair(a: number, b: number, ordered: boolean): number {
  const swap = ordered ? 0 : (a ^ b) & (0 - Number(a > b))
  return finish(mix(mix(SEED, a ^ swap), b ^ swap))
}

/**
 * Combines two finished hashes. A sum ignores their order and, unlike XOR, does not send every
 * pair of equal parts to 0.
 */
export function hashPair(first: number, second: number, ordered: boolean): number {
  return finish(((ordered ? mix(SEED, first) : first) + second) | 0)
}
