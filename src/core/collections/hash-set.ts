import type { HashTable } from '../table/hash-table.js'
import type { Sealed } from '../values/sealed.js'
import { TABLE, WRAP } from './collection.js'
import { type HashOptions, hashTable } from './hash-options.js'
import { addAll, KeyedSet } from './keyed-set.js'

class HashSetBase<K> extends KeyedSet<K, K, HashSet<K>> {
  /** @internal */
  declare readonly [TABLE]: Sealed<HashTable<K>>

  constructor(keys?: Iterable<K> | null, options?: HashOptions<K, unknown>) {
    super(hashTable(options))
    addAll(this, keys, HashSetBase.prototype.add)
  }

  /**
   * Hashes every key again, which is needed after keys have been changed in place. If several keys
   * are now equal, the first stays. Returns how many keys were dropped. The order is kept. O(n).
   */
  rehash(): number {
    return this[TABLE].content.rehash()
  }

  /** Returns the keys in an array, in order. O(n). */
  toJSON(): K[] {
    return [...this]
  }

  /** `'HashSet'` */
  get [Symbol.toStringTag](): string {
    return 'HashSet'
  }

  /** @internal */
  [WRAP](table: HashTable<K>): HashSet<K> {
    return new HashSet<K>(null, table)
  }
}

/**
 * A set of any values, which it compares by structure, as {@link valueEquals} does. It holds its
 * keys by reference, so do not change a key while it is in the set.
 *
 * @example
 * ```ts
 * new HashSet([{ a: 1, b: 2 }, { b: 2, a: 1 }]).size // 1
 * ```
 */
export interface HashSet<K> extends HashSetBase<K> {}

/** Makes a set of any values, compared by structure. Adds `keys` in order. O(n). */
export const HashSet: {
  // The overloads give `hash` and `equals` the type that `by` returns.
  new <K, P = unknown>(
    keys: Iterable<K> | null | undefined,
    options: HashOptions<K, P> & { by: (key: K) => P },
  ): HashSet<K>
  new <K>(keys?: Iterable<K> | null, options?: HashOptions<K>): HashSet<K>
} = class<K> extends HashSetBase<K> {}
