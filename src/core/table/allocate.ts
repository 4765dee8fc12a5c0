/** Every column is made here, so that a test can make each allocation fail in turn. */

export type ColumnType<A> = new (length: number) => A

/** A typed array, or a buffer, filled with zeros. */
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
