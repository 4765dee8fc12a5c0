/**
 * What a query is looking for, apart from how the grid, a tree or a scan comes by candidates. There
 * is one search of each kind, started anew for each query: no user code runs while it is in use.
 */

import { BATCH } from '../table/buckets.js'
import { distance, MAX_DIMENSIONS } from '../values/coordinates.js'
import type { PointStore } from './store.js'

/** Points side by side. An empty slot has NaN for its first coordinate. */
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
  /** Considers the slots from `start` to `end`, exclusive. */
  offer(slots: Slots, start: number, end: number): void
  /** No point in the box at `corners[at]`, low corner then high, is nearer than this. */
  distanceToBox(corners: Float64Array, at: number): number
  /** Whether an entry at that distance or further, with that number or higher, could be of use. */
  wants(apart: number, entry: number): boolean
}

/** Outside this range, a sum of squares may have lost its digits. */
const LEAST_SAFE_SQUARE = 1e-280
const MOST_SAFE_SQUARE = 1e300

/** Whether the root of this sum of squares is exactly what `distance` would return. */
export function isSafeSquare(square: number): boolean {
  return square > LEAST_SAFE_SQUARE && square < MOST_SAFE_SQUARE
}

/** A sum of squares that is further than this from `square` has its root on the same side. */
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
 * The squared distance to the centre, whose first three coordinates the caller keeps at hand. It sorts
 * out the clear cases; within its margin of a limit, `distance` decides.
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

/** The distance to the closest point of a box. None in it is nearer: `distance` grows with each gap. */
export function distanceToBox(corners: Float64Array, at: number, dimensions: number): number {
  let sum = 0
  let total = 0
  for (let axis = 0; axis < dimensions; axis++) {
    const below = corners[at + axis] - center[axis]
    const above = center[axis] - corners[at + dimensions + axis]
    // Whichever is positive, or else 0, with no branch to mispredict.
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

/** Offers the first `count` of `entries`. Copying them side by side lets cache misses overlap. */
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

/** Offers every live entry. */
export function offerAll(search: Search, points: PointStore): void {
  const { holes, end } = points
  for (let entry = 0; entry < end; ) {
    let count = 0
    for (; entry < end && count < BATCH; entry++) if (holes[entry] === 0) live[count++] = entry
    offerEntries(search, points, live, count)
  }
}
