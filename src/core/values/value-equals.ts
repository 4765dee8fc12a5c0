import { type TypedArray, typedArrayName } from './arrays.js'
import { sameNumber } from './coordinates.js'
import { hashAtDepth } from './hash-of.js'
import {
  checkDepth,
  collectionName,
  hasField,
  kindOf,
  symbolFields,
  type ValueObject,
  withFieldName,
} from './kinds.js'

/**
 * Returns whether two values have the same structure. This is how `HashSet` and `HashMap` compare
 * keys. Order counts in arrays, but not in records, sets or maps. It throws as {@link hashOf} does.
 * O(size of the values).
 *
 * @example
 * ```ts
 * valueEquals({ a: 1, b: [2] }, { b: [2], a: 1 }) // true
 * ```
 */
export function valueEquals(a: unknown, b: unknown): boolean {
  try {
    return equalAtDepth(a, b, 0)
  } catch (error) {
    throw withFieldName(error, a, b)
  }
}

type Fields = Record<PropertyKey, unknown>

function equalAtDepth(a: unknown, b: unknown, depth: number): boolean {
  // Each `===` sees one type, which V8 compares without a call.
  if (typeof a === 'number') return typeof b === 'number' && sameNumber(a, b)
  if (typeof a === 'string') return typeof b === 'string' && a === b
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
  return a === b || sameObjects(a, b, depth)
}

function sameObjects(a: object, b: object, depth: number): boolean {
  const kind = kindOf(a)
  if (kind !== kindOf(b) || kind === 'identity') return false
  if (kind === 'value') return Boolean((a as ValueObject).equals(b))
  if (kind === 'date') return sameNumber((a as Date).getTime(), (b as Date).getTime())
  if (kind === 'typed') {
    return typedArrayName(a) === typedArrayName(b) && sameElements(a as TypedArray, b as TypedArray)
  }
  checkDepth(depth)
  if (kind === 'record') return sameFields(a as Fields, b as Fields, depth + 1)
  if (kind === 'array') return sameItems(a as unknown[], b as unknown[], depth + 1)
  return (
    collectionName(a) === collectionName(b) &&
    sameMembers(a as Iterable<unknown>, b as Iterable<unknown>, depth + 1)
  )
}

function sameElements(a: TypedArray, b: TypedArray): boolean {
  if (a.length !== b.length) return false
  for (let i = 0; i < a.length; i++) if (!equalAtDepth(a[i], b[i], 0)) return false
  return true
}

function sameItems(a: unknown[], b: unknown[], depth: number): boolean {
  if (a.length !== b.length) return false
  // As in `readPoint`, `at` keeps V8 from converting the caller's arrays.
  for (let i = 0; i < a.length; i++) if (!equalAtDepth(a.at(i), b.at(i), depth)) return false
  return true
}

function sameFields(a: Fields, b: Fields, depth: number): boolean {
  return (
    sameNamed(a, Object.keys(a), b, Object.keys(b), depth) &&
    sameNamed(a, symbolFields(a), b, symbolFields(b), depth)
  )
}

function sameNamed(
  a: Fields,
  aNames: PropertyKey[],
  b: Fields,
  bNames: PropertyKey[],
  depth: number,
): boolean {
  if (aNames.length !== bNames.length) return false
  for (let i = 0; i < aNames.length; i++) {
    const name = aNames[i]
    if (name !== bNames[i] && !hasField(b, name)) return false
    if (!equalAtDepth(a[name], b[name], depth)) return false
  }
  return true
}

/** Pairs the members off one to one, because a built-in `Set` can hold several equal ones. */
function sameMembers(a: Iterable<unknown>, b: Iterable<unknown>, depth: number): boolean {
  const ours = sortedByHash(a, depth)
  const theirs = sortedByHash(b, depth)
  if (ours.length !== theirs.length) return false
  // Everything before `i` is paired, on both sides.
  return ours.every(({ hash, member }, i) => {
    for (let j = i; theirs[j]?.hash === hash; j++) {
      if (!equalAtDepth(member, theirs[j].member, depth)) continue
      theirs[j] = theirs[i]
      return true
    }
    return false
  })
}

function sortedByHash(
  members: Iterable<unknown>,
  depth: number,
): { hash: number; member: unknown }[] {
  const hashed = Array.from(members, (member) => ({ hash: hashAtDepth(member, depth), member }))
  return hashed.sort((a, b) => a.hash - b.hash)
}
