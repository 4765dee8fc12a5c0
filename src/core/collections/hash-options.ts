import { hashNumber } from '../hash/hashes.js'
import { HashTable } from '../table/hash-table.js'
import { checkFunction, checkNumber, checkOptions } from '../values/checks.js'
import { hashOf } from '../values/hash-of.js'
import { valueEquals } from '../values/value-equals.js'
import type { CollectionOptions } from './collection.js'

/**
 * The options of `HashSet` and `HashMap`. `P` is what gets compared: the result of `by`, or the
 * key.
 */
export interface HashOptions<K, P = K> extends CollectionOptions {
  /** Its result is compared in place of the key. It is called once for a key that is stored. */
  by?: ((key: K) => P) | undefined
  /** Replaces `hashOf`, and needs `equals`. Any number will do: it is mixed again. */
  hash?(value: P): number
  /** Replaces `valueEquals`, and needs `hash`. Values that are equal must hash alike. */
  equals?(a: P, b: P): boolean
}

/** In place of options, this package's own code may pass the table itself. */
export function hashTable<K>(options: HashOptions<K, unknown> | undefined): HashTable<K> {
  if (options instanceof HashTable) return options
  const { by, hash, equals, capacity } = checkOptions(options, ['by', 'hash', 'equals', 'capacity'])
  if (by !== undefined) checkFunction('by', by)
  if (hash !== undefined || equals !== undefined) {
    checkFunction('hash (which comes with equals)', hash)
    checkFunction('equals (which comes with hash)', equals)
  }
  return new HashTable<K>({
    project: by,
    hash: hash ? (value) => hashNumber(checkNumber('hash()', hash(value))) : hashOf,
    equals: equals ?? valueEquals,
    hashSource: hash,
  }).reserve(capacity)
}
