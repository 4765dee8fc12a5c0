import * as algebra from '../table/algebra.js'
import { iterate } from '../table/cursor.js'
import type { Table } from '../table/table.js'
import { checkFunction } from '../values/checks.js'
import {
  forEachItem,
  type Keys,
  type LiveIterator,
  readKeys,
  type SetLike,
} from '../values/keys.js'
import { Collection, TABLE, tableOf, WRAP } from './collection.js'
import { sameContent } from './same-content.js'

/**
 * The surface of every set. In costs, n is this set's size and m the argument's, whose keys are
 * compared by this set's equality.
 */
export abstract class KeyedSet<KeyLike, Key, Self>
  extends Collection<KeyLike, Key, Self>
  implements Iterable<Key>
{
  readonly #table: Table<Key>

  /** @internal */
  constructor(table: Table<Key>) {
    super()
    this.#table = table
  }

  /** The number of keys. O(1). */
  get size(): number {
    return this.#table.size
  }

  /** Whether a matching key is present. O(1). */
  has(key: KeyLike): boolean {
    return this.#table.find(key) >= 0
  }

  /** Adds a key at the end, unless a matching one is there, which then stays. Amortised O(1). */
  add(key: KeyLike): this {
    this.#table.insert(key)
    return this
  }

  /** The stored key that stands for `key`, or `undefined`. O(1). */
  get(key: KeyLike): Key | undefined {
    return this.#table.storedKey(key)
  }

  /** The keys in insertion order. */
  values(): LiveIterator<Key> {
    return this.keys()
  }

  /** The very function `keys`, which is how Immutable.js tells a set. */
  get [Symbol.iterator](): () => LiveIterator<Key> {
    return this.keys
  }

  /** `[key, key]` for each key, in insertion order. */
  entries(): LiveIterator<[Key, Key]> {
    const table = this.#table
    return iterate(table, (entry) => {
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
    return this[WRAP](algebra.filter(this.#table, (key) => predicate(key, key, this)))
  }

  /** Whether `other` is of this class and has equal keys, in any order. O(n). */
  equals(other: unknown): boolean {
    return sameContent(this, other)
  }

  // The first overload of each operation is what makes this a `ReadonlySet` under `esnext`.

  /** This set's keys, then the new ones of `other`. O(n + m). */
  union(other: SetLike<KeyLike>): Self
  union(other: Keys<KeyLike>): Self
  union(other: Keys<KeyLike>): Self {
    return this[WRAP](algebra.union(this.#table, this.#operand(other)))
  }

  /**
   * This set's keys that are in `other`, in this set's order. O(m), or O(min(n, m)) between sets of
   * one kind and equality, plus a sort of the result's entry numbers.
   */
  intersection(other: SetLike<KeyLike>): Self
  intersection(other: Keys<KeyLike>): Self
  intersection(other: Keys<KeyLike>): Self {
    return this[WRAP](algebra.intersection(this.#table, this.#operand(other)))
  }

  /** This set's keys that are not in `other`, in this set's order. O(n + m). */
  difference(other: SetLike<KeyLike>): Self
  difference(other: Keys<KeyLike>): Self
  difference(other: Keys<KeyLike>): Self {
    return this[WRAP](algebra.difference(this.#table, this.#operand(other)))
  }

  /** The keys in this set only, then those in `other` only. O(n + m). */
  symmetricDifference(other: SetLike<KeyLike>): Self
  symmetricDifference(other: Keys<KeyLike>): Self
  symmetricDifference(other: Keys<KeyLike>): Self {
    return this[WRAP](algebra.symmetricDifference(this.#table, this.#operand(other)))
  }

  /** Whether every key here is in `other`. Costs as `intersection` does. */
  isSubsetOf(other: SetLike<KeyLike>): boolean
  isSubsetOf(other: Keys<KeyLike>): boolean
  isSubsetOf(other: Keys<KeyLike>): boolean {
    return algebra.isSubset(this.#table, this.#operand(other))
  }

  /** Whether every key of `other` is here. O(m). */
  isSupersetOf(other: SetLike<KeyLike>): boolean
  isSupersetOf(other: Keys<KeyLike>): boolean
  isSupersetOf(other: Keys<KeyLike>): boolean {
    return algebra.isSuperset(this.#table, this.#operand(other))
  }

  /** Whether no key of `other` is here. O(m), or O(min(n, m)) between sets of one kind. */
  isDisjointFrom(other: SetLike<KeyLike>): boolean
  isDisjointFrom(other: Keys<KeyLike>): boolean
  isDisjointFrom(other: Keys<KeyLike>): boolean {
    return algebra.isDisjoint(this.#table, this.#operand(other))
  }

  /** @internal */
  get [TABLE](): Table<Key> {
    return this.#table
  }

  #operand(other: Keys<KeyLike>): algebra.Operand<Key> {
    const theirs = tableOf(other)
    return theirs && this.#table.isLike(theirs) ? (theirs as Table<Key>) : readKeys(other)
  }
}

/**
 * Fills a new set. As a built-in does, it goes through the `add` of a subclass. With `ownAdd`, it
 * can do without, and name the position of a bad key.
 */
export function addAll<KeyLike>(
  set: KeyedSet<KeyLike, unknown, unknown>,
  keys: Iterable<KeyLike> | null | undefined,
  ownAdd: unknown,
): void {
  if (keys === undefined || keys === null) return
  const table = set[TABLE]
  if (set.add !== ownAdd) forEachItem('keys', keys, (key) => set.add(key))
  else forEachItem('keys', keys, (key, position) => table.insert(key, undefined, position))
}
