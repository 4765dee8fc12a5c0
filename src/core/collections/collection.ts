import { iterate } from '../table/cursor.js'
import type { Table } from '../table/table.js'
import { checkNumber } from '../values/checks.js'
import { showEntries } from '../values/entries-property.js'
import { type Inspect, type InspectOptions, inspectCollection } from '../values/inspect.js'
import type { LiveIterator } from '../values/keys.js'
import { COLLECTION } from '../values/kinds.js'
import { Sealed } from '../values/sealed.js'

/** The options of every set and map. */
export interface CollectionOptions {
  /** How many keys to make room for at once. This saves time and memory, and is not a limit. */
  capacity?: number | undefined
}

/** The method that makes a collection of the same class around a table. No subclass can name it. */
export const WRAP: unique symbol = Symbol('wrap')

/** The own property that holds a collection's table. Every copy of this package names it alike. */
export const TABLE: unique symbol = Symbol.for('pointset.table')

/**
 * Returns the table of a collection of this copy of the package, and `undefined` for anything else.
 */
export function tableOf(value: unknown): Table<unknown> | undefined {
  return value instanceof Collection ? value[TABLE].content : undefined
}

/**
 * What sets and maps have in common. `Key` is a key as iteration yields it, and `KeyLike` is a key
 * in any form that the collection accepts. Costs are averages, and count hashing or comparing one
 * key as O(1).
 */
export abstract class Collection<KeyLike, Key, Self> {
  /** @internal */
  declare readonly [TABLE]: Sealed<Table<Key>>

  /** @internal */
  constructor(table: Table<Key>) {
    this[TABLE] = new Sealed(table)
    showEntries(this)
  }

  /** The number of keys. O(1). */
  abstract get size(): number
  /** The name of the class. */
  abstract get [Symbol.toStringTag](): string
  abstract get [Symbol.iterator](): () => IterableIterator<unknown>
  /** @internal */
  abstract [WRAP](table: Table<Key>): Self

  /**
   * Removes a key, and returns whether it was there. Other keys keep their order. Amortised O(1).
   */
  delete(key: KeyLike): boolean
  delete(key: KeyLike, second: unknown = undefined, third?: unknown): boolean {
    if (second !== undefined) this[TABLE].content.checkArguments('delete', key, second, third)
    const table = this[TABLE].content
    const entry = table.find(key)
    if (entry < 0) return false
    table.remove(entry)
    return true
  }

  /**
   * Returns the position of a key in iteration order, or -1 if it is absent. Deleting a key moves
   * every later one down by one, as in an array. O(1) until a key has been deleted, then amortised
   * O(log n).
   */
  indexOf(key: KeyLike): number {
    const table = this[TABLE].content
    return table.positionOf(table.find(key))
  }

  /** Removes every key and frees the storage. O(1). */
  clear(): void {
    this[TABLE].content.clear()
  }

  /**
   * Yields the keys in insertion order. Like a `Set`'s iterator, it sees changes made meanwhile.
   */
  keys(): LiveIterator<Key> {
    const table = this[TABLE].content
    return iterate(table, (entry) => table.keyAt(entry))
  }

  /** Returns a shallow copy with the same options and order. O(n). */
  clone(): Self {
    return this[WRAP](this[TABLE].content.clone())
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

/** The entry at a position that is counted as `Array.prototype.at` counts, or -1 if there is none. */
export function entryAtPosition(table: Table<unknown>, position: number): number {
  const whole = Math.trunc(checkNumber('position', position)) || 0
  const fromStart = whole < 0 ? whole + table.size : whole
  return fromStart >= 0 && fromStart < table.size ? table.entryAt(fromStart) : -1
}
