/** The versions of a persistent collection, and the changes that lead from one to the next. */

import { asIterator } from '../core/table/cursor.js'
import { forEachItem, type LiveIterator } from '../core/values/keys.js'
import { type Entry, InsertionMap } from './insertion-map.js'
import type { KeySpace } from './key-spaces.js'

/** One version of a collection. */
export interface State<Key, Value> {
  readonly space: KeySpace<Key>
  readonly entries: InsertionMap<Key, Value>
}

export function emptyState<Key, Value>(space: KeySpace<Key>): State<Key, Value> {
  return { space, entries: new InsertionMap() }
}

/** Sets the entry that `entryOf` makes of each item. Returns `state` itself if nothing changes. */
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
  if (!old) return { space: space.added(key), entries: entries.append(key, value) }
  return Object.is(old.value, value) ? state : { space, entries: entries.replace(old, value) }
}

export function drop<Key, Value>(
  state: State<Key, Value>,
  key: Key | undefined,
): State<Key, Value> {
  if (key === undefined) return state
  const entries = state.entries.delete(key)
  return entries === state.entries ? state : { space: state.space.removed(key), entries }
}

/** The entry of a key in any spelling. */
export function entryOf<Key, Value>(
  { space, entries }: State<Key, Value>,
  spelling: unknown,
): Entry<Key, Value> | undefined {
  const key = space.read(spelling)
  return key === undefined ? undefined : entries.get(key)
}

/** Iterates over what `read` makes of each entry. Unlike a generator, it can go on after a `break`. */
export function iterateState<Key, Value, T>(
  { entries }: State<Key, Value>,
  read: (key: Key, value: Value) => T,
): LiveIterator<T> {
  const source = entries[Symbol.iterator]()
  return asIterator<T>(() => {
    const step = source.next()
    return step.done
      ? { value: undefined, done: true }
      : { value: read(step.value.key, step.value.value), done: false }
  })
}
