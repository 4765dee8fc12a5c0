import { hashCoordinates } from '../hash/hashes.js'
import { mix } from '../hash/mix.js'
import { allocate, enlarge } from '../table/allocate.js'
import { allFinite, distance, reachOf } from '../values/coordinates.js'
import { GAVE_UP, offerEntries, type Search } from './candidates.js'
import { bucketOf, type CellBlock, cellOf, type Lattice, MOST_CELLS, shiftFor } from './lattice.js'
import type { PointStore } from './store.js'

/** The fewest buckets for each entry. Above a half, a link needs only one bit more than a bucket. */
const BUCKETS_PER_ENTRY = 0.75
/** A lookup in uncrowded cells seldom takes more steps than this, so it is not worth reporting. */
const USUAL_STEPS = 3

const candidates = new Int32Array(MOST_CELLS + 2)
const takenBuckets = new Int32Array(MOST_CELLS)
const takenHeads = new Int32Array(MOST_CELLS)
/** Prefetched values are written here, so that the compiler cannot skip reading them. */
const sink = new Float64Array(1)

/** What lists that serve lookups within a tolerance need to know of their planner. */
export interface Lookups {
  readonly tolerance: number
  /** Hears how many more steps a lookup took than narrower cells would have needed. */
  recordCrowding(extraSteps: number): void
}

/**
 * Points filed by cell in linked lists, where they can be added and removed in O(1).
 *
 *     heads[bucket] ──► next[link] ──► next[link] ──► 0
 *
 * Each arrow is a 32-bit word. Its low bits are a link, which is an entry plus one. Its high bits
 * are a Bloom filter of the cells that occur from there to the end of the list. Several cells can
 * share a bucket, and the filter lets a lookup stop without loading the points of the others.
 */
export class CellLists {
  size = 0
  readonly #points: PointStore
  readonly #lattice: Lattice
  readonly #lookups: Lookups | undefined
  readonly #shift: number
  readonly #linkMask: number
  readonly #heads: Int32Array
  /** By link: the word that follows it. */
  #next: Int32Array
  /** By link: the link before it, or `~bucket` for the first. It is made by the first removal. */
  #previous: Int32Array | undefined

  constructor(points: PointStore, lattice: Lattice, lookups?: Lookups) {
    this.#points = points
    this.#lattice = lattice
    this.#lookups = lookups
    this.#shift = shiftFor(BUCKETS_PER_ENTRY * points.capacity)
    this.#linkMask = -1 >>> (this.#shift - 1)
    this.#heads = allocate(Int32Array, 1 << (32 - this.#shift))
    this.#next = allocate(Int32Array, points.capacity + 1)
  }

