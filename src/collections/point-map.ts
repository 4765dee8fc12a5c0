import type { PointTable } from '../table/point-table.js'
import type { Point, PointLike } from '../values/point.js'
import { groupInto, KeyedMap } from './keyed-map.js'
import { type PointOptions, pointTable } from './point-options.js'

/** A map from points, keyed by their coordinates, which it copies in. It yields `Point`s. */
export class PointMap<V> extends KeyedMap<PointLike, Point, V, PointMap<V>> {
  /** @internal */
  declare table: PointTable

  /** Sets `entries` in order. O(n). */
  constructor(entries?: Iterable<readonly [PointLike, V]> | null, options?: PointOptions) {
    super(pointTable(options), entries)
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
    return this.table.dimensions || undefined
  }

  /** The keys' coordinates, flat and packed, in insertion order. O(n). */
  toFloat64Array(): Float64Array {
    return this.table.toFloat64Array()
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
  wrap(table: PointTable): PointMap<V> {
    return Object.assign(new PointMap<V>(), { table })
  }
}
