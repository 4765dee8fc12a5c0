import type { NearestOptions, RegionArgument } from '../search/queries.js'
import { entriesInBox, entriesWithin, nearestEntries } from '../search/table-queries.js'
import type { Operand } from '../table/algebra.js'
import * as batches from '../table/batches.js'
import type { PointKeys } from '../table/point-keys.js'
import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkOptions } from '../values/checks.js'
import { flagEach } from '../values/keys.js'
import { MATCHING_OPTIONS, type MatchingOptions } from '../values/matching.js'
import type { Point, PointLike } from '../values/point.js'
import {
  checkPointIterable,
  type FlatNumbers,
  isFlat,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
} from '../values/points.js'
import type { Sealed } from '../values/sealed.js'
import { TABLE, tableOf, WRAP } from './collection.js'
import { addAll, isFlatOperand, KeyedSet, type Needed, OPERAND } from './keyed-set.js'
import { type MatchingProperties, showMatching } from './matching-properties.js'
import {
  nearestMatches,
  readBatch,
  readKeyBatch,
  refuseOnePoint,
  tableOfFlat,
} from './point-operands.js'
import { type PointOptions, pointTable } from './point-options.js'

export interface PointSet extends MatchingProperties {}

/**
 * A set of points, which it compares by their coordinates. It copies each point, and yields
 * `Point`s.
 *
 * @example
 * ```ts
 * const seen = new PointSet([[1, 2, 3]])
 * seen.has({ x: 1, y: 2, z: 3 }) // true
 * ```
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `showMatching` defines the interface's members
export class PointSet extends KeyedSet<
  PointLike,
  Point,
  PointSet,
  NumberArray | readonly number[] | VertexAttribute
> {
  /** @internal */
  declare readonly [TABLE]: Sealed<PointKeys>

  static {
    showMatching(PointSet.prototype)
  }

  /** Makes a set of points, compared by coordinates. O(n). {@link PointSet.from} takes flat arrays. */
  constructor(points?: Iterable<PointLike> | null, options?: PointOptions) {
    super(pointTable(options))
    addAll(this, points, PointSet.prototype.add)
  }

  /**
   * Makes a set from a flat array, a three.js attribute or an iterable of points. O(n).
   *
   * @example
   * ```ts
   * PointSet.from(new Float32Array([0, 0, 0, 1, 1, 1, 0, 0, 0])).size // 2
   * ```
   */
  static from(
    points: Points | VertexAttribute,
    options?: Layout & MatchingOptions & Pick<PointOptions, 'ignoreZ'>,
  ): PointSet {
    const { tolerance, voxel, ignoreZ, dimensions, stride, offset } = checkOptions(options, [
      ...LAYOUT_OPTIONS,
      ...MATCHING_OPTIONS,
      'ignoreZ',
    ])
    const set = new PointSet(null, { dimensions, tolerance, voxel, ignoreZ })
    set.addEach(points, { stride, offset })
    return set
  }

  /**
   * The number of coordinates in a key. It is `undefined` until an option or the first key sets it.
   */
  get dimensions(): number | undefined {
    return this[TABLE].content.dimensions || undefined
  }

  // V8 inlines a method, and avoids allocating the caller's array, only if that method has seen one
  // kind of table. So the busiest methods are repeated here.

  override has(key: PointLike): boolean
  override has(key: PointLike, second: unknown = undefined, third?: unknown): boolean {
    if (second !== undefined) this[TABLE].content.checkArguments('has', key, second, third)
    return this[TABLE].content.find(key) >= 0
  }

  override add(key: PointLike): this {
    this[TABLE].content.add(key)
    return this
  }

  /**
   * Adds the points in order, or none if the call fails. Returns 1 where a point was new. A flat
   * array is read with this set's dimensions, if it has them. O(m).
   */
  addEach(points: Points | VertexAttribute, layout?: Layout): Uint8Array {
    return batches.addEach(readKeyBatch(this[TABLE].content, points, layout))
  }

  /** Returns 1 where a point is present. Reads its arguments as `addEach` does. O(m). */
  hasEach(points: Points | VertexAttribute, layout?: Layout): Uint8Array {
    checkOptions(layout, LAYOUT_OPTIONS)
    refuseOnePoint('points', points)
    if (!isFlat(points)) {
      return flagEach(checkPointIterable('points', points), (key) => this.has(key))
    }
    const table = this[TABLE].content
    return batches.hasEach(table.batchOf(readBatch(table, points, layout)))
  }

  /** Does what `addEach` does, and returns the position of each point in this set. */
  internEach(points: Points | VertexAttribute, layout?: Layout): Uint32Array {
    return batches.internEach(readKeyBatch(this[TABLE].content, points, layout))
  }

  /** Returns the position of each point in this set, or -1. Reads its arguments as `addEach` does. */
  indexOfEach(points: Points | VertexAttribute, layout?: Layout): Int32Array {
    return batches.indexOfEach(readKeyBatch(this[TABLE].content, points, layout))
  }

  /** Deletes the points in order, and returns 1 where one was removed. Reads as `addEach` does. */
  deleteEach(points: Points | VertexAttribute, layout?: Layout): Uint8Array {
    return batches.deleteEach(readKeyBatch(this[TABLE].content, points, layout))
  }

  /**
   * Returns the keys at most `radius` from `center`, in insertion order. The first query builds an
   * index in O(n). After that, a query costs about as much as the keys near it. Keys that are not
   * finite are never found.
   */
  within(
    center: PointLike,
    radius: number,
    options?: RegionArgument<(key: Point) => unknown>,
  ): Point[] {
    const table = this[TABLE].content
    return entriesWithin(table, center, radius, options, callFilter).map((entry) =>
      table.keyAt(entry),
    )
  }

  /**
   * Returns the keys from `min` to `max` on every axis, in insertion order. It costs the same as
   * `within`.
   */
  inBox(
    min: PointLike,
    max: PointLike,
    options?: RegionArgument<(key: Point) => unknown>,
  ): Point[] {
    const table = this[TABLE].content
    return entriesInBox(table, min, max, options, callFilter).map((entry) => table.keyAt(entry))
  }

  /**
   * Returns the closest keys, nearest first, with ties in insertion order. It costs the same as
   * `within`.
   */
  nearest(position: PointLike, options?: NearestOptions<(key: Point) => unknown>): Point[] {
    const table = this[TABLE].content
    return nearestEntries(table, position, options, callFilter).map((entry) => table.keyAt(entry))
  }

  /** Returns the coordinates of all keys in one flat array, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return this[TABLE].content.toFloat64Array()
  }

  /** Returns the keys as arrays, in order. NaN or an infinity throws a `RangeError`. O(n). */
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

  /** @internal */
  override [OPERAND](other: unknown, needed: Needed): Operand<Point> {
    const table = this[TABLE].content
    refuseOnePoint('other', other)
    // With `ignoreZ`, only the first x and y tell a flat array from a list, since a z may be anything.
    const firstPoint = table.ignoresZ && Array.isArray(other) ? other.slice(0, 2) : other
    if (isFlatOperand(firstPoint, table.dimensions || 3)) {
      return super[OPERAND](this[WRAP](tableOfFlat(table, other as FlatNumbers)), needed)
    }
    const matches = needed === 'matches' ? nearestMatches(table, tableOf(other)) : undefined
    return matches ?? super[OPERAND](other, needed)
  }
}

function callFilter(filter: (key: Point) => unknown, table: PointKeys, entry: number): unknown {
  return filter(table.keyAt(entry))
}
