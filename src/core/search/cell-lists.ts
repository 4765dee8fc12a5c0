import { hashCoordinates } from '../hash/hashes.js'
import { mix } from '../hash/mix.js'
import { allocate, enlarge } from '../table/allocate.js'
import { allFinite, distance } from '../values/coordinates.js'
import { bucketOf, type Lattice, MOST_CELLS, rows, shiftFor } from './lattice.js'
import { NO_ENTRY } from './nearest-search.js'
import type { PointStore } from './store.js'

/** What stands for a count where a query would take more steps than it may. */
export const TOO_MANY = -1
/** At least. It is above a half, so a link takes one bit more than a bucket's number. */
const BUCKETS_PER_ENTRY = 0.75

/** The entries that the latest `gather` found. */
export const gathered: Int32Array = new Int32Array(MOST_CELLS + 2)
const takenBuckets = new Int32Array(MOST_CELLS)
const takenHeads = new Int32Array(MOST_CELLS)

/**
 * Points filed by cell in linked lists, where they come and go in O(1). A link is an entry plus one.
 * A bucket, and each point in its list, holds a word: the next link and, in the bits left over, the
 * marks of all cells from there on. So a lookup seldom touches a point of another cell. 0 ends a list.
 */
export class CellLists {
  size = 0
  /** How many points the latest `earliest` met. */
  met = 0
  readonly #points: PointStore
  readonly #lattice: Lattice
  readonly #shift: number
  readonly #linkMask: number
  readonly #heads: Int32Array
  /** By link: the word that follows it. */
  #next: Int32Array
  /** By link: the one before it, or `~bucket` for the first. The first removal makes it. */
  #previous: Int32Array | undefined

  constructor(points: PointStore, lattice: Lattice) {
    this.#points = points
    this.#lattice = lattice
    this.#shift = shiftFor(BUCKETS_PER_ENTRY * points.capacity)
    this.#linkMask = -1 >>> (this.#shift - 1)
    this.#heads = allocate(Int32Array, 1 << (32 - this.#shift))
    this.#next = allocate(Int32Array, points.capacity + 1)
  }

  /** Makes room for the store's new capacity, or returns false if that wants more buckets. */
  grow(): boolean {
    const { capacity } = this.#points
    if (BUCKETS_PER_ENTRY * capacity > this.#heads.length) return false
    this.#next = enlarge(this.#next, capacity + 1)
    this.#previous &&= enlarge(this.#previous, capacity + 1)
    return true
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
    const word = this.#next[entry + 1]
    const previous = this.#previous[entry + 1]
    if (previous > 0) this.#next[previous] = word
    else this.#heads[~previous] = word
    this.#previous[word & this.#linkMask] = previous
    this.size--
  }

  /**
   * The lowest entry within `tolerance` of the point at `source[at]`, in the cells that the lattice
   * has just covered, or `NO_ENTRY`. Returns `TOO_MANY` on meeting more than `limit` points.
   */
  earliest(source: Float64Array, at: number, tolerance: number, limit: number): number {
    const { coordinates, dimensions } = this.#points
    const { rowCount, firstColumn, columnCount } = this.#lattice
    const heads = this.#heads
    const next = this.#next
    const linkMask = this.#linkMask
    let earliest = NO_ENTRY
    let met = 0
    for (let i = 0; i < rowCount; i++) {
      for (let step = 0; step < columnCount; step++) {
        const column = (firstColumn + step) | 0
        const marks = mix(rows[i], column) & ~linkMask
        let word = heads[bucketOf(rows[i], column, this.#shift)]
        while (mayLeadTo(word, marks)) {
          const entry = (word & linkMask) - 1
          word = next[entry + 1]
          if (++met > limit) return TOO_MANY
          if (entry > earliest) continue
          if (distance(coordinates, entry * dimensions, source, at, dimensions) <= tolerance)
            earliest = entry
        }
      }
    }
    this.met = met
    return earliest
  }

  /** The entries that might equal a point that is not finite. */
  sharingHashWith(source: Float64Array, at: number): number[] {
    const entries: number[] = []
    let link = this.#heads[this.#bucketByHash(source, at)] & this.#linkMask
    for (; link !== 0; link = this.#next[link] & this.#linkMask) entries.push(link - 1)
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
      const link = next[gathered[i] + 1] & this.#linkMask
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
        if (!mayLeadTo(head, mix(rows[i], column) & ~linkMask)) continue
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
    this.#heads[bucket] = ((head | marks) & ~this.#linkMask) | link
    this.#next[link] = head
    this.size++
    if (!this.#previous) return
    this.#previous[head & this.#linkMask] = link
    this.#previous[link] = ~bucket
  }

  #linkBackwards(): Int32Array {
    const previous = allocate(Int32Array, this.#next.length)
    for (let bucket = 0; bucket < this.#heads.length; bucket++) {
      let before = ~bucket
      for (
        let link = this.#heads[bucket] & this.#linkMask;
        link !== 0;
        link = this.#next[link] & this.#linkMask
      ) {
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

/** Whether the list that starts with `word` may hold a point of the cell with these marks. */
function mayLeadTo(word: number, marks: number): boolean {
  return (marks & ~word) === 0 && word !== 0
}
