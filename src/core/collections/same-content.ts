import { everyEntry } from '../table/algebra.js'
import type { Table } from '../table/table.js'
import { collectionName } from '../values/kinds.js'
import { type Collection, TABLE, tableOf } from './collection.js'

/** A set or map of any copy of this package. */
interface Peer<Key> {
  readonly size: number
  entries(): Iterable<[Key, unknown]>
  get(key: Key): unknown
  getKey?(key: Key): unknown
}

/**
 * Implements `equals`. A map passes in `sameValue`, so that a bundle of only sets can leave it out.
 */
export function sameContent<Key>(
  collection: Collection<never, Key, unknown>,
  other: unknown,
  sameValue?: (ours: unknown, theirs: unknown) => boolean,
): boolean {
  if (collectionName(Object(other)) !== collectionName(collection)) return false
  const ours = collection[TABLE].content
  const peer = other as Peer<Key>
  if (ours.size !== peer.size) return false
  const holds = (entry: number, value: unknown): boolean =>
    entry >= 0 && (!sameValue || sameValue(ours.values?.[entry], value))

  const theirs = tableOf(other) as Table<Key> | undefined
  if (theirs && ours.isLike(theirs) && !ours.hasVoxel) {
    return everyEntry(theirs, ours, (at) => holds(ours.findFrom(theirs, at), theirs.values?.[at]))
  }
  const theirKeyFor = (key: Key): unknown => {
    if (theirs) return theirs.storedKey(key)
    return sameValue ? peer.getKey?.(key) : peer.get(key)
  }
  for (const [key, value] of peer.entries()) {
    if (!holds(ours.findMutual(key, theirKeyFor), value)) return false
  }
  return true
}
