/** Any typed array of numbers. BigInt arrays are left out, since they cannot hold coordinates. */
export type NumberArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray

/** Any typed array. */
export type TypedArray = NumberArray | BigInt64Array | BigUint64Array

/**
 * Returns the name of a typed array's built-in class, or `undefined` for any other value. Unlike
 * `instanceof`, this also works for an array from another realm, such as an iframe.
 */
export function typedArrayName(value: unknown): string | undefined {
  if (!ArrayBuffer.isView(value) || !('length' in value)) return undefined
  return (value as TypedArray)[Symbol.toStringTag]
}

export function isNumberArray(value: unknown): value is NumberArray {
  return typedArrayName(value)?.startsWith('Big') === false
}

/** Makes a zeroed array of the same built-in class, so a `Buffer` gives a `Uint8Array`. */
export function allocateLike<A extends TypedArray>(array: A, length: number): A {
  return new globalThis[array[Symbol.toStringTag]](length) as A
}
