import { hashInt32, hashNumber, hashPair, hashString } from '../hash/hashes.js'
import { finish, mix, mixNumber, mixString, SEED } from '../hash/mix.js'
import { type TypedArray, typedArrayName } from './arrays.js'
import { checkNumber } from './checks.js'
import { checkDepth, kindOf, symbolFields, type ValueObject, withFieldName } from './kinds.js'

/**
 * Returns a 32-bit hash of a value's structure. Values that are {@link valueEquals} have the same
 * hash. It differs from process to process, so do not store it; `pointset/xxhash` has fingerprints
 * for that. O(size of the value).
 *
 * @throws `RangeError` if the value is cyclic or nested deeper than 500.
 * @throws `TypeError` if it holds an instance with `equals` but no `hashCode`.
 */
export function hashOf(value: unknown): number {
  try {
    return hashAtDepth(value, 0)
  } catch (error) {
    throw withFieldName(error, value)
  }
}

/** These are mixed into a hash, so that values of different kinds with the same content differ. */
const SALT = { array: 1, typed: 2, date: 3, collection: 4, record: 5, identity: 6, constant: 7 }

const NO_SYMBOLS: symbol[] = []

export function hashAtDepth(value: unknown, depth: number): number {
  if (typeof value === 'number') return hashNumber(value)
  if (typeof value === 'string') return hashString(value)
  if (typeof value === 'object' && value !== null) return hashObject(value, depth)
  if (typeof value === 'function') return hashIdentity(value)
  if (typeof value === 'symbol') return hashSymbol(value)
  if (typeof value === 'bigint') return ~hashString(value.toString())
  return salted(SALT.constant, value === undefined ? 0 : value === null ? 1 : value ? 2 : 3)
}

function hashObject(value: object, depth: number): number {
  const kind = kindOf(value)
  if (kind === 'value')
    return hashNumber(checkNumber('hashCode()', (value as ValueObject).hashCode()))
  if (kind === 'typed') return hashTypedArray(value as TypedArray)
  if (kind === 'date') return salted(SALT.date, hashNumber((value as Date).getTime()))
  if (kind === 'identity') return hashIdentity(value)
  checkDepth(depth)
  if (kind === 'record') return hashRecord(value as Record<string, unknown>, depth + 1)
  if (kind === 'array') return hashArray(value as unknown[], depth + 1)
  let sum = 0
  for (const member of value as Iterable<unknown>) sum = (sum + hashAtDepth(member, depth + 1)) | 0
  return salted(SALT.collection, sum)
}

function salted(salt: number, content: number): number {
  return finish(mix(mix(SEED, salt), content))
}

function hashArray(array: unknown[], depth: number): number {
  let state = mix(SEED, SALT.array)
  for (let i = 0; i < array.length; i++) state = mix(state, hashAtDepth(array.at(i), depth))
  return finish(state)
}

function hashTypedArray(array: TypedArray): number {
  const name = typedArrayName(array) as string
  let state = mix(mix(SEED, SALT.typed), array.length)
  if (name.startsWith('Float')) {
    for (let i = 0; i < array.length; i++) state = mixNumber(state, array[i] as number)
  } else {
    const { buffer, byteOffset, length } = array
    const words = name.startsWith('Big') ? new Int32Array(buffer, byteOffset, 2 * length) : array
    for (let i = 0; i < words.length; i++) state = mix(state, words[i] as number)
  }
  return finish(state)
}

function hashRecord(record: Record<PropertyKey, unknown>, depth: number): number {
  let sum = 0
  let hasNames = false
  for (const name in record) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 makes this form free inside for-in
    if (!Object.prototype.hasOwnProperty.call(record, name)) continue
    sum = (sum + finish(mixString(hashAtDepth(record[name], depth), name))) | 0
    hasNames = true
  }
  // Listing symbols costs more than all the rest, so they are hashed only if there is no other
  // field. Equality always compares them.
  for (const symbol of hasNames ? NO_SYMBOLS : symbolFields(record)) {
    sum = (sum + hashPair(hashSymbol(symbol), hashAtDepth(record[symbol], depth), true)) | 0
  }
  return salted(SALT.record, sum)
}

/** Hashes a registered symbol by its name, and any other by identity if the engine allows it. */
function hashSymbol(symbol: symbol): number {
  try {
    if (Symbol.keyFor(symbol) === undefined) return hashIdentity(symbol)
  } catch {
    // Before ES2023, a `WeakMap` takes no symbol.
  }
  return ~hashString(symbol.toString())
}

const identities = new WeakMap<WeakKey, number>()
let identityCount = 0

function hashIdentity(value: WeakKey): number {
  let hash = identities.get(value)
  if (hash === undefined) {
    hash = salted(SALT.identity, hashInt32(identityCount++))
    identities.set(value, hash)
  }
  return hash
}
