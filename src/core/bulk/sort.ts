import type { NumberArray } from '../values/arrays.js'

const DIGIT_BITS = 11
const DIGIT_MASK = (1 << DIGIT_BITS) - 1
/**
 * Fewer values than this are sorted by comparison, since a radix sort would spend most of its time
 * clearing counters.
 */
const FEWEST_FOR_RADIX = 256

/** Positions, each with the 32 bits of its key that the current passes sort by. */
interface Run {
  positions: Uint32Array
  words: Int32Array
}

/**
 * Returns the positions of `values` from the highest value down, by a radix sort. The earlier
 * position wins a tie, and NaN comes last. O(n).
 */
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

/** Makes unsigned 64-bit keys that rise as the values fall, split into low and high halves. */
function keysOf(values: NumberArray): [Int32Array, Int32Array] {
  const lows = new Int32Array(values.length)
  const highs = new Int32Array(values.length)
  const bits = new DataView(new ArrayBuffer(8))
  for (let i = 0; i < values.length; i++) {
    const value = values[i]
    bits.setFloat64(0, Math.abs(value))
    // The bits of a float's magnitude, read as an integer, sort in the same order as the magnitude.
    // Flipping them reverses that order for positive values. Both 0 and -0 count as positive.
    const flip = -(value >= 0)
    lows[i] = Number.isNaN(value) ? -1 : bits.getInt32(4) ^ flip
    highs[i] = Number.isNaN(value) ? -1 : (bits.getInt32(0) | (1 << 31)) ^ flip
  }
  return [lows, highs]
}

/**
 * Runs one stable pass of counting sort. If all words have the same digit, it moves nothing and
 * returns false.
 */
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
