import { PointMap } from '../core/collections/point-map.js'
import { refuseOnePoint } from '../core/collections/point-operands.js'
import type { PointOptions } from '../core/collections/point-options.js'
import { PointSet } from '../core/collections/point-set.js'
import type { NumberArray } from '../core/values/arrays.js'
import type { VertexAttribute } from '../core/values/attributes.js'
import { checkOptions } from '../core/values/checks.js'
import { flagEach } from '../core/values/keys.js'
import type { Point, PointLike } from '../core/values/point.js'
import {
  checkDimensions,
  checkPointIterable,
  isFlat,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
} from '../core/values/points.js'
import { checkExact, PointSpace, readOption } from './key-spaces.js'
import { type Persistent, stateOf } from './persistent.js'
import { PersistentMap } from './persistent-map.js'
import { PersistentSet } from './persistent-set.js'

function pointSpace(options: PointOptions | undefined): PointSpace {
  return new PointSpace(checkDimensions(readOption(options, 'dimensions')))
}

/**
 * A persistent `PointSet`. Each change returns a new set, and leaves the old one as it was.
 *
 * @example
 * ```ts
 * const before = new ImmutablePointSet([[1, 2]])
 * const after = before.add([3, 4]) // before.size is still 1
 * ```
 */
export class ImmutablePointSet extends PersistentSet<
  PointLike,
  Point,
  NumberArray | readonly number[] | VertexAttribute
> {
  /** Makes a persistent set of points, compared by coordinates. Adds them in order. O(n log n). */
  constructor(points?: Iterable<PointLike> | null, options?: PointOptions) {
    super(pointSpace(options), points)
  }

  /**
   * Makes a set of the distinct points of an iterable or a flat array, in first-seen order. O(n log
   * n).
   */
  static from(points: Points | VertexAttribute, layout?: Layout): ImmutablePointSet {
    const distinct = PointSet.from(points, checkExact(layout))
    return new ImmutablePointSet(distinct, { dimensions: distinct.dimensions })
  }

  /** Coordinates per key. It is `undefined` until the option or the first key sets it. */
  get dimensions(): number | undefined {
    return spaceOf(this).dimensions || undefined
  }

  /**
   * Returns the set with these points added in order. Reads them as `PointSet.addEach` does. O(m
   * log n).
   */
  addEach(points: Points | VertexAttribute, layout?: Layout): this {
    return this.union(spaceOf(this).readMany('points', points, layout))
  }

  /** Returns 1 where a point is present. Reads them as `PointSet.hasEach` does. O(m log n). */
  hasEach(points: Points | VertexAttribute, layout?: Layout): Uint8Array {
    checkOptions(layout, LAYOUT_OPTIONS)
    refuseOnePoint('points', points)
    const keys = isFlat(points)
      ? spaceOf(this).readMany('points', points, layout)
      : checkPointIterable('points', points)
    return flagEach(keys, (key) => this.has(key))
  }

  /** The coordinates, flat and packed, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return flatten(this.keys())
  }

  /** The keys as arrays, in order. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): number[][] {
    return Array.from(this, (key) => key.toJSON())
  }

  /** `'ImmutablePointSet'` */
  get [Symbol.toStringTag](): string {
    return 'ImmutablePointSet'
  }
}

/**
 * A persistent `PointMap`. Each change returns a new map, and leaves the old one as it was.
 *
 * @example
 * ```ts
 * const before = new ImmutablePointMap([[[1, 2], 'tree']])
 * const after = before.set([1, 2], 'stump') // before.get([1, 2]) is still 'tree'
 * ```
 */
export class ImmutablePointMap<V> extends PersistentMap<PointLike, Point, V> {
  /** Makes a persistent map whose keys are points. Sets `entries` in order. O(n log n). */
  constructor(entries?: Iterable<readonly [PointLike, V]> | null, options?: PointOptions) {
    super(pointSpace(options), entries)
  }

  /** Groups items by a point. Groups, and the items in each, are in first-seen order. O(n log n). */
  static groupBy<Item>(
    items: Iterable<Item>,
    keyOf: (item: Item, index: number) => PointLike,
    options?: PointOptions,
  ): ImmutablePointMap<Item[]> {
    return new ImmutablePointMap(PointMap.groupBy(items, keyOf, checkExact(options)), options)
  }

  /** Coordinates per key. It is `undefined` until the option or the first key sets it. */
  get dimensions(): number | undefined {
    return spaceOf(this).dimensions || undefined
  }

  /** The keys' coordinates, flat and packed, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return flatten(this.keys())
  }

  /** The entries in order, with keys as arrays. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): [number[], V][] {
    return Array.from(this, ([key, value]) => [key.toJSON(), value])
  }

  /** `'ImmutablePointMap'` */
  get [Symbol.toStringTag](): string {
    return 'ImmutablePointMap'
  }
}

function flatten(points: Iterable<Point>): Float64Array {
  return readPoints('points', points, {}).array.slice() as Float64Array
}

function spaceOf(collection: Persistent<never, Point, unknown>): PointSpace {
  return stateOf(collection).space as PointSpace
}
