import type { NumberArray } from '../values/arrays.js'

const DIGIT_BITS = 11
const DIGIT_MASK = (1 << DIGIT_BITS) - 1
/** With fewer values, clearing a radix sort's counters would be most of its work. */
const FEWEST_FOR_RADIX = 256

/** Positions, each beside the 32 bits of its key that are being sorted by. */
interface Run {
  positions: Uint32Array
  words: Int32Array
}

/** The positions of `values` from the highest down: the earlier on a tie, and NaN last. O(n). */
export function descendingOrder(values: NumberArray): Uint32Array {
  const { length } = values
  const [lows, highs] = keysOf(values)
  const positions = new Uint32Array(length)
  for (let i = 0; i < length; i++) positions[i] = i
  if (length < FEWEST_FOR_RADIX) {
    const compare = (words: Int32Array, i: number, j: number) => (words[i] >>> 0) - (words[j] >>> 0)
    return positions.sort((i, j) => compare(highs, i, j) || compare(lows, i, j) || i - j)
  }

  let run: Run = { positions, words: new Int32Array(length) }
  let spare: Run = { positions: new Uint32Array(length), words: new Int32Array(length) }
  for (const words of [lows, highs]) {
    for (let i = 0; i < length; i++) run.words[i] = words[run.positions[i]]
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (sortByDigit(run, spare, shift)) [run, spare] = [spare, run]
    }
  }
  return run.positions
}

/** The low and high halves of unsigned 64-bit keys that rise as the values fall. */
function keysOf(values: NumberArray): [Int32Array, Int32Array] {
  const lows = new Int32Array(values.length)
  const highs = new Int32Array(values.length)
  const bits = new DataView(new ArrayBuffer(8))
  for (let i = 0; i < values.length; i++) {
    const value = values[i]
    bits.setFloat64(0, Math.abs(value))
    // Read as an integer, a float's magnitude keeps its order. Zeros of both signs flip alike.
    const flip = -(value >= 0)
    lows[i] = Number.isNaN(value) ? -1 : bits.getInt32(4) ^ flip
    highs[i] = Number.isNaN(value) ? -1 : (bits.getInt32(0) | (1 << 31)) ^ flip
  }
  return [lows, highs]
}

/** One stable counting sort. False, with nothing moved, if all words share the digit. */
function sortByDigit({ positions, words }: Run, into: Run, shift: number): boolean {
  const next = new Uint32Array(DIGIT_MASK + 1)
  for (let i = 0; i < words.length; i++) next[(words[i] >>> shift) & DIGIT_MASK]++
  if (next.includes(words.length)) return false
  for (let digit = 0, start = 0; digit <= DIGIT_MASK; digit++) {
    const count = next[digit]
    next[digit] = start
    start += count
  }
  for (let i = 0; i < words.length; i++) {
    const to = next[(words[i] >>> shift) & DIGIT_MASK]++
    into.positions[to] = positions[i]
    into.words[to] = words[i]
  }
  return true
}
