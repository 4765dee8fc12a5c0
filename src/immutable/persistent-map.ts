import { checkFunction } from '../values/checks.js'
import { checkEntry } from '../values/keys.js'
import type { KeySpace } from './key-spaces.js'
import { emptyState, Persistent, put, putAll } from './persistent.js'

/** The surface of a persistent map. A new key goes at the end; an old one keeps its place. */
export abstract class PersistentMap<KeyLike, Key, Value>
  extends Persistent<KeyLike, Key, Value>
  implements Iterable<[Key, Value]>
{
  /** @internal */
  constructor(
    space: KeySpace<Key>,
    entries: Iterable<readonly [KeyLike, Value]> | null | undefined,
  ) {
    super(putAll(emptyState<Key, Value>(space), 'entries', entries, checkEntry))
  }

  /** The value of an equal key, or `undefined`. O(log n). */
  get(key: KeyLike): Value | undefined {
    return this.entryOf(key)?.[1]
  }

  /** The map with this value for the key. O(log n). */
  set(key: KeyLike, value: Value): this {
    return this.withState(put(this.state, this.state.space.require(key), value))
  }

  /** The map with `change(value)` for the key, or `change(undefined)` if it is new. O(log n). */
  update(key: KeyLike, change: (value: Value | undefined) => Value): this {
    checkFunction('change', change)
    const stored = this.state.space.require(key)
    return this.withState(put(this.state, stored, change(this.state.entries.get(stored)?.[1])))
  }

  /** The values, in the insertion order of their keys. */
  *values(): IterableIterator<Value> {
    for (const [, value] of this.state.entries.values()) yield value
  }

  /** `[key, value]` for each key, in insertion order. */
  *entries(): IterableIterator<[Key, Value]> {
    for (const [key, value] of this.state.entries.values()) yield [key, value]
  }

  /** The very function `entries`, which is how Immutable.js tells a map. */
  get [Symbol.iterator](): () => IterableIterator<[Key, Value]> {
    return this.entries
  }

  /** Calls `callback` on each entry, in insertion order. O(n). */
  forEach(callback: (value: Value, key: Key, map: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const [key, value] of this) callback.call(thisArg, value, key, this)
  }

  /** The entries that pass, in order. O(n log n). */
  filter(predicate: (value: Value, key: Key, map: this) => unknown): this {
    checkFunction('predicate', predicate)
    return this.keeping((key, value) => predicate(value, key, this))
  }
}
