/** Every column is made here, where a test can make each allocation fail in turn. */

export type ColumnType<A> = new (length: number) => A

/** A zeroed typed array. */
export function allocate<A>(Type: ColumnType<A>, length: number): A {
  return new Type(length)
}

/** A longer copy. */
export function enlarge<A extends Uint8Array | Int32Array | Float64Array>(
  array: A,
  length: number,
): A {
  const larger = allocate(array.constructor as ColumnType<A>, length)
  larger.set(array)
  return larger
}

/** The most numbers that `allocateFloats` keeps in a plain array. */
const SHORT = 2048
let filler: number[] | undefined

/**
 * Room for float64s, with any content. The buffer of a typed array costs as much as twenty inserts,
 * so a short column is a plain array, cut from one that V8 already stores as unboxed doubles.
 */
export function allocateFloats(length: number): Float64Array | number[] {
  if (length > SHORT) return allocate(Float64Array, length)
  filler ??= Array.from(new Float64Array(SHORT).fill(0.5))
  return filler.slice(0, length)
}
