import { everyEntry } from '../table/algebra.js'
import { EntryIterator } from '../table/cursor.js'
import type { Table } from '../table/table.js'
import { type Inspect, type InspectOptions, inspectCollection } from '../values/inspect.js'
import { COLLECTION } from '../values/kinds.js'

/** What every set and map takes. */
export interface CollectionOptions {
  /** How many keys to make room for at once. It saves time and memory, and is no limit. */
  capacity?: number | undefined
}

/**
 * What sets and maps share. `Key` is the key as it is yielded, and `KeyLike` any spelling of one.
 * Costs are averages, and count hashing or comparing one key as O(1).
 */
export abstract class Collection<KeyLike, Key, Self> {
  /** @internal */
  declare table: Table<Key>

  /** @internal */
  constructor(table: Table<Key>) {
    this.table = table
  }

  /** The name of the class. */
  abstract get [Symbol.toStringTag](): string
  abstract get [Symbol.iterator](): () => IterableIterator<unknown>
  /** @internal A collection of this class around `table`. */
  abstract wrap(table: Table<Key>): Self

  /** The number of keys. O(1). */
  get size(): number {
    return this.table.size
  }

  /** Whether an equal key is present. O(1). */
  has(key: KeyLike): boolean {
    return this.table.find(key) >= 0
  }

  /** Removes a key, and says whether it was there. The rest keep their order. Amortised O(1). */
  delete(key: KeyLike): boolean {
    const entry = this.table.find(key)
    if (entry < 0) return false
    this.table.remove(entry)
    return true
  }

  /** Removes every key and frees the storage. O(1). */
  clear(): void {
    this.table.clear()
  }

  /** The keys in insertion order. Like every iterator here, it follows changes as a `Set`'s does. */
  keys(): IterableIterator<Key> {
    const { table } = this
    return new EntryIterator(table, (entry) => table.keyAt(entry))
  }

  /** A shallow copy with the same options and order. O(n). */
  clone(): Self {
    return this.wrap(this.table.clone())
  }

  /** Whether `other` is of this class and has equal content, in any order. O(n). */
  equals(other: unknown): boolean {
    if (!(other instanceof Collection) || other[COLLECTION] !== this[COLLECTION]) return false
    const ours = this.table
    const theirs: Table<Key> = other.table
    if (ours.size !== theirs.size) return false
    const isLike = ours.isLike(theirs)
    return everyEntry(theirs, (entry) => {
      const found = isLike ? ours.findFrom(theirs, entry) : ours.findMutual(theirs, entry)
      return found >= 0 && this.sameValue(ours.values?.[found], theirs.values?.[entry])
    })
  }

  /** @internal Maps compare their values here; sets have none. */
  sameValue(_ours: unknown, _theirs: unknown): boolean {
    return true
  }

  /** @internal */
  get [COLLECTION](): string {
    return this[Symbol.toStringTag]
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number | null,
    options: InspectOptions,
    inspect: Inspect,
  ): string {
    return inspectCollection(this, depth, options, inspect)
  }
}
