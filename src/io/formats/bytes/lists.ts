import { enlarge } from '../../../core/table/allocate.js'

/** A typed array that grows, for data whose length the file does not state. */
export class NumberList<A extends Uint32Array | Float64Array> {
  #items: A
  length = 0

  constructor(ArrayType: new (length: number) => A, expected = 0) {
    this.#items = new ArrayType(expected + 256)
  }

  push(value: number): void {
    if (this.length === this.#items.length) {
      this.#items = enlarge(this.#items, Math.min(2 * this.length, 2 ** 32 - 1))
    }
    this.#items[this.length++] = value
  }

  last(): number {
    return this.#items[this.length - 1]
  }

  /**
   * Returns a view, not a copy. The spare capacity was never written, so it uses no real memory.
   */
  toArray(): A {
    return this.#items.subarray(0, this.length) as A
  }
}

export function identity(length: number): Uint32Array {
  const numbers = new Uint32Array(length)
  for (let i = 0; i < length; i++) numbers[i] = i
  return numbers
}

export function isIdentity(numbers: Uint32Array, length: number): boolean {
  return numbers.length === length && numbers.every((number, i) => number === i)
}

/** Whether two lists have the same values in the same order. NaN equals NaN. */
export function sameValues(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false
  return true
}
