/** Sorts a query's entries without a branch on any comparison: that would cost more than the query. */

const MOST_TO_RANK = 40
const MOST_DIGIT_BITS = 11

const usualSpare = new Int32Array(4096)
const digitStarts = new Int32Array(2 ** MOST_DIGIT_BITS + 1)

/** The first `count` of `entries`, which are distinct and below `end`. It may reorder them. */
export function toAscending(entries: Int32Array, count: number, end: number): number[] {
  const ascending = new Array<number>(count)
  if (count > MOST_TO_RANK) {
    const sorted = sortByDigits(entries, count, end)
    for (let i = 0; i < count; i++) ascending[i] = sorted[i]
    return ascending
  }
  // An entry's place is the number of lower ones. Three share a pass, the last ones maybe twice.
  for (let i = 0; i < count; i += 3) {
    const a = entries[i]
    const b = entries[Math.min(i + 1, count - 1)]
    const c = entries[Math.min(i + 2, count - 1)]
    let belowA = 0
    let belowB = 0
    let belowC = 0
    for (let other = 0; other < count; other++) {
      const entry = entries[other]
      belowA = (belowA + isBelow(entry, a)) | 0
      belowB = (belowB + isBelow(entry, b)) | 0
      belowC = (belowC + isBelow(entry, c)) | 0
    }
    ascending[belowA] = a
    ascending[belowB] = b
    ascending[belowC] = c
  }
  return ascending
}

function isBelow(a: number, b: number): number {
  return (a - b) >>> 31
}

/** A radix sort, lowest digit first, with about as many values to a digit as there are entries. */
function sortByDigits(entries: Int32Array, count: number, end: number): Int32Array {
  const bits = 32 - Math.clz32(end)
  const passes = Math.ceil(bits / Math.min(33 - Math.clz32(count), MOST_DIGIT_BITS))
  const digitBits = Math.ceil(bits / passes)
  const mask = (1 << digitBits) - 1
  let from = entries
  let to: Int32Array = count <= usualSpare.length ? usualSpare : new Int32Array(count)
  for (let shift = 0; shift < bits; shift += digitBits) {
    digitStarts.fill(0, 0, mask + 2)
    for (let i = 0; i < count; i++) digitStarts[((from[i] >> shift) & mask) + 1]++
    for (let digit = 1, sum = 0; digit <= mask; digit++) {
      sum += digitStarts[digit]
      digitStarts[digit] = sum
    }
    for (let i = 0; i < count; i++) to[digitStarts[(from[i] >> shift) & mask]++] = from[i]
    const sorted = to
    to = from
    from = sorted
  }
  return from
}
