import { allocate } from '../table/allocate.js'
import { sameCoordinates } from '../values/coordinates.js'
import { pick } from './cell-shape.js'
import { NO_ENTRY, type Search } from './searches.js'
import type { PointStore } from './store.js'

const LEAF_SIZE = 16
const SAMPLE_SIZE = 8

const sampleStarts = new Float64Array(SAMPLE_SIZE)

/**
 * A k-d tree over some finite points, which can leave it but not join. A node covers a run of slots.
 * Its left child is the next node, and covers the slots before its middle.
 */
export class Tree {
  /** By slot. One that was removed is `NO_ENTRY`. */
  readonly entries: Int32Array
  size: number
  readonly #points: PointStore
  readonly #middles: Int32Array
  readonly #rights: Int32Array
  /** By node: the lowest entry in it, which settles ties without a visit. */
  readonly #earliest: Int32Array
  /** By node: the low and then the high corner of the least box around its points. */
  readonly #corners: Float64Array

  /** Takes over `entries`, and reorders them. O(n log n). */
  constructor(points: PointStore, entries: Int32Array) {
    this.entries = entries
    this.size = entries.length
    this.#points = points
    const middles: number[] = []
    const rights: number[] = []
    const divide = (start: number, end: number): void => {
      const node = middles.push(0) - 1
      rights.push(0)
      if (end - start <= LEAF_SIZE) return
      middles[node] = split(points, entries, start, end)
      divide(start, middles[node])
      rights[node] = middles.length
      divide(middles[node], end)
    }
    divide(0, entries.length)
    this.#middles = new Int32Array(middles)
    this.#rights = new Int32Array(rights)
    this.#earliest = allocate(Int32Array, middles.length)
    this.#corners = allocate(Float64Array, middles.length * 2 * points.dimensions)
    this.#fit(0, 0, entries.length, 0, entries.length)
  }

  /** O(log n). */
  remove(slot: number): void {
    this.entries[slot] = NO_ENTRY
    this.size--
    this.#fit(0, 0, this.entries.length, slot, slot + 1)
  }

  search(search: Search): void {
    if (this.#isWanted(search, 0, this.#distanceTo(search, 0)))
      this.#visit(search, 0, 0, this.entries.length)
  }

  #visit(search: Search, node: number, start: number, end: number): void {
    if (end - start <= LEAF_SIZE) {
      const { entries } = this
      for (let slot = start; slot < end; slot++) {
        if (entries[slot] !== NO_ENTRY) search.offer(entries[slot])
      }
      return
    }
    const middle = this.#middles[node]
    const left = node + 1
    const right = this.#rights[node]
    const toLeft = this.#distanceTo(search, left)
    const toRight = this.#distanceTo(search, right)
    if (toLeft < toRight || (toLeft === toRight && this.#earliest[left] < this.#earliest[right])) {
      if (this.#isWanted(search, left, toLeft)) this.#visit(search, left, start, middle)
      if (this.#isWanted(search, right, toRight)) this.#visit(search, right, middle, end)
    } else {
      if (this.#isWanted(search, right, toRight)) this.#visit(search, right, middle, end)
      if (this.#isWanted(search, left, toLeft)) this.#visit(search, left, start, middle)
    }
  }

  #distanceTo(search: Search, node: number): number {
    return search.distanceToBox(this.#corners, node * 2 * this.#points.dimensions)
  }

  #isWanted(search: Search, node: number, apart: number): boolean {
    const earliest = this.#earliest[node]
    return earliest !== NO_ENTRY && search.wants(apart, earliest)
  }

  /** Works out the box and the earliest entry of each node that covers a slot from `from` to `to`. */
  #fit(node: number, start: number, end: number, from: number, to: number): void {
    if (end - start <= LEAF_SIZE) {
      this.#fitLeaf(node, start, end)
      return
    }
    const middle = this.#middles[node]
    const left = node + 1
    const right = this.#rights[node]
    if (from < middle) this.#fit(left, start, middle, from, to)
    if (to > middle) this.#fit(right, middle, end, from, to)
    const { dimensions } = this.#points
    const corners = this.#corners
    const stride = 2 * dimensions
    for (let i = 0; i < stride; i++) {
      const a = corners[left * stride + i]
      const b = corners[right * stride + i]
      corners[node * stride + i] = i < dimensions ? Math.min(a, b) : Math.max(a, b)
    }
    this.#earliest[node] = Math.min(this.#earliest[left], this.#earliest[right])
  }

  #fitLeaf(node: number, start: number, end: number): void {
    const { entries } = this
    const { coordinates, dimensions } = this.#points
    for (let axis = 0; axis < dimensions; axis++) {
      let low = Infinity
      let high = -Infinity
      for (let slot = start; slot < end; slot++) {
        if (entries[slot] === NO_ENTRY) continue
        const x = coordinates[entries[slot] * dimensions + axis]
        if (x < low) low = x
        if (x > high) high = x
      }
      this.#corners[node * 2 * dimensions + axis] = low
      this.#corners[(node * 2 + 1) * dimensions + axis] = high
    }
    let earliest = NO_ENTRY
    for (let slot = start; slot < end; slot++) earliest = Math.min(earliest, entries[slot])
    this.#earliest[node] = earliest
  }
}

/**
 * Parts a run across the middle of the widest side of a sample, and returns where the second part
 * starts. Neither is empty. Ties stay together, or a search on a lattice would have to take both
 * sides at every level.
 */
function split(points: PointStore, entries: Int32Array, start: number, end: number): number {
  const { coordinates, dimensions } = points
  for (let i = 0; i < SAMPLE_SIZE; i++) {
    sampleStarts[i] = entries[start + pick(start + i, end - start)] * dimensions
  }
  let widest = 0
  let widestSpread = 0
  let pivot = 0
  for (let axis = 0; axis < dimensions; axis++) {
    let low = Infinity
    let high = -Infinity
    for (let i = 0; i < SAMPLE_SIZE; i++) {
      low = Math.min(low, coordinates[sampleStarts[i] + axis])
      high = Math.max(high, coordinates[sampleStarts[i] + axis])
    }
    if (high - low <= widestSpread) continue
    widest = axis
    widestSpread = high - low
    const halfway = low + widestSpread / 2
    pivot = halfway < high ? halfway : low
  }
  if (widestSpread === 0) return splitOffCopies(points, entries, start, end, sampleStarts[0])

  // Every entry is swapped, since a branch here would be mispredicted half of the time.
  let middle = start
  for (let slot = start; slot < end; slot++) {
    const entry = entries[slot]
    entries[slot] = entries[middle]
    entries[middle] = entry
    middle += +(coordinates[entry * dimensions + widest] <= pivot)
  }
  return middle
}

/** Parts the copies of the point at `at` from the rest, or halves a run of nothing else. */
function splitOffCopies(
  { coordinates, dimensions }: PointStore,
  entries: Int32Array,
  start: number,
  end: number,
  at: number,
): number {
  let middle = start
  for (let slot = start; slot < end; slot++) {
    const entry = entries[slot]
    if (!sameCoordinates(coordinates, entry * dimensions, coordinates, at, dimensions)) continue
    entries[slot] = entries[middle]
    entries[middle++] = entry
  }
  return middle < end ? middle : (start + end) >>> 1
}
