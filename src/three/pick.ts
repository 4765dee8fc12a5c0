// Copies chosen vertices of three.js attributes. A copy keeps the original's bits and layout.

import type {
  BufferAttribute,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  TypedArray,
} from 'three'
import { allocateLike } from '../core/values/arrays.js'

export type Attribute = BufferAttribute | InterleavedBufferAttribute

/** The instanced classes take `meshPerAttribute` as a last argument, and the others ignore it. */
type Store = (BufferAttribute | InterleavedBuffer) & { meshPerAttribute?: number }
type ClassOf<T> = new (...parts: unknown[]) => T

const isInterleaved = (attribute: Attribute): attribute is InterleavedBufferAttribute =>
  'isInterleavedBufferAttribute' in attribute

const storeOf = (attribute: Attribute): Store =>
  isInterleaved(attribute) ? attribute.data : attribute

/** Whether an attribute has a value for each instance, not for each vertex. */
export function isPerInstance(attribute: Attribute): boolean {
  return storeOf(attribute).meshPerAttribute !== undefined
}

/**
 * Returns a function that copies the given vertices of an attribute. Attributes that shared an
 * interleaved buffer also share one in their copies.
 */
export function attributePicker(vertices: Uint32Array): (attribute: Attribute) => Attribute {
  const buffers = new Map<Store, Store>()

  function copyStore(store: Store, width: number, normalized?: boolean): Store {
    const { array, meshPerAttribute } = store
    const isWhole = meshPerAttribute !== undefined
    const picked = allocateLike(array, isWhole ? array.length : vertices.length * width)
    if (isWhole) picked.set(array)
    else copyRuns(array, picked, vertices, width, 0, width)
    const flags = normalized === undefined ? [] : [normalized]
    const copy = new (store.constructor as ClassOf<Store>)(
      picked,
      width,
      ...flags,
      meshPerAttribute,
    )
    return copy.setUsage(store.usage)
  }

  return (attribute) => {
    const { name, itemSize, normalized } = attribute
    if (!isInterleaved(attribute)) {
      const copy = copyStore(attribute, itemSize, !!normalized) as BufferAttribute
      return Object.assign(copy, { name, gpuType: attribute.gpuType })
    }
    const { data, offset } = attribute
    if (!buffers.has(data)) buffers.set(data, copyStore(data, data.stride))
    const Type = attribute.constructor as ClassOf<InterleavedBufferAttribute>
    return Object.assign(new Type(buffers.get(data), itemSize, offset, normalized), { name })
  }
}

/** Overwrites the values of a copy with the values of the given vertices of the original. */
export function pickInto(copy: Attribute, original: Attribute, vertices: Uint32Array): void {
  const { array, itemSize } = original
  const [stride, offset] = isInterleaved(original)
    ? [original.data.stride, original.offset]
    : [itemSize, 0]
  copyRuns(array, copy.array, vertices, stride, offset, itemSize)
}

/** Copies `length` elements of each vertex, starting `offset` elements into its `stride`. */
function copyRuns(
  from: TypedArray,
  to: TypedArray,
  vertices: Uint32Array,
  stride: number,
  offset: number,
  length: number,
): void {
  for (let i = 0; i < vertices.length; i++) {
    const start = vertices[i] * stride
    for (let k = offset; k < offset + length; k++) to[i * stride + k] = from[start + k]
  }
}
