import type { NearestOptions, RegionOptions } from '../search/queries.js'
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

/** A map from points, keyed by their coordinates, which it copies in. It yields `Point`s. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `showMatching` defines the interface's members
export class PointMap<V> extends KeyedMap<PointLike, Point, V, PointMap<V>> {
  /** @internal */
  declare readonly [TABLE]: Sealed<PointKeys>

  static {
    showMatching(PointMap.prototype)
  }

  /** Sets `entries` in order. O(n). */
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

  /** Coordinates per key: `undefined` until an option or a key settles it, and then for good. */
  get dimensions(): number | undefined {
    return this[TABLE].content.dimensions || undefined
  }

  // V8 inlines a call, and drops the caller's array, only where it has seen one kind of key.
  // So the busiest methods are repeated here.

  override has(key: PointLike): boolean {
    return this[TABLE].content.find(key) >= 0
  }

  override get(key: PointLike): V | undefined {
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
   * The entries at most `radius` from `center`, in insertion order. A query costs about the keys
   * near it, once the first has made the index in O(n). Keys that are not finite are never found.
   */
  within(
    center: PointLike,
    radius: number,
    options?: RegionOptions<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    const table = this[TABLE].content
    return entriesWithin(table, center, radius, options, callFilter).map((entry) =>
      pairAt(table, entry),
    )
  }

  /** The entries from `min` to `max` on every axis, in insertion order. Costs as `within` does. */
  inBox(
    min: PointLike,
    max: PointLike,
    options?: RegionOptions<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    const table = this[TABLE].content
    return entriesInBox(table, min, max, options, callFilter).map((entry) => pairAt(table, entry))
  }

  /** The closest entries, nearest first, and ties in insertion order. Costs as `within` does. */
  nearest(
    position: PointLike,
    options?: NearestOptions<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    const table = this[TABLE].content
    return nearestEntries(table, position, options, callFilter).map((entry) => pairAt(table, entry))
  }

  /** The keys' coordinates, flat and packed, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return this[TABLE].content.toFloat64Array()
  }

  /** The entries in order, with keys as arrays. NaN or an infinity throws a `RangeError`. O(n). */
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
