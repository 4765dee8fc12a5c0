/**
 * The `[[Entries]]` property of a collection lists what it yields. Deep equality in test runners,
 * their diffs and `structuredClone` all go by own properties, so through it they see the content.
 */

import { EDGE, isSet, POINT } from './kinds.js'

/** This is no identifier, so no subclass can want the name. */
export const ENTRIES_NAME = '[[Entries]]'

/** The list that each collection last gave, for as long as somebody holds on to it. */
const lists = new WeakMap<object, WeakRef<unknown[]>>()

const ENTRIES: PropertyDescriptor = {
  enumerable: true,
  /** Gives the same array while the content is the same. Redux takes a new one for a mutation. */
  get(this: Iterable<unknown>): unknown[] {
    const list = [...this]
    const last = lists.get(this)?.deref()
    if (last && sameLists(last, list, isSet(this) ? isIdentical : samePairs)) return last
    lists.set(this, new WeakRef(list))
    return list
  },
}

export function showEntries(collection: Iterable<unknown>): void {
  Object.defineProperty(collection, ENTRIES_NAME, ENTRIES)
}

function sameLists<T>(a: T[], b: T[], same: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && b.every((item, i) => same(a[i], item))
}

function samePairs(a: unknown, b: unknown): boolean {
  return Array.isArray(a) && Array.isArray(b) ? sameLists(a, b, isIdentical) : isIdentical(a, b)
}

/** `Object.is`, except that points and edges, which each walk makes anew, go by their exact fields. */
function isIdentical(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (!isPointOrEdge(a) || !isPointOrEdge(b)) return false
  return sameLists(Object.values(a).flat(), Object.values(b).flat(), isIdentical)
}

function isPointOrEdge(value: unknown): value is object {
  return typeof value === 'object' && value !== null && (POINT in value || EDGE in value)
}
