import { hashCoordinates } from '../hash/hashes.js'
import { MAX_DIMENSIONS, sameCoordinates } from '../values/coordinates.js'
import { keyName } from '../values/keys.js'
import { type Point, pointAt, readPoint, requirePoint } from '../values/point.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { allocate } from './allocate.js'
import { BATCH, candidate, prefetch } from './buckets.js'
import { Table } from './table.js'

const PAGE_BITS = 12
const PAGE = 1 << PAGE_BITS

const scratch = new Float64Array(MAX_DIMENSIONS)
const batch = new Float64Array(4 * MAX_DIMENSIONS)
const batchHashes = new Int32Array(BATCH)

/** Points, as one run of coordinates after another. */
export class PointTable extends Table<Point> {
  /** 0 until the first key settles it. */
  dimensions = 0
  /** Growth adds pages and copies none that is full, since fresh memory costs more than probing. */
  private pages: Float64Array[] = []

  constructor(dimensions: number) {
    super()
    this.dimensions = dimensions
  }

  find(key: unknown): number {
    return readPoint(key, scratch) === this.dimensions ? this.visit(scratch, 0, false) : -1
  }

  insert(key: unknown, position?: number): number {
    const dimensions = readPoint(key, scratch)
    if (dimensions !== this.dimensions || dimensions === 0) {
      this.#settle(requirePoint(keyName(position), key, scratch, this.dimensions), 1)
    }
    return this.visit(scratch, 0, true)
  }

  /** The entry of the point at `source[at]`. If it has none: a new one with `insert`, else -1. */
  visit(source: Float64Array, at: number, insert: boolean): number {
    const { buckets, dimensions } = this
    const hash = hashCoordinates(source, at, dimensions)
    const mask = buckets.length - 1
    let slot = hash & mask
    for (; buckets[slot] !== 0; slot = (slot + 1) & mask) {
      const entry = candidate(buckets[slot], hash, mask)
      if (entry < 0) continue
      if (sameCoordinates(this.#pageOf(entry), this.#startOf(entry), source, at, dimensions))
        return entry
    }
    if (!insert) return -1
    const entry = this.append(slot, hash)
    this.#copy(source, at, this.#pageOf(entry), this.#startOf(entry))
    return entry
  }

  /** Inserts each point (all or none) and flags the new, or finds each and flags the present. */
  visitEach(points: FlatPoints, insert: boolean): Uint8Array {
    const { count, dimensions } = points
    const flags = new Uint8Array(count)
    if (count === 0) return flags
    if (insert) this.#settle(dimensions, count)
    const step = Math.min(BATCH, Math.floor(batch.length / dimensions))
    for (let first = 0; first < count; first += step) {
      const length = Math.min(step, count - first)
      copyPoints(points, first, length, batch)
      for (let i = 0; i < length; i++)
        batchHashes[i] = hashCoordinates(batch, i * dimensions, dimensions)
      prefetch(this.buckets, batchHashes, length)
      for (let i = 0; i < length; i++) {
        const { end } = this
        const entry = this.visit(batch, i * dimensions, insert)
        flags[first + i] = +(insert ? entry === end : entry >= 0)
      }
    }
    if (insert) this.trim()
    return flags
  }

  canonical(key: unknown, position?: number): Point {
    return pointAt(scratch, 0, requirePoint(keyName(position), key, scratch, this.dimensions))
  }

  keyAt(entry: number): Point {
    return pointAt(this.#pageOf(entry), this.#startOf(entry), this.dimensions)
  }

  toFloat64Array(): Float64Array {
    const flat = new Float64Array(this.size * this.dimensions)
    for (let entry = this.first, to = 0; entry < this.end; entry++) {
      if (this.isLive(entry))
        this.#copy(this.#pageOf(entry), this.#startOf(entry), flat, to++ * this.dimensions)
    }
    return flat
  }

  spawn(): PointTable {
    return new PointTable(this.dimensions)
  }

  isLike(other: Table<unknown>): boolean {
    return other instanceof PointTable && other.dimensions === this.dimensions
  }

  findFrom(other: PointTable, entry: number): number {
    return this.visit(other.#pageOf(entry), other.#startOf(entry), false)
  }

  insertFrom(other: PointTable, entry: number): number {
    return this.visit(other.#pageOf(entry), other.#startOf(entry), true)
  }

  protected hashAt(entry: number): number {
    return hashCoordinates(this.#pageOf(entry), this.#startOf(entry), this.dimensions)
  }

  /** A full page with no holes is never written to again, so a clone shares it too. */
  protected packKeys(capacity: number): void {
    const pages = this.pages.slice(0, this.holes ? 0 : this.end >> PAGE_BITS)
    const shared = pages.length * PAGE
    for (let first = shared; first < capacity; first += PAGE) {
      pages.push(allocate(Float64Array, Math.min(PAGE, capacity - first) * this.dimensions))
    }
    for (let entry = shared, to = shared; entry < this.end; entry++) {
      if (!this.isLive(entry)) continue
      this.#copy(
        this.#pageOf(entry),
        this.#startOf(entry),
        pages[to >> PAGE_BITS],
        this.#startOf(to++),
      )
    }
    this.pages = pages
  }

  #pageOf(entry: number): Float64Array {
    return this.pages[entry >> PAGE_BITS]
  }

  #startOf(entry: number): number {
    return (entry & (PAGE - 1)) * this.dimensions
  }

  #copy(source: Float64Array, at: number, out: Float64Array, to: number): void {
    for (let axis = 0; axis < this.dimensions; axis++) out[to + axis] = source[at + axis]
  }

  /** Makes room for `count` points. The first call also fixes the dimensions, unless it fails. */
  #settle(dimensions: number, count: number): void {
    const before = this.dimensions
    this.dimensions = dimensions
    try {
      // Room that was reserved before the dimensions were known has no coordinates yet.
      if (before === 0 && this.capacity >= count) this.packKeys(this.capacity)
      this.makeRoom(count)
    } catch (error) {
      this.dimensions = before
      throw error
    }
  }
}
