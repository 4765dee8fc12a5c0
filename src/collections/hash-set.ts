import type { HashTable } from '../table/hash-table.js'
import { type HashOptions, hashTable } from './hash-options.js'
import { KeyedSet } from './keyed-set.js'

class HashSet<K> extends KeyedSet<K, K, HashSet<K>> {
  /** @internal */
  declare table: HashTable<K>

  constructor(keys?: Iterable<K> | null, options?: HashOptions<K, unknown>) {
    super(hashTable(options), keys)
  }

  /** The stored key that equals `key`, or `undefined`. O(1). */
  get(key: K): K | undefined {
    const entry = this.table.find(key)
    return entry < 0 ? undefined : this.table.keyAt(entry)
  }

  /**
   * Projects and hashes every key again, after some have been changed in place. Of keys that are
   * now equal the first stays. Returns how many entries were merged away. Keeps the order. O(n).
   */
  rehash(): number {
    return this.table.rehash()
  }

  /** The keys, in order. O(n). */
  toJSON(): K[] {
    return [...this]
  }

  /** `'HashSet'` */
  get [Symbol.toStringTag](): string {
    return 'HashSet'
  }

  /** @internal */
  wrap(table: HashTable<K>): HashSet<K> {
    return Object.assign(new HashSet<K>(), { table })
  }
}

/** A set of any values, compared by structure as {@link valueEquals} does, and held by reference. */
interface PublicHashSet<K> extends HashSet<K> {}

/** Adds `keys` in order, in O(n). The overloads give `hash` and `equals` the type that `by` returns. */
const PublicHashSet: {
  new <K, P = unknown>(
    keys: Iterable<K> | null | undefined,
    options: HashOptions<K, P> & { by: (key: K) => P },
  ): PublicHashSet<K>
  new <K>(keys?: Iterable<K> | null, options?: HashOptions<K>): PublicHashSet<K>
} = HashSet

export { PublicHashSet as HashSet }
