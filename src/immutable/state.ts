/** The versions of a persistent collection, and the changes that lead from one to the next. */

import { OrderedMap } from 'immutable'
import { asIterator } from '../core/table/cursor.js'
import { forEachItem, type LiveIterator } from '../core/values/keys.js'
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

export function entryOf<Key, Value>(
  { space, entries }: State<Key, Value>,
  spelling: unknown,
): readonly [Key, Value] | undefined {
  const key = space.read(spelling)
  return key === undefined ? undefined : entries.get(key)
}

export function keeping<Key, Value>(
  state: State<Key, Value>,
  test: (key: Key, value: Value) => unknown,
): State<Key, Value> {
  let next = state
  for (const [key, value] of state.entries.values()) if (!test(key, value)) next = drop(next, key)
  return next
}

/** What `read` makes of each entry, in order. Unlike a generator, it outlives a `break`. */
export function iterateState<Key, Value, T>(
  { entries }: State<Key, Value>,
  read: (key: Key, value: Value) => T,
): LiveIterator<T> {
  const source = entries.values()
  return asIterator<T>(() => {
    const step = source.next()
    return step.done
      ? { value: undefined, done: true }
      : { value: read(...step.value), done: false }
  })
}
