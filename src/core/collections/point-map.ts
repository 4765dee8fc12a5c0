import type { NearestOptions, RegionOptions } from '../search/queries.js'
import { entriesInBox, entriesWithin, nearestEntries } from '../search/table-queries.js'
import type { PointKeys } from '../table/point-keys.js'
import { optionsOf } from '../values/matching.js'
import type { Point, PointLike } from '../values/point.js'
import { WRAP } from './collection.js'
import { groupInto, KeyedMap, pairAt, setAll, valueAt } from './keyed-map.js'
import { type PointOptions, pointTable } from './point-options.js'

/** A map from points, keyed by their coordinates, which it copies in. It yields `Point`s. */
export class PointMap<V> extends KeyedMap<PointLike, Point, V, PointMap<V>> {
  readonly #table: PointKeys

  /** Sets `entries` in order. O(n). */
  constructor(entries?: Iterable<readonly [PointLike, V]> | null, options?: PointOptions) {
    const table = pointTable(options)
    super(table)
    this.#table = table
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

  override get(key: PointLike): V | undefined {
    const entry = this.#table.find(key)
    return entry < 0 ? undefined : valueAt(this.#table, entry)
  }

  override set(key: PointLike, value: V): this {
    const entry = this.#table.insert(key, value)
    ;(this.#table.values as V[])[entry] = value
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
    return this.#pairsAt(entriesWithin(this.#table, center, radius, options, callFilter))
  }

  /** The entries from `min` to `max` on every axis, in insertion order. Costs as `within` does. */
  inBox(
    min: PointLike,
    max: PointLike,
    options?: RegionOptions<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    return this.#pairsAt(entriesInBox(this.#table, min, max, options, callFilter))
  }

  /** The closest entries, nearest first, and ties in insertion order. Costs as `within` does. */
  nearest(
    position: PointLike,
    options?: NearestOptions<(value: V, key: Point) => unknown>,
  ): [Point, V][] {
    return this.#pairsAt(nearestEntries(this.#table, position, options, callFilter))
  }

  /** The keys' coordinates, flat and packed, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return this.#table.toFloat64Array()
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

  #pairsAt(entries: number[]): [Point, V][] {
    return entries.map((entry) => pairAt(this.#table, entry))
  }
}

function callFilter<V>(
  filter: (value: V, key: Point) => unknown,
  table: PointKeys,
  entry: number,
): unknown {
  return filter(valueAt(table, entry), table.keyAt(entry))
}
