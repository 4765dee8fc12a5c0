import { allocateLike, isNumberArray, type NumberArray } from './arrays.js'
import { decoderOf, isAttribute, type ThreeAttribute, type VertexAttribute } from './attributes.js'
import { checkInteger, checkNumber, checkWhole, outOfRange, wrongType } from './checks.js'
import { MAX_DIMENSIONS } from './coordinates.js'
import type { PointLike } from './point.js'
import { readPointFor, requirePoint } from './spellings.js'

/**
 * Many points: either an iterable of points, or a flat array of coordinates with a {@link Layout}.
 */
export type Points = Iterable<PointLike> | NumberArray | readonly number[]

/** Bare numbers, such as coordinates or vertex numbers, in a flat array or in an attribute. */
export type FlatNumbers = NumberArray | readonly number[] | VertexAttribute

/** Where the points lie in a flat array, counted in elements. */
export interface Layout {
  /**
   * Coordinates per point; 3 by default. If it is given, the points of an iterable or an attribute
   * must have this many.
   */
  dimensions?: number | undefined
  /** The step from the start of one point to the start of the next; `dimensions` by default. */
  stride?: number | undefined
  /** Where the first point starts; 0 by default. */
  offset?: number | undefined
}

export const LAYOUT_OPTIONS = ['dimensions', 'stride', 'offset'] as const

/** Points that have been checked. The array may be the caller's own, so it is never written to. */
export interface FlatPoints {
  readonly array: NumberArray
  readonly count: number
  readonly dimensions: number
  readonly stride: number
  readonly offset: number
  /** Whether `array` is a float64 copy of an attribute's normalised integers or half floats. */
  readonly isDecoded?: boolean
}

/** Returns the dimensions that the options ask for, or 0 if they leave that to the first point. */
export function checkDimensions(dimensions: number | undefined, ignoresZ = false): number {
  if (ignoresZ)
    return checkNumber('dimensions', dimensions ?? 2, '2, as ignoreZ is set', (n) => n === 2)
  return dimensions === undefined ? 0 : checkInteger('dimensions', dimensions, 1, MAX_DIMENSIONS)
}

export function packed(array: NumberArray, dimensions: number): FlatPoints {
  return { array, count: array.length / dimensions, dimensions, stride: dimensions, offset: 0 }
}

/** Whether the value holds bare numbers, as a flat array or an attribute does, and not points. */
export function isFlat(points: unknown): points is FlatNumbers {
  return (
    isNumberArray(points) ||
    (Array.isArray(points) ? typeof points[0] === 'number' : isAttribute(points))
  )
}

/** Checks any form of many points. An attribute or an iterable must agree with `dimensions`. */
export function readPoints(
  name: string,
  points: Points | VertexAttribute,
  layout: Layout,
  ignoresZ = false,
): FlatPoints {
  if (ignoresZ && layout.stride === undefined && isFlat(points) && !isAttribute(points)) {
    throw wrongType('stride', 'a number, which ignoreZ needs for a flat array', undefined)
  }
  const dimensions = checkDimensions(layout.dimensions, ignoresZ)
  if (!isFlat(points))
    return readIterable(name, checkPointIterable(name, points), dimensions, ignoresZ)
  if (!isAttribute(points)) return readFlat(name, points, dimensions || 3, layout)

  for (const option of ['stride', 'offset'] as const) {
    if (layout[option] === undefined) continue
    throw wrongType(option, `none, since ${name} is an attribute and has a layout`, layout[option])
  }
  const values = readVertices(name, points)
  checkInteger(`${name}.itemSize`, values.dimensions, 1, MAX_DIMENSIONS)
  if (dimensions === 0 || dimensions === values.dimensions) return values
  if (ignoresZ && values.dimensions > 2) return { ...values, dimensions }
  throw outOfRange(`${name}.itemSize`, `${dimensions} dimensions`, values.dimensions)
}

export function checkPointIterable(name: string, points: Iterable<PointLike>): Iterable<PointLike> {
  if (typeof points === 'object' && typeof points?.[Symbol.iterator] === 'function') return points
  throw wrongType(name, 'an iterable of points or a flat array of numbers', points)
}

/**
 * Reads numbers that come `width` at a time, such as the two ends of each edge. The result's array
 * holds those numbers and nothing else. For an attribute, it is always a copy.
 */
export function readTuples(name: string, numbers: FlatNumbers, width: number): FlatPoints {
  const array = isAttribute(numbers) ? flattenAttribute(name, numbers, width) : numbers
  if (!isNumberArray(array) && !Array.isArray(array)) {
    throw wrongType(name, 'a flat array of numbers', array)
  }
  checkWhole(name, array, width)
  return readFlat(name, array, width, {})
}

/** An index attribute has one number in each item, or else one whole tuple. */
function flattenAttribute(name: string, attribute: VertexAttribute, width: number): NumberArray {
  const values = readVertices(name, attribute)
  if (values.dimensions !== 1 && values.dimensions !== width) {
    throw outOfRange(`${name}.itemSize`, width === 1 ? '1' : `1 or ${width}`, values.dimensions)
  }
  const array = allocateLike(values.array, values.count * values.dimensions)
  copyPoints(values, 0, values.count, array)
  return array
}

