import { hashAllBits, hashCoordinates, hashWords, isInt32 } from '../hash/hashes.js'
import type { NumberArray } from './arrays.js'
import { checkNumber, outOfRange } from './checks.js'
import { distance, MAX_DIMENSIONS, sameNumber } from './coordinates.js'
import type { LiveIterator } from './keys.js'
import { POINT } from './kinds.js'
import { copyCoordinates, notAPoint, requirePoint } from './spellings.js'

/**
 * A point in any form: a `Point`, an array or typed array of coordinates, or an object with `x`,
 * `y` and optionally `z`. Other fields of an object are ignored.
 */
export type PointLike =
  | Point
  | readonly number[]
  | NumberArray
  | { readonly x: number; readonly y: number; readonly z?: number | undefined }

const NO_AXES: readonly number[] = Object.freeze([])

/**
 * V8 boxes every number in a field that has held only numbers, once one of them was a float.
 * Starting the field as `undefined` prevents that, so small integers stay unboxed.
 */
const UNBOXED = undefined as never

// Scratch space for the two operands of a method. Reading `q` can run the caller's code, which may
// use this space too, so `q` is always read first.
const left = new Float64Array(MAX_DIMENSIONS)
const right = new Float64Array(MAX_DIMENSIONS)

/**
 * An immutable point with 1 to 1,024 float64 coordinates. Every method costs O(dimensions). A
 * method that takes a second point throws a `RangeError` if their dimensions differ.
 *
 * @example
 * ```ts
 * point(1, 2).add([2, 2]).distanceTo([0, 0]) // 5
 * ```
 */
export class Point implements Iterable<number> {
  /** The first coordinate. */
  readonly x: number = UNBOXED
  /** The second coordinate, or 0 if there is none. */
  readonly y: number = UNBOXED
  /** The third coordinate, or 0 if there is none. */
  readonly z: number = UNBOXED
  /** The number of coordinates. */
  readonly dimensions: number
  /** @internal The coordinates after z. Copies that users have stored are read by this name. */
  readonly higher: readonly number[]

  /** Makes a point from its coordinates, as {@link point} does. */
  constructor(...coordinates: number[]) {
    const { length } = coordinates
    this.x = coordinates[0]
    this.y = length > 1 ? coordinates[1] : 0
    this.z = length > 2 ? coordinates[2] : 0
    if (typeof this.x !== 'number' || typeof this.y !== 'number' || typeof this.z !== 'number') {
      throw notAPoint('coordinates', coordinates)
    }
    this.dimensions = length
    this.higher = length > 3 ? higherAxes(coordinates) : NO_AXES
    Object.freeze(this)
  }

  /** Makes a `Point` from a point in any form. A `Point` is returned as it is. */
  static from(value: PointLike): Point {
    return value instanceof Point ? value : pointAt(left, 0, requirePoint('point', value, left))
  }

  /**
   * Compares two points by x, then by y and so on, for `sort`. NaN comes last. If one point is the
   * start of the other, the shorter comes first.
   */
  static compare(p: PointLike, q: PointLike): number {
    const first = copyCoordinates('p', p)
    const qDimensions = requirePoint('q', q, right)
    for (let axis = 0; axis < first.length && axis < qDimensions; axis++) {
      if (sameNumber(first[axis], right[axis])) continue
      return first[axis] < right[axis] || Number.isNaN(right[axis]) ? -1 : 1
    }
    return Math.sign(first.length - qDimensions)
  }

  /** Returns one coordinate. A negative axis counts from the last. */
  at(axis: number): number | undefined {
    const index = Math.trunc(axis) || 0
    return readCoordinates(this, left) > index && index >= -this.dimensions
      ? left[index < 0 ? index + this.dimensions : index]
      : undefined
  }

  /** Returns the coordinates in a new array. */
  toArray(): number[] {
    const { x, y, z, dimensions } = this
    if (dimensions > 3) return [x, y, z, ...this.higher]
    return dimensions === 3 ? [x, y, z] : dimensions === 2 ? [x, y] : [x]
  }

  /** Yields the coordinates. */
  [Symbol.iterator](): LiveIterator<number> {
    return this.toArray().values()
  }

  /** Returns the sum, axis by axis. */
  add(q: PointLike): Point {
    return shift(this, q, 1)
  }

  /** Returns the difference, axis by axis. */
  subtract(q: PointLike): Point {
    return shift(this, q, -1)
  }

  /** Returns the point with every coordinate multiplied by `factor`. */
  scale(factor: number): Point {
    checkNumber('factor', factor)
    return mapAxes(this, (value) => value * factor)
  }

  /** Returns the point with every coordinate negated. */
  negate(): Point {
    return mapAxes(this, (value) => 0 - value)
  }

  /** Returns the dot product. */
  dot(q: PointLike): number {
    loadOperands(this, q)
    let sum = 0
    for (let axis = 0; axis < this.dimensions; axis++) sum += left[axis] * right[axis]
    return sum
  }

  /** Returns the distance from the origin. */
  norm(): number {
    readCoordinates(this, left)
    return distance(left, 0, right.fill(0, 0, this.dimensions), 0, this.dimensions)
  }

