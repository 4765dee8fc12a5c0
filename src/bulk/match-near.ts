import { numberEqual } from '../kernel/equal.js'
import { ANY, NEAREST, runKernel } from '../kernel/run.js'
import { type Numbering, numberEach, sourceOf } from '../kernel/source.js'
import { type FlatPoints, packed } from '../values/points.js'
import { gatherPoints } from './gather.js'
import { kdTree } from './kd-tree.js'

/** Finds each query's nearest target within `tolerance`, or any such unless `nearest` is set. */
export function matchNear(
  queries: FlatPoints,
  targets: FlatPoints,
  tolerance: number,
  nearest: boolean,
): Pick<Numbering, 'index' | 'found'> {
  // Repeats could never be the first on a tie, and no cell or split can part them.
  const { index } = numberEqual(sourceOf(targets))
  const distinct = packed(gatherPoints(targets, index), targets.dimensions)
  const goal = nearest ? NEAREST : ANY
  const found = runKernel(sourceOf(distinct), sourceOf(queries), tolerance, goal)?.found
  if (found) return { index, found }

  const search = kdTree(distinct)
  const equal = numberEqual(sourceOf(distinct), sourceOf(queries)).found
  let query = 0
  let best = -1
  let bestDistance = Infinity
  const offer = (entry: number, apart: number): number => {
    if (apart < bestDistance || entry < best) best = entry
    bestDistance = apart
    return nearest ? apart : -1
  }
  const searchFor = (window: Float64Array, at: number): number => {
    // Nothing beats an equal target, and nothing else matches a point that is not finite.
    best = equal[query++]
    bestDistance = Infinity
    if (best < 0) search(window, at, tolerance, offer)
    return best
  }
  return { index, found: numberEach(sourceOf(queries), searchFor) }
}
