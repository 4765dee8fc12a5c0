import { enlarge } from '../table/allocate.js'
import { distance, sameCoordinates } from '../values/coordinates.js'
import type { FlatPoints } from '../values/points.js'
import { Grid, rankAxes } from './grid.js'
import { NO_QUERIES, type Remap, remapEach, sourceOf } from './numbering.js'
import { runKernel } from './run-kernel.js'

/** Numbers points so that each shares the number of the earliest kept point within `tolerance`. */
export function numberNear(points: FlatPoints, tolerance: number): Remap {
  return runKernel(sourceOf(points), tolerance, NO_QUERIES) ?? numberInGrid(points, tolerance)
}

function numberInGrid(points: FlatPoints, tolerance: number): Remap {
  const { dimensions } = points
  const grid = new Grid(new Float64Array(0), dimensions, tolerance, rankAxes(points, tolerance))

  function numberOf(window: Float64Array, at: number): number {
    const { coordinates, candidates, size } = grid
    let earliest = size
    for (let i = grid.search(window, at) - 1; i >= 0; i--) {
      const entry = candidates[i]
      if (entry >= earliest) continue
      const keptAt = entry * dimensions
      const isNear =
        distance(coordinates, keptAt, window, at, dimensions) <= tolerance ||
        sameCoordinates(coordinates, keptAt, window, at, dimensions)
      if (isNear) earliest = entry
    }
    if (earliest === size) keep(window, at)
    if (grid.isCrowded) grid.narrow()
    return earliest
  }

  function keep(window: Float64Array, at: number): void {
    const end = grid.size * dimensions
    if (end === grid.coordinates.length) {
      grid.coordinates = enlarge(grid.coordinates, 2 * end || 16 * dimensions)
    }
    for (let axis = 0; axis < dimensions; axis++) grid.coordinates[end + axis] = window[at + axis]
    grid.extendTo(grid.size + 1)
  }

  return remapEach(sourceOf(points), numberOf)
}
