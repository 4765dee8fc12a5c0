import { checkIterable, wrongType } from './checks.js'

/** An object that the built-in set operations accept. This package reads it through `keys()`. */
export interface SetLike<Key> {
  readonly size: number
  has(key: never): boolean
  keys(): Iterator<Key, unknown, undefined>
}

/** The argument of a set operation: a set-like, or any iterable of keys. */
export type Keys<Key> = Iterable<Key> | SetLike<Key>

/**
 * An iterator like a built-in `Set`'s. It has `map`, `take` and the other helpers under any library
 * that declares them. A generator is one too, so a subclass can override `keys` with one.
 */
export interface LiveIterator<T>
  extends IterableIterator<T>,
    Omit<ReturnType<Set<T>['values']>, keyof IterableIterator<T>> {
  [Symbol.iterator](): LiveIterator<T>
}

export function readKeys<Key>(other: Keys<Key>): Iterable<Key> {
  const { size, has, keys } = Object(other)
  const isSetLike =
    typeof size === 'number' && typeof has === 'function' && typeof keys === 'function'
  // An Immutable.js List looks like a set, but its keys are 0, 1, 2... A SpatialHash has always been
  // read by its iterator, and released programs may rely on that.
  if (
    isSetLike &&
    !('@@__IMMUTABLE_INDEXED__@@' in other || Symbol.for('pointset.spatialHash') in other)
  ) {
    return { [Symbol.iterator]: () => keys.call(other) }
  }
  return checkIterable('other', other as Iterable<Key>)
}

/**
 * Visits the items of an argument called `name`, each with its position. The advice in its error is
 * for constructors: other callers have checked their argument already.
 */
export function forEachItem<Item>(
  name: string,
  items: Iterable<Item> | null | undefined,
  visit: (item: Item, position: number) => unknown,
): void {
  if (items === undefined || items === null) return
  if (typeof items[Symbol.iterator] !== 'function') {
    const advice = typeof items === 'object' ? '; options come second, as in (null, options)' : ''
    throw wrongType(name, 'an iterable', items, advice)
  }
  let position = 0
  for (const item of items) visit(item, position++)
}

/**
 * Returns 1 for each key that passes. `Uint8Array.from` would not do, because it collects all keys
 * before it tests any, and an iterator may reuse one array for them all.
 */
export function flagEach<Key>(keys: Iterable<Key>, test: (key: Key) => boolean): Uint8Array {
  return new Uint8Array(Array.from(keys, (key) => Number(test(key))))
}

export function checkEntry<Entry>(entry: Entry, position: number): Entry {
  if (typeof entry === 'object' && entry !== null && 0 in entry) return entry
  throw wrongType(`entries[${position}]`, 'a pair [key, value]', entry)
}

/** Returns a key's name in an error message. Only a refused key pays for making this text. */
export function keyName(position: number | undefined): string {
  return position === undefined ? 'key' : `keys[${position}]`
}
