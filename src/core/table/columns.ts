/** A column holds `width` elements for each entry of a table. This file makes and copies columns. */

import { allocate } from './allocate.js'

interface TypedArrayType<A> {
  new (length: number): A
  new (buffer: ArrayBuffer, byteOffset: number, length: number): A
  readonly BYTES_PER_ELEMENT: number
}

/** Below this many bytes in all, V8 keeps most of the columns on its heap and needs no buffer. */
const LEAST_SHARED = 256
/** Above this, the allocator reuses separate buffers more readily than it does one large one. */
const MOST_SHARED = 2 ** 20

/**
 * Makes the columns of one table. A buffer costs about twenty inserts, so the columns of a table of
 * moderate size share one. Float columns must be taken first, to be aligned.
 */
export class Arena {
  readonly #buffer: ArrayBuffer | undefined
  #used = 0

  constructor(bytes: number) {
    this.#buffer =
      bytes < LEAST_SHARED || bytes > MOST_SHARED ? undefined : allocate(ArrayBuffer, bytes)
  }

  column<A>(Type: TypedArrayType<A>, length: number): A {
    if (!this.#buffer) return allocate(Type, length)
    const column = new Type(this.#buffer, this.#used, length)
    this.#used += length * Type.BYTES_PER_ELEMENT
    return column
  }
}

/** The entries that a copy keeps, in their new order. A number `n` stands for all of 0 to `n - 1`. */
export type Kept = Int32Array | number

export function countOf(kept: Kept): number {
  return typeof kept === 'number' ? kept : kept.length
}

/** Copies the kept entries of `column` to the start of `out`, and returns `out`. */
export function packColumn<A extends Int32Array | Float64Array>(
  column: A,
  width: number,
  kept: Kept,
  out: A,
): A {
  if (typeof kept === 'number') {
    // `subarray` would give a very short column a buffer, which costs more than the whole copy.
    out.set(column.length <= out.length ? column : column.subarray(0, kept * width))
    return out
  }
  for (let i = 0, to = 0; i < kept.length; i++) {
    const start = kept[i] * width
    for (let at = start; at < start + width; at++) out[to++] = column[at]
  }
  return out
}

/** A copy of the kept entries of a column that is a plain array. */
export function packList<T>(list: T[], width: number, kept: Kept): T[] {
  if (typeof kept === 'number') return list.slice()
  const copy: T[] = []
  for (let i = 0; i < kept.length; i++) {
    const start = kept[i] * width
    for (let at = start; at < start + width; at++) copy.push(list[at])
  }
  return copy
}
