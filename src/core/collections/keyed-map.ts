import { filter } from '../table/algebra.js'
import { iterate } from '../table/cursor.js'
import type { Table } from '../table/table.js'
import { checkFunction, checkIterable } from '../values/checks.js'
import { checkEntry, forEachItem, type LiveIterator } from '../values/keys.js'
import { valueEquals } from '../values/value-equals.js'
import { Collection, entryAtPosition, TABLE, WRAP } from './collection.js'
import { sameContent } from './same-content.js'

/**
 * The methods of every map. A new key goes at the end. A key that is set again keeps its place, and
 * the stored key is not replaced.
 */
export abstract class KeyedMap<KeyLike, Key, Value, Self>
  extends Collection<KeyLike, Key, Self>
  implements Iterable<[Key, Value]>
{
  /** @internal */
  constructor(table: Table<Key>) {
    super(table)
    table.values ??= []
  }

  /** The number of keys. O(1). */
  get size(): number {
    return this[TABLE].content.size
  }

  /** Returns whether a matching key is present. O(1). */
  has(key: KeyLike): boolean
  has(key: KeyLike, second: unknown = undefined, third?: unknown): boolean {
    if (second !== undefined) this[TABLE].content.checkArguments('has', key, second, third)
    return this[TABLE].content.find(key) >= 0
  }

  /** Returns the value of the matching key, or `undefined`. O(1). */
  get(key: KeyLike): Value | undefined
  get(key: KeyLike, second: unknown = undefined, third?: unknown): Value | undefined {
    if (second !== undefined) this[TABLE].content.checkArguments('get', key, second, third)
    const table = this[TABLE].content
    const entry = table.find(key)
    return entry < 0 ? undefined : valueAt(table, entry)
  }

  /** Returns the stored key that matches `key`, or `undefined`. O(1). */
  getKey(key: KeyLike): Key | undefined {
    return this[TABLE].content.storedKey(key)
  }

  /**
   * Returns the `[key, value]` at a position in iteration order, or `undefined`. A negative
   * position counts from the end. It costs the same as `indexOf`.
   */
  at(position: number): [Key, Value] | undefined {
    const table = this[TABLE].content
    const entry = entryAtPosition(table, position)
    return entry < 0 ? undefined : pairAt(table, entry)
  }

  /** Sets the value of a key. Amortised O(1). */
  set(key: KeyLike, value: Value): this
  set(key: KeyLike, value: Value, third: unknown = undefined, fourth?: unknown): this {
    if (third !== undefined && fourth === undefined)
      this[TABLE].content.checkArguments('set', key, value, third)
    this[TABLE].content.put(key, value)
    return this
  }

  /** Returns the key's value, after setting it to `value` if the key is new. Amortised O(1). */
  getOrInsert(key: KeyLike, value: Value): Value {
    const table = this[TABLE].content
    return valueAt(table, table.insert(key, value))
  }

  /**
   * Returns the key's value, after setting it to `compute(key)` if the key is new. Amortised O(1).
   */
  getOrInsertComputed(key: KeyLike, compute: (key: Key) => Value): Value {
    checkFunction('compute', compute)
    const table = this[TABLE].content
    const entry = table.find(key)
    if (entry >= 0) return valueAt(table, entry)
    // The key is checked and copied before `compute` runs, and inserted only once it has returned.
    const canonical = table.canonical(key)
    const value = compute(canonical)
    table.put(canonical, value)
    return value
  }

  /**
   * Sets the key's value to `change(value)`, where the value of a new key is `undefined`. Amortised
   * O(1).
   *
   * @example
   * ```ts
   * new PointMap<number>().update([1, 2], (count = 0) => count + 1).get([1, 2]) // 1
   * ```
   */
  update(key: KeyLike, change: (value: Value | undefined) => Value): this {
    checkFunction('change', change)
    this[TABLE].content.update(key, change as (value: unknown) => unknown)
    return this
  }

  /** Yields the values, in the insertion order of their keys. */
  values(): LiveIterator<Value> {
    const table = this[TABLE].content
    return iterate(table, (entry) => valueAt<Value>(table, entry))
  }

  /** Yields `[key, value]` for each key, in insertion order. */
  entries(): LiveIterator<[Key, Value]> {
    const table = this[TABLE].content
    return iterate(table, (entry) => pairAt<Key, Value>(table, entry))
  }

  /**
   * Yields the entries. It is the same function as `entries`, which is how Immutable.js recognises
   * a map.
   */
  get [Symbol.iterator](): () => LiveIterator<[Key, Value]> {
    return this.entries
  }

  /** Calls `callback` on each entry, in insertion order. O(n). */
  forEach(callback: (value: Value, key: Key, map: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const [key, value] of this.entries()) callback.call(thisArg, value, key, this)
  }

  /** Returns a new map of the entries that pass, with this map's options and order. O(n). */
  filter(predicate: (value: Value, key: Key, map: this) => unknown): Self {
    checkFunction('predicate', predicate)
    return this[WRAP](
      filter(this[TABLE].content, (key, value) => predicate(value as Value, key, this)),
    )
  }

  /** Returns whether `other` is of this class and has equal keys and values, in any order. O(n). */
  equals(other: unknown): boolean {
    return sameContent(this, other, valueEquals)
  }
}

export function valueAt<Value>(table: Table<unknown>, entry: number): Value {
  return (table.values as Value[])[entry]
}

export function pairAt<Key, Value>(table: Table<Key>, entry: number): [Key, Value] {
  return [table.keyAt(entry), valueAt(table, entry)]
}

/** Fills a new map, as `addAll` does a set. */
export function setAll<KeyLike, Value>(
  map: KeyedMap<KeyLike, unknown, Value, unknown>,
  entries: Iterable<readonly [KeyLike, Value]> | null | undefined,
  ownSet: unknown,
): void {
  if (entries === undefined || entries === null) return
  const table = map[TABLE].content
  const isOverridden = map.set !== ownSet
  forEachItem('entries', entries, (pair, position) => {
    const { 0: key, 1: value } = checkEntry(pair, position)
    if (isOverridden) map.set(key, value)
    else table.put(key, value, position)
  })
}

export function groupInto<
  KeyLike,
  Item,
  Groups extends KeyedMap<KeyLike, unknown, Item[], unknown>,
>(groups: Groups, items: Iterable<Item>, keyOf: (item: Item, index: number) => KeyLike): Groups {
  checkFunction('keyOf', keyOf)
  const table = groups[TABLE].content
  forEachItem('items', checkIterable('items', items), (item, index) => {
    const entry = table.insert(keyOf(item, index), undefined, index)
    const values = table.values as (Item[] | undefined)[]
    const group = values[entry]
    if (group) group.push(item)
    else values[entry] = [item]
  })
  return groups
}
