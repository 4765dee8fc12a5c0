import { OrderedMap } from 'immutable'
import { hashOf } from '../values/hash-of.js'
import { type Inspect, type InspectOptions, inspectCollection } from '../values/inspect.js'
import { forEachItem } from '../values/keys.js'
import { COLLECTION } from '../values/kinds.js'
import { valueEquals } from '../values/value-equals.js'
import type { KeySpace } from './key-spaces.js'

/** One version of a collection. */
export interface State<Key, Value> {
  readonly space: KeySpace<Key>
  /** Holds each key again beside its value, since Immutable.js lets a later equal key replace it. */
  readonly entries: OrderedMap<Key, readonly [Key, Value]>
}

export function emptyState<Key, Value>(space: KeySpace<Key>): State<Key, Value> {
  return { space, entries: OrderedMap() }
}

/** Sets the entry that `entryOf` makes of each item. A change that changes nothing gives `state`. */
export function putAll<Key, Value, Item>(
  state: State<Key, Value>,
  name: string,
  items: Iterable<Item> | null | undefined,
  entryOf: (item: Item, position: number) => readonly [unknown, Value],
): State<Key, Value> {
  let next = state
  forEachItem(name, items, (item, position) => {
    const { 0: key, 1: value } = entryOf(item, position)
    next = put(next, next.space.require(key, position), value)
  })
  return next
}

export function put<Key, Value>(
  state: State<Key, Value>,
  key: Key,
  value: Value,
): State<Key, Value> {
  const { space, entries } = state
  const old = entries.get(key)
  if (!old) return { space: space.added(key), entries: entries.set(key, [key, value]) }
  return Object.is(old[1], value) ? state : { space, entries: entries.set(key, [old[0], value]) }
}

export function drop<Key, Value>(
  state: State<Key, Value>,
  key: Key | undefined,
): State<Key, Value> {
  if (key === undefined || !state.entries.has(key)) return state
  return { space: state.space.removed(key), entries: state.entries.delete(key) }
}

/**
 * What the persistent sets and maps share. A change returns a new collection that shares structure
 * with the old, or the old one itself if nothing changed. Lookups and changes cost O(log n).
 */
export abstract class Persistent<KeyLike, Key, Value> {
  /** @internal */
  readonly state: State<Key, Value>

  /** @internal */
  constructor(state: State<Key, Value>) {
    this.state = state
  }

  /** The name of the class. */
  abstract get [Symbol.toStringTag](): string
  abstract get [Symbol.iterator](): () => IterableIterator<unknown>

  /** The number of keys. O(1). */
  get size(): number {
    return this.state.entries.size
  }

  /** Whether an equal key is present. */
  has(key: KeyLike): boolean {
    return this.entryOf(key) !== undefined
  }

  /** The collection without this key. The rest keep their order. */
  delete(key: KeyLike): this {
    return this.withState(drop(this.state, this.state.space.read(key)))
  }

  /** An empty collection with the same options. O(1). */
  clear(): this {
    return this.size === 0 ? this : this.withState(emptyState(this.state.space.cleared()))
  }

  /** The keys in insertion order. */
  *keys(): IterableIterator<Key> {
    for (const [key] of this.state.entries.values()) yield key
  }

  /** This very collection, since it cannot change. O(1). */
  clone(): this {
    return this
  }

  /** Whether `other` is of this class and has equal content, in any order. O(n log n). */
  equals(other: unknown): boolean {
    return other instanceof Persistent && valueEquals(this, other)
  }

  /** A hash that equal collections share, so that they are keys in Immutable.js too. O(n). */
  hashCode(): number {
    return hashOf(this)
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

  /** @internal */
  entryOf(spelling: unknown): readonly [Key, Value] | undefined {
    const key = this.state.space.read(spelling)
    return key === undefined ? undefined : this.state.entries.get(key)
  }

  /** @internal */
  withState(state: State<Key, Value>): this {
    if (state === this.state) return this
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, { state })
  }

  /** @internal */
  keeping(test: (key: Key, value: Value) => unknown): this {
    let { state } = this
    for (const [key, value] of this.state.entries.values())
      if (!test(key, value)) state = drop(state, key)
    return this.withState(state)
  }
}
