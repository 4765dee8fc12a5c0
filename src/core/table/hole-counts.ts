import { allocate } from './allocate.js'

/**
 * Converts between entries and positions in a table with holes, in O(log n). It is a Fenwick tree:
 * `sums[i]` counts the holes among the `i & -i` entries that come just before entry `i`. It covers
 * the table's whole capacity, so appending an entry does not change it.
 */
export class HoleCounts {
  readonly #sums: Int32Array

  /** O(n). */
  constructor(holes: Uint8Array) {
    const sums = allocate(Int32Array, holes.length + 1)
    for (let i = 1; i < sums.length; i++) {
      if (holes[i - 1] !== 0) sums[i]++
      const parent = i + (i & -i)
      if (parent < sums.length) sums[parent] += sums[i]
    }
    this.#sums = sums
  }

  addHole(entry: number): void {
    for (let i = entry + 1; i < this.#sums.length; i += i & -i) this.#sums[i]++
  }

  /** The number of live entries before this one. */
  positionOf(entry: number): number {
    let position = entry
    for (let i = entry; i > 0; i -= i & -i) position -= this.#sums[i]
    return position
  }

  /** The live entry that has `position` live entries before it. */
  entryAt(position: number): number {
    const sums = this.#sums
    let entry = 0
    let remaining = position
    for (let step = 1 << (31 - Math.clz32(sums.length)); step > 0; step >>= 1) {
      if (entry + step >= sums.length) continue
      const live = step - sums[entry + step]
      if (live > remaining) continue
      entry += step
      remaining -= live
    }
    return entry
  }
}
