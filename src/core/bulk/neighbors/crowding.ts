// Chooses the cell width for a grid of targets. It counts the pairs in a random sample that share a
// cell, and from that estimates how many other targets a typical target has in its cell.

import { NARROWEST_CELL, WIDEST_CELL } from '../../kernel/protocol.js'
import { sourceOf } from '../../kernel/source.js'
import { allFinite } from '../../values/coordinates.js'
import { gatherPoints } from '../../values/gather.js'
import { type FlatPoints, packed } from '../../values/points.js'
import { numberEqual } from '../equal.js'

/**
 * The sample holds this many times √n targets. It then has about 30 pairs that share a cell when a
 * typical target shares its cell with one other.
 */
const SAMPLE_FACTOR = 8
/**
 * If a typical target shares its cell with more others than this, then narrower cells or the tree
 * are quicker.
 */
const MOST_OTHERS = 1

/**
 * Returns the greatest cell width, in tolerances, that leaves the cells sparse. Returns `undefined`
 * if the tree would be quicker.
 */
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

/**
 * Picks each position independently, by drawing the gaps from a geometric distribution. Evenly
 * spaced positions would miss close points that are also adjacent in the input.
 */
function sampleOf(count: number): Uint32Array {
  const chance = Math.min(1, SAMPLE_FACTOR / Math.sqrt(count))
  const gap = () => Math.floor(Math.log1p(-Math.random()) / Math.log1p(-chance))
  const positions: number[] = []
  for (let position = gap(); position < count; position += 1 + gap()) positions.push(position)
  return new Uint32Array(positions)
}

/** Returns the cell of each finite point. The other points cannot crowd a cell. */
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
