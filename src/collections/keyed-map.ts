import { filter } from '../table/algebra.js'
import { EntryIterator } from '../table/cursor.js'
import type { Table } from '../table/table.js'
import { checkFunction, checkIterable } from '../values/checks.js'
import { checkEntry, forEachItem } from '../values/keys.js'
import { valueEquals } from '../values/value-equals.js'
import { Collection } from './collection.js'

/** The surface of every map. A new key goes at the end; an old one keeps its place and spelling. */
export abstract class KeyedMap<KeyLike, Key, Value, Self>
  extends Collection<KeyLike, Key, Self>
  implements Iterable<[Key, Value]>
{
  /** @internal */
  constructor(table: Table<Key>, entries: Iterable<readonly [KeyLike, Value]> | null | undefined) {
    super(table)
    table.values = []
    forEachItem('entries', entries, (pair, position) => {
      const { 0: key, 1: value } = checkEntry(pair, position)
      this.#store(table.insert(key, position), value)
    })
  }

  /** The value of an equal key, or `undefined`. O(1). */
  get(key: KeyLike): Value | undefined {
    const entry = this.table.find(key)
    return entry < 0 ? undefined : this.#valueAt(entry)
  }

  /** Sets the value of a key. Amortised O(1). */
  set(key: KeyLike, value: Value): this {
    this.#store(this.table.insert(key), value)
    return this
  }

  /** The key's value, which is first set to `value` if the key is new. Amortised O(1). */
  getOrInsert(key: KeyLike, value: Value): Value {
    const entry = this.table.insert(key)
    const isNew = entry === (this.table.values as Value[]).length
    return isNew ? this.#store(entry, value) : this.#valueAt(entry)
  }

  /** The key's value, which is first set to `compute(key)` if the key is new. Amortised O(1). */
  getOrInsertComputed(key: KeyLike, compute: (key: Key) => Value): Value {
    checkFunction('compute', compute)
    const entry = this.table.find(key)
    return entry < 0 ? this.#insertComputed(key, compute) : this.#valueAt(entry)
  }

  /** Sets the key's value to `change(value)`, or `change(undefined)` if it is new. Amortised O(1). */
  update(key: KeyLike, change: (value: Value | undefined) => Value): this {
    checkFunction('change', change)
    const { table } = this
    const entry = table.find(key)
    if (entry < 0) {
      this.#insertComputed(key, () => change(undefined))
    } else {
      const { revision } = table
      const value = change(this.#valueAt(entry))
      this.#store(table.revision === revision ? entry : table.insert(key), value)
    }
    return this
  }

  /** The values, in the insertion order of their keys. */
  values(): IterableIterator<Value> {
    return new EntryIterator(this.table, (entry) => this.#valueAt(entry))
  }

  /** `[key, value]` for each key, in insertion order. */
  entries(): IterableIterator<[Key, Value]> {
    return new EntryIterator(this.table, (entry) => [this.table.keyAt(entry), this.#valueAt(entry)])
  }

  /** The very function `entries`, which is how Immutable.js tells a map. */
  get [Symbol.iterator](): () => IterableIterator<[Key, Value]> {
    return this.entries
  }

  /** Calls `callback` on each entry, in insertion order. O(n). */
  forEach(callback: (value: Value, key: Key, map: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const [key, value] of this.entries()) callback.call(thisArg, value, key, this)
  }

  /** A new map of the entries that pass, with this map's options and order. O(n). */
  filter(predicate: (value: Value, key: Key, map: this) => unknown): Self {
    checkFunction('predicate', predicate)
    return this.wrap(filter(this.table, (key, value) => predicate(value as Value, key, this)))
  }

  /** @internal */
  override sameValue(ours: unknown, theirs: unknown): boolean {
    return valueEquals(ours, theirs)
  }

  #valueAt(entry: number): Value {
    return (this.table.values as Value[])[entry]
  }

  #store(entry: number, value: Value): Value {
    const values = this.table.values as Value[]
    values[entry] = value
    return value
  }

  /** The key is checked and copied before `compute` runs, and inserted only once it has returned. */
  #insertComputed(key: KeyLike, compute: (key: Key) => Value): Value {
    const canonical = this.table.canonical(key)
    const value = compute(canonical)
    return this.#store(this.table.insert(canonical), value)
  }
}

export function groupInto<
  KeyLike,
  Item,
  Groups extends KeyedMap<KeyLike, unknown, Item[], unknown>,
>(groups: Groups, items: Iterable<Item>, keyOf: (item: Item, index: number) => KeyLike): Groups {
  checkFunction('keyOf', keyOf)
  forEachItem('items', checkIterable('items', items), (item, index) => {
    const entry = groups.table.insert(keyOf(item, index), index)
    const values = groups.table.values as Item[][]
    if (entry === values.length) values.push([item])
    else values[entry].push(item)
  })
  return groups
}
