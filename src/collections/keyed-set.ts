import * as algebra from '../table/algebra.js'
import { EntryIterator } from '../table/cursor.js'
import type { Table } from '../table/table.js'
import { checkFunction } from '../values/checks.js'
import { forEachItem, type Keys, readKeys } from '../values/keys.js'
import { Collection } from './collection.js'

/**
 * The surface of every set. In costs, n is this set's size and m the argument's, whose keys are
 * compared by this set's equality.
 */
export abstract class KeyedSet<KeyLike, Key, Self>
  extends Collection<KeyLike, Key, Self>
  implements Iterable<Key>
{
  /** @internal */
  constructor(table: Table<Key>, keys: Iterable<KeyLike> | null | undefined) {
    super(table)
    forEachItem('keys', keys, (key, position) => table.insert(key, position))
  }

  /** Adds a key at the end, unless an equal one is there, which then stays. Amortised O(1). */
  add(key: KeyLike): this {
    this.table.insert(key)
    return this
  }

  /** The keys in insertion order. */
  values(): IterableIterator<Key> {
    return this.keys()
  }

  /** The very function `keys`, which is how Immutable.js tells a set. */
  get [Symbol.iterator](): () => IterableIterator<Key> {
    return this.keys
  }

  /** `[key, key]` for each key, in insertion order. */
  entries(): IterableIterator<[Key, Key]> {
    const { table } = this
    return new EntryIterator(table, (entry) => {
      const key = table.keyAt(entry)
      return [key, key]
    })
  }

  /** Calls `callback` on each key, in insertion order. O(n). */
  forEach(callback: (key: Key, sameKey: Key, set: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const key of this.keys()) callback.call(thisArg, key, key, this)
  }

  /** A new set of the keys that pass, with this set's options and order. O(n). */
  filter(predicate: (key: Key, sameKey: Key, set: this) => unknown): Self {
    checkFunction('predicate', predicate)
    return this.wrap(algebra.filter(this.table, (key) => predicate(key, key, this)))
  }

  /** This set's keys, then the new ones of `other`. O(n + m). */
  union(other: Keys<KeyLike>): Self {
    return this.wrap(algebra.union(this.table, this.#operand(other)))
  }

  /**
   * This set's keys that are in `other`, in this set's order. O(m), or O(min(n, m)) between sets of
   * one kind and equality, plus a sort of the result's entry numbers.
   */
  intersection(other: Keys<KeyLike>): Self {
    return this.wrap(algebra.intersection(this.table, this.#operand(other)))
  }

  /** This set's keys that are not in `other`, in this set's order. O(n + m). */
  difference(other: Keys<KeyLike>): Self {
    return this.wrap(algebra.difference(this.table, this.#operand(other)))
  }

  /** The keys in this set only, then those in `other` only. O(n + m). */
  symmetricDifference(other: Keys<KeyLike>): Self {
    return this.wrap(algebra.symmetricDifference(this.table, this.#operand(other)))
  }

  /** Whether every key here is in `other`. Costs as `intersection` does. */
  isSubsetOf(other: Keys<KeyLike>): boolean {
    return algebra.isSubset(this.table, this.#operand(other))
  }

  /** Whether every key of `other` is here. O(m). */
  isSupersetOf(other: Keys<KeyLike>): boolean {
    return algebra.isSuperset(this.table, this.#operand(other))
  }

  /** Whether no key of `other` is here. O(m), or O(min(n, m)) between sets of one kind. */
  isDisjointFrom(other: Keys<KeyLike>): boolean {
    return algebra.isDisjoint(this.table, this.#operand(other))
  }

  #operand(other: Keys<KeyLike>): algebra.Operand<Key> {
    return other instanceof Collection && this.table.isLike(other.table)
      ? other.table
      : readKeys(other)
  }
}
