/** Runs a search by the cheapest means: the grid, else the forest, else a scan. */

import { reachOf, sameCoordinates } from '../values/coordinates.js'
import type { Aids } from './aids.js'
import { center, offerAll, type Search } from './candidates.js'
import { TOO_MANY } from './cell-lists.js'
import type { Grid } from './grid.js'
import { type NearestSearch, NO_ENTRY, nearestSearch } from './nearest-search.js'

/** How many results the grid may expect of a ball or a box. */
const USUAL_RESULTS = 48

/** Offers every point within `reach` of a box. */
export function collect(
  aids: Aids,
  search: Search,
  low: Float64Array,
  high: Float64Array,
  reach: number,
): void {
  const grid = aids.trustedGrid('sorted')
  const steps = grid?.search(search, low, high, reach, aids.stepLimit(USUAL_RESULTS)) ?? TOO_MANY
  if (grid && steps !== TOO_MANY) aids.gridAnswered(grid, steps, search.size)
  else searchWithoutGrid(aids, search)
}

/** Offers every point that could be among the nearest. */
export function rank(aids: Aids, search: NearestSearch, maxDistance: number): void {
  const grid = aids.trustedGrid('sorted')
  const steps = grid?.widen(search, maxDistance, aids.stepLimit(search.count)) ?? TOO_MANY
  if (grid && steps !== TOO_MANY) aids.gridAnswered(grid, steps, search.size)
  else searchWithoutGrid(aids, search.lookWithin(maxDistance))
}

/** The lowest entry within the tolerance of a finite point, or -1. */
export function earliestNear(aids: Aids, source: Float64Array, at: number): number {
  const grid = aids.trustedGrid('lists')
  if (!grid?.lists || grid.sorted) return searchForEarliest(aids, source, at, grid)

  // A set that is never queried has lists alone, where most lookups meet one point or none.
  const { tolerance } = aids
  const { lattice, lists } = grid
  const limit = aids.stepLimit(1)
  if (!lattice.cover(source, source, at, reachOf(tolerance), limit))
    return searchForEarliest(aids, source, at, undefined)
  const earliest = lists.earliest(source, at, tolerance, limit)
  if (earliest === TOO_MANY) {
    aids.listsHeld(2 * limit)
    return searchForEarliest(aids, source, at, undefined)
  }
  aids.listsAnswered(lattice.rowCount * lattice.columnCount, lists.met)
  return earliest === NO_ENTRY ? -1 : earliest
}

/** The lowest entry that equals a point that is not finite, or -1. */
export function earliestEqual(aids: Aids, source: Float64Array, at: number): number {
  const { coordinates, dimensions, holes, end } = aids.points
  const grid = aids.grid('lists')
  const entries = grid ? (grid.lists?.sharingHashWith(source, at) ?? []) : Array(end).keys()
  let earliest = NO_ENTRY
  for (const entry of entries) {
    if (holes[entry] !== 0) continue
    if (sameCoordinates(coordinates, entry * dimensions, source, at, dimensions))
      earliest = Math.min(earliest, entry)
  }
  return earliest === NO_ENTRY ? -1 : earliest
}

function searchForEarliest(
  aids: Aids,
  source: Float64Array,
  at: number,
  grid: Grid | undefined,
): number {
  const { tolerance, points } = aids
  const search = nearestSearch.start(source, at, points.dimensions, 1, 'earliest')
  search.lookWithin(tolerance)
  const steps =
    grid?.search(search, center, center, reachOf(tolerance), aids.stepLimit(1)) ?? TOO_MANY
  if (grid && steps !== TOO_MANY) aids.gridAnswered(grid, steps, 1)
  else searchWithoutGrid(aids, search)
  return search.best
}

function searchWithoutGrid(aids: Aids, search: Search): void {
  const forest = aids.forest()
  if (forest) forest.search(search)
  else offerAll(search, aids.points)
  aids.gridFailed(search.size)
}