  /**
   * Returns the point in the same direction with norm 1. At the origin it throws a `RangeError`.
   */
  normalize(): Point {
    const norm = this.norm()
    if (norm === 0) throw outOfRange('point', 'a norm above 0', this.toArray())
    // A norm at either end of float64's range has overflowed or lost digits.
    const p = norm > 1e300 ? this.scale(2 ** -600) : norm < 1e-300 ? this.scale(2 ** 600) : this
    const divisor = p === this ? norm : p.norm()
    return mapAxes(p, (value) => value / divisor)
  }

  /**
   * Returns the Euclidean distance, without overflow or underflow. Every tolerance and radius in
   * this package is compared with this distance.
   */
  distanceTo(q: PointLike): number {
    loadOperands(this, q)
    return distance(left, 0, right, 0, this.dimensions)
  }

  /** Returns the sum of the distances along each axis. */
  manhattanTo(q: PointLike): number {
    loadOperands(this, q)
    let sum = 0
    for (let axis = 0; axis < this.dimensions; axis++) sum += Math.abs(left[axis] - right[axis])
    return sum
  }

  /** Whether `other` is a `Point` with the same coordinates. -0 equals 0, and NaN equals NaN. */
  equals(other: unknown): boolean {
    return (
      isPoint(other) &&
      this.dimensions === other.dimensions &&
      sameNumber(this.x, other.x) &&
      sameNumber(this.y, other.y) &&
      sameNumber(this.z, other.z) &&
      (this.dimensions < 4 || this.higher.every((value, i) => sameNumber(value, other.higher[i])))
    )
  }

  /** Returns a 32-bit hash, which is the same for equal points within one process. */
  hashCode(): number {
    // Points of another release may be in the same process, and must hash alike: do not change this.
    const { x, y, z, dimensions } = this
    if (dimensions !== 2 && dimensions !== 3) return hashAllBits(left, readCoordinates(this, left))
    if (isInt32(x) && isInt32(y) && isInt32(z)) return hashWords(x | 0, y | 0, z | 0)
    return hashCoordinates(left, 0, readCoordinates(this, left))
  }

  /** Returns text such as `(1, 2, 3)`. */
  toString(): string {
    return `(${this.toArray().join(', ')})`
  }

  /**
   * Returns the coordinates. JSON cannot hold NaN or an infinity, so those throw a `RangeError`.
   */
  toJSON(): number[] {
    const coordinates = this.toArray()
    if (coordinates.every(Number.isFinite)) return coordinates
    throw outOfRange('toJSON', 'finite coordinates', coordinates)
  }

  /** @internal */
  get [POINT](): boolean {
    return true
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Point${this}`
  }
}

/**
 * Makes a {@link Point} from its coordinates.
 *
 * @example
 * ```ts
 * const { x, y, z } = point(1, 2, 3)
 * ```
 */
export function point(...coordinates: number[]): Point {
  return new Point(...coordinates)
}

/** Whether `value` is a `Point`, of this or another copy of the package. */
export function isPoint(value: unknown): value is Point {
  return value instanceof Point || (value as Partial<Point> | null | undefined)?.[POINT] === true
}

export function pointAt(array: Float64Array | number[], at: number, dimensions: number): Point {
  if (dimensions === 2) return new Point(array[at], array[at + 1])
  if (dimensions === 3) return new Point(array[at], array[at + 1], array[at + 2])
  const coordinates: number[] = []
  for (let axis = 0; axis < dimensions; axis++) coordinates.push(array[at + axis])
  return new Point(...coordinates)
}

function higherAxes(coordinates: number[]): readonly number[] {
  if (coordinates.length > MAX_DIMENSIONS || coordinates.some((x) => typeof x !== 'number')) {
    throw notAPoint('coordinates', coordinates)
  }
  return Object.freeze(coordinates.slice(3))
}

function readCoordinates(p: Point, out: Float64Array): number {
  out[0] = p.x
  out[1] = p.y
  out[2] = p.z
  if (p.dimensions > 3) out.set(p.higher, 3)
  return p.dimensions
}

function loadOperands(p: Point, q: PointLike): void {
  requirePoint('q', q, right, p.dimensions)
  readCoordinates(p, left)
}

function shift(p: Point, q: PointLike, sign: 1 | -1): Point {
  const { dimensions } = p
  // A step on a 2-D grid is the commonest case, and needs no copy of `q`.
  if (dimensions === 2 && q instanceof Point && q.dimensions === 2) {
    return new Point(p.x + sign * q.x, p.y + sign * q.y)
  }
  requirePoint('q', q, right, dimensions)
  const x = p.x + sign * right[0]
  const y = p.y + sign * right[1]
  if (dimensions === 2) return new Point(x, y)
  if (dimensions === 3) return new Point(x, y, p.z + sign * right[2])
  return mapAxes(p, (value, axis) => value + sign * right[axis])
}

function mapAxes(p: Point, transform: (value: number, axis: number) => number): Point {
  const dimensions = readCoordinates(p, left)
  for (let axis = 0; axis < dimensions; axis++) left[axis] = transform(left[axis], axis)
  return pointAt(left, 0, dimensions)
}
