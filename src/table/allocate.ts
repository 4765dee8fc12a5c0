export interface ColumnType<A> {
  readonly BYTES_PER_ELEMENT: number
  new (length: number): A
  new (buffer: ArrayBuffer, byteOffset: number, length: number): A
}

/** V8 keeps a typed array up to this size in its own heap, where it is cheap to make. */
const ON_HEAP_BYTES = 64
const SLAB_BYTES = 8192

let slab: ArrayBuffer
let slabUsed = SLAB_BYTES

/**
 * A zeroed typed array. A buffer of its own would be most of the cost of a tiny table, so small
 * arrays are cut from a shared slab, which lives until the last of them is gone.
 */
export function allocate<A>(Type: ColumnType<A>, length: number): A {
  const bytes = length * Type.BYTES_PER_ELEMENT
  if (bytes <= ON_HEAP_BYTES || bytes > SLAB_BYTES / 8) return new Type(length)
  if (slabUsed + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES)
    slabUsed = 0
  }
  const array = new Type(slab, slabUsed, length)
  slabUsed += (bytes + 7) & ~7
  return array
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