/** Reads the vertices of an attribute that are in use: its `count` may leave out the last ones. */
export function readVertices(name: string, attribute: ThreeAttribute): FlatPoints {
  const values = readAttribute(name, attribute)
  const { count = values.count } = attribute
  if (!(count < values.count)) return values
  // three.js's loops run while `i < count`, so a fraction rounds up.
  const used = checkInteger(`${name}.count`, Math.ceil(count), 0)
  const array = values.array.subarray(0, values.offset + used * values.stride)
  return { ...values, array, count: used }
}

/** Reads every value in an attribute's array, as three.js's `getX` gives them. */
export function readAttribute(name: string, attribute: VertexAttribute): FlatPoints {
  if (typeof attribute !== 'object' || attribute === null) {
    throw wrongType(name, 'an object with an array and an itemSize', attribute)
  }
  const itemSize = checkInteger(`${name}.itemSize`, attribute.itemSize, 1)
  const { data, array = data?.array, stride = data?.stride ?? itemSize, offset = 0 } = attribute
  checkInteger(`${name}.stride`, stride, itemSize)
  checkInteger(`${name}.offset`, offset, 0)
  if (!isNumberArray(array) && !Array.isArray(array)) {
    throw wrongType(`${name}.array`, 'a flat array of numbers', array)
  }
  // An interleaved array need not be padded after its last vertex.
  if (stride === itemSize && offset === 0) checkWhole(`${name}.array`, array, itemSize)
  const stored = readFlat(`${name}.array`, array, itemSize, { stride, offset })

  const decode = decoderOf(attribute, stored.array)
  if (!decode) return stored
  const values = toFloat64(stored)
  for (let i = 0; i < values.length; i++) values[i] = decode(values[i])
  return { ...packed(values, itemSize), isDecoded: true }
}

function readFlat(
  name: string,
  array: NumberArray | readonly number[],
  dimensions: number,
  { stride = dimensions, offset = 0 }: Layout,
): FlatPoints {
  const { length } = array
  checkInteger('stride', stride, dimensions)
  checkInteger('offset', offset, 0, length || undefined)
  const count = length && Math.ceil((length - offset) / stride)
  if (count > 0 && offset + (count - 1) * stride + dimensions > length) {
    const shape = `${dimensions} dimensions, stride ${stride}, offset ${offset}`
    throw outOfRange(`${name}.length`, `whole points (${shape})`, length)
  }
  if (isNumberArray(array)) return { array, count, dimensions, stride, offset }

  const copy = new Float64Array(count * dimensions)
  for (let start = offset, to = 0; to < copy.length; start += stride) {
    for (let at = start; at < start + dimensions; at++) {
      if (typeof array[at] !== 'number') throw wrongType(`${name}[${at}]`, 'a number', array[at])
      copy[to++] = array[at]
    }
  }
  return packed(copy, dimensions)
}

const scratch = new Float64Array(MAX_DIMENSIONS)

function readIterable(
  name: string,
  points: Iterable<unknown>,
  expected: number,
  ignoresZ: boolean,
): FlatPoints {
  const likelyCount = Array.isArray(points) ? points.length : 16
  let dimensions = expected
  let array = new Float64Array(0)
  let count = 0
  for (const value of points) {
    if (dimensions === 0 || readPointFor(ignoresZ, value, scratch) !== dimensions) {
      dimensions = requirePoint(`${name}[${count}]`, value, scratch, dimensions, ignoresZ)
    }
    const at = count++ * dimensions
    if (at === array.length) {
      const larger = new Float64Array(2 * at || likelyCount * dimensions)
      larger.set(array)
      array = larger
    }
    for (let axis = 0; axis < dimensions; axis++) array[at + axis] = scratch[axis]
  }
  return packed(array.subarray(0, count * dimensions), dimensions || 3)
}

/** Copies `count` points, from point `first` on, to the start of `out` with no gaps. */
export function copyPoints(
  points: FlatPoints,
  first: number,
  count: number,
  out: NumberArray,
): void {
  const { array, dimensions, stride } = points
  let start = points.offset + first * stride
  if (stride === dimensions) {
    out.set(array.subarray(start, start + count * dimensions))
    return
  }
  for (let to = 0; to < count * dimensions; start += stride) {
    for (let axis = 0; axis < dimensions; axis++) out[to++] = array[start + axis]
  }
}

/** Returns the coordinates as packed float64. It copies them only if they are in another form. */
export function toFloat64(points: FlatPoints): Float64Array {
  const { array, count, dimensions, stride, offset } = points
  if (array instanceof Float64Array && stride === dimensions) return array.subarray(offset)
  const copy = new Float64Array(count * dimensions)
  copyPoints(points, 0, count, copy)
  return copy
}
