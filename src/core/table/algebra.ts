/**
 * Set algebra, for any table. The operand is either a table of the same equality, whose entries are
 * compared without making a key of any, or an iterable of keys in any spelling.
 */

import { forEachItem } from '../values/keys.js'
import { Cursor } from './cursor.js'
import { Table } from './table.js'

export type Operand<Key> = Table<Key> | Iterable<unknown>

/** Whether `test` holds for every entry, including those that it adds itself. */
export function everyEntry<Key>(table: Table<Key>, test: (entry: number) => boolean): boolean {
  const cursor = new Cursor(table)
  for (let entry = cursor.advance(); entry >= 0; entry = cursor.advance()) {
    if (!test(entry)) return false
  }
  return true
}

function forEachEntry<Key>(table: Table<Key>, visit: (entry: number) => unknown): void {
  const cursor = new Cursor(table)
  for (let entry = cursor.advance(); entry >= 0; entry = cursor.advance()) visit(entry)
}

/** Looks up each key of `other` in `table`, for as long as `test` accepts the outcome. */
function everyLookup<Key>(
  table: Table<Key>,
  other: Operand<Key>,
  test: (entry: number) => boolean,
): boolean {
  if (other instanceof Table) {
    return everyEntry(other, (entry) => test(table.findFrom(other, entry)))
  }
  for (const key of other) if (!test(table.find(key))) return false
  return true
}

/** The entries of `table` that match a key of `other`, ascending. Walks the smaller of two tables. */
function sharedEntries<Key>(table: Table<Key>, other: Operand<Key>): ArrayLike<number> {
  const shared: number[] = []
  const { revision } = table
  if (!(other instanceof Table)) {
    for (const key of other) table.collectMatches(key, shared)
  } else if (table.size <= other.size) {
    forEachEntry(table, (entry) => other.findFrom(table, entry) >= 0 && shared.push(entry))
    table.checkUnchanged(revision)
    return shared
  } else {
    forEachEntry(other, (entry) => {
      const found = table.findFrom(other, entry)
      if (found >= 0) shared.push(found)
    })
  }
  table.checkUnchanged(revision)
  return new Int32Array(shared).sort().filter((entry, i, all) => i === 0 || entry !== all[i - 1])
}

/** The entries that pass, with their values. Each is judged and copied as it was when reached. */
export function filter<Key>(
  table: Table<Key>,
  predicate: (key: Key, value: unknown) => unknown,
): Table<Key> {
  const result = table.spawn()
  forEachEntry(table, (entry) => {
    const { revision } = table
    const key = table.keyAt(entry)
    const value = table.values?.[entry]
    if (!predicate(key, value)) return
    const copy = table.revision === revision ? result.insertFrom(table, entry) : result.insert(key)
    if (result.values) result.values[copy] = value
  })
  return result
}

export function union<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  const result = table.clone()
  if (other instanceof Table) forEachEntry(other, (entry) => result.insertFrom(other, entry))
  else forEachItem('other', other, (key, position) => result.insert(key, undefined, position))
  return result
}

export function intersection<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  const result = table.spawn()
  const shared = sharedEntries(table, other)
  for (let i = 0; i < shared.length; i++) result.insertFrom(table, shared[i])
  return result
}

export function difference<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  const result = table.spawn()
  const shared = sharedEntries(table, other)
  let passed = 0
  forEachEntry(table, (entry) => {
    if (entry === shared[passed]) passed++
    else result.insertFrom(table, entry)
  })
  return result
}

export function symmetricDifference<Key>(table: Table<Key>, other: Operand<Key>): Table<Key> {
  if (other instanceof Table) {
    const result = difference(table, other)
    forEachEntry(
      other,
      (entry) => table.findFrom(other, entry) < 0 && result.insertFrom(other, entry),
    )
    return result
  }
  // Listed, and not put in a table: a tolerance would merge keys that match different ones of ours.
  const keys = Array.from(other, (key, position) => table.hold(key, position))
  const result = difference(table, keys)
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
