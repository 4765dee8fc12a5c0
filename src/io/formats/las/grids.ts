/** Finds, for each axis, a scale and an offset on which the points lie. */

import { dedupeIndices } from '../../../bulk/dedupe.js'
import { counted, FormatError } from '../../errors.js'
import type { Grid } from './header.js'

type Positions = Float32Array | Float64Array

/** Two sums for one spot on a grid, from different offsets, differ by no more than this part. */
const ROUNDING = 4 * Number.EPSILON

const ADVICE = 'write PLY, or set the `scale` option'

export const stepsTo = (value: number, { scale, offset }: Grid): number =>
  Math.round((value - offset) / scale)

interface Fit {
  grid: Grid
  /** How far the worst coordinate would move. Infinite where one does not fit in 32 bits. */
  error: number
}

function tryGrid(positions: Positions, axis: number, grid: Grid): Fit {
  let error = 0
  for (let i = axis; i < positions.length; i += 3) {
    const steps = stepsTo(positions[i], grid)
    if ((steps | 0) !== steps) return { grid, error: Infinity }
    error = Math.max(error, Math.abs(steps * grid.scale + grid.offset - positions[i]))
  }
  return { grid, error }
}

function rangeOf(positions: Positions, axis: number) {
  let min = positions[axis] ?? 0
  let max = min
  for (let i = axis; i < positions.length; i += 3) {
    min = Math.min(min, positions[i])
    max = Math.max(max, positions[i])
  }
  if (Number.isFinite(min) && Number.isFinite(max)) return { min, max }
  throw new FormatError('LAS cannot hold points that are not finite: remove them first')
}

/** The same spots, counted from near the middle of a range, where 32 bits reach furthest. */
function centered(grid: Grid, min: number, max: number): Grid {
  return { ...grid, offset: stepsTo(min / 2 + max / 2, grid) * grid.scale + grid.offset }
}

/** Grids of the sources that move no point. Rounding in the last digit of a float64 is allowed. */
export function keptGrids(positions: Positions, sources: Grid[][], warn: (text: string) => void) {
  if (sources.length === 0) {
    throw new FormatError(`LAS rounds coordinates to a scale, and these have none: ${ADVICE}`)
  }
  const fits = [0, 1, 2].map((axis) => {
    const { min, max } = rangeOf(positions, axis)
    const own = sources.map((grids) => grids[axis])
    const size = Math.max(-min, max, ...own.map(({ offset }) => Math.abs(offset)))
    const candidates = [...own, ...own.map((grid) => centered(grid, min, max))]
    const tried = candidates.map((grid) => tryGrid(positions, axis, grid))
    const best =
      tried.find(({ error }) => error === 0) ?? tried.find(({ error }) => error <= ROUNDING * size)
    if (best) return best
    const scales = [...new Set(own.map(({ scale }) => scale))].join(' or ')
    const cause = `no one LAS scale and offset holds every ${'xyz'[axis]} (tried ${scales})`
    throw new FormatError(`${cause}, so points would move: ${ADVICE}`)
  })
  const grids = fits.map(({ grid }) => grid)
  const error = Math.max(...fits.map((found) => found.error))
  if (error === 0) return grids
  const merged = mergedBy(positions, grids)
  if (merged > 0) {
    const cause = `${counted(merged, 'point')} would merge with others that differ only by rounding`
    throw new FormatError(`${cause}: match with a small tolerance, or write PLY`)
  }
  warn(`on one LAS offset, coordinates are rounded by up to ${error.toPrecision(2)}`)
  return grids
}

/** Grids of multiples of `scale`, to which the user has agreed to round. */
export function roundedGrids(positions: Positions, scale: number, warn: (text: string) => void) {
  const grids = [0, 1, 2].map((axis) => {
    const { min, max } = rangeOf(positions, axis)
    const plain = { scale, offset: 0 }
    const grid = [plain, centered(plain, min, max)].find(
      (candidate) => tryGrid(positions, axis, candidate).error < Infinity,
    )
    if (grid) return grid
    throw new FormatError(
      `${'xyz'[axis]} spans over 2^32 steps of ${scale}: raise the \`scale\` option`,
    )
  })
  const merged = mergedBy(positions, grids)
  if (merged > 0) warn(`rounding to ${scale} puts ${counted(merged, 'point')} on top of others`)
  return grids
}

function mergedBy(positions: Positions, grids: Grid[]): number {
  const steps = new Float64Array(positions.length)
  for (let i = 0; i < steps.length; i++) steps[i] = stepsTo(positions[i], grids[i % 3])
  return dedupeIndices(positions).index.length - dedupeIndices(steps).index.length
}
