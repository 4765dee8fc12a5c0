/**
 * Set algebra, for any table. The other operand is either a like table, whose entries are looked up
 * by their cached hashes, or an iterable of keys in any form.
 */

import { forEachItem } from '../values/keys.js'
import { allocate } from './allocate.js'
import { EntryCursor } from './cursor.js'
import { Table } from './table.js'

export type Operand<Key> = Table<Key> | Iterable<unknown>

/**
 * Whether `test` holds for every entry of `source`, including those that it adds itself. `test` is
 * expected to look each one up in `target`, whose buckets are prefetched for that.
 */
export function everyEntry<Key>(
  source: Table<Key>,
  target: Table<Key>,
  test: (entry: number) => boolean,
): boolean {
  const cursor = new EntryCursor(source)
  let prefetched = 0
  for (let entry = cursor.advance(); entry >= 0; entry = cursor.advance()) {
    if (entry >= prefetched) prefetched = target.prefetchFrom(source, entry)
    if (!test(entry)) return false
  }
  return true
}

/** Looks up each key of `other` in `table`, for as long as `test` accepts the outcome. */
function everyLookup<Key>(
  table: Table<Key>,
  other: Operand<Key>,
  test: (entry: number) => boolean,
): boolean {
  if (other instanceof Table) {
    return everyEntry(other, table, (entry) => test(table.findFrom(other, entry)))
  }
  for (const key of other) if (!test(table.find(key))) return false
  return true
}

/** The entries of `table` whose keys are in `other`, or else those whose keys are not. */
function entriesWhere<Key>(table: Table<Key>, other: Table<Key>, isShared: boolean): Int32Array {
  const { revision, end } = table
  const entries = allocate(Int32Array, table.size)
  let count = 0
  for (let entry = table.first; entry < end; ) {
    const batchEnd = other.prefetchFrom(table, entry)
    for (; entry < batchEnd; entry = table.nextLive(entry + 1)) {
      // Every entry is written, and kept only by counting it, since a branch would be a coin toss.
      entries[count] = entry
      count += Number(other.findFrom(table, entry) >= 0 === isShared)
      table.checkUnchanged(revision)
    }
  }
  return entries.slice(0, count)
}

/**
 * If we walk the other table instead of ours, the result must be sorted. That pays only if the
 * other table is more than this many times smaller.
 */
const WORTH_SORTING = 3

function isWorthWalking<Key>(table: Table<Key>, other: Operand<Key>): other is Table<Key> {
  return other instanceof Table && table.size <= WORTH_SORTING * other.size
}

/** The entries of `table` that match a key of `other`, ascending. */
function sharedEntries<Key>(table: Table<Key>, other: Operand<Key>): Int32Array {
  if (isWorthWalking(table, other)) return entriesWhere(table, other, true)
  const { revision } = table
  const shared: number[] = []
  if (other instanceof Table)
    everyLookup(table, other, (entry) => entry < 0 || shared.push(entry) > 0)
  else for (const key of other) table.collectMatches(key, shared)
  table.checkUnchanged(revision)
  return new Int32Array(shared).sort().filter((entry, i, all) => i === 0 || entry !== all[i - 1])
}

/** The entries of `table` that match no key of `other`, ascending. */
function unsharedEntries<Key>(table: Table<Key>, other: Operand<Key>): Int32Array {
  if (isWorthWalking(table, other)) return entriesWhere(table, other, false)
  const shared = sharedEntries(table, other)
  const entries = allocate(Int32Array, table.size - shared.length)
  for (
    let entry = table.first, passed = 0, count = 0;
    count < entries.length;
    entry = table.nextLive(entry + 1)
  ) {
    if (passed < shared.length && entry === shared[passed]) passed++
    else entries[count++] = entry
  }
  return entries
}

/**
 * Returns a table of the entries that pass. The predicate may change `table`, so each entry is
 * copied as it was when the predicate saw it.
 */
export function filter<Key>(
  table: Table<Key>,
  predicate: (key: Key, value: unknown) => unknown,
): Table<Key> {
  const result = table.spawn()
  everyEntry(table, result, (entry) => {
    const { revision } = table
    const key = table.keyAt(entry)
    const value = table.values?.[entry]
    if (!predicate(key, value)) return true
    const copy = table.revision === revision ? result.insertFrom(table, entry) : result.insert(key)
    if (result.values) result.values[copy] = value
    return true
  })
  return result
}

export function unionOf<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  const result = table.clone()
  if (other instanceof Table)
    everyEntry(other, result, (entry) => result.insertFrom(other, entry) >= 0)
  else forEachItem('other', other, (key, position) => result.insert(key, undefined, position))
  return result
}

export function intersectionOf<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  return table.select(sharedEntries(table, other))
}

export function differenceOf<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  return table.select(unsharedEntries(table, other))
}

export function symmetricDifferenceOf<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  if (other instanceof Table) return unionOf(differenceOf(table, other), differenceOf(other, table))
  // The keys go in a list and not in a table, where a tolerance would merge keys that match
  // different keys of ours.
  const keys = Array.from(other, (key, position) => table.hold(key, position))
  const result = differenceOf(table, keys)
  for (const [position, key] of keys.entries()) {
    if (table.find(key) < 0) result.insert(table.canonical(key), undefined, position)
  }
  return result
}

export function isSubset<Key>(table: Table<Key>, other: Operand<Key>): boolean {
  if (other instanceof Table) return isSuperset(other, table)
  return sharedEntries(table, other).length === table.size
}

export function isSuperset<Key>(table: Table<Key>, other: Operand<Key>): boolean {
  if (other instanceof Table && other.size > table.size) return false
  return everyLookup(table, other, (entry) => entry >= 0)
}

export function isDisjoint<Key>(table: Table<Key>, other: Operand<Key>): boolean {
  if (other instanceof Table && other.size > table.size) return isDisjoint(other, table)
  return everyLookup(table, other, (entry) => entry < 0)
}
