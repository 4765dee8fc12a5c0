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
import { type FlatNumbers, isFlat } from '../values/points.js'
import { Collection, entryAtPosition, TABLE, tableOf, WRAP } from './collection.js'
import { sameContent } from './same-content.js'

/** The method that reads the argument of a set operation. No subclass can name it. */
export const OPERAND: unique symbol = Symbol('operand')

/** Whether an operation needs all keys of its argument, or only to know which of ours they match. */
export type Needed = 'all' | 'matches'

/**
 * The methods of every set. In costs, n is this set's size and m is the argument's. The keys of an
 * argument are compared in this set's way. `Many` is any further form that an argument can take.
 */
export abstract class KeyedSet<KeyLike, Key, Self, Many = never>
  extends Collection<KeyLike, Key, Self>
  implements Iterable<Key>
{
  /** The number of keys. O(1). */
  get size(): number {
    return this[TABLE].content.size
  }

  /** Returns whether a matching key is present. O(1). */
  has(key: KeyLike): boolean {
    return this[TABLE].content.find(key) >= 0
  }

  /**
   * Adds a key at the end. If a matching key is present, that one stays instead. Amortised O(1).
   */
  add(key: KeyLike): this {
    this[TABLE].content.insert(key)
    return this
  }

  /** Returns the stored key that matches `key`, or `undefined`. O(1). */
  get(key: KeyLike): Key | undefined
  get(key: KeyLike, second: unknown = undefined, third?: unknown): Key | undefined {
    if (second !== undefined) this[TABLE].content.checkArguments('get', key, second, third)
    return this[TABLE].content.storedKey(key)
  }

  /**
   * Returns the key at a position in iteration order, or `undefined`. A negative position counts
   * from the end. It costs the same as `indexOf`.
   */
  at(position: number): Key | undefined {
    const table = this[TABLE].content
    const entry = entryAtPosition(table, position)
    return entry < 0 ? undefined : table.keyAt(entry)
  }

  /**
   * Adds a key if it is new, and returns its position in iteration order. Costs as `indexOf` does.
   *
   * @example
   * ```ts
   * const vertices = new PointSet()
   * const corners = [[0, 0], [1, 0], [0, 0]].map((p) => vertices.intern(p)) // [0, 1, 0]
   * ```
   */
  intern(key: KeyLike): number {
    const table = this[TABLE].content
    const entry = table.insert(key)
    // Counting holes could fail for lack of memory, which must not happen once a key has been added.
    return entry === table.end - 1 ? table.size - 1 : table.positionOf(entry)
  }

  /** Yields the keys in insertion order. */
  values(): LiveIterator<Key> {
    return this.keys()
  }

  /**
   * Yields the keys. It is the same function as `keys`, which is how Immutable.js recognises a set.
   */
  get [Symbol.iterator](): () => LiveIterator<Key> {
    return this.keys
  }

  /** Yields `[key, key]` for each key, in insertion order. */
  entries(): LiveIterator<[Key, Key]> {
    const table = this[TABLE].content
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

  /** Returns a new set of the keys that pass, with this set's options and order. O(n). */
  filter(predicate: (key: Key, sameKey: Key, set: this) => unknown): Self {
    checkFunction('predicate', predicate)
    return this[WRAP](algebra.filter(this[TABLE].content, (key) => predicate(key, key, this)))
  }

  /** Returns whether `other` is of this class and has equal keys, in any order. O(n). */
  equals(other: unknown): boolean {
    return sameContent(this, other)
  }

  // The first overload of each operation is what makes this a `ReadonlySet` under `esnext`.

  /** Returns a new set of this set's keys, followed by the new keys of `other`. O(n + m). */
  union(other: SetLike<KeyLike>): Self
  union(other: Keys<KeyLike> | Many): Self
  union(other: Keys<KeyLike> | Many): Self {
    return this[WRAP](algebra.unionOf(this[TABLE].content, this[OPERAND](other, 'all')))
  }

  /**
   * Returns a new set of this set's keys that are in `other`, in this set's order. It costs O(m),
   * or O(min(n, m)) if both are sets that compare keys exactly and alike. If `other` is no such
   * set, or is much the smaller, the k keys of the result are also sorted, in O(k log k).
   *
   * @example
   * ```ts
   * new PointSet([[0, 0], [1, 1]]).intersection([[1, 1], [2, 2]]) // PointSet(1) { Point(1, 1) }
   * ```
   */
  intersection(other: SetLike<KeyLike>): Self
  intersection(other: Keys<KeyLike> | Many): Self
  intersection(other: Keys<KeyLike> | Many): Self {
    return this[WRAP](algebra.intersectionOf(this[TABLE].content, this[OPERAND](other, 'matches')))
  }

  /**
   * Returns a new set of this set's keys that are not in `other`, in this set's order. O(n + m).
   */
  difference(other: SetLike<KeyLike>): Self
  difference(other: Keys<KeyLike> | Many): Self
  difference(other: Keys<KeyLike> | Many): Self {
    return this[WRAP](algebra.differenceOf(this[TABLE].content, this[OPERAND](other, 'matches')))
  }

  /** Returns a new set of the keys in this set only, then those in `other` only. O(n + m). */
  symmetricDifference(other: SetLike<KeyLike>): Self
  symmetricDifference(other: Keys<KeyLike> | Many): Self
  symmetricDifference(other: Keys<KeyLike> | Many): Self {
    return this[WRAP](
      algebra.symmetricDifferenceOf(this[TABLE].content, this[OPERAND](other, 'all')),
    )
  }

  /** Returns whether every key of this set is in `other`. It costs the same as `intersection`. */
  isSubsetOf(other: SetLike<KeyLike>): boolean
  isSubsetOf(other: Keys<KeyLike> | Many): boolean
  isSubsetOf(other: Keys<KeyLike> | Many): boolean {
    return algebra.isSubset(this[TABLE].content, this[OPERAND](other, 'matches'))
  }

  /** Returns whether every key of `other` is in this set. O(m). */
  isSupersetOf(other: SetLike<KeyLike>): boolean
  isSupersetOf(other: Keys<KeyLike> | Many): boolean
  isSupersetOf(other: Keys<KeyLike> | Many): boolean {
    return algebra.isSuperset(this[TABLE].content, this[OPERAND](other, 'all'))
  }

  /**
   * Returns whether no key of `other` is in this set. It costs at most the same as `intersection`.
   */
  isDisjointFrom(other: SetLike<KeyLike>): boolean
  isDisjointFrom(other: Keys<KeyLike> | Many): boolean
  isDisjointFrom(other: Keys<KeyLike> | Many): boolean {
    return algebra.isDisjoint(this[TABLE].content, this[OPERAND](other, 'matches'))
  }

  /** @internal */
  [OPERAND](other: unknown, _needed: Needed): algebra.Operand<Key> {
    const theirs = tableOf(other)
    const isLike = theirs !== undefined && this[TABLE].content.isLike(theirs)
    return isLike ? (theirs as Table<Key>) : readKeys(other as Keys<KeyLike>)
  }
}

/**
 * Whether the argument of a set operation is a flat array, for keys of `width` numbers. A plain array
 * that holds anything else, or less than one key, is a list in which keys of the wrong kind match none.
 */
export function isFlatOperand(other: unknown, width: number): other is FlatNumbers {
  if (!Array.isArray(other)) return isFlat(other)
  return other.length >= width && other.every((item) => typeof item === 'number')
}

/**
 * Fills a new set. Like a built-in `Set`, it calls the `add` of a subclass. If `add` is still the
 * class's `ownAdd`, it goes straight to the table, which can name the position of a bad key.
 */
export function addAll<KeyLike>(
  set: KeyedSet<KeyLike, unknown, unknown, unknown>,
  keys: Iterable<KeyLike> | null | undefined,
  ownAdd: unknown,
): void {
  if (keys === undefined || keys === null) return
  const table = set[TABLE].content
  if (set.add !== ownAdd) forEachItem('keys', keys, (key) => set.add(key))
  else forEachItem('keys', keys, (key, position) => table.insert(key, undefined, position))
}
