import { ENTRIES_NAME, showEntries } from '../core/values/entries-property.js'
import { hashOf } from '../core/values/hash-of.js'
import { type Inspect, type InspectOptions, inspectCollection } from '../core/values/inspect.js'
import type { LiveIterator } from '../core/values/keys.js'
import { COLLECTION, collectionName, isSet } from '../core/values/kinds.js'
import { valueEquals } from '../core/values/value-equals.js'
import { drop, emptyState, entryOf, iterateState, type State } from './state.js'

/**
 * The own property that gives a collection's state. It holds a function, which a deep clone such as
 * Valtio's copies by reference. A private field could not be cloned, or read through a `Proxy`.
 * The name is a string because Jest compares properties that are symbols even if they are hidden.
 */
const STATE = '[[State]]'

export function stateOf<Key, Value>(collection: Persistent<never, Key, Value>): State<Key, Value> {
  return collection[STATE]()
}

/** A collection of the same class with another state. It keeps the fields that a subclass added. */
export function withState<Key, Value, Self extends Persistent<never, Key, Value>>(
  collection: Self,
  state: State<Key, Value>,
): Self {
  if (state === stateOf(collection)) return collection
  const next = Reflect.construct(Persistent, [state], collection.constructor)
  for (const name of Reflect.ownKeys(collection)) {
    if (name !== ENTRIES_NAME && name !== STATE) next[name] = collection[name as keyof Self]
  }
  return next
}

/** The collection without the entries that fail `test`. */
export function keeping<Key, Value, Self extends Persistent<never, Key, Value>>(
  collection: Self,
  test: (key: Key, value: Value) => unknown,
): Self {
  let state = stateOf<Key, Value>(collection)
  for (const { key, value } of state.entries) if (!test(key, value)) state = drop(state, key)
  return withState(collection, state)
}

/**
 * What the persistent sets and maps share. A change returns a new collection that shares structure
 * with the old, or the old one itself if nothing changed. Lookups and changes cost O(log n).
 */
export abstract class Persistent<KeyLike, Key, Value> {
  /** @internal */
  constructor(state: State<Key, Value>) {
    this[STATE] = () => state
    showEntries(this)
  }

  /** The name of the class. */
  abstract get [Symbol.toStringTag](): string
  abstract get [Symbol.iterator](): () => IterableIterator<unknown>

  /** The number of keys. O(1). */
  get size(): number {
    return this[STATE]().entries.size
  }

  /** Whether an equal key is present. */
  has(key: KeyLike): boolean
  has(key: KeyLike, second: unknown = undefined, third?: unknown): boolean {
    if (second !== undefined) stateOf(this).space.checkArguments('has', key, second, third)
    return entryOf(this[STATE](), key) !== undefined
  }

  /** Returns the collection without this key. The other keys keep their order. */
  delete(key: KeyLike): this
  delete(key: KeyLike, second: unknown = undefined, third?: unknown): this {
    if (second !== undefined) stateOf(this).space.checkArguments('delete', key, second, third)
    return withState(this, drop(this[STATE](), this[STATE]().space.read(key)))
  }

  /** Returns an empty collection with the same options. O(1). */
  clear(): this {
    if (this.size === 0) return this
    return withState(this, emptyState<Key, Value>(this[STATE]().space.cleared()))
  }

  /** The keys in insertion order. */
  keys(): LiveIterator<Key> {
    return iterateState(this[STATE](), (key) => key)
  }

  /** Returns this same collection, since it cannot change. O(1). */
  clone(): this {
    return this
  }

  /** Whether `other` is of this class and has equal content, in any order. O(n log n). */
  equals(other: unknown): boolean {
    if (collectionName(Object(other)) !== this[COLLECTION]) return false
    const theirs = other as { size: number; entries(): Iterable<[Key, Value]> }
    if (theirs.size !== this.size) return false
    const isMap = !isSet(this)
    for (const [key, value] of theirs.entries()) {
      const ours = entryOf(this[STATE](), key)
      if (!ours || !valueEquals(ours.key, key) || (isMap && !valueEquals(ours.value, value)))
        return false
    }
    return true
  }

  /**
   * Returns a hash that equal collections share, so that they can be keys in Immutable.js too.
   * O(n).
   */
  hashCode(): number {
    return hashOf(this)
  }

  /**
   * Assigning the state, as the constructor and a deep clone both do, hides it from deep equality.
   * @internal
   */
  set [STATE](read: () => State<Key, Value>) {
    Object.defineProperty(this, STATE, { value: read })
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
