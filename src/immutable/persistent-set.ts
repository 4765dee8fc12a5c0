import { checkFunction } from '../core/values/checks.js'
import type { Keys, LiveIterator } from '../core/values/keys.js'
import type { KeySpace } from './key-spaces.js'
import { keeping, Persistent, stateOf, withState } from './persistent.js'
import { drop, emptyState, entryOf, iterateState, put, putAll } from './state.js'

/**
 * What the persistent sets share. `Many` is what else a set operation takes as its argument, such as
 * a flat array. In costs, n is this set's size and m is the argument's.
 */
export abstract class PersistentSet<KeyLike, Key, Many>
  extends Persistent<KeyLike, Key, undefined>
  implements Iterable<Key>
{
  /** @internal */
  constructor(space: KeySpace<Key>, keys: Iterable<KeyLike> | null | undefined) {
    super(putAll(emptyState(space), 'keys', keys, (key) => [key, undefined]))
  }

  /** Returns the set with this key at the end, unless an equal key is already there. O(log n). */
  add(key: KeyLike): this
  add(key: KeyLike, second: unknown = undefined, third?: unknown): this {
    if (second !== undefined) stateOf(this).space.checkArguments('add', key, second, third)
    return withState(this, put(stateOf(this), stateOf(this).space.require(key), undefined))
  }

  /** The stored key that equals `key`, or `undefined`. O(log n). */
  get(key: KeyLike): Key | undefined
  get(key: KeyLike, second: unknown = undefined, third?: unknown): Key | undefined {
    if (second !== undefined) stateOf(this).space.checkArguments('get', key, second, third)
    return entryOf(stateOf(this), key)?.key
  }

  /** The keys in insertion order. */
  values(): LiveIterator<Key> {
    return this.keys()
  }

  /** This is the same function as `keys`, which is how Immutable.js recognises a set. */
  get [Symbol.iterator](): () => LiveIterator<Key> {
    return this.keys
  }

  /** `[key, key]` for each key, in insertion order. */
  entries(): LiveIterator<[Key, Key]> {
    return iterateState(stateOf(this), (key): [Key, Key] => [key, key])
  }

  /** Calls `callback` on each key, in insertion order. O(n). */
  forEach(callback: (key: Key, sameKey: Key, set: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const key of this) callback.call(thisArg, key, key, this)
  }

  /** Returns a set of the keys that pass, in order. O(n log n). */
  filter(predicate: (key: Key, sameKey: Key, set: this) => unknown): this {
    checkFunction('predicate', predicate)
    return keeping(this, (key: Key) => predicate(key, key, this))
  }

  /** Returns a set of this set's keys, followed by the new keys of `other`. O(m log n). */
  union(other: Keys<KeyLike> | Many): this {
    return withState(
      this,
      putAll(stateOf(this), 'other', operandOf(this, other), (key) => [key, undefined]),
    )
  }

  /** Returns a set of this set's keys that are in `other`, in this set's order. O((n + m) log n). */
  intersection(other: Keys<KeyLike> | Many): this {
    const { entries } = stateOf(this.difference(other))
    return keeping(this, (key: Key) => !entries.get(key))
  }

  /** Returns a set of this set's keys that are not in `other`, in this set's order. O(m log n). */
  difference(other: Keys<KeyLike> | Many): this {
    let state = stateOf(this)
    for (const key of operandOf(this, other)) state = drop(state, state.space.read(key))
    return withState(this, state)
  }

  /**
   * Returns a set of the keys that are only in this set, followed by those only in `other`. O(m log
   * n).
   */
  symmetricDifference(other: Keys<KeyLike> | Many): this {
    const { space } = stateOf(this)
    const theirs = Array.from(
      operandOf(this, other),
      (key, i) => space.require(key, i) as unknown as KeyLike,
    )
    return this.union(theirs).difference(theirs.filter((key) => this.has(key)))
  }

  /** Whether every key here is in `other`. O(m log n). */
  isSubsetOf(other: Keys<KeyLike> | Many): boolean {
    return this.difference(other).size === 0
  }

  /** Whether every key of `other` is here. O(m log n). */
  isSupersetOf(other: Keys<KeyLike> | Many): boolean {
    for (const key of operandOf(this, other)) if (!this.has(key)) return false
    return true
  }

  /** Whether no key of `other` is here. O(m log n). */
  isDisjointFrom(other: Keys<KeyLike> | Many): boolean {
    for (const key of operandOf(this, other)) if (this.has(key)) return false
    return true
  }
}

function operandOf<KeyLike, Key>(
  set: PersistentSet<KeyLike, Key, unknown>,
  other: unknown,
): Iterable<KeyLike> {
  return stateOf(set).space.readOperand(other) as Iterable<KeyLike>
}
