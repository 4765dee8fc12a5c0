import { OrderedMap, OrderedSet } from 'immutable'
import { outOfRange, wrongType } from '../core/values/checks.js'
import { collectionName, isSet } from '../core/values/kinds.js'

/**
 * Copies a set or map into a plain Immutable.js `OrderedSet` or `OrderedMap`, in order. From then
 * on Immutable.js's equality applies: arrays and records compare by identity. O(n log n).
 *
 * @throws `RangeError` if that equality would merge two of the keys.
 */
export function toImmutable<K, V>(
  collection: Iterable<[K, V]> & { set(key: never, value: never): unknown },
): OrderedMap<K, V>
export function toImmutable<K>(
  collection: Iterable<K> & { add(key: never): unknown },
): OrderedSet<K>
export function toImmutable(
  collection: Iterable<unknown>,
): OrderedMap<unknown, unknown> | OrderedSet<unknown> {
  const name = typeof collection === 'object' && collection !== null && collectionName(collection)
  if (!name) throw wrongType('collection', 'a set or a map', collection)
  const items = [...collection]
  const copy = isSet(collection) ? OrderedSet(items) : OrderedMap(items as [unknown, unknown][])
  if (copy.size === items.length) return copy
  throw outOfRange('collection', `${items.length} keys that Immutable.js tells apart`, copy.size)
}
