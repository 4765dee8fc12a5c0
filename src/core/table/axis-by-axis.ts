/**
 * Reads keys of one dimension, or of four or more, for `PointTable`'s fast path. Each loop over
 * the axes has a cost of its own, so a key is checked, copied and hashed in a single loop.
 */

import { mixCoordinate, xyz } from '../hash/hashes.js'
import { finish, SEED } from '../hash/mix.js'
import type { NumberArray } from '../values/arrays.js'
import { MAX_DIMENSIONS } from '../values/coordinates.js'
import { Point } from '../values/point.js'

/** The key that `readAndHash` read last. */
export const lastRead: Float64Array = new Float64Array(MAX_DIMENSIONS)
/** Counts the readings. A getter that calls the library may overwrite `lastRead`, and this shows it. */
const readings = new Int32Array(1)

/**
 * Copies an array, a typed array or a `Point` to `lastRead`, and returns its `hashCoordinates`. It
 * returns `undefined` for whatever is unusual, such as NaN, and leaves that to the general path.
 */
export function readAndHash(key: unknown, dimensions: number): number | undefined {
  const isArray = Array.isArray(key)
  const isPoint = !isArray && key instanceof Point
  if (!isArray && !isPoint && !ArrayBuffer.isView(key)) return undefined
  if ((isPoint ? countAxes(key) : (key as NumberArray).length) !== dimensions) return undefined
  const reading = ++readings[0]
  let state = SEED
  for (let axis = 0; axis < dimensions; axis++) {
    let coordinate: unknown
    // As in `readPoint`, `at` keeps V8 from converting the caller's array.
    if (isArray) coordinate = key.at(axis)
    else if (!isPoint) coordinate = (key as NumberArray)[axis]
    else if (axis > 2) coordinate = key.higher[axis - 3]
    else coordinate = axis === 0 ? key.x : axis === 1 ? key.y : key.z
    if (typeof coordinate !== 'number' || Number.isNaN(coordinate)) return undefined
    lastRead[axis] = coordinate
    xyz[0] = coordinate + 0
    state = mixCoordinate(state)
  }
  return readings[0] === reading ? finish(state) : undefined
}

/** A clone of a 1-D point may have been given a y or a z. It then counts as having no axes here. */
function countAxes(point: Point): number {
  return point.dimensions !== 1 || (point.y === 0 && point.z === 0) ? point.dimensions : 0
}
