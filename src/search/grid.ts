import { hashCoordinates } from '../hash/hashes.js'
import { finish, mix, SEED } from '../hash/mix.js'
import { allocate } from '../table/allocate.js'
import { allFinite } from '../values/coordinates.js'
import type { CellShape } from './cell-shape.js'
import type { PointStore } from './store.js'

/** The most cells, and the most entries, that one `gather` can take. */
export const MOST_STEPS = 4096
/** What `gather` returns when it would take more steps than it may. */
export const TOO_MANY = -1
/** Ends a list. */
const NONE = -1
const MAX_LOAD = 0.75
/** Keeps the borders of cells clear of round numbers, where points tend to lie. */
const BORDER_SHIFT = 0.5541

/** The entries that the latest `gather` found. No user code runs while they are in use. */
export const gathered: Int32Array = new Int32Array(MOST_STEPS + 1)
const rows = new Int32Array(MOST_STEPS)
const visitedBuckets = new Int32Array(MOST_STEPS + 1)

/**
 * Files points by cell. There is no table of cells: a cell hashes straight to a bucket, whose list
 * may hold strangers too, and the distance decides. Cells along the first axis form a row, and take
 * buckets that lie side by side. A point that is not finite is filed by its own hash.
 */
export class Grid {
  readonly shape: CellShape
  /** How many cells the latest `gather` looked into. */
  cellsVisited = 0
  readonly #points: PointStore
  readonly #axes: Int32Array
  readonly #scale: number
  /** By bucket: the first entry of its list. */
  readonly #heads: Int32Array
  readonly #next: Int32Array
  /** By entry: the one before it, or `~bucket` for the first of a list. */
  readonly #previous: Int32Array

  /** Files every live point, and has room for as many as the store has. */
  constructor(points: PointStore, shape: CellShape) {
    const { capacity, holes, end } = points
    let buckets = 16
    while (buckets * MAX_LOAD < capacity) buckets *= 2
    this.shape = shape
    this.#points = points
    this.#axes = Int32Array.from(shape.axes)
    this.#scale = 1 / shape.width
    this.#heads = allocate(Int32Array, buckets).fill(NONE)
    this.#next = allocate(Int32Array, capacity)
    this.#previous = allocate(Int32Array, capacity)
    for (let entry = 0; entry < end; entry++) if (holes[entry] === 0) this.add(entry)
  }

  add(entry: number): void {
    const { coordinates, dimensions } = this.#points
    const bucket = this.#bucketOf(coordinates, entry * dimensions)
    const head = this.#heads[bucket]
    this.#next[entry] = head
    this.#previous[head === NONE ? entry : head] = entry
    this.#previous[entry] = ~bucket
    this.#heads[bucket] = entry
  }

  remove(entry: number): void {
    const next = this.#next[entry]
    const previous = this.#previous[entry]
    if (previous < 0) this.#heads[~previous] = next
    else this.#next[previous] = next
    if (next !== NONE) this.#previous[next] = previous
  }

  /** The lowest entry that `accepts` passes in the list where the point at `source[at]` belongs. */
  lowestBeside(source: Float64Array, at: number, accepts: (entry: number) => boolean): number {
    let lowest = NONE
    let entry = this.#heads[this.#bucketOf(source, at)]
    for (; entry !== NONE; entry = this.#next[entry]) {
      if ((lowest === NONE || entry < lowest) && accepts(entry)) lowest = entry
    }
    return lowest
  }

  /**
   * Fills `gathered` with every entry whose cell is within `reach` of the box from `low[at]` to
   * `high[at]`, each once, and some strangers. Returns how many, or `TOO_MANY` if they or the cells
   * outnumber `limit`.
   */
  gather(low: Float64Array, high: Float64Array, at: number, reach: number, limit: number): number {
    const axes = this.#axes
    const firstCell = this.#cellOf(low[at + axes[0]] - reach)
    const rowLength = this.#cellOf(high[at + axes[0]] + reach) - firstCell + 1
    // A span is NaN where cell numbers overflow, so each test is one that NaN fails.
    if (!(rowLength <= limit)) return TOO_MANY
    let rowCount = 1
    rows[0] = SEED
    for (let i = 1; i < axes.length; i++) {
      const first = this.#cellOf(low[at + axes[i]] - reach)
      const span = this.#cellOf(high[at + axes[i]] + reach) - first + 1
      if (!(span * rowCount * rowLength <= limit)) return TOO_MANY
      rowCount = extendRows(rowCount, first | 0, span | 0)
    }
    this.cellsVisited = rowCount * (rowLength | 0)
    return this.#followLists(this.#gatherHeads(rowCount, firstCell | 0, rowLength | 0), limit)
  }

  /** Two cells may share a bucket, so each is emptied as it is read, and filled again after. */
  #gatherHeads(rowCount: number, firstCell: number, rowLength: number): number {
    const heads = this.#heads
    const mask = heads.length - 1
    let count = 0
    for (let row = 0; row < rowCount; row++) {
      const firstBucket = (finish(rows[row]) + firstCell) | 0
      for (let step = 0; step < rowLength; step++) {
        const bucket = (firstBucket + step) & mask
        const head = heads[bucket]
        heads[bucket] = NONE
        visitedBuckets[count] = bucket
        gathered[count] = head
        count += isEntry(head)
      }
    }
    for (let i = 0; i < count; i++) heads[visitedBuckets[i]] = gathered[i]
    return count
  }

  /** Follows all lists abreast and with no branch on their ends, so that cache misses overlap. */
  #followLists(lists: number, limit: number): number {
    const next = this.#next
    let count = lists
    for (let i = 0; i < count; i++) {
      if (count > limit) return TOO_MANY
      const entry = next[gathered[i]]
      gathered[count] = entry
      count += isEntry(entry)
    }
    return count
  }

  /** Rounded, but never decreasing: the cells of a range's ends bracket those of all within it. */
  #cellOf(x: number): number {
    return Math.floor(x * this.#scale + BORDER_SHIFT)
  }

  #bucketOf(source: Float64Array, at: number): number {
    const { dimensions } = this.#points
    const axes = this.#axes
    const mask = this.#heads.length - 1
    if (!allFinite(source, at, dimensions)) return hashCoordinates(source, at, dimensions) & mask
    let row = SEED
    for (let i = 1; i < axes.length; i++) row = mix(row, this.#cellOf(source[at + axes[i]]) | 0)
    return (finish(row) + (this.#cellOf(source[at + axes[0]]) | 0)) & mask
  }
}

/** Turns each of `count` rows into `span` rows, one for each cell along one more axis. */
function extendRows(count: number, firstCell: number, span: number): number {
  for (let step = span - 1; step >= 0; step--) {
    for (let row = 0; row < count; row++) {
      rows[step * count + row] = mix(rows[row], (firstCell + step) | 0)
    }
  }
  return count * span
}

/** 1 for an entry and 0 for `NONE`, with no branch. */
function isEntry(link: number): number {
  return ~link >>> 31
}
