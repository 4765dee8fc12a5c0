import { checkFunction } from '../core/values/checks.js'
import { checkEntry, type LiveIterator } from '../core/values/keys.js'
import type { KeySpace } from './key-spaces.js'
import { keeping, Persistent, stateOf, withState } from './persistent.js'
import { emptyState, entryOf, iterateState, put, putAll } from './state.js'

/** What the persistent maps share. A new key goes at the end, and an existing key keeps its place. */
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
  get(key: KeyLike): Value | undefined
  get(key: KeyLike, second: unknown = undefined, third?: unknown): Value | undefined {
    if (second !== undefined) stateOf(this).space.checkArguments('get', key, second, third)
    return entryOf(stateOf(this), key)?.value
  }

  /** The stored key that equals `key`, or `undefined`. O(log n). */
  getKey(key: KeyLike): Key | undefined {
    return entryOf(stateOf(this), key)?.key
  }

  /** Returns the map with this value for the key. O(log n). */
  set(key: KeyLike, value: Value): this
  set(key: KeyLike, value: Value, third: unknown = undefined, fourth?: unknown): this {
    if (third !== undefined && fourth === undefined)
      stateOf(this).space.checkArguments('set', key, value, third)
    return withState(this, put(stateOf(this), stateOf(this).space.require(key), value))
  }

  /**
   * Returns the map with `change(value)` as the key's value. A new key's old value is `undefined`.
   * O(log n).
   */
  update(key: KeyLike, change: (value: Value | undefined) => Value): this {
    checkFunction('change', change)
    const stored = stateOf(this).space.require(key)
    return withState(
      this,
      put(stateOf(this), stored, change(stateOf(this).entries.get(stored)?.value)),
    )
  }

  /** The values, in the insertion order of their keys. */
  values(): LiveIterator<Value> {
    return iterateState(stateOf(this), (_, value) => value)
  }

  /** `[key, value]` for each key, in insertion order. */
  entries(): LiveIterator<[Key, Value]> {
    return iterateState(stateOf(this), (key, value): [Key, Value] => [key, value])
  }

  /** This is the same function as `entries`, which is how Immutable.js recognises a map. */
  get [Symbol.iterator](): () => LiveIterator<[Key, Value]> {
    return this.entries
  }

  /** Calls `callback` on each entry, in insertion order. O(n). */
  forEach(callback: (value: Value, key: Key, map: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const [key, value] of this) callback.call(thisArg, value, key, this)
  }

  /** Returns a map of the entries that pass, in order. O(n log n). */
  filter(predicate: (value: Value, key: Key, map: this) => unknown): this {
    checkFunction('predicate', predicate)
    return keeping(this, (key: Key, value: Value) => predicate(value, key, this))
  }
}
