/**
 * A persistent map that keeps insertion order. Immutable.js's own `OrderedMap` leaves a hole for each
 * deleted key, and clears the holes in O(n) steps. That makes it slow as a queue, and slow for every
 * version that branches from one with many holes. Here a deletion leaves nothing behind.
 */

import { Map as ImmutableMap } from 'immutable'

export interface Entry<Key, Value> {
  readonly key: Key
  readonly value: Value
  /** How many keys had been inserted before this one. */
  readonly serial: number
}

/** The children of each node in the trie, as in Immutable.js's own. */
const BRANCHES = 32

/** A node of a trie that sorts entries by serial. A child that would be empty is `undefined`. */
type TrieNode = readonly unknown[]

export class InsertionMap<Key, Value> {
  readonly #byKey: ImmutableMap<Key, Entry<Key, Value>>
  readonly #root: TrieNode | undefined
  /** How many serials each child of the root covers. At 1, its children are the entries themselves. */
  readonly #span: number
  readonly #nextSerial: number

  constructor(
    byKey: ImmutableMap<Key, Entry<Key, Value>> = ImmutableMap(),
    root: TrieNode | undefined = undefined,
    span = 1,
    nextSerial = 0,
  ) {
    this.#byKey = byKey
    this.#root = root
    this.#span = span
    this.#nextSerial = nextSerial
  }

  get size(): number {
    return this.#byKey.size
  }

  get(key: Key): Entry<Key, Value> | undefined {
    return this.#byKey.get(key)
  }

  /** Puts a key that is not yet present at the end. */
  append(key: Key, value: Value): InsertionMap<Key, Value> {
    const serial = this.#nextSerial
    const entry = { key, value, serial }
    const isFull = serial === BRANCHES * this.#span
    const span = isFull ? serial : this.#span
    const root = withSlot(isFull ? [this.#root] : this.#root, span, serial, entry)
    return new InsertionMap(this.#byKey.set(key, entry), root, span, serial + 1)
  }

  /** Gives one of this map's entries another value. Its key and its place stay. */
  replace({ key, serial }: Entry<Key, Value>, value: Value): InsertionMap<Key, Value> {
    const entry = { key, value, serial }
    const root = withSlot(this.#root, this.#span, serial, entry)
    return new InsertionMap(this.#byKey.set(key, entry), root, this.#span, this.#nextSerial)
  }

  /** Returns this very map if the key is absent. */
  delete(key: Key): InsertionMap<Key, Value> {
    const entry = this.get(key)
    if (!entry) return this
    const root = withSlot(this.#root, this.#span, entry.serial, undefined)
    if (!root) return new InsertionMap()
    return new InsertionMap(this.#byKey.delete(key), root, this.#span, this.#nextSerial)
  }

  *[Symbol.iterator](): Generator<Entry<Key, Value>, undefined> {
    for (const leaf of leavesOf(this.#root, this.#span)) {
      for (const entry of leaf) if (entry) yield entry as Entry<Key, Value>
    }
  }
}

/** A copy of the trie with `entry` at `serial`, or `undefined` if that leaves it empty. */
function withSlot(
  node: TrieNode | undefined,
  span: number,
  serial: number,
  entry: unknown,
): TrieNode | undefined {
  const copy = node?.slice() ?? []
  const slot = Math.floor(serial / span) % BRANCHES
  copy[slot] = span === 1 ? entry : withSlot(copy[slot] as TrieNode, span / BRANCHES, serial, entry)
  return copy[slot] || copy.some(Boolean) ? copy : undefined
}

function* leavesOf(node: TrieNode | undefined, span: number): Generator<TrieNode> {
  if (!node) return
  if (span === 1) yield node
  else for (const child of node) yield* leavesOf(child as TrieNode, span / BRANCHES)
}
