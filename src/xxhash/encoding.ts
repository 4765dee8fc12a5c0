/**
 * The byte encoding behind fingerprints and shard numbers, which docs/reference/integrations.md specifies.
 * Users store those numbers, so the bytes of a value must never change.
 */

import type { XXHashAPI } from 'xxhash-wasm'
import { type TypedArray, typedArrayName } from '../core/values/arrays.js'
import { wrongType } from '../core/values/checks.js'
import { isEdge } from '../core/values/edge.js'
import { checkDepth, collectionName, kindOf, symbolFields } from '../core/values/kinds.js'
import { isPoint } from '../core/values/point.js'
import { Digest } from './digest.js'

const TAG = {
  undefined: 0,
  null: 1,
  false: 2,
  true: 3,
  number: 4,
  string: 5,
  bigint: 6,
  array: 7,
  typed: 8,
  date: 9,
  record: 10,
  collection: 11,
  point: 12,
  edge: 13,
  directedEdge: 14,
}

export class Encoder {
  readonly #api: XXHashAPI
  /** Empty digests for reuse. A call that throws does not return its half-written digest here. */
  readonly #idle: Digest[] = []

  constructor(api: XXHashAPI) {
    this.#api = api
  }

  fingerprint(value: unknown, depth = 0): bigint {
    const out = this.#idle.pop() ?? new Digest(this.#api)
    this.#write(out, value, depth)
    const hash = out.finish()
    this.#idle.push(out)
    return hash
  }

  #write(out: Digest, value: unknown, depth: number): void {
    if (typeof value === 'number') {
      out.uint8(TAG.number)
      out.float64(value)
    } else if (typeof value === 'string' || typeof value === 'bigint') {
      out.uint8(typeof value === 'string' ? TAG.string : TAG.bigint)
      out.text(`${value}`)
    } else if (value === undefined || value === null || typeof value === 'boolean') {
      out.uint8(TAG[`${value}`])
    } else if (isPoint(value)) {
      writePoint(out, value.toArray(), 0, value.dimensions)
    } else if (isEdge(value)) {
      out.uint8(value.directed ? TAG.directedEdge : TAG.edge)
      if (value.directed) this.#writeInOrder(out, [value.a, value.b], depth)
      else this.#writeInAnyOrder(out, value, depth)
    } else if (typeof value === 'object') {
      this.#writeObject(out, value, depth)
    } else {
      throw unstable(value)
    }
  }

  #writeObject(out: Digest, value: object, depth: number): void {
    const kind = kindOf(value)
    if (kind === 'value' || kind === 'identity') throw unstable(value)
    out.uint8(TAG[kind])
    if (kind === 'date') {
      out.float64((value as Date).getTime())
    } else if (kind === 'typed') {
      writeTypedArray(out, value as TypedArray)
    } else {
      checkDepth(depth)
      if (kind === 'array') {
        this.#writeInOrder(out, value as unknown[], depth + 1)
      } else if (kind === 'record') {
        this.#writeRecord(out, value as Record<string, unknown>, depth + 1)
      } else {
        out.text(collectionName(value) as string)
        this.#writeInAnyOrder(out, value as Iterable<unknown>, depth + 1)
      }
    }
  }

  #writeRecord(out: Digest, record: Record<string, unknown>, depth: number): void {
    const [symbol] = symbolFields(record)
    if (symbol) throw unstable(symbol)
    const names = Object.keys(record).sort()
    out.count(names.length)
    for (const name of names) {
      out.text(name)
      this.#write(out, record[name], depth)
    }
  }

  #writeInOrder(out: Digest, items: unknown[], depth: number): void {
    out.count(items.length)
    for (const item of items) this.#write(out, item, depth)
  }

  #writeInAnyOrder(out: Digest, members: Iterable<unknown>, depth: number): void {
    const hashes = BigUint64Array.from(members as Iterable<bigint>, (member) =>
      this.fingerprint(member, depth),
    )
    out.count(hashes.length)
    for (const hash of hashes.sort()) out.uint64(hash)
  }
}

export function writePoint(
  out: Digest,
  array: ArrayLike<number>,
  at: number,
  dimensions: number,
): void {
  out.uint8(TAG.point)
  out.count(dimensions)
  for (let axis = 0; axis < dimensions; axis++) out.float64(array[at + axis])
}

function writeTypedArray(out: Digest, array: TypedArray): void {
  const name = typedArrayName(array) as string
  out.text(name)
  out.count(array.length)
  if (array.BYTES_PER_ELEMENT === 1) {
    out.raw(new Uint8Array(array.buffer, array.byteOffset, array.length))
    return
  }
  for (const element of array) {
    if (typeof element === 'bigint') out.uint64(element)
    else if (name.startsWith('Float')) out.float64(element)
    else if (array.BYTES_PER_ELEMENT === 2) out.uint16(element)
    else out.uint32(element)
  }
}

function unstable(value: unknown): TypeError {
  return wrongType('value', 'content to fingerprint, not an identity or a #hashCode', value)
}