  /** Makes room for the store's new capacity, or returns false if that needs more buckets. */
  grow(): boolean {
    const { capacity } = this.#points
    if (BUCKETS_PER_ENTRY * capacity > this.#heads.length) return false
    this.#next = enlarge(this.#next, capacity + 1)
    this.#previous &&= enlarge(this.#previous, capacity + 1)
    return true
  }

  /** A point that is not finite has no cell, and is filed by the hash of its coordinates. */
  add(entry: number): void {
    const { coordinates, dimensions } = this.#points
    const at = entry * dimensions
    if (allFinite(coordinates, at, dimensions)) {
      const row = this.#lattice.rowOf(coordinates, at)
      const column = this.#lattice.columnOf(coordinates, at)
      this.#link(entry + 1, this.#bucketOf(row, column), mix(row, column))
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
   * The earliest entry within the tolerance of the finite point at `source[at]`, or any such entry,
   * or -1. This is the busiest path, so it is written out for three axes and needs no `Search`.
   * It returns `GAVE_UP` for more axes, or if it would look at more than `limit` cells or points.
   */
  lookUp(source: Float64Array, at: number, anyWillDo: boolean, limit: number): number {
    const { axes, scales, strides } = this.#lattice
    const { tolerance } = this.#lookups as Lookups
    const reach = reachOf(tolerance)
    const x = source[at + axes[0]]
    const y = source[at + axes[1]]
    const z = source[at + axes[2]]
    const firstX = cellOf(x - reach, scales[0])
    const firstY = cellOf(y - reach, scales[1])
    const firstZ = cellOf(z - reach, scales[2])
    const spanX = cellOf(x + reach, scales[0]) - firstX + 1
    const spanY = cellOf(y + reach, scales[1]) - firstY + 1
    const spanZ = cellOf(z + reach, scales[2]) - firstZ + 1
    const cellCount = spanX * spanY * spanZ
    if (axes.length > 3 || !(cellCount <= limit)) return GAVE_UP

    const { coordinates, dimensions } = this.#points
    const linkMask = this.#linkMask
    let found = -1
    let looks = 0
    cells: for (let k = 0; k < spanZ; k++) {
      for (let j = 0; j < spanY; j++) {
        const row =
          (Math.imul((firstY | 0) + j, strides[1]) + Math.imul((firstZ | 0) + k, strides[2])) | 0
        for (let i = 0; i < spanX; i++) {
          const column = ((firstX | 0) + i) | 0
          const cellBits = mix(row, column) & ~linkMask
          let word = this.#heads[this.#bucketOf(row, column)]
          while (mayLeadTo(word, cellBits)) {
            const entry = (word & linkMask) - 1
            word = this.#next[entry + 1]
            if (++looks > limit) return GAVE_UP
            if (found >= 0 && entry > found) continue
            if (distance(coordinates, entry * dimensions, source, at, dimensions) <= tolerance) {
              found = entry
              if (anyWillDo) break cells
            }
          }
        }
      }
    }
    if (cellCount + looks > USUAL_STEPS) this.#reportCrowding(cellCount | 0, looks)
    return found
  }

  /**
   * Loads into the cache the bucket of each of the first `count` points of `source`, and the first
   * point in that bucket. The loops are short and separate, so that their cache misses overlap.
   */
  prefetch(source: Float64Array, count: number): void {
    const { coordinates, dimensions } = this.#points
    const lattice = this.#lattice
    for (let i = 0, at = 0; i < count; i++, at += dimensions) {
      takenBuckets[i] = this.#bucketOf(lattice.rowOf(source, at), lattice.columnOf(source, at))
    }
    for (let i = 0; i < count; i++) takenHeads[i] = this.#heads[takenBuckets[i]]
    let sum = 0
    for (let i = 0; i < count; i++) {
      const link = takenHeads[i] & this.#linkMask
      sum += this.#next[link] + coordinates[Math.max(link - 1, 0) * dimensions]
    }
    sink[0] = sum
  }

  /** The entries that might equal a point that is not finite. */
  sharingHashWith(source: Float64Array, at: number): number[] {
    const entries: number[] = []
    let link = this.#heads[this.#bucketByHash(source, at)] & this.#linkMask
    for (; link !== 0; link = this.#next[link] & this.#linkMask) entries.push(link - 1)
    return entries
  }

  /**
   * Offers each point of the block once, along with others that share its buckets. Returns how many
   * it offered, or `GAVE_UP` if they outnumber `limit`.
   */
  search(search: Search, block: CellBlock, limit: number): number {
    const next = this.#next
    let count = this.#collectHeads(block)
    // All lists advance together, with no branch on where each ends, so that cache misses overlap.
    for (let i = 0; i < count; i++) {
      if (count > limit) return GAVE_UP
      const link = next[candidates[i] + 1] & this.#linkMask
      candidates[count] = link - 1
      count += +(link !== 0)
    }
    offerEntries(search, this.#points, candidates, count)
    this.#reportCrowding(block.rowCount * block.columnCount, count)
    return count
  }

  /**
   * Puts the first entry of each of the block's lists in `candidates`, and returns how many there are.
   * Two cells may share a list, so each bucket is emptied when it is taken, and restored at the end.
   */
  #collectHeads({ rows, rowCount, firstColumn, columnCount }: CellBlock): number {
    const heads = this.#heads
    const linkMask = this.#linkMask
    let count = 0
    for (let i = 0; i < rowCount; i++) {
      for (let step = 0; step < columnCount; step++) {
        const column = (firstColumn + step) | 0
        const bucket = this.#bucketOf(rows[i], column)
        const head = heads[bucket]
        if (!mayLeadTo(head, mix(rows[i], column) & ~linkMask)) continue
        heads[bucket] = 0
        takenBuckets[count] = bucket
        takenHeads[count] = head
        candidates[count++] = (head & linkMask) - 1
      }
    }
    for (let i = 0; i < count; i++) heads[takenBuckets[i]] = takenHeads[i]
    return count
  }

  /** Narrower cells mean more cells to look at, which pays only above about two points to a cell. */
  #reportCrowding(cellCount: number, pointCount: number): void {
    this.#lookups?.recordCrowding(pointCount - 2 * cellCount)
  }

  #link(link: number, bucket: number, cellBits: number): void {
    const head = this.#heads[bucket]
    this.#heads[bucket] = ((head | cellBits) & ~this.#linkMask) | link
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
      let link = this.#heads[bucket] & this.#linkMask
      for (; link !== 0; link = this.#next[link] & this.#linkMask) {
        previous[link] = before
        before = link
      }
    }
    return previous
  }

  /**
   * Cells for lookups may be far narrower than the gaps between points. Evenly spaced points would
   * then land in a few buckets, so each run of 16 cells is hashed to a place of its own.
   */
  #bucketOf(row: number, column: number): number {
    const run = this.#lookups ? Math.imul(mix(row, column >> 4), 0x85ebca6b) : row
    return bucketOf(run, column, this.#shift)
  }

  #bucketByHash(source: Float64Array, at: number): number {
    return hashCoordinates(source, at, this.#points.dimensions) >>> this.#shift
  }
}

/** Whether the list that starts with `word` may hold a point of the cell with these filter bits. */
function mayLeadTo(word: number, cellBits: number): boolean {
  return (cellBits & ~word) === 0 && word !== 0
}
