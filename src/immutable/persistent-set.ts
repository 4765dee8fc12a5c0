import { checkFunction } from '../values/checks.js'
import { type Keys, readKeys } from '../values/keys.js'
import type { KeySpace } from './key-spaces.js'
import { drop, emptyState, Persistent, put, putAll } from './persistent.js'

/** The surface of a persistent set. In costs, n is this set's size and m the argument's. */
export abstract class PersistentSet<KeyLike, Key>
  extends Persistent<KeyLike, Key, undefined>
  implements Iterable<Key>
{
  /** @internal */
  constructor(space: KeySpace<Key>, keys: Iterable<KeyLike> | null | undefined) {
    super(putAll(emptyState(space), 'keys', keys, (key) => [key, undefined]))
  }

  /** The set with this key at the end, unless an equal one is there. O(log n). */
  add(key: KeyLike): this {
    return this.withState(put(this.state, this.state.space.require(key), undefined))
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
  *entries(): IterableIterator<[Key, Key]> {
    for (const key of this) yield [key, key]
  }

  /** Calls `callback` on each key, in insertion order. O(n). */
  forEach(callback: (key: Key, sameKey: Key, set: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const key of this) callback.call(thisArg, key, key, this)
  }

  /** The keys that pass, in order. O(n log n). */
  filter(predicate: (key: Key, sameKey: Key, set: this) => unknown): this {
    checkFunction('predicate', predicate)
    return this.keeping((key) => predicate(key, key, this))
  }

  /** This set's keys, then the new ones of `other`. O(m log n). */
  union(other: Keys<KeyLike>): this {
    return this.withState(putAll(this.state, 'other', readKeys(other), (key) => [key, undefined]))
  }

  /** This set's keys that are in `other`, in this set's order. O((n + m) log n). */
  intersection(other: Keys<KeyLike>): this {
    const { entries } = this.difference(other).state
    return this.keeping((key) => !entries.has(key))
  }

  /** This set's keys that are not in `other`, in this set's order. O(m log n). */
  difference(other: Keys<KeyLike>): this {
    let { state } = this
    for (const key of readKeys(other)) state = drop(state, state.space.read(key))
    return this.withState(state)
  }

  /** The keys in this set only, then those in `other` only. O(m log n). */
  symmetricDifference(other: Keys<KeyLike>): this {
    const theirs = [...readKeys(other)]
    return this.union(theirs).difference(theirs.filter((key) => this.has(key)))
  }

  /** Whether every key here is in `other`. O(m log n). */
  isSubsetOf(other: Keys<KeyLike>): boolean {
    return this.difference(other).size === 0
  }

  /** Whether every key of `other` is here. O(m log n). */
  isSupersetOf(other: Keys<KeyLike>): boolean {
    for (const key of readKeys(other)) if (!this.has(key)) return false
    return true
  }

  /** Whether no key of `other` is here. O(m log n). */
  isDisjointFrom(other: Keys<KeyLike>): boolean {
    for (const key of readKeys(other)) if (this.has(key)) return false
    return true
  }
}
