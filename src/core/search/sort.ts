/** Sorts for the short lists of whole numbers that searches produce. */

/** A run up to this long is sorted by insertion, which saves making a view of it for `sort`. */
const LONGEST_INSERTION_SORT = 32
/** Up to this many entries, comparing every pair was measured to be quickest. */
const MOST_TO_RANK = 8
/** The most bits in a digit. The counts of all its values then fit in the fastest cache. */
const MOST_DIGIT_BITS = 12
/** How many places insertion sort may move the average entry before radix sort is quicker. */
const MOST_MOVES = 8

const digitStarts = new Int32Array(2 ** MOST_DIGIT_BITS)
const usualSpare = new Int32Array(2 ** MOST_DIGIT_BITS)

/** Sorts the values from `start` up to `end`, in place. */
export function sortRun(values: Int32Array | Uint32Array, start: number, end: number): void {
  if (end - start > LONGEST_INSERTION_SORT) {
    values.subarray(start, end).sort()
    return
  }
  for (let next = start + 1; next < end; next++) {
    const value = values[next]
    let at = next
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1]
    values[at] = value
  }
}

/**
 * The first `count` of `entries`, which are distinct and below `end`, ascending. It may reorder
 * `entries`. A comparison sort would take longer than the query that found them, because the
 * processor mispredicts half of its branches.
 */
export function toAscending(entries: Int32Array, count: number, end: number): number[] {
  const ascending = new Array<number>(count)
  if (count <= MOST_TO_RANK) {
    // An entry's place is the number of lower ones, which the signs of the differences count.
    for (let i = 0; i < count; i++) {
      let place = 0
      for (let j = 0; j < count; j++) place = (place + ((entries[j] - entries[i]) >>> 31)) | 0
      ascending[place] = entries[i]
    }
    return ascending
  }
  const bits = 32 - Math.clz32(end)
  // A digit has about as many values as there are entries.
  const digitBits = Math.min(32 - Math.clz32(count), bits, MOST_DIGIT_BITS)
  let from = entries
  let to: Int32Array = count <= usualSpare.length ? usualSpare : new Int32Array(count)

  // Unless the entries are bunched, their top digits alone put them nearly in order.
  sortByDigit(from, to, count, bits - digitBits, digitBits)
  if (insertionSort(to, count, ascending)) return ascending

  for (let shift = 0; shift < bits; shift += digitBits) {
    sortByDigit(from, to, count, shift, digitBits)
    const sorted = to
    to = from
    from = sorted
  }
  insertionSort(from, count, ascending)
  return ascending
}

/** A stable counting sort, by the `digitBits` bits from `shift` upwards. */
function sortByDigit(
  from: Int32Array,
  to: Int32Array,
  count: number,
  shift: number,
  digitBits: number,
): void {
  const mask = (1 << digitBits) - 1
  for (let digit = 0; digit <= mask; digit++) digitStarts[digit] = 0
  for (let i = 0; i < count; i++) digitStarts[(from[i] >> shift) & mask]++
  for (let digit = 0, start = 0; digit <= mask; digit++) {
    const size = digitStarts[digit]
    digitStarts[digit] = start
    start = (start + size) | 0
  }
  for (let i = 0; i < count; i++) {
    const entry = from[i]
    to[digitStarts[(entry >> shift) & mask]++] = entry
  }
}

/** Sorts entries that are nearly in order into `out`. Gives up, and returns false, if they are not. */
function insertionSort(entries: Int32Array, count: number, out: number[]): boolean {
  let movesLeft = MOST_MOVES * count
  // The highest entry so far is held back, so that swapping two neighbours needs no branch.
  let highest = entries[0]
  for (let i = 1; i < count; i++) {
    const difference = entries[i] - highest
    const shortfall = difference & (difference >> 31)
    const lower = highest + shortfall
    highest = entries[i] - shortfall
    let place = i - 1
    for (; place > 0 && out[place - 1] > lower; place--) {
      if (--movesLeft < 0) return false
      out[place] = out[place - 1]
    }
    out[place] = lower
  }
  out[count - 1] = highest
  return true
}
