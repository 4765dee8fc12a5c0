import { numberEqual } from '../kernel/equal.js'
import { EARLIEST, runKernel } from '../kernel/run.js'
import { NO_QUERIES, type Remap, sourceOf } from '../kernel/source.js'
import { type FlatPoints, packed } from '../values/points.js'
import { gatherPoints } from './gather.js'
import { kdTree } from './kd-tree.js'

/** Numbers points so that each shares the number of the earliest kept point within `tolerance`. */
export function numberNear(points: FlatPoints, tolerance: number): Remap {
  return (
    runKernel(sourceOf(points), NO_QUERIES, tolerance, EARLIEST) ?? numberInTree(points, tolerance)
  )
}

/** In order, each point that nothing has claimed is kept, and claims the unclaimed in its reach. */
function numberInTree(points: FlatPoints, tolerance: number): Remap {
  const { dimensions } = points
  const { index, inverse } = numberEqual(sourceOf(points))
  const coordinates = new Float64Array(index.length * dimensions)
  const search = kdTree(packed(gatherPoints(points, index, coordinates), dimensions))
  const owners = new Int32Array(index.length).fill(-1)
  let kept = 0
  const claim = (entry: number): number => {
    if (owners[entry] < 0) owners[entry] = kept
    return tolerance
  }
  for (let entry = 0; entry < index.length; entry++) {
    if (owners[entry] >= 0) continue
    claim(entry)
    search(coordinates, entry * dimensions, tolerance, claim)
    index[kept++] = index[entry]
  }
  for (let i = 0; i < inverse.length; i++) inverse[i] = owners[inverse[i]]
  return { index: index.slice(0, kept), inverse }
}
