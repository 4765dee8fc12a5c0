import { MAX_DIMENSIONS } from '../values/coordinates.js'
import { keyName } from '../values/keys.js'
import { refuseLooseCoordinates } from '../values/loose-arguments.js'
import type { Matching } from '../values/matching.js'
import { Point, pointAt } from '../values/point.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import {
  copyCoordinates,
  notAPoint,
  readPointFor,
  requirePoint,
  wrongDimensions,
} from '../values/spellings.js'
import type { Batch } from './batches.js'
import { Table } from './table.js'

/** A key that has just been read. No code of the user's runs while it is in use. */
export const scratchPoint: Float64Array = new Float64Array(MAX_DIMENSIONS)
/** The points of the batch that is being looked up. */
export const batch: Float64Array = new Float64Array(4 * MAX_DIMENSIONS)

/**
 * The base of the tables of points, however their keys match. It reads keys and fixes the
 * dimensions. Its subclasses take a point as the coordinates from `source[at]` on, so that V8 need
 * not box them.
 */
export abstract class PointKeys extends Table<Point> {
  /** 0 until an option or the first key sets it. */
  dimensions = 0
  readonly matching: Matching
  readonly ignoresZ: boolean

  constructor(dimensions: number, matching: Matching, ignoresZ: boolean) {
    super()
    this.dimensions = dimensions
    this.matching = matching
    this.ignoresZ = ignoresZ
  }

  abstract findAt(source: Float64Array, at: number): number
  abstract insertAt(source: Float64Array, at: number, value?: unknown): number
  /** Copies an entry's coordinates to `out[to]`. A hole still has them. */
  abstract readAt(entry: number, out: Float64Array, to: number): void

  /** Copies a key into `out`. Returns its dimensions, or 0 if it is no point. */
  protected read(key: unknown, out: Float64Array): number {
    return readPointFor(this.ignoresZ, key, out)
  }

  override checkArguments(method: string, key: unknown, second: unknown, third: unknown): void {
    refuseLooseCoordinates(method, key, second, third)
  }

  find(key: unknown): number {
    return this.read(key, scratchPoint) === this.dimensions && this.size > 0
      ? this.findAt(scratchPoint, 0)
      : -1
  }

  insert(key: unknown, value?: unknown, position?: number): number {
    const dimensions = this.read(key, scratchPoint)
    if (dimensions !== this.dimensions || dimensions === 0) this.admit(key, dimensions, position)
    return this.insertAt(scratchPoint, 0, value)
  }

  /** As `insert`, for a caller that does not need the entry. */
  add(key: unknown): void {
    this.insert(key)
  }

  batchOf(points: FlatPoints): Batch {
    return {
      table: this,
      count: points.count,
      makeRoom: () => points.count > 0 && this.settle(points.dimensions, points.count),
      lookUp: (first, limit, entries, inserts) => {
        const count = Math.min(limit, Math.floor(batch.length / points.dimensions))
        if (points.dimensions === this.dimensions && (inserts || this.size > 0)) {
          copyPoints(points, first, count, batch)
          this.lookUpBatch(count, entries, inserts)
        } else {
          entries.fill(-1)
        }
        return count
      },
    }
  }

  /** Finds or inserts the first `count` points of `batch`. */
  protected lookUpBatch(count: number, entries: Int32Array, inserts: boolean): void {
    for (let i = 0; i < count; i++) {
      const at = i * this.dimensions
      entries[i] = inserts ? this.insertAt(batch, at) : this.findAt(batch, at)
    }
  }

  /**
   * Handles a key that does not have the table's dimensions. The first key sets them; others throw.
   */
  protected admit(key: unknown, dimensions: number, position: number | undefined): void {
    if (dimensions === 0) {
      const error = notAPoint(keyName(position), key)
      const isFromFlatArray = typeof key === 'number' && position === 0 && !this.values
      throw isFromFlatArray
        ? new TypeError(`${error.message}; for a flat array, use PointSet.from`)
        : error
    }
    if (this.dimensions > 0) throw wrongDimensions(keyName(position), this.dimensions, dimensions)
    this.settle(dimensions, 1)
  }

  hold(key: unknown, position?: number): unknown {
    if (key instanceof Point && key.dimensions === this.dimensions) return key
    return copyCoordinates(keyName(position), key, this.dimensions, this.ignoresZ)
  }

  canonical(key: unknown): Point {
    return pointAt(
      scratchPoint,
      0,
      requirePoint('key', key, scratchPoint, this.dimensions, this.ignoresZ),
    )
  }

  findFrom(other: PointKeys, entry: number): number {
    other.readAt(entry, scratchPoint, 0)
    return this.findAt(scratchPoint, 0)
  }

  insertFrom(other: PointKeys, entry: number): number {
    other.readAt(entry, scratchPoint, 0)
    return this.insertAt(scratchPoint, 0)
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
      if (before === 0 && this.reserved > 0) this.packKeys(this, this.capacity, 0)
      this.makeRoom(count)
    } catch (error) {
      this.dimensions = before
      throw error
    }
  }
}
