import { hashCoordinates } from '../hash/hashes.js'
import { isNumberArray, type NumberArray } from './arrays.js'
import { checkNumber, outOfRange, wrongType } from './checks.js'
import { distance, MAX_DIMENSIONS, sameNumber } from './coordinates.js'

/** Any spelling of a point. An object's other fields are ignored; without `z` it is 2-D. */
export type PointLike =
  | Point
  | readonly number[]
  | NumberArray
  | { readonly x: number; readonly y: number; readonly z?: number | undefined }

const NO_AXES: readonly number[] = Object.freeze([])

// Scratch space for the two operands of a method.
const left = new Float64Array(MAX_DIMENSIONS)
const right = new Float64Array(MAX_DIMENSIONS)

/**
 * A frozen point of 1 to 1,024 float64 coordinates. Every method costs O(dimensions), and one that
 * takes a second point throws a `RangeError` if their dimensions differ.
 */
export class Point implements Iterable<number> {
  /** The first coordinate. */
  declare readonly x: number
  /** The second coordinate, or 0 if there is none. */
  declare readonly y: number
  /** The third coordinate, or 0 if there is none. */
  declare readonly z: number
  /** The number of coordinates. */
  declare readonly dimensions: number
  /** @internal The coordinates after z. */
  declare readonly higher: readonly number[]

  /** The same as {@link point}. */
  constructor(...coordinates: number[]) {
    const { length } = coordinates
    if (length === 0 || length > MAX_DIMENSIONS) throw notAPoint('coordinates', coordinates)
    for (let axis = 0; axis < length; axis++) {
      if (typeof coordinates[axis] !== 'number') throw notAPoint('coordinates', coordinates)
    }
    this.x = coordinates[0]
    this.y = length > 1 ? coordinates[1] : 0
    this.z = length > 2 ? coordinates[2] : 0
    this.dimensions = length
    this.higher = length > 3 ? Object.freeze(coordinates.slice(3)) : NO_AXES
    Object.freeze(this)
  }

  /** Copies any spelling of a point. A `Point` comes back as it is. */
  static from(value: PointLike): Point {
    return value instanceof Point ? value : pointAt(left, 0, requirePoint('point', value, left))
  }

  /** Lexicographic order, for `sort`. NaN comes last, and a prefix before the longer point. */
  static compare(p: PointLike, q: PointLike): number {
    const pDimensions = requirePoint('p', p, left)
    const qDimensions = requirePoint('q', q, right)
    for (let axis = 0; axis < pDimensions && axis < qDimensions; axis++) {
      if (sameNumber(left[axis], right[axis])) continue
      return left[axis] < right[axis] || Number.isNaN(right[axis]) ? -1 : 1
    }
    return Math.sign(pDimensions - qDimensions)
  }

  /** One coordinate, counted as `Array.prototype.at` counts. */
  at(axis: number): number | undefined {
    const index = Math.trunc(axis) || 0
    return readCoordinates(this, left) > index && index >= -this.dimensions
      ? left[index < 0 ? index + this.dimensions : index]
      : undefined
  }

  /** The coordinates, in a new array. */
  toArray(): number[] {
    const { x, y, z, dimensions } = this
    if (dimensions > 3) return [x, y, z, ...this.higher]
    return dimensions === 3 ? [x, y, z] : dimensions === 2 ? [x, y] : [x]
  }

  /** The coordinates, in axis order. */
  [Symbol.iterator](): IterableIterator<number> {
    return this.toArray().values()
  }

  /** The sum, axis by axis. */
  add(q: PointLike): Point {
    loadOperands(this, q)
    return mapAxes(this, (value, axis) => value + right[axis])
  }

  /** The difference, axis by axis. */
  subtract(q: PointLike): Point {
    loadOperands(this, q)
    return mapAxes(this, (value, axis) => value - right[axis])
  }

  /** Every coordinate times `factor`. */
  scale(factor: number): Point {
    checkNumber('factor', factor)
    return mapAxes(this, (value) => value * factor)
  }

  /** The opposite point. */
  negate(): Point {
    return mapAxes(this, (value) => 0 - value)
  }

  /** The dot product. */
  dot(q: PointLike): number {
    loadOperands(this, q)
    let sum = 0
    for (let axis = 0; axis < this.dimensions; axis++) sum += left[axis] * right[axis]
    return sum
  }

  /** The distance from the origin. */
  norm(): number {
    readCoordinates(this, left)
    return distance(left, 0, right.fill(0, 0, this.dimensions), 0, this.dimensions)
  }

  /** The point in the same direction with norm 1. The origin has none, and throws a `RangeError`. */
  normalize(): Point {
    const norm = this.norm()
    if (norm === 0) throw outOfRange('point', 'a norm above 0', this.toArray())
    // A norm at either end of float64's range has overflowed or lost digits.
    const p = norm > 1e300 ? this.scale(2 ** -600) : norm < 1e-300 ? this.scale(2 ** 600) : this
    const divisor = p === this ? norm : p.norm()
    return mapAxes(p, (value) => value / divisor)
  }

