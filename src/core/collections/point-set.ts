import type { NearestOptions, RegionOptions } from '../search/queries.js'
import { entriesInBox, entriesWithin, nearestEntries } from '../search/table-queries.js'
import * as batches from '../table/batches.js'
import type { PointKeys } from '../table/point-keys.js'
import { checkOptions } from '../values/checks.js'
import { flagEach } from '../values/keys.js'
import { MATCHING_OPTIONS, type MatchingOptions, optionsOf } from '../values/matching.js'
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
import { WRAP } from './collection.js'
import { addAll, KeyedSet } from './keyed-set.js'
import { type PointOptions, pointTable } from './point-options.js'

/** A set of points, keyed by their coordinates, which it copies in. It yields `Point`s. */
export class PointSet extends KeyedSet<PointLike, Point, PointSet> {
  readonly #table: PointKeys

  /** Adds `points` in order. O(n). For a flat array, use {@link PointSet.from}. */
  constructor(points?: Iterable<PointLike> | null, options?: PointOptions) {
    const table = pointTable(options)
    super(table)
    this.#table = table
    addAll(this, points, PointSet.prototype.add)
  }

  /** The points of an iterable or a flat array that match no earlier one, in order. O(n). */
  static from(points: Points, options?: Layout & MatchingOptions): PointSet {
    const { tolerance, voxel, dimensions, stride, offset } = checkOptions(options, [
      ...LAYOUT_OPTIONS,
      ...MATCHING_OPTIONS,
    ])
    const set = new PointSet(null, { dimensions, tolerance, voxel })
    set.addEach(points, { stride, offset })
    return set
  }

  /** Coordinates per key: `undefined` until an option or a key settles it, and then for good. */
  get dimensions(): number | undefined {
    return this.#table.dimensions || undefined
  }

  /** The option of that name: within this distance, a point stands for the earliest key. */
  get tolerance(): number | undefined {
    return optionsOf(this.#table.matching).tolerance
  }

  /** The option of that name: a point stands for the key in its cube of this size. */
  get voxel(): number | undefined {
    return optionsOf(this.#table.matching).voxel
  }

  // V8 inlines a call, and drops the caller's array, only where it has seen one kind of key.
  // So the busiest methods are repeated here.

  override has(key: PointLike): boolean {
    return this.#table.find(key) >= 0
  }

  override add(key: PointLike): this {
    this.#table.insert(key)
    return this
  }

  /**
   * Adds the points in order, or none if the call fails. Returns 1 where a point was new. A flat
   * array is read with this set's dimensions, if it has them. O(m).
   */
  addEach(points: Points, layout?: Layout): Uint8Array {
    return batches.addEach(this.#table, this.#read(points, layout))
  }

  /** Returns 1 where a point is present. Reads its arguments as `addEach` does. O(m). */
  hasEach(points: Points, layout?: Layout): Uint8Array {
    checkOptions(layout, LAYOUT_OPTIONS)
    if (!isFlat(points)) {
      return flagEach(checkPointIterable('points', points), (key) => this.has(key))
    }
    return batches.hasEach(this.#table, this.#read(points, layout))
  }

  /**
   * The keys at most `radius` from `center`, in insertion order. A query costs about the keys near
   * it, once the first has made the index in O(n). Keys that are not finite are never found.
   */
  within(
    center: PointLike,
    radius: number,
    options?: RegionOptions<(key: Point) => unknown>,
  ): Point[] {
    return this.#keysAt(entriesWithin(this.#table, center, radius, options, callFilter))
  }

  /** The keys from `min` to `max` on every axis, in insertion order. Costs as `within` does. */
  inBox(min: PointLike, max: PointLike, options?: RegionOptions<(key: Point) => unknown>): Point[] {
    return this.#keysAt(entriesInBox(this.#table, min, max, options, callFilter))
  }

  /** The closest keys, nearest first, and ties in insertion order. Costs as `within` does. */
  nearest(position: PointLike, options?: NearestOptions<(key: Point) => unknown>): Point[] {
    return this.#keysAt(nearestEntries(this.#table, position, options, callFilter))
  }

  /** The coordinates, flat and packed, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return this.#table.toFloat64Array()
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
  [WRAP](table: PointKeys): PointSet {
    return new PointSet(null, table)
  }

  #keysAt(entries: number[]): Point[] {
    return entries.map((entry) => this.#table.keyAt(entry))
  }

  #read(points: Points, layout: Layout | undefined): FlatPoints {
    const { dimensions = this.dimensions, stride, offset } = checkOptions(layout, LAYOUT_OPTIONS)
    return readPoints('points', points, { dimensions, stride, offset })
  }
}

function callFilter(filter: (key: Point) => unknown, table: PointKeys, entry: number): unknown {
  return filter(table.keyAt(entry))
}
