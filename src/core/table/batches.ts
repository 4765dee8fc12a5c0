/** The methods that take many keys in a flat array, for tables of points and of edges alike. */

import type { FlatPoints } from '../values/points.js'
import { allocate } from './allocate.js'
import { BATCH } from './buckets.js'
import type { Table } from './table.js'

export interface BatchTable extends Table<unknown> {
  /** Allocates all that inserting these keys may need. */
  makeRoomFor(keys: FlatPoints): void
  /**
   * Looks up keys from `first` on, and writes what `find` would return for each to `entries`, or what
   * `insert` would if `inserts`. Returns how many keys it took: at least one, and at most `limit`.
   */
  lookUp(
    keys: FlatPoints,
    first: number,
    limit: number,
    entries: Int32Array,
    inserts: boolean,
  ): number
}

/** The entries of the current batch. No code of the user's runs while they are in use. */
const entries = new Int32Array(BATCH)

function inBatches(
  table: BatchTable,
  keys: FlatPoints,
  inserts: boolean,
  visit: (first: number, count: number) => void,
): void {
  for (let first = 0; first < keys.count; ) {
    const count = table.lookUp(keys, first, Math.min(BATCH, keys.count - first), entries, inserts)
    visit(first, count)
    first += count
  }
}

/** 1 for each key that is present. */
export function hasEach(table: BatchTable, keys: FlatPoints): Uint8Array {
  const flags = allocate(Uint8Array, keys.count)
  inBatches(table, keys, false, (first, count) => {
    for (let i = 0; i < count; i++) flags[first + i] = Number(entries[i] >= 0)
  })
  return flags
}

/** Inserts all the keys or none. Returns 1 for each that was new. */
export function addEach(table: BatchTable, keys: FlatPoints): Uint8Array {
  const flags = allocate(Uint8Array, keys.count)
  table.makeRoomFor(keys)
  let nextNew = table.end
  inBatches(table, keys, true, (first, count) => {
    for (let i = 0; i < count; i++) {
      flags[first + i] = Number(entries[i] === nextNew)
      nextNew += flags[first + i]
    }
  })
  table.shrinkAfterBatch(keys.count)
  return flags
}

/** The position of each key, or -1. */
export function indexOfEach(table: BatchTable, keys: FlatPoints): Int32Array {
  const positions = allocate(Int32Array, keys.count)
  inBatches(table, keys, false, (first, count) => {
    for (let i = 0; i < count; i++) positions[first + i] = table.positionOf(entries[i])
  })
  return positions
}

/** Inserts all the keys or none. Returns the position of each. */
export function internEach(table: BatchTable, keys: FlatPoints): Uint32Array {
  const positions = allocate(Uint32Array, keys.count)
  // Making room either keeps the counts of holes, or leaves no hole to count.
  table.countHoles()
  table.makeRoomFor(keys)
  inBatches(table, keys, true, (first, count) => {
    for (let i = 0; i < count; i++) positions[first + i] = table.positionOf(entries[i])
  })
  table.shrinkAfterBatch(keys.count)
  return positions
}

/** Deletes the keys in order. Returns 1 for each that removed a stored key. */
export function deleteEach(table: BatchTable, keys: FlatPoints): Uint8Array {
  const flags = allocate(Uint8Array, keys.count)
  const retried = new Int32Array(1)
  inBatches(table, keys, false, (first, count) => {
    for (let i = 0; i < count; i++) {
      let entry = entries[i]
      // An earlier key of this batch has deleted the match. With a tolerance there may be another.
      if (entry >= 0 && !table.isLive(entry)) {
        table.lookUp(keys, first + i, 1, retried, false)
        entry = retried[0]
      }
      if (entry < 0) continue
      table.erase(entry)
      flags[first + i] = 1
    }
  })
  table.trim()
  return flags
}
