/**
 * Large buffers that each thread reuses from task to task. New buffers would cost as much in page
 * faults as the work itself, and the old ones would exceed the budget until they were collected.
 */

/** Two arrays that are in use at once need two names. */
type Name = 'entries' | 'targets' | 'rows' | 'mask' | 'picked' | 'doubts' | 'records'

interface ArrayType<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T
  readonly BYTES_PER_ELEMENT: number
}

const buffers = new Map<Name, ArrayBuffer>()

/** Returns an array that is not zeroed. It is valid until the same name is borrowed again. */
export function borrow<T>(name: Name, Type: ArrayType<T>, length: number): T {
  const size = length * Type.BYTES_PER_ELEMENT
  let buffer = buffers.get(name)
  if (!buffer || buffer.byteLength < size) {
    // The extra quarter avoids growing again, and takes no memory until it is written to.
    buffer = new ArrayBuffer(Math.ceil(1.25 * size))
    buffers.set(name, buffer)
  }
  return new Type(buffer, 0, length)
}
