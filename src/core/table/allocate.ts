/** Every column is made here, where a test can make each allocation fail in turn. */

export type ColumnType<A> = new (length: number) => A

/** A zeroed typed array. */
export function allocate<A>(Type: ColumnType<A>, length: number): A {
  return new Type(length)
}

/** A longer copy. */
export function enlarge<A extends Uint8Array | Uint32Array | Int32Array | Float64Array>(
  array: A,
  length: number,
): A {
  const larger = allocate(array.constructor as ColumnType<A>, length)
  larger.set(array)
  return larger
}

// The buffer of a typed array costs as much as twenty inserts. So a short column is a plain array,
// cut from one that V8 already stores as small integers, or as unboxed doubles.
export type Integers = Int32Array | number[]
export type Floats = Float64Array | number[]

const SHORT = 2048
let zeros: number[] | undefined
let halves: number[] | undefined

/** Zeros, with room for integers of 31 bits. */
export function allocateIntegers(length: number): Integers {
  if (length >= SHORT) return allocate(Int32Array, length)
  zeros ??= Array.from(new Int32Array(SHORT))
  return zeros.slice(0, length)
}

/** Room for float64s, with any content. */
export function allocateFloats(length: number): Floats {
  if (length >= SHORT) return allocate(Float64Array, length)
  halves ??= Array.from(new Float64Array(SHORT).fill(0.5))
  return halves.slice(0, length)
}
