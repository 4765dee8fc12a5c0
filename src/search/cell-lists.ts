import { hashCoordinates } from '../hash/hashes.js'
import { mix } from '../hash/mix.js'
import { allocate } from '../table/allocate.js'
import { allFinite } from '../values/coordinates.js'
import { bucketOf, type Lattice, MOST_CELLS, rows, shiftFor } from './lattice.js'
import type { PointStore } from './store.js'

/** What stands for a count where a query would take more steps than it may. */
export const TOO_MANY = -1

/** The entries that the latest `gather` found. */
export const gathered: Int32Array = new Int32Array(MOST_CELLS + 2)
const takenBuckets = new Int32Array(MOST_CELLS)
const takenHeads = new Int32Array(MOST_CELLS)

/**
 * Points filed by cell in linked lists, where they come and go in O(1). A link is an entry plus one,
 * and 0 ends a list. A bucket holds its first link and, in the bits left over, the marks of all cells
 * in its list, so that most lookups of an empty cell touch no point.
 */
export class CellLists {
  size = 0
  readonly capacity: number
  readonly #points: PointStore
  readonly #lattice: Lattice
  readonly #shift: number
  readonly #linkMask: number
  readonly #heads: Int32Array
  readonly #next: Int32Array
  /** By link: the one before it, or `~bucket` for the first. The first removal makes it. */
  #previous: Int32Array | undefined

  /** It has a bucket for each entry, and room for at least as many as the store has. */
  constructor(points: PointStore, lattice: Lattice) {
    this.#points = points
    this.#lattice = lattice
    this.#shift = shiftFor(points.capacity)
    this.capacity = 1 << (32 - this.#shift)
    this.#linkMask = (this.capacity - 1) | this.capacity
    this.#heads = allocate(Int32Array, this.capacity)
    this.#next = allocate(Int32Array, this.capacity + 1)
  }

  /** A point that is not finite is filed by its own hash, and leaves no mark. */
  add(entry: number): void {
    const { coordinates, dimensions } = this.#points
    const at = entry * dimensions
    if (allFinite(coordinates, at, dimensions)) {
      const row = this.#lattice.rowOf(coordinates, at)
      const column = this.#lattice.columnOf(coordinates, at)
      this.#link(entry + 1, bucketOf(row, column, this.#shift), mix(row, column))
    } else {
      this.#link(entry + 1, this.#bucketByHash(coordinates, at), 0)
    }
  }

  remove(entry: number): void {
    this.#previous ??= this.#linkBackwards()
    const next = this.#next[entry + 1]
    const previous = this.#previous[entry + 1]
    if (previous > 0) this.#next[previous] = next
    else this.#heads[~previous] = next && (this.#heads[~previous] & ~this.#linkMask) | next
    this.#previous[next] = previous
    this.size--
  }

  /** The entries that might equal a point that is not finite. */
  sharingHashWith(source: Float64Array, at: number): number[] {
    const entries: number[] = []
    let link = this.#heads[this.#bucketByHash(source, at)] & this.#linkMask
    for (; link !== 0; link = this.#next[link]) entries.push(link - 1)
    return entries
  }

  /**
   * Fills `gathered` with the entries of the cells that the lattice has just covered, each once, and
   * some strangers. Returns how many, or `TOO_MANY` if they outnumber `limit`.
   */
  gather(limit: number): number {
    const next = this.#next
    let count = this.#gatherHeads()
    // All lists are followed abreast and with no branch on their ends, so that cache misses overlap.
    for (let i = 0; i < count; i++) {
      if (count > limit) return TOO_MANY
      const link = next[gathered[i] + 1]
      gathered[count] = link - 1
      count += +(link !== 0)
    }
    return count
  }

  /** Two cells may share a bucket, so each is emptied as it is taken, and filled again after. */
  #gatherHeads(): number {
    const { rowCount, firstColumn, columnCount } = this.#lattice
    const heads = this.#heads
    const linkMask = this.#linkMask
    let count = 0
    for (let i = 0; i < rowCount; i++) {
      for (let step = 0; step < columnCount; step++) {
        const column = (firstColumn + step) | 0
        const bucket = bucketOf(rows[i], column, this.#shift)
        const head = heads[bucket]
        const missingMarks = mix(rows[i], column) & ~linkMask & ~head
        if (head === 0 || missingMarks !== 0) continue
        heads[bucket] = 0
        takenBuckets[count] = bucket
        takenHeads[count] = head
        gathered[count++] = (head & linkMask) - 1
      }
    }
    for (let i = 0; i < count; i++) heads[takenBuckets[i]] = takenHeads[i]
    return count
  }

  #link(link: number, bucket: number, marks: number): void {
    const head = this.#heads[bucket]
    const next = head & this.#linkMask
    this.#heads[bucket] = ((head | marks) & ~this.#linkMask) | link
    this.#next[link] = next
    this.size++
    if (!this.#previous) return
    this.#previous[next] = link
    this.#previous[link] = ~bucket
  }

  #linkBackwards(): Int32Array {
    const previous = allocate(Int32Array, this.#next.length)
    for (let bucket = 0; bucket < this.#heads.length; bucket++) {
      let before = ~bucket
      for (let link = this.#heads[bucket] & this.#linkMask; link !== 0; link = this.#next[link]) {
        previous[link] = before
        before = link
      }
    }
    return previous
  }

  #bucketByHash(source: Float64Array, at: number): number {
    return hashCoordinates(source, at, this.#points.dimensions) >>> this.#shift
  }
}
