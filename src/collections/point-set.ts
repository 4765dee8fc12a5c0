import type { PointTable } from '../table/point-table.js'
import { checkOptions, outOfRange } from '../values/checks.js'
import type { Point, PointLike } from '../values/point.js'
import {
  checkPointIterable,
  type FlatPoints,
  isFlat,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
} from '../values/points.js'
import { KeyedSet } from './keyed-set.js'
import { type PointOptions, pointTable } from './point-options.js'

/** A set of points, keyed by their coordinates, which it copies in. It yields `Point`s. */
export class PointSet extends KeyedSet<PointLike, Point, PointSet> {
  /** @internal */
  declare table: PointTable

  /** Adds `points` in order. O(n). For a flat array, use {@link PointSet.from}. */
  constructor(points?: Iterable<PointLike> | null, options?: PointOptions) {
    super(pointTable(options), points)
  }

  /** The distinct points of an iterable or a flat array, in first-seen order. O(n). */
  static from(points: Points, layout?: Layout): PointSet {
    const { dimensions } = checkOptions(layout, LAYOUT_OPTIONS)
    const set = new PointSet(null, { dimensions })
    set.addEach(points, layout)
    return set
  }

  /** Coordinates per key: `undefined` until an option or a key settles it, and then for good. */
  get dimensions(): number | undefined {
    return this.table.dimensions || undefined
  }

  /**
   * Adds the points in order, or none if the call fails. Returns 1 where a point was new. A flat
   * array is read with this set's dimensions, if it has them. O(m).
   */
  addEach(points: Points, layout?: Layout): Uint8Array {
    const flat = this.#read(points, layout)
    const { dimensions = flat.dimensions } = this
    if (flat.count > 0 && flat.dimensions !== dimensions) {
      throw outOfRange('dimensions', `${dimensions}, as in the set`, flat.dimensions)
    }
    return this.table.visitEach(flat, true)
  }

  /** Returns 1 where a point is present. Reads its arguments as `addEach` does. O(m). */
  hasEach(points: Points, layout?: Layout): Uint8Array {
    checkOptions(layout, LAYOUT_OPTIONS)
    if (!isFlat(points)) {
      return Uint8Array.from(checkPointIterable('points', points), (key) => Number(this.has(key)))
    }
    const flat = this.#read(points, layout)
    const fits = flat.dimensions === this.dimensions
    return fits ? this.table.visitEach(flat, false) : new Uint8Array(flat.count)
  }

  /** The coordinates, flat and packed, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return this.table.toFloat64Array()
  }

  /** The keys as arrays, in order. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): number[][] {
    return Array.from(this, (key) => key.toJSON())
  }

  /** `'PointSet'` */
  get [Symbol.toStringTag](): string {
    return 'PointSet'
  }

  /** @internal */
  wrap(table: PointTable): PointSet {
    return Object.assign(new PointSet(), { table })
  }

  #read(points: Points, layout: Layout | undefined): FlatPoints {
    const { dimensions = this.dimensions, stride, offset } = checkOptions(layout, LAYOUT_OPTIONS)
    return readPoints('points', points, { dimensions, stride, offset })
  }
}
