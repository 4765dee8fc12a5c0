/**
 * Reads a point in any of its spellings: an array, a typed array, an object with x and y, or a
 * `Point`. A getter or a proxy may call back into the library and use the same `out`, so each
 * reader finishes with the caller's value before it writes anything.
 */

import { isNumberArray, type NumberArray } from './arrays.js'
import { outOfRange, wrongType } from './checks.js'
import { MAX_DIMENSIONS } from './coordinates.js'

/** Copies any spelling of a point into `out`. Returns its dimensions, or 0 if it is no point. */
export function readPoint(value: unknown, out: Float64Array): number {
  if (!Array.isArray(value)) return readObject(value, out)
  const { length } = value
  if (length !== 2 && length !== 3) return length > MAX_DIMENSIONS ? 0 : writeList([...value], out)
  // With `value[0]`, V8 would convert the caller's array to the widest kind that it has seen here.
  const x = value.at(0)
  const y = value.at(1)
  const z = length === 3 ? value.at(2) : 0
  // This repeats `writeAxes`, because V8 boxes each float that is passed to a call it did not inline.
  if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') return 0
  out[0] = x
  out[1] = y
  out[2] = z
  return length
}

/** Reads as `readPoint` does, but only x and y. Whatever else the point holds is not looked at. */
function readWithoutZ(value: unknown, out: Float64Array): number {
  if (Array.isArray(value) || isNumberArray(value)) {
    if (value.length < 2) return readPoint(value, out)
    return writeAxes(value.at(0), value.at(1), 0, out) ? 2 : 0
  }
  if (typeof value !== 'object' || value === null) return 0
  const { x, y, dimensions } = value as Fields
  // A `Point` of one dimension has a y of 0, which is no coordinate.
  if (dimensions === 1 && y === 0) return Math.min(readPoint(value, out), 2)
  return writeAxes(x, y, 0, out) ? 2 : 0
}

/** How a collection reads every point that it is given: `readWithoutZ` with the option `ignoreZ`. */
export function readPointFor(ignoresZ: boolean, value: unknown, out: Float64Array): number {
  return ignoresZ ? readWithoutZ(value, out) : readPoint(value, out)
}

/** Reads as `readPointFor` does, but throws if the value is no point or has other `dimensions`. */
export function requirePoint(
  name: string,
  value: unknown,
  out: Float64Array,
  dimensions = 0,
  ignoresZ = false,
): number {
  const found = readPointFor(ignoresZ, value, out)
  if (found === 0) throw notAPoint(name, value)
  if (dimensions !== 0 && found !== dimensions) throw wrongDimensions(name, dimensions, found)
  return found
}

const scratch = new Float64Array(MAX_DIMENSIONS)

/** Reads as `requirePoint` does, into a new array. */
export function copyCoordinates(
  name: string,
  value: unknown,
  dimensions = 0,
  ignoresZ = false,
): number[] {
  const found = requirePoint(name, value, scratch, dimensions, ignoresZ)
  if (found === 2) return [scratch[0], scratch[1]]
  if (found === 3) return [scratch[0], scratch[1], scratch[2]]
  const list: number[] = []
  for (let axis = 0; axis < found; axis++) list.push(scratch[axis])
  return list
}

export function notAPoint(
  name: string,
  value: unknown,
  expected = 'a point (an array of numbers, or numbers x, y and maybe z)',
): Error {
  if (!Array.isArray(value) && !isNumberArray(value)) {
    const fields = isXYZ(value) ? Object.keys(value).slice(0, 8).join(', ') : ''
    return wrongType(name, expected, value, fields && ` with the fields ${fields}`)
  }
  if (value.length === 0 || value.length > MAX_DIMENSIONS) {
    return outOfRange(name, `1 to ${MAX_DIMENSIONS} coordinates`, value.length)
  }
  const axis = value.findIndex((coordinate: unknown) => typeof coordinate !== 'number')
  return wrongType(`${name}[${axis}]`, 'a number', value[axis])
}

export function wrongDimensions(name: string, expected: number, found: number): RangeError {
  return outOfRange(name, `a point of ${expected} dimensions`, found)
}

type Fields = Record<string, unknown>

/** Whether a value that is no array is read by its fields x, y and z alone. */
export function isXYZ(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false
  return !ArrayBuffer.isView(value) && !Array.isArray((value as Fields).higher)
}

function readObject(value: unknown, out: Float64Array): number {
  if (typeof value !== 'object' || value === null) return 0
  if (ArrayBuffer.isView(value)) return readTypedArray(value as NumberArray, out)
  const { higher } = value as Fields
  if (Array.isArray(higher)) return readPointFields(value as Fields, higher, out)
  return readXYZ(value as Fields, out)
}

function readXYZ({ x, y, z }: Fields, out: Float64Array): number {
  if (z === undefined) return writeAxes(x, y, 0, out) ? 2 : 0
  return writeAxes(x, y, z, out) ? 3 : 0
}

/**
 * Reads a `Point`. It is recognised by its fields, so that a copy made by spread, by
 * `structuredClone` or by another copy of this package is accepted too. If a copy of a 2-D point
 * has been given a z other than 0, it is 3-D; likewise for the y of a 1-D point.
 */
function readPointFields(value: Fields, higher: unknown[], out: Float64Array): number {
  const { x, y, z, dimensions } = value
  if (z === undefined) return readXYZ(value, out)
  if (higher.length > 0 && dimensions === 3 + higher.length) {
    return writeList([x, y, z, ...higher], out)
  }
  if (!writeAxes(x, y, z, out)) return 0
  if (z !== 0 || (dimensions !== 2 && dimensions !== 1)) return 3
  return y === 0 ? dimensions : 2
}

/** Up to this many coordinates, a loop copies a typed array faster than `set` does. */
const LONGEST_LOOP = 16

/** A `DataView` and an array of BigInts have no number at 0, and so are no points. */
function readTypedArray(array: NumberArray, out: Float64Array): number {
  const { length } = array
  if (typeof array[0] !== 'number' || !(length <= MAX_DIMENSIONS)) return 0
  if (length > LONGEST_LOOP) out.set(array)
  else for (let axis = 0; axis < length; axis++) out[axis] = array[axis]
  return length
}

function writeAxes(x: unknown, y: unknown, z: unknown, out: Float64Array): boolean {
  if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') return false
  out[0] = x
  out[1] = y
  out[2] = z
  return true
}

/** `list` is our own copy, so reading it runs none of the caller's code. */
function writeList(list: unknown[], out: Float64Array): number {
  if (list.length > MAX_DIMENSIONS) return 0
  for (let axis = 0; axis < list.length; axis++) {
    const coordinate = list.at(axis)
    if (typeof coordinate !== 'number') return 0
    out[axis] = coordinate
  }
  return list.length
}
