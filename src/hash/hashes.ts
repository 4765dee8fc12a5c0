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

export function hashCoordinates(array: Float64Array, at: number, dimensions: number): number {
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
