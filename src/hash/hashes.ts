import { finish, mix, mixNumber, SEED } from './mix.js'

export function hashInt32(value: number): number {
  return finish(mix(SEED, value))
}

export function hashNumber(value: number): number {
  return (value | 0) === value ? hashInt32(value | 0) : finish(mixNumber(SEED, value))
}

export function hashString(text: string): number {
  const { length } = text
  let state = mix(~SEED, length)
  let i = 1
  for (; i < length; i += 2) state = mix(state, text.charCodeAt(i - 1) | (text.charCodeAt(i) << 16))
  return finish(i === length ? mix(state, text.charCodeAt(i - 1)) : state)
}

const floats = new Float64Array(3)
const words = new Int32Array(floats.buffer)

export function hashCoordinates(array: Float64Array, at: number, dimensions: number): number {
  if (dimensions !== 3 && dimensions !== 2) return hashAnyCoordinates(array, at, dimensions)
  // Adding 0 turns -0 into 0. NaN has many bit patterns, and takes the long way.
  floats[0] = array[at] + 0
  floats[1] = array[at + 1] + 0
  floats[2] = dimensions === 3 ? array[at + 2] + 0 : 0
  if (Number.isNaN(floats[0] + floats[1] + floats[2]))
    return hashAnyCoordinates(array, at, dimensions)
  // Two chains, which a processor runs side by side.
  const first = mix(mix(mix(SEED, words[0]), words[1]), words[4])
  const second = mix(mix(mix(SEED, words[2]), words[3]), words[5])
  return finish(mix(Math.imul(first, 0x2c1b3c6d), second))
}

function hashAnyCoordinates(array: Float64Array, at: number, dimensions: number): number {
  let state = SEED
  for (let axis = 0; axis < dimensions; axis++) state = mixNumber(state, array[at + axis])
  return finish(state)
}

/**
 * Combines two finished hashes. A sum ignores their order and, unlike XOR, does not send every
 * pair of equal parts to 0.
 */
export function hashPair(first: number, second: number, ordered: boolean): number {
  return finish(((ordered ? mix(SEED, first) : first) + second) | 0)
}
