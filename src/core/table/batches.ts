/** The methods that take many keys at once, for tables of points and of edges alike. */

import { allocate } from './allocate.js'
import { BATCH } from './buckets.js'
import type { Table } from './table.js'

/** Keys that have been checked, and the table that they are for. */
export interface Batch {
  readonly table: Table<unknown>
  readonly count: number
  /** Allocates all that inserting these keys may need. */
  makeRoom(): void
  /** Gives back what `makeRoom` allocated besides the table's own room, if it went unused. */
  shrink?(): void
  /**
   * Looks up keys from `first` on, and writes what `find` would return for each to `entries`, or what
   * `insert` would if `inserts`. Returns how many keys it took: at least one, and at most `limit`.
   */
  lookUp(first: number, limit: number, entries: Int32Array, inserts: boolean): number
}

/** The entries of the current batch. No code of the user's runs while they are in use. */
const entries = new Int32Array(BATCH)

/** Takes the `count` keys from `first` on. */
type Visit = (first: number, count: number) => void

function inBatches(keys: Batch, inserts: boolean, visit: Visit, start = 0): void {
  for (let first = start; first < keys.count; ) {
    const count = keys.lookUp(first, Math.min(BATCH, keys.count - first), entries, inserts)
    visit(first, count)
    first += count
  }
}

/**
 * Inserts all the keys or none. A resize counts as a change, which a query's filter must not make,
 * so a table that is short of room is left as it is until a key proves to be new.
 */
function insertEach(keys: Batch, visit: Visit): void {
  const { table } = keys
  const isShortOfRoom = table.end + keys.count > table.capacity
  let first = 0
  while (isShortOfRoom) {
    const count = keys.lookUp(first, Math.min(BATCH, keys.count - first), entries, false)
    if (!allFound(count)) break
    visit(first, count)
    first += count
    if (first === keys.count) return
  }
  keys.makeRoom()
  inBatches(keys, true, visit, first)
  if (isShortOfRoom) table.shrinkAfterBatch(keys.count)
  keys.shrink?.()
}

function allFound(count: number): boolean {
  for (let i = 0; i < count; i++) if (entries[i] < 0) return false
  return true
}

/** 1 for each key that is present. */
export function hasEach(keys: Batch): Uint8Array {
  const flags = allocate(Uint8Array, keys.count)
  inBatches(keys, false, (first, count) => {
    for (let i = 0; i < count; i++) flags[first + i] = Number(entries[i] >= 0)
  })
  return flags
}

/** Inserts all the keys or none. Returns 1 for each that was new. */
export function addEach(keys: Batch): Uint8Array {
  const flags = allocate(Uint8Array, keys.count)
  const { table } = keys
  let position = table.size
  insertEach(keys, (first, count) => {
    // A new key goes at the end, after every hole. So its entry is the next position plus the holes.
    const holes = table.end - table.size
    for (let i = 0; i < count; i++) {
      flags[first + i] = Number(entries[i] === holes + position)
      position += flags[first + i]
    }
  })
  return flags
}

/** The position of each key, or -1. */
export function indexOfEach(keys: Batch): Int32Array {
  const { table } = keys
  const positions = allocate(Int32Array, keys.count)
  inBatches(keys, false, (first, count) => {
    for (let i = 0; i < count; i++) positions[first + i] = table.positionOf(entries[i])
  })
  return positions
}

/** Inserts all the keys or none. Returns the position of each. */
export function internEach(keys: Batch): Uint32Array {
  const { table } = keys
  const positions = allocate(Uint32Array, keys.count)
  // Making room either keeps the counts of holes, or leaves no hole to count.
  table.countHoles()
  insertEach(keys, (first, count) => {
    for (let i = 0; i < count; i++) positions[first + i] = table.positionOf(entries[i])
  })
  return positions
}

/** Deletes the keys in order. Returns 1 for each that removed a stored key. */
export function deleteEach(keys: Batch): Uint8Array {
  const { table } = keys
  const flags = allocate(Uint8Array, keys.count)
  const retried = new Int32Array(1)
  inBatches(keys, false, (first, count) => {
    for (let i = 0; i < count; i++) {
      let entry = entries[i]
      // An earlier key of this batch has deleted the match. With a tolerance there may be another.
      if (entry >= 0 && !table.isLive(entry)) {
        keys.lookUp(first + i, 1, retried, false)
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
