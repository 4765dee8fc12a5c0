// How wide the cells of a grid of targets can be. Among a random sample, the pairs that share a cell
// show how many others a typical target has in its own.

import { allFinite } from '../values/coordinates.js'
import { gatherPoints } from '../values/gather.js'
import { type FlatPoints, packed } from '../values/points.js'
import { numberEqual } from './equal.js'
import { NARROWEST_CELL, WIDEST_CELL } from './protocol.js'
import { sourceOf } from './source.js'

/** Times the root of the count, this gives a sample with some 30 pairs for each such other. */
const SAMPLE_FACTOR = 8
/** With more others than this in a cell, a narrower one is quicker, or else the tree is. */
const MOST_OTHERS = 1

/** In tolerances: the widest that leaves cells sparse, or `undefined` if the tree would be quicker. */
export function chooseCellWidth(targets: FlatPoints, tolerance: number): number | undefined {
  const positions = sampleOf(targets.count)
  const sample = new Float64Array(positions.length * targets.dimensions)
  gatherPoints(targets, positions, sample)
  const scale = targets.count / Math.max(1, positions.length ** 2)
  for (let width = WIDEST_CELL; width > NARROWEST_CELL; width /= 2) {
    const cells = cellsOf(sample, targets.dimensions, width * tolerance)
    if (2 * countEqualPairs(cells) * scale <= MOST_OTHERS) return width
  }
  return undefined
}

/** Gaps are geometric, as if each position were drawn alone: even ones would miss near neighbours. */
function sampleOf(count: number): Uint32Array {
  const chance = Math.min(1, SAMPLE_FACTOR / Math.sqrt(count))
  const gap = () => Math.floor(Math.log1p(-Math.random()) / Math.log1p(-chance))
  const positions: number[] = []
  for (let position = gap(); position < count; position += 1 + gap()) positions.push(position)
  return new Uint32Array(positions)
}

/** Points that are not finite crowd no cell, and are left out. */
function cellsOf(sample: Float64Array, dimensions: number, size: number): FlatPoints {
  const cells = new Float64Array(sample.length)
  let length = 0
  for (let at = 0; at < sample.length; at += dimensions) {
    if (!allFinite(sample, at, dimensions)) continue
    for (let axis = 0; axis < dimensions; axis++)
      cells[length++] = Math.floor(sample[at + axis] / size)
  }
  return packed(cells.subarray(0, length), dimensions)
}

function countEqualPairs(points: FlatPoints): number {
  const { index, inverse } = numberEqual(sourceOf(points))
  const seen = new Uint32Array(index.length)
  let pairs = 0
  for (let i = 0; i < inverse.length; i++) pairs += seen[inverse[i]]++
  return pairs
}
