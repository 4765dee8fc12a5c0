import type { NearestOptions, RegionArgument } from '../search/queries.js'
import { entriesInBox, entriesWithin, nearestEntries } from '../search/table-queries.js'
import type { PointKeys } from '../table/point-keys.js'
import { checkFunction } from '../values/checks.js'
import type { Point, PointLike } from '../values/point.js'
import type { Sealed } from '../values/sealed.js'
import { TABLE, WRAP } from './collection.js'
import { groupInto, KeyedMap, pairAt, setAll, valueAt } from './keyed-map.js'
import { type MatchingProperties, showMatching } from './matching-properties.js'
import { type PointOptions, pointTable } from './point-options.js'

// biome-ignore lint/correctness/noUnusedVariables: merging needs the type parameters of the class
export interface PointMap<V> extends MatchingProperties {}

/**
 * A map whose keys are points, which it compares by their coordinates. It copies each key, and
 * yields `Point`s.
 *
 * @example
 * ```ts
 * const names = new PointMap([[[0, 0], 'origin']])
 * names.get({ x: 0, y: 0 }) // 'origin'
 * ```
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `showMatching` defines the interface's members
export class PointMap<V> extends KeyedMap<PointLike, Point, V, PointMap<V>> {
  /** @internal */
  declare readonly [TABLE]: Sealed<PointKeys>

  static {
    showMatching(PointMap.prototype)
  }

  /** Makes a map whose keys are points, compared by coordinates. Sets `entries` in order. O(n). */
  constructor(entries?: Iterable<readonly [PointLike, V]> | null, options?: PointOptions) {
    super(pointTable(options))
    setAll(this, entries, PointMap.prototype.set)
  }

  /** Groups items by a point. Groups, and the items in each, are in first-seen order. O(n). */
  static groupBy<Item>(
    items: Iterable<Item>,
    keyOf: (item: Item, index: number) => PointLike,
    options?: PointOptions,
  ): PointMap<Item[]> {
    return groupInto(new PointMap<Item[]>(null, options), items, keyOf)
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

  override get(key: PointLike): V | undefined
  override get(key: PointLike, second: unknown = undefined, third?: unknown): V | undefined {
    if (second !== undefined) this[TABLE].content.checkArguments('get', key, second, third)
    const table = this[TABLE].content
    const entry = table.find(key)
    return entry < 0 ? undefined : valueAt(table, entry)
  }

  override set(key: PointLike, value: V): this {
    const table = this[TABLE].content
    const entry = table.insert(key, value)
    const values = table.values as V[]
    values[entry] = value
    return this
  }

  override update(key: PointLike, change: (value: V | undefined) => V): this {
    checkFunction('change', change)
    this[TABLE].content.update(key, change as (value: unknown) => unknown)
    return this
  }

  /**
   * Returns the entries at most `radius` from `center`, in insertion order. The first query builds
   * an index in O(n). After that, a query costs about as much as the keys near it. Keys that are
   * not finite are never found.
   */
  within(
    center: PointLike,
    radius: number,
    options?: RegionArgument<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    const table = this[TABLE].content
    return entriesWithin(table, center, radius, options, callFilter).map((entry) =>
      pairAt(table, entry),
    )
  }

  /**
   * Returns the entries from `min` to `max` on every axis, in insertion order. It costs the same as
   * `within`.
   */
  inBox(
    min: PointLike,
    max: PointLike,
    options?: RegionArgument<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    const table = this[TABLE].content
    return entriesInBox(table, min, max, options, callFilter).map((entry) => pairAt(table, entry))
  }

  /**
   * Returns the closest entries, nearest first, with ties in insertion order. It costs the same as
   * `within`.
   */
  nearest(
    position: PointLike,
    options?: NearestOptions<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    const table = this[TABLE].content
    return nearestEntries(table, position, options, callFilter).map((entry) => pairAt(table, entry))
  }

  /** Returns the coordinates of all keys in one flat array, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return this[TABLE].content.toFloat64Array()
  }

  /** Returns the entries, with keys as arrays. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): [number[], V][] {
    return Array.from(this, ([key, value]) => [key.toJSON(), value])
  }

  /** `'PointMap'` */
  get [Symbol.toStringTag](): string {
    return 'PointMap'
  }

  /** @internal */
  [WRAP](table: PointKeys): PointMap<V> {
    return new PointMap<V>(null, table)
  }
}

function callFilter<V>(
  filter: (value: V, key: Point) => unknown,
  table: PointKeys,
  entry: number,
): unknown {
  return filter(valueAt(table, entry), table.keyAt(entry))
}
