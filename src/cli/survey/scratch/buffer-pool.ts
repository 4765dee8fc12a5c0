/**
 * Large arrays that one task leaves to the next on its thread. Fresh ones would cost as much in
 * page faults as the work, and would lie about until a collection, outside the memory budget.
 */

/** Two arrays that are in use at once need two names. */
type Name = 'entries' | 'targets' | 'rows' | 'mask' | 'picked' | 'doubts' | 'records'

interface ArrayType<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T
  readonly BYTES_PER_ELEMENT: number
}

const buffers = new Map<Name, ArrayBuffer>()

/** An array with stale content, valid until its name is borrowed again. */
export function borrow<T>(name: Name, Type: ArrayType<T>, length: number): T {
  const size = length * Type.BYTES_PER_ELEMENT
  let buffer = buffers.get(name)
  if (!buffer || buffer.byteLength < size) {
    // Pages that are never touched cost nothing, and the spare ones save growing again.
    buffer = new ArrayBuffer(Math.ceil(1.25 * size))
    buffers.set(name, buffer)
  }
  return new Type(buffer, 0, length)
}
