/**
 * A `Search` says what a query is looking for. The grid, the forest or a scan offers it candidate
 * points, and it keeps those that it wants. There is one reusable search of each kind, which is
 * safe because no user code runs while one is in use.
 */

import { BATCH } from '../table/buckets.js'
import { skipHoles } from '../table/holes.js'
import { distance, MAX_DIMENSIONS } from '../values/coordinates.js'
import type { PointStore } from './store.js'

/**
 * Points packed in one array, with the entry of each. An empty slot has NaN as its first
 * coordinate.
 */
export interface Slots {
  readonly coordinates: Float64Array
  readonly entries: Int32Array
}

/** What the grid returns, in place of a count or an entry, if it would need too many steps. */
export const GAVE_UP = -2

export interface Search {
  /** Every result lies within `radius` of the box from `low` to `high`, which may be one point. */
  readonly low: Float64Array
  readonly high: Float64Array
  readonly radius: number
  /** It is finished once a ball holds this many results. `Infinity` means that it needs them all. */
  readonly enough: number
  /** A guess at the number of results, from which the planner works out costs. */
  readonly expectedSize: number
  /** How many results it holds. */
  readonly size: number
  /** Forgets its results, and from now on takes none that is further away than `radius`. */
  restart(radius: number): void
  /** Offers the points in the slots from `start` up to, but not including, `end`. */
  offer(slots: Slots, start: number, end: number): void
  /**
   * A lower bound on the distance to any point in a box. `corners[at]` has its low and then its
   * high corner.
   */
  distanceToBox(corners: Float64Array, at: number): number
  /**
   * Whether it could want a point that is at least `apart` away and has an entry of at least
   * `entry`.
   */
  wants(apart: number, entry: number): boolean
}

/** Outside this range, a sum of squares may have lost precision to underflow or overflow. */
const LEAST_SAFE_SQUARE = 1e-280
const MOST_SAFE_SQUARE = 1e300

/** Whether the root of this sum of squares is exactly what `distance` would return. */
export function isSafeSquare(square: number): boolean {
  return square > LEAST_SAFE_SQUARE && square < MOST_SAFE_SQUARE
}

/**
 * A bound on rounding error. If a sum of squares differs from `square` by more, their square roots
 * compare the same way.
 */
export function marginOf(square: number): number {
  return square < MOST_SAFE_SQUARE ? square * 2 ** -48 + LEAST_SAFE_SQUARE : Infinity
}

/** The centre of the search that is under way. */
export const center: Float64Array = new Float64Array(MAX_DIMENSIONS)
const closest = new Float64Array(MAX_DIMENSIONS)

export function setCenter(source: Float64Array, at: number, dimensions: number): void {
  for (let axis = 0; axis < dimensions; axis++) center[axis] = source[at + axis]
}

/**
 * The squared distance from a point to the centre. The caller passes the centre's first three
 * coordinates, so that they stay in registers. Where the result is within `marginOf` a limit, the
 * caller must ask `distance` instead.
 */
export function squareTo(
  x: number,
  y: number,
  z: number,
  coordinates: Float64Array,
  at: number,
  dimensions: number,
): number {
  const dx = coordinates[at] - x
  if (dimensions === 1) return dx * dx
  const dy = coordinates[at + 1] - y
  if (dimensions === 2) return dx * dx + dy * dy
  const dz = coordinates[at + 2] - z
  let sum = dx * dx + dy * dy + dz * dz
  for (let axis = 3; axis < dimensions; axis++) {
    const difference = coordinates[at + axis] - center[axis]
    sum += difference * difference
  }
  return sum
}

/**
 * The distance from the centre to the closest point of a box. Even with rounding, no point in the
 * box is nearer, because `distance` never shrinks when a difference grows.
 */
export function distanceToBox(corners: Float64Array, at: number, dimensions: number): number {
  let sum = 0
  let total = 0
  for (let axis = 0; axis < dimensions; axis++) {
    const below = corners[at + axis] - center[axis]
    const above = center[axis] - corners[at + dimensions + axis]
    // This is whichever of the two is positive, or else 0. It is written with no branch to
    // mispredict.
    const gap = (below + Math.abs(below) + (above + Math.abs(above))) / 2
    sum += gap * gap
    total += gap
  }
  if (total === 0 || isSafeSquare(sum)) return Math.sqrt(sum)
  for (let axis = 0; axis < dimensions; axis++) {
    const x = Math.min(center[axis], corners[at + dimensions + axis])
    closest[axis] = Math.max(x, corners[at + axis])
  }
  return distance(closest, 0, center, 0, dimensions)
}

const batch: Slots = {
  coordinates: new Float64Array(4 * MAX_DIMENSIONS),
  entries: new Int32Array(BATCH),
}

/**
 * Offers the first `count` of `entries`. It copies their points together first, so that cache
 * misses overlap.
 */
export function offerEntries(
  search: Search,
  points: PointStore,
  entries: Int32Array,
  count: number,
): void {
  const step = Math.min(BATCH, (batch.coordinates.length / points.dimensions) | 0)
  for (let first = 0; first < count; first += step) {
    const length = Math.min(step, count - first)
    for (let i = 0; i < length; i++) batch.entries[i] = entries[first + i]
    points.gather(batch.entries, length, batch.coordinates)
    search.offer(batch, 0, length)
  }
}

const live = new Int32Array(BATCH)

/** Offers every live entry. It leaps over holes, which may far outnumber them. */
export function offerAll(search: Search, points: PointStore): void {
  const { holes, end } = points
  for (let entry = 0; entry < end; ) {
    let count = 0
    while (entry < end && count < BATCH) {
      if (holes[entry] === 0) live[count++] = entry++
      else entry = skipHoles(holes, entry, end)
    }
    offerEntries(search, points, live, count)
  }
}
