import { hashCoordinates } from '../hash/hashes.js'
import { MAX_DIMENSIONS, sameCoordinates } from '../values/coordinates.js'
import { keyName } from '../values/keys.js'
import { type Point, pointAt, readPoint, requirePoint } from '../values/point.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { BATCH, candidate, prefetch } from './buckets.js'
import { Table } from './table.js'

const NO_COORDINATES = new Float64Array(0)
const scratch = new Float64Array(MAX_DIMENSIONS)
const batch = new Float64Array(4 * MAX_DIMENSIONS)
const batchHashes = new Int32Array(BATCH)

/** Points, as one run of coordinates after another in a `Float64Array`. */
export class PointTable extends Table<Point> {
  /** 0 until the first key settles it. */
  dimensions = 0
  coordinates: Float64Array = NO_COORDINATES

  constructor(dimensions: number) {
    super()
    this.dimensions = dimensions
  }

  find(key: unknown): number {
    const dimensions = readPoint(key, scratch)
    return dimensions === this.dimensions ? this.findAt(scratch, 0) : -1
  }

  insert(key: unknown, position?: number): number {
    const dimensions = readPoint(key, scratch)
    if (dimensions !== this.dimensions || dimensions === 0) {
      this.settle(requirePoint(keyName(position), key, scratch, this.dimensions), 1)
    }
    return this.insertAt(scratch, 0)
  }

  findAt(source: Float64Array, at: number): number {
    return this.probe(source, at, hashCoordinates(source, at, this.dimensions))
  }

  insertAt(source: Float64Array, at: number): number {
    return this.insertHashed(source, at, hashCoordinates(source, at, this.dimensions))
  }

  /** Inserts each point (all or none) and flags the new, or finds each and flags the present. */
  visitEach(points: FlatPoints, insert: boolean): Uint8Array {
    const { count, dimensions } = points
    const flags = new Uint8Array(count)
    if (count === 0) return flags
    if (insert) this.settle(dimensions, count)
    const step = Math.min(BATCH, Math.floor(batch.length / dimensions))
    for (let first = 0; first < count; first += step) {
      const length = Math.min(step, count - first)
      copyPoints(points, first, length, batch)
      for (let i = 0; i < length; i++) {
        batchHashes[i] = hashCoordinates(batch, i * dimensions, dimensions)
      }
      prefetch(this.buckets, batchHashes, length)
      for (let i = 0; i < length; i++) {
        const at = i * dimensions
        const hash = batchHashes[i]
        const { end } = this
        if (
          insert ? this.insertHashed(batch, at, hash) === end : this.probe(batch, at, hash) >= 0
        ) {
          flags[first + i] = 1
        }
      }
    }
    if (insert) this.trim()
    return flags
  }

  canonical(key: unknown, position?: number): Point {
    return pointAt(scratch, 0, requirePoint(keyName(position), key, scratch, this.dimensions))
  }

  keyAt(entry: number): Point {
    return pointAt(this.coordinates, entry * this.dimensions, this.dimensions)
  }

  toFloat64Array(): Float64Array {
    const flat = new Float64Array(this.size * this.dimensions)
    this.copyLive(this.coordinates, this.dimensions, flat)
    return flat
  }

  spawn(): PointTable {
    return new PointTable(this.dimensions)
  }

  isLike(other: Table<unknown>): boolean {
    return other instanceof PointTable && other.dimensions === this.dimensions
  }

  findFrom(other: PointTable, entry: number): number {
    return this.findAt(other.coordinates, entry * this.dimensions)
  }

  insertFrom(other: PointTable, entry: number): number {
    return this.insertAt(other.coordinates, entry * this.dimensions)
  }

  protected hashAt(entry: number): number {
    return hashCoordinates(this.coordinates, entry * this.dimensions, this.dimensions)
  }

  protected packKeys(capacity: number): void {
    this.coordinates = this.packColumn(this.coordinates, this.dimensions, capacity)
  }

  /** Makes room for `count` points. The first call also fixes the dimensions, unless it fails. */
  private settle(dimensions: number, count: number): void {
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

  private probe(source: Float64Array, at: number, hash: number): number {
    const { buckets, coordinates, dimensions } = this
    const mask = buckets.length - 1
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const bucket = buckets[slot]
      if (bucket === 0) return ~slot
      const entry = candidate(bucket, hash, mask)
      if (entry >= 0 && sameCoordinates(coordinates, entry * dimensions, source, at, dimensions)) {
        return entry
      }
    }
  }

  private insertHashed(source: Float64Array, at: number, hash: number): number {
    const found = this.probe(source, at, hash)
    if (found >= 0) return found
    const entry = this.append(~found, hash)
    const { coordinates, dimensions } = this
    for (let axis = 0; axis < dimensions; axis++) {
      coordinates[entry * dimensions + axis] = source[at + axis]
    }
    return entry
  }
}
