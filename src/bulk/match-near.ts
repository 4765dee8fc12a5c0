import { allFinite, distance, sameCoordinates } from '../values/coordinates.js'
import type { FlatPoints } from '../values/points.js'
import { numberEqual } from './exact.js'
import { gatherPoints } from './gather.js'
import { Grid, rankAxes } from './grid.js'
import { beats, kdTree, type Search } from './kd-tree.js'
import { numberEach, sourceOf } from './numbering.js'

/**
 * Each query's nearest target within `tolerance`, or any such target unless `nearest` is set.
 * A grid answers for as long as its cells stay sparse, and a k-d tree from then on.
 */
export function matchNear(
  queries: FlatPoints,
  targets: FlatPoints,
  tolerance: number,
  nearest: boolean,
): Int32Array {
  const { dimensions } = targets
  // Repeats could never be the first on a tie, and no cell or split can part them.
  const { index } = numberEqual(sourceOf(targets))
  const coordinates = new Float64Array(index.length * dimensions)
  gatherPoints(targets, index, coordinates)
  const grid = new Grid(coordinates, dimensions, tolerance, rankAxes(targets, tolerance))
  grid.extendTo(index.length)
  let searchTree: Search | undefined

  function searchGrid(window: Float64Array, at: number): number {
    let best = -1
    let bestDistance = tolerance
    for (let i = grid.search(window, at) - 1; i >= 0; i--) {
      const entry = grid.candidates[i]
      if (sameCoordinates(coordinates, entry * dimensions, window, at, dimensions)) return entry
      const apart = distance(coordinates, entry * dimensions, window, at, dimensions)
      if (!beats(entry, apart, best, bestDistance)) continue
      best = entry
      bestDistance = apart
    }
    return best
  }

  return numberEach(sourceOf(queries), (window, at) => {
    if (!searchTree && grid.isCrowded && !grid.narrow()) {
      const finite = index
        .map((_, entry) => entry)
        .filter((entry) => allFinite(coordinates, entry * dimensions, dimensions))
      searchTree = kdTree(coordinates, dimensions, finite, tolerance, nearest)
    }
    const entry =
      searchTree && allFinite(window, at, dimensions)
        ? searchTree(window, at)
        : searchGrid(window, at)
    return entry < 0 ? -1 : index[entry]
  })
}
