/**
 * Classifies objects by how they are compared. Hashing, equality and fingerprints all follow this.
 */

import { typedArrayName } from './arrays.js'
import { wrongType } from './checks.js'

export type Kind = 'array' | 'typed' | 'date' | 'collection' | 'value' | 'record' | 'identity'

/** An object that defines its own equality. */
export interface ValueObject {
  equals(other: unknown): boolean
  hashCode(): number
}

/** Under this key, the collections of every copy of this package give the name of their class. */
export const COLLECTION: unique symbol = Symbol.for('pointset.collection')

/** These mark the points and the edges of every copy of this package. */
export const POINT: unique symbol = Symbol.for('pointset.Point')
export const EDGE: unique symbol = Symbol.for('pointset.Edge')

const MAX_DEPTH = 500

/**
 * Limits nesting. This is also how a cycle is detected, since following one soon passes the limit.
 */
export function checkDepth(depth: number): void {
  if (depth < MAX_DEPTH) return
  throw new RangeError(`key: expected at most ${MAX_DEPTH} levels, got a cyclic or deeper value`)
}

export function kindOf(value: object): Kind {
  if (Array.isArray(value)) return 'array'
  const prototype: object | null = Object.getPrototypeOf(value)
  const { equals } = value as Partial<ValueObject>
  const isValue =
    typeof equals === 'function' && typeof (value as ValueObject).hashCode === 'function'
  if (prototype === Object.prototype || prototype === null) return isValue ? 'value' : 'record'

  if (typedArrayName(value)) return 'typed'
  if (isBuiltIn(value, Date)) return 'date'
  if (collectionName(value)) return 'collection'
  if (isValue) return 'value'
  if (isForeign(value) && Object.hasOwn(prototype, 'isPrototypeOf')) return 'record'
  if (typeof equals !== 'function') return 'identity'
  throw lacksHashCode('key', value)
}

/** The object that each error of `lacksHashCode` is about. */
const culprits = new WeakMap<object, object>()

function lacksHashCode(name: string, value: object): TypeError {
  const waysOut = 'add a hashCode, pass { by } or { hash, equals }, or key points with a PointSet'
  const error = wrongType(name, `hashCode beside equals (${waysOut})`, value)
  culprits.set(error, value)
  return error
}

/**
 * If `error` is about an object inside one of `keys`, returns one that names the field holding it.
 * The path is searched for only now, so that hashing need not keep track of it.
 */
export function withFieldName(error: unknown, ...keys: unknown[]): unknown {
  const culprit = culprits.get(error as object)
  if (!culprit) return error
  const paths = new Map(keys.map((key) => [key, 'key']))
  for (const [value, path] of paths) {
    if (value === culprit) return lacksHashCode(path, culprit)
    if (typeof value !== 'object' || value === null || typedArrayName(value)) continue
    const isList = Array.isArray(value) || collectionName(value) !== undefined
    for (const [name, field] of Object.entries(isList ? [...(value as unknown[])] : value)) {
      if (!paths.has(field)) paths.set(field, isList ? `${path}[${name}]` : `${path}.${name}`)
    }
  }
  return error
}

/** Returns `Set`, `Map`, the name of one of this package's collections, or else `undefined`. */
export function collectionName(value: object): string | undefined {
  if (isBuiltIn(value, Set)) return 'Set'
  if (isBuiltIn(value, Map)) return 'Map'
  return (value as { [COLLECTION]?: string })[COLLECTION]
}

/** Tells a set from a map. A subclass may override its tag or its iterator, so either will do. */
export function isSet(collection: Iterable<unknown>): boolean {
  const { keys, [Symbol.toStringTag]: tag } = collection as Set<unknown>
  return collection[Symbol.iterator] === keys || tag.endsWith('Set')
}

/** Whether `value` comes from another realm, such as an iframe or a test runner's sandbox. */
function isForeign(value: object): boolean {
  return !(value instanceof Object)
}

function isBuiltIn(
  value: object,
  type: DateConstructor | SetConstructor | MapConstructor,
): boolean {
  if (!isForeign(value)) return value instanceof type
  return Object.prototype.toString.call(value) === `[object ${type.name}]`
}

export function symbolFields(record: object): symbol[] {
  const symbols = Object.getOwnPropertySymbols(record)
  return symbols.length === 0 ? symbols : symbols.filter((symbol) => hasField(record, symbol))
}

export function hasField(record: object, name: PropertyKey): boolean {
  return Object.prototype.propertyIsEnumerable.call(record, name)
}
