import { allocate } from '../table/allocate.js'
import { GAVE_UP, type Search, type Slots } from './candidates.js'
import { bucketOf, type CellBlock, type Lattice, MOST_CELLS, shiftFor } from './lattice.js'
import { sortRun } from './sort.js'
import type { PointStore } from './store.js'

/**
 * The fewest buckets for each point. A fitted cell holds about three points, so most get a bucket
 * of their own.
 */
const BUCKETS_PER_POINT = 0.5
/** The bucket of an entry that is removed or not finite. */
const LEFT_OUT = -1
/** So many 3-D points take about 1 MB, a typical L2 cache. Above that, prefetching pays. */
const MOST_IN_CACHE = 2 ** 15

/** The first bucket of each row that a search reads. */
const firstBuckets = new Int32Array(MOST_CELLS)
/** The start and the end of each run of slots. A row is one run, or two if it wraps. */
const runs = new Int32Array(4 * MOST_CELLS)
/** Prefetched values are written here, so that the compiler cannot skip reading them. */
const sink = new Float64Array(1)

/**
 * A copy of the finite points, sorted by bucket and then by entry, so that a row of cells is one
 * run of memory. Points can be removed from it, but not added.
 */
export class SortedCells implements Slots {
  readonly coordinates: Float64Array
  readonly entries: Int32Array
  size: number
  readonly #points: PointStore
  readonly #lattice: Lattice
  readonly #shift: number
  /** By bucket: its first slot. An extra element marks the end of the last bucket. */
  readonly #starts: Int32Array

  /** A counting sort. Each step is a loop of its own, so that its cache misses overlap. */
  constructor(points: PointStore, lattice: Lattice) {
    const { coordinates, dimensions, end } = points
    this.#points = points
    this.#lattice = lattice
    this.#shift = shiftFor(BUCKETS_PER_POINT * points.size)
    const starts = allocate(Int32Array, (1 << (32 - this.#shift)) + 1)
    const buckets = allocate(Int32Array, end)
    for (let entry = 0; entry < end; entry++) {
      buckets[entry] = points.isFindable(entry)
        ? this.#bucketOf(coordinates, entry * dimensions)
        : LEFT_OUT
    }
    this.#starts = starts
    this.entries = sortByBucket(buckets, starts)
    this.size = this.entries.length
    this.coordinates = allocate(Float64Array, this.size * dimensions)
    points.gather(this.entries, this.size, this.coordinates)
  }

  /**
   * Empties an entry's slot, and says whether it had one. The entry must still have its old
   * coordinates.
   */
  remove(entry: number): boolean {
    const { coordinates, dimensions } = this.#points
    const bucket = this.#bucketOf(coordinates, entry * dimensions)
    const end = this.#starts[bucket + 1]
    let slot = this.#starts[bucket]
    for (let high = end; slot < high; ) {
      const middle = (slot + high) >>> 1
      if (this.entries[middle] < entry) slot = middle + 1
      else high = middle
    }
    const at = slot * dimensions
    if (slot === end || this.entries[slot] !== entry || Number.isNaN(this.coordinates[at]))
      return false
    this.coordinates[at] = Number.NaN
    this.size--
    return true
  }

  /**
   * Offers the points of the block, along with others that share its buckets. Returns how many it
   * offered, or `GAVE_UP` if they outnumber `limit`.
   */
  search(search: Search, block: CellBlock, limit: number): number {
    const runCount = this.#listRuns(block, search.enough === 1)
    let total = 0
    for (let i = 0; i < runCount; i++) total += runs[2 * i + 1] - runs[2 * i]
    if (total > limit) return GAVE_UP
    if (this.entries.length > MOST_IN_CACHE) this.#prefetch(runCount)
    for (let i = 0; i < runCount; i++) search.offer(this, runs[2 * i], runs[2 * i + 1])
    return total
  }

  /**
   * Fills `runs`, and returns how many there are. Two rows can share buckets. Their runs may then
   * overlap only if the search is for one result, since a repeat does it no harm.
   */
  #listRuns({ rows, rowCount, firstColumn, columnCount }: CellBlock, mayOverlap: boolean): number {
    const starts = this.#starts
    const bucketCount = starts.length - 1
    const length = Math.min(columnCount, bucketCount)
    for (let i = 0; i < rowCount; i++) firstBuckets[i] = bucketOf(rows[i], firstColumn, this.#shift)
    if (!mayOverlap) sortRun(firstBuckets, 0, rowCount)
    let count = 0
    for (let i = 0; i < rowCount; i++) {
      const first = firstBuckets[i]
      let end = first + length
      // A row stops where the next one starts. The last stops where the first starts, after
      // wrapping around.
      if (!mayOverlap)
        end = Math.min(end, i + 1 < rowCount ? firstBuckets[i + 1] : firstBuckets[0] + bucketCount)
      runs[2 * count] = starts[first]
      runs[2 * count++ + 1] = starts[Math.min(end, bucketCount)]
      if (end <= bucketCount) continue
      runs[2 * count] = 0
      runs[2 * count++ + 1] = starts[end - bucketCount]
    }
    return count
  }

  /**
   * Loads the start, middle and end of each run into the cache, so that these cache misses overlap.
   */
  #prefetch(runCount: number): void {
    const { coordinates, entries } = this
    const { dimensions } = this.#points
    const last = entries.length - 1
    let sum = 0
    for (let i = 0; i < runCount; i++) {
      const start = Math.min(runs[2 * i], last)
      const end = Math.min(runs[2 * i + 1], last)
      const middle = (start + end) >> 1
      sum +=
        entries[middle] +
        coordinates[start * dimensions] +
        coordinates[middle * dimensions] +
        coordinates[end * dimensions]
    }
    sink[0] = sum
  }

  #bucketOf(source: Float64Array, at: number): number {
    const lattice = this.#lattice
    return bucketOf(lattice.rowOf(source, at), lattice.columnOf(source, at), this.#shift)
  }
}

/** Returns the entries in the order of their `buckets`, and fills `starts`, which must hold zeros. */
function sortByBucket(buckets: Int32Array, starts: Int32Array): Int32Array {
  for (let entry = 0; entry < buckets.length; entry++) {
    if (buckets[entry] !== LEFT_OUT) starts[buckets[entry]]++
  }
  let count = 0
  for (let bucket = 0; bucket < starts.length; bucket++) {
    count += starts[bucket]
    starts[bucket] = count
  }
  const entries = allocate(Int32Array, count)
  for (let entry = buckets.length - 1; entry >= 0; entry--) {
    if (buckets[entry] !== LEFT_OUT) entries[--starts[buckets[entry]]] = entry
  }
  return entries
}
