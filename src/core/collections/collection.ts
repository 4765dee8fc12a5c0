import { iterate } from '../table/cursor.js'
import type { Table } from '../table/table.js'
import {
  type Inspect,
  type InspectOptions,
  inspectCollection,
  showEntries,
} from '../values/inspect.js'
import type { LiveIterator } from '../values/keys.js'
import { COLLECTION } from '../values/kinds.js'

/** What every set and map takes. */
export interface CollectionOptions {
  /** How many keys to make room for at once. It saves time and memory, and is no limit. */
  capacity?: number | undefined
}

/** A method that makes a collection of the same class around a table. No subclass can name it. */
export const WRAP: unique symbol = Symbol('wrap')

/** A getter of the table. A private field would be slow here, where V8 sees six classes. */
export const TABLE: unique symbol = Symbol('table')

/** The table of a collection, or `undefined` for anything else, a second copy's collections too. */
export function tableOf(value: unknown): Table<unknown> | undefined {
  return value instanceof Collection ? value[TABLE] : undefined
}

/**
 * What sets and maps share. `Key` is the key as it is yielded, and `KeyLike` any spelling of one.
 * Costs are averages, and count hashing or comparing one key as O(1).
 */
export abstract class Collection<KeyLike, Key, Self> {
  /** @internal */
  constructor() {
    showEntries(this)
  }

  /** The number of keys. O(1). */
  abstract get size(): number
  /** The name of the class. */
  abstract get [Symbol.toStringTag](): string
  abstract get [Symbol.iterator](): () => IterableIterator<unknown>
  /** @internal */
  abstract get [TABLE](): Table<Key>
  /** @internal */
  abstract [WRAP](table: Table<Key>): Self

  /** Removes a key, and says whether it was there. The rest keep their order. Amortised O(1). */
  delete(key: KeyLike): boolean {
    const table = this[TABLE]
    const entry = table.find(key)
    if (entry < 0) return false
    table.remove(entry)
    return true
  }

  /** Removes every key and frees the storage. O(1). */
  clear(): void {
    this[TABLE].clear()
  }

  /** The keys in insertion order. Like every iterator here, it follows changes as a `Set`'s does. */
  keys(): LiveIterator<Key> {
    const table = this[TABLE]
    return iterate(table, (entry) => table.keyAt(entry))
  }

  /** A shallow copy with the same options and order. O(n). */
  clone(): Self {
    return this[WRAP](this[TABLE].clone())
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
