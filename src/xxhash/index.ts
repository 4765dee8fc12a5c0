/**
 * Hashes that are the same in every process, on every machine and in every release.
 *
 * @module pointset/xxhash
 */

import startXxhash, { type XXHashAPI } from 'xxhash-wasm'
import { numberEach } from '../core/bulk/each-point.js'
import { keysOf } from '../core/bulk/remap.js'
import { typedArrayName } from '../core/values/arrays.js'
import type { VertexAttribute } from '../core/values/attributes.js'
import { checkInteger, checkOptions, wrongType } from '../core/values/checks.js'
import { withFieldName } from '../core/values/kinds.js'
import { readMatching } from '../core/values/matching.js'
import { LAYOUT_OPTIONS, type Layout, type Points, readPoints } from '../core/values/points.js'
import { Digest } from './digest.js'
import { Encoder, writePoint } from './encoding.js'

/** The options of `partition`. */
export interface PartitionOptions extends Layout {
  /** Puts all the points of a voxel, a grid cell of this size, in the same shard. */
  voxel?: number | undefined
}

/** What {@link loadXxhash} returns. Its functions need no `this`, so they can be destructured. */
export interface Xxhash {
  /**
   * Returns a 64-bit hash of a value's content: the XXH64 of its documented encoding. Values that
   * are equal by `valueEquals` have the same fingerprint, so the order within records, sets and
   * maps does not matter. O(size of the value), plus sorting those.
   *
   * @throws `TypeError` for a value that is compared by identity or by its own `hashCode`.
   */
  fingerprint(value: unknown): bigint
  /**
   * Assigns each point to a shard from 0 to `parts - 1`. Equal points get the same shard, and so do
   * the points of one `voxel`. O(n).
   */
  partition(
    points: Points | VertexAttribute,
    parts: number,
    options?: PartitionOptions,
  ): Uint32Array
  /**
   * Pass this as the options of a `HashSet` or `HashMap` whose keys are long byte arrays. Both
   * functions cost O(length).
   */
  readonly bytes: {
    hash(bytes: Uint8Array): number
    equals(a: Uint8Array, b: Uint8Array): boolean
  }
}

let loading: Promise<Xxhash> | undefined

/**
 * Loads the hash functions. Their WebAssembly module is started once, and shared by all callers.
 *
 * @example
 * ```ts
 * const { fingerprint } = await loadXxhash()
 * fingerprint({ a: 1, b: 2 }) === fingerprint({ b: 2, a: 1 }) // true
 * ```
 */
export function loadXxhash(): Promise<Xxhash> {
  loading ??= startXxhash().then(wrap)
  return loading
}

function wrap(api: XXHashAPI): Xxhash {
  const encoder = new Encoder(api)
  const digest = new Digest(api)
  return {
    fingerprint(value) {
      try {
        return encoder.fingerprint(value)
      } catch (error) {
        throw withFieldName(error, value)
      }
    },

    partition(points, parts, options) {
      const checked = checkOptions(options, [...LAYOUT_OPTIONS, 'voxel'])
      const divisor = BigInt(checkInteger('parts', parts, 1))
      const keys = keysOf(readPoints('points', points, checked), readMatching(checked).voxel)
      const shards = numberEach(keys, (window, at) => {
        writePoint(digest, window, at, keys.dimensions)
        return Number(digest.finish() % divisor)
      })
      return new Uint32Array(shards.buffer)
    },

    bytes: {
      hash(bytes) {
        digest.raw(checkBytes(bytes))
        return Number(BigInt.asUintN(32, digest.finish()))
      },
      equals(a, b) {
        if (checkBytes(a).length !== checkBytes(b).length) return false
        for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false
        return true
      },
    },
  }
}

/** xxhash-wasm gives a wrong hash, and no error, for any other kind of array. */
function checkBytes(bytes: Uint8Array): Uint8Array {
  if (typedArrayName(bytes) !== 'Uint8Array') throw wrongType('key', 'a Uint8Array', bytes)
  return bytes
}
