import { MAX_DIMENSIONS } from '../values/coordinates.js'
import { keyName } from '../values/keys.js'
import type { Matching } from '../values/matching.js'
import { Point, pointAt } from '../values/point.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import {
  copyCoordinates,
  notAPoint,
  readPoint,
  requirePoint,
  wrongDimensions,
} from '../values/spellings.js'
import { BATCH } from './buckets.js'
import { Table } from './table.js'

const scratch = new Float64Array(MAX_DIMENSIONS)
const batch = new Float64Array(4 * MAX_DIMENSIONS)

/**
 * What tables of points share, however their keys match: reading keys, and settling the dimensions.
 * Below this class a point is a run of coordinates at `source[at]`, which V8 need not box.
 */
export abstract class PointKeys extends Table<Point> {
  /** 0 until the first key settles it. */
  dimensions = 0
  readonly matching: Matching

  constructor(dimensions: number, matching: Matching) {
    super()
    this.dimensions = dimensions
    this.matching = matching
  }

  abstract findAt(source: Float64Array, at: number): number
  abstract insertAt(source: Float64Array, at: number, value?: unknown): number
  /** Copies an entry's coordinates to `out[to]`. A hole still has them. */
  abstract readAt(entry: number, out: Float64Array, to: number): void

  /** Warms the cache for the first `count` points of `source`, which are about to be looked up. */
  protected expect(_source: Float64Array, _count: number): void {}

  find(key: unknown): number {
    return readPoint(key, scratch) === this.dimensions && this.size > 0
      ? this.findAt(scratch, 0)
      : -1
  }

  insert(key: unknown, value?: unknown, position?: number): number {
    const dimensions = readPoint(key, scratch)
    if (dimensions === 0) throw notAPoint(keyName(position), key)
    if (dimensions !== this.dimensions) {
      if (this.dimensions > 0) throw wrongDimensions(keyName(position), this.dimensions, dimensions)
      this.settle(dimensions, 1)
    }
    return this.insertAt(scratch, 0, value)
  }

  /** 1 for each point that is present. */
  findEach(points: FlatPoints): Uint8Array {
    const flags = new Uint8Array(points.count)
    const { dimensions } = this
    if (points.dimensions !== dimensions || this.size === 0) return flags
    this.inBatches(points, (first, count) => {
      for (let i = 0; i < count; i++) {
        flags[first + i] = Number(this.findAt(batch, i * dimensions) >= 0)
      }
    })
    return flags
  }

  /** Inserts all the points or none, and gives 1 for each that was new. */
  insertEach(points: FlatPoints): Uint8Array {
    const flags = new Uint8Array(points.count)
    const { dimensions } = points
    if (points.count === 0) return flags
    this.settle(dimensions, points.count)
    this.inBatches(points, (first, count) => {
      for (let i = 0; i < count; i++) {
        const { size } = this
        this.insertAt(batch, i * dimensions)
        flags[first + i] = this.size - size
      }
    })
    this.refund(points.count)
    return flags
  }

  hold(key: unknown, position?: number): unknown {
    if (key instanceof Point && key.dimensions === this.dimensions) return key
    return copyCoordinates(keyName(position), key, this.dimensions)
  }

  canonical(key: unknown): Point {
    return pointAt(scratch, 0, requirePoint('key', key, scratch, this.dimensions))
  }

  findFrom(other: PointKeys, entry: number): number {
    other.readAt(entry, scratch, 0)
    return this.findAt(scratch, 0)
  }

  insertFrom(other: PointKeys, entry: number): number {
    other.readAt(entry, scratch, 0)
    return this.insertAt(scratch, 0)
  }

  findMutual(key: Point): number {
    const entry = this.find(key)
    return entry >= 0 && this.keyAt(entry).equals(key) ? entry : -1
  }

  toFloat64Array(): Float64Array {
    const { dimensions } = this
    const flat = new Float64Array(this.size * dimensions)
    for (let entry = this.first, to = 0; entry < this.end; entry = this.nextLive(entry + 1)) {
      this.readAt(entry, flat, to++ * dimensions)
    }
    return flat
  }

  /** Makes room for `count` points. The first call also fixes the dimensions, unless it fails. */
  private settle(dimensions: number, count: number): void {
    const before = this.dimensions
    this.dimensions = dimensions
    try {
      // Room that was reserved before the dimensions were known has no coordinates yet.
      if (before === 0 && this.capacity > 0) this.packKeys(this, this.capacity)
      this.makeRoom(count)
    } catch (error) {
      this.dimensions = before
      throw error
    }
  }

  private inBatches(points: FlatPoints, visit: (first: number, count: number) => void): void {
    const step = Math.min(BATCH, Math.floor(batch.length / points.dimensions))
    for (let first = 0; first < points.count; first += step) {
      const count = Math.min(step, points.count - first)
      copyPoints(points, first, count, batch)
      this.expect(batch, count)
      visit(first, count)
    }
  }
}
