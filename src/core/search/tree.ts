import { allocate } from '../table/allocate.js'
import { sameCoordinates } from '../values/coordinates.js'
import type { Search, Slots } from './candidates.js'
import { pick } from './cell-shape.js'
import { NO_ENTRY } from './nearest-search.js'
import type { PointStore } from './store.js'

/** The most points in a leaf. A point costs less to test than a box, so leaves are fairly large. */
export const LEAF_SIZE = 24
/**
 * How many random points choose each split. A few keep the tree shallow, for far less than a median
 * costs.
 */
const SAMPLE_SIZE = 8

// A node covers a run of slots, and is stored as three integers. Its two children are adjacent
// nodes.
/** The first slot of the second child. */
const MIDDLE = 0
const FIRST_CHILD = 1
/** The lowest entry under the node. On a tie in distance, it lets a search skip the node. */
const EARLIEST = 2
const NODE_SIZE = 3

const sampleStarts = new Float64Array(SAMPLE_SIZE)

/** A k-d tree over a copy of some finite points. Points can be removed from it, but not added. */
export class Tree implements Slots {
  readonly coordinates: Float64Array
  /** An empty slot has `NO_ENTRY`. */
  readonly entries: Int32Array
  size: number
  readonly #dimensions: number
  readonly #nodes: Int32Array
  /** By node: the low and then the high corner of the bounding box of its points. */
  readonly #corners: Float64Array

  /** Takes over `entries`, and reorders them. O(n log n). */
  constructor(points: PointStore, entries: Int32Array) {
    const { dimensions } = points
    const { length } = entries
    this.entries = entries
    this.size = length
    this.#dimensions = dimensions
    this.#nodes = divide(points, entries)
    this.#corners = allocate(Float64Array, (this.#nodes.length / NODE_SIZE) * 2 * dimensions)
    this.coordinates = allocate(Float64Array, length * dimensions)
    points.gather(entries, length, this.coordinates)
    this.#fit(0, 0, length, 0, length)
  }

  /** Empties a slot, and shrinks the boxes above it. O(log n). */
  remove(slot: number): void {
    this.entries[slot] = NO_ENTRY
    this.coordinates[slot * this.#dimensions] = Number.NaN
    this.size--
    this.#fit(0, 0, this.entries.length, slot, slot + 1)
  }

  search(search: Search): void {
    if (this.#isWanted(search, 0, search.distanceToBox(this.#corners, 0)))
      this.#visit(search, 0, 0, this.entries.length)
  }

  #visit(search: Search, node: number, start: number, end: number): void {
    if (end - start <= LEAF_SIZE) {
      search.offer(this, start, end)
      return
    }
    const middle = this.#nodes[node * NODE_SIZE + MIDDLE]
    const left = this.#nodes[node * NODE_SIZE + FIRST_CHILD]
    const right = left + 1
    const toLeft = search.distanceToBox(this.#corners, left * 2 * this.#dimensions)
    const toRight = search.distanceToBox(this.#corners, right * 2 * this.#dimensions)
    if (toLeft < toRight || (toLeft === toRight && this.#earliest(left) < this.#earliest(right))) {
      if (this.#isWanted(search, left, toLeft)) this.#visit(search, left, start, middle)
      if (this.#isWanted(search, right, toRight)) this.#visit(search, right, middle, end)
    } else {
      if (this.#isWanted(search, right, toRight)) this.#visit(search, right, middle, end)
      if (this.#isWanted(search, left, toLeft)) this.#visit(search, left, start, middle)
    }
  }

  #earliest(node: number): number {
    return this.#nodes[node * NODE_SIZE + EARLIEST]
  }

  #isWanted(search: Search, node: number, apart: number): boolean {
    const earliest = this.#earliest(node)
    return earliest !== NO_ENTRY && search.wants(apart, earliest)
  }

  /**
   * Recomputes the box and the earliest entry of each node that covers a slot from `from` to `to`.
   */
  #fit(node: number, start: number, end: number, from: number, to: number): void {
    if (end - start <= LEAF_SIZE) {
      this.#fitLeaf(node, start, end)
      return
    }
    const middle = this.#nodes[node * NODE_SIZE + MIDDLE]
    const left = this.#nodes[node * NODE_SIZE + FIRST_CHILD]
    const right = left + 1
    if (from < middle) this.#fit(left, start, middle, from, to)
    if (to > middle) this.#fit(right, middle, end, from, to)
    const dimensions = this.#dimensions
    const corners = this.#corners
    const stride = 2 * dimensions
    for (let i = 0; i < stride; i++) {
      const a = corners[left * stride + i]
      const b = corners[right * stride + i]
      corners[node * stride + i] = i < dimensions ? Math.min(a, b) : Math.max(a, b)
    }
    this.#nodes[node * NODE_SIZE + EARLIEST] = Math.min(this.#earliest(left), this.#earliest(right))
  }

  #fitLeaf(node: number, start: number, end: number): void {
    const { coordinates, entries } = this
    const dimensions = this.#dimensions
    for (let axis = 0; axis < dimensions; axis++) {
      let low = Infinity
      let high = -Infinity
      for (let slot = start; slot < end; slot++) {
        if (entries[slot] === NO_ENTRY) continue
        const x = coordinates[slot * dimensions + axis]
        if (x < low) low = x
        if (x > high) high = x
      }
      this.#corners[node * 2 * dimensions + axis] = low
      this.#corners[(node * 2 + 1) * dimensions + axis] = high
    }
    let earliest = NO_ENTRY
    for (let slot = start; slot < end; slot++) earliest = Math.min(earliest, entries[slot])
    this.#nodes[node * NODE_SIZE + EARLIEST] = earliest
  }
}

/** Reorders `entries` into leaves, and returns the nodes. */
function divide(points: PointStore, entries: Int32Array): Int32Array {
  const nodes = [0, 0, 0]
  const divideRun = (node: number, start: number, end: number): void => {
    if (end - start <= LEAF_SIZE) return
    const middle = split(points, entries, start, end)
    const left = nodes.length / NODE_SIZE
    nodes[node * NODE_SIZE + MIDDLE] = middle
    nodes[node * NODE_SIZE + FIRST_CHILD] = left
    nodes.push(0, 0, 0, 0, 0, 0)
    divideRun(left, start, middle)
    divideRun(left + 1, middle, end)
  }
  divideRun(0, 0, entries.length)
  return new Int32Array(nodes)
}

/**
 * Splits a run in the middle of the axis along which a sample is widest, and returns where the
 * second part starts. Neither part is empty. Points with the same coordinate stay on one side, or a
 * search among evenly spaced points would have to take both sides at every level.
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

/**
 * Splits the copies of the point at `at` from the other points. If there are no others, it halves
 * the run.
 */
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
