import type { HashTable } from '../table/hash-table.js'
import type { Sealed } from '../values/sealed.js'
import { TABLE, WRAP } from './collection.js'
import { type HashOptions, hashTable } from './hash-options.js'
import { groupInto, KeyedMap, setAll } from './keyed-map.js'

type Entries<K, V> = Iterable<readonly [K, V]>

class HashMapBase<K, V> extends KeyedMap<K, K, V, HashMap<K, V>> {
  /** @internal */
  declare readonly [TABLE]: Sealed<HashTable<K>>

  constructor(entries?: Entries<K, V> | null, options?: HashOptions<K, unknown>) {
    super(hashTable(options))
    setAll(this, entries, HashMapBase.prototype.set)
  }

  static groupBy<Item, K, P = K>(
    items: Iterable<Item>,
    keyOf: (item: Item, index: number) => K,
    options?: HashOptions<K, P>,
  ): HashMap<K, Item[]> {
    return groupInto(new HashMap<K, Item[]>(null, options as never), items, keyOf)
  }

  /**
   * Hashes every key again, which is needed after keys have been changed in place. If several keys
   * are now equal, the first stays, with its value. Returns how many entries were dropped. The
   * order is kept. O(n).
   */
  rehash(): number {
    return this[TABLE].content.rehash()
  }

  /** Returns the entries in an array, in order. O(n). */
  toJSON(): [K, V][] {
    return [...this]
  }

  /** `'HashMap'` */
  get [Symbol.toStringTag](): string {
    return 'HashMap'
  }

  /** @internal */
  [WRAP](table: HashTable<K>): HashMap<K, V> {
    return new HashMap<K, V>(null, table)
  }
}

/**
 * A map whose keys are any values, which it compares by structure, as {@link valueEquals} does. It
 * holds its keys by reference, so do not change a key while it is in the map.
 *
 * @example
 * ```ts
 * new HashMap([[{ row: 1, seat: 'A' }, 'taken']]).get({ row: 1, seat: 'A' }) // 'taken'
 * ```
 */
export interface HashMap<K, V> extends HashMapBase<K, V> {}

/** Makes a map whose keys are any values, compared by structure. Sets `entries` in order. O(n). */
export const HashMap: {
  // The overloads give `hash` and `equals` the type that `by` returns.
  new <K, V, P = unknown>(
    entries: Entries<K, V> | null | undefined,
    options: HashOptions<K, P> & { by: (key: K) => P },
  ): HashMap<K, V>
  new <K, V>(entries?: Entries<K, V> | null, options?: HashOptions<K>): HashMap<K, V>
  /** Groups items by any key. Groups, and the items in each, are in first-seen order. O(n). */
  groupBy: typeof HashMapBase.groupBy
} = class<K, V> extends HashMapBase<K, V> {}