  /** The Euclidean distance, right at any magnitude. Every tolerance and radius is held to it. */
  distanceTo(q: PointLike): number {
    loadOperands(this, q)
    return distance(left, 0, right, 0, this.dimensions)
  }

  /** The sum of the distances along each axis. */
  manhattanTo(q: PointLike): number {
    loadOperands(this, q)
    let sum = 0
    for (let axis = 0; axis < this.dimensions; axis++) sum += Math.abs(left[axis] - right[axis])
    return sum
  }

  /** Whether `other` is a `Point` with the same coordinates. -0 equals 0, and NaN equals NaN. */
  equals(other: unknown): boolean {
    return (
      other instanceof Point &&
      this.dimensions === other.dimensions &&
      sameNumber(this.x, other.x) &&
      sameNumber(this.y, other.y) &&
      sameNumber(this.z, other.z) &&
      (this.dimensions < 4 || this.higher.every((value, i) => sameNumber(value, other.higher[i])))
    )
  }

  /** A 32-bit hash that equal points share within one process. */
  hashCode(): number {
    return hashCoordinates(left, 0, readCoordinates(this, left))
  }

  /** Such as `(1, 2, 3)`. */
  toString(): string {
    return `(${this.toArray().join(', ')})`
  }

  /** The coordinates. JSON cannot hold NaN or an infinity, so those throw a `RangeError`. */
  toJSON(): number[] {
    const coordinates = this.toArray()
    if (coordinates.every(Number.isFinite)) return coordinates
    throw outOfRange('toJSON', 'finite coordinates', coordinates)
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Point${this}`
  }
}

/** Makes a {@link Point} from its coordinates, in O(dimensions). */
export function point(...coordinates: number[]): Point {
  return new Point(...coordinates)
}

export function pointAt(array: Float64Array, at: number, dimensions: number): Point {
  if (dimensions === 3) return new Point(array[at], array[at + 1], array[at + 2])
  if (dimensions === 2) return new Point(array[at], array[at + 1])
  return new Point(...array.subarray(at, at + dimensions))
}

/** Copies any spelling of a point into `out`. Returns its dimensions, or 0 if it is no point. */
export function readPoint(value: unknown, out: Float64Array): number {
  if (Array.isArray(value)) {
    const { length } = value
    if (length > MAX_DIMENSIONS) return 0
    for (let axis = 0; axis < length; axis++) {
      // With `value[axis]`, V8 would convert the caller's array to the widest kind seen here.
      const coordinate: unknown = value.at(axis)
      if (typeof coordinate !== 'number') return 0
      out[axis] = coordinate
    }
    return length
  }
  return typeof value === 'object' && value !== null ? readObject(value, out) : 0
}

/** As `readPoint`, but throws on what is no point, or has other than the given `dimensions`. */
export function requirePoint(
  name: string,
  value: unknown,
  out: Float64Array,
  dimensions = 0,
): number {
  const found = readPoint(value, out)
  if (found === 0) throw notAPoint(name, value)
  if (dimensions !== 0 && found !== dimensions) {
    throw outOfRange(name, `a point of ${dimensions} dimensions`, found)
  }
  return found
}

function readObject(value: object, out: Float64Array): number {
  if (value instanceof Point) return readCoordinates(value, out)
  if (ArrayBuffer.isView(value)) {
    if (!isNumberArray(value) || value.length > MAX_DIMENSIONS) return 0
    out.set(value)
    return value.length
  }
  const { x, y, z } = value as Record<string, unknown>
  if (typeof x !== 'number' || typeof y !== 'number') return 0
  out[0] = x
  out[1] = y
  if (typeof z !== 'number') return z === undefined ? 2 : 0
  out[2] = z
  return 3
}

function readCoordinates(p: Point, out: Float64Array): number {
  out[0] = p.x
  out[1] = p.y
  out[2] = p.z
  if (p.dimensions > 3) out.set(p.higher, 3)
  return p.dimensions
}

function notAPoint(name: string, value: unknown): Error {
  if (!Array.isArray(value) && !isNumberArray(value)) {
    return wrongType(name, 'a point (an array of numbers, or numbers x, y and maybe z)', value)
  }
  if (value.length === 0 || value.length > MAX_DIMENSIONS) {
    return outOfRange(name, `1 to ${MAX_DIMENSIONS} coordinates`, value.length)
  }
  const axis = value.findIndex((coordinate: unknown) => typeof coordinate !== 'number')
  return wrongType(`${name}[${axis}]`, 'a number', value[axis])
}

function loadOperands(p: Point, q: PointLike): void {
  requirePoint('q', q, right, p.dimensions)
  readCoordinates(p, left)
}

function mapAxes(p: Point, transform: (value: number, axis: number) => number): Point {
  const dimensions = readCoordinates(p, left)
  for (let axis = 0; axis < dimensions; axis++) left[axis] = transform(left[axis], axis)
  return pointAt(left, 0, dimensions)
}
