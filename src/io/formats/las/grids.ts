/** Chooses the grid of each axis of a file that is to be written. */

import { counted, FormatError } from '../../errors.js'
import { countMerged } from '../bytes/precision.js'
import type { Range } from './extra-bytes.js'
import { type Grid, gridOf, ROUNDING, sameGrid, stepsTo, valueAt, wholeNumber } from './grid.js'

type Positions = Float32Array | Float64Array

/** How far points move: to a `scale` that the user asked for, or by a slight `error`. */
export type Rounding = { scale: number } | { error: number }

export interface Choice {
  grids: Grid[]
  rounding?: Rounding
}

/** What is known of the coordinates on one axis. */
export interface Axis {
  range: Range<number>
  /** The grids that they came on, best first. */
  grids: Grid[]
  /** How far the worst of them would move, on a grid that reaches them all. */
  errorOn(grid: Grid): number
}

const ADVICE = 'write PLY, or set the `scale` option'

/** Coordinates that lie on `grids`, of which nothing more is known than their range. */
export function axisOnGrids(grids: Grid[], range: Range<number>): Axis {
  const size = sizeOf(range, grids)
  const errorOf = (from: Grid, to: Grid): number => {
    if (sameGrid(from, to)) return 0
    if (from.decimal && to.decimal) {
      return to.decimal.perUnit % from.decimal.perUnit === 0 ? 0 : Infinity
    }
    const ratio = wholeNumber(from.scale / to.scale)
    const shift = wholeNumber((from.offset - to.offset) / to.scale, size / Math.abs(to.scale))
    return ratio && shift !== undefined ? ROUNDING * size : Infinity
  }
  const errorOn = (to: Grid) => grids.reduce((most, from) => Math.max(most, errorOf(from, to)), 0)
  return { range, grids, errorOn }
}

/** Coordinates that may have left the grids that they came on. */
export function axisOfValues(positions: Positions, axis: number, grids: Grid[]): Axis {
  let least = positions[axis] ?? 0
  let most = least
  for (let i = axis; i < positions.length; i += 3) {
    least = Math.min(least, positions[i])
    most = Math.max(most, positions[i])
  }
  if (!Number.isFinite(least) || !Number.isFinite(most)) {
    throw new FormatError('LAS cannot hold points that are not finite: remove them first')
  }
  const errorOn = (grid: Grid): number => {
    let error = 0
    for (let i = axis; i < positions.length; i += 3) {
      error = Math.max(error, Math.abs(snap(positions[i], grid) - positions[i]))
    }
    return error
  }
  return { range: [least, most], grids, errorOn }
}

export const snap = (value: number, grid: Grid): number => valueAt(stepsTo(value, grid), grid)

function sizeOf([least, most]: Range<number>, grids: Grid[]): number {
  return grids.reduce((size, grid) => Math.max(size, Math.abs(grid.offset)), Math.max(-least, most))
}

/** Whether 32 bits reach both ends of a range. */
function reaches(grid: Grid, range: Range<number>): boolean {
  return range.map((end) => stepsTo(end, grid)).every((steps) => (steps | 0) === steps)
}

/** The same spots, counted from near the middle of a range, where 32 bits reach furthest. */
function centered(grid: Grid, [least, most]: Range<number>): Grid {
  return gridOf(grid.scale, snap(least / 2 + most / 2, grid))
}

/** The coarsest decimal grid with the spots of all these, such as 0.005 for 0.01 and 0.025. */
function commonGrid(grids: Grid[]): Grid[] {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b))
  let perUnit = 1
  for (const { decimal } of grids) {
    if (!decimal) return []
    perUnit *= decimal.perUnit / divisor(perUnit, decimal.perUnit)
    if (!Number.isSafeInteger(perUnit)) return []
  }
  return [gridOf(1 / perUnit, grids[0].offset)]
}

/** With a `scale`, the user has agreed to round. Without, only a float64's last digit may change. */
export function chooseGrids(axes: Axis[], scale?: number): Choice {
  if (scale !== undefined) {
    const grids = axes.map((axis, i) => roundedGrid(axis, 'xyz'[i], scale))
    const movesNone = axes.every((axis, i) => axis.errorOn(grids[i]) === 0)
    return movesNone ? { grids } : { grids, rounding: { scale } }
  }
  const fits = axes.map((axis, i) => keptGrid(axis, 'xyz'[i]))
  const grids = fits.map(({ grid }) => grid)
  const error = Math.max(...fits.map((fit) => fit.error))
  return error === 0 ? { grids } : { grids, rounding: { error } }
}

function roundedGrid({ range }: Axis, name: string, scale: number): Grid {
  const plain = gridOf(scale, 0)
  const grid = [plain, centered(plain, range)].find((candidate) => reaches(candidate, range))
  if (grid) return grid
  throw new FormatError(`${name} spans over 2^32 steps of ${scale}: raise the \`scale\` option`)
}

function keptGrid({ range, grids, errorOn }: Axis, name: string) {
  if (grids.length === 0) {
    throw new FormatError(`LAS rounds coordinates to a scale, and these have none: ${ADVICE}`)
  }
  const own = new Map(grids.map((grid) => [`${grid.scale} ${grid.offset}`, grid])).values()
  const slight = ROUNDING * sizeOf(range, grids)
  let best: { grid: Grid; error: number } | undefined
  for (const base of [...own, ...commonGrid(grids)]) {
    const grid = reaches(base, range) ? base : centered(base, range)
    const error = reaches(grid, range) ? errorOn(grid) : Infinity
    if (error === 0) return { grid, error }
    if (error <= slight) best ??= { grid, error }
  }
  if (best) return best
  const scales = [...new Set(grids.map(({ scale }) => scale))]
  const cause = `no one LAS scale and offset holds every ${name} (tried ${scales.join(' or ')})`
  throw new FormatError(`${cause}, so points would move: ${ADVICE}`)
}

/** How many distinct points would come to lie on others. */
export function mergedBy(positions: Positions, grids: Grid[]): number {
  const steps = new Float64Array(positions.length)
  for (let i = 0; i < steps.length; i++) steps[i] = stepsTo(positions[i], grids[i % 3])
  return countMerged(positions, steps)
}

/** Points may merge only where the user asked for rounding. */
export function reportMerges(rounding: Rounding, merged: number, warn: (text: string) => void) {
  const points = counted(merged, 'point')
  if ('scale' in rounding) {
    if (merged > 0) warn(`rounding to ${rounding.scale} puts ${points} on top of others`)
  } else if (merged > 0) {
    const cause = `${points} would merge with others that differ only by rounding`
    throw new FormatError(`${cause}: match with a small tolerance, or write PLY`)
  } else {
    warn(`on one LAS offset, coordinates are rounded by up to ${rounding.error.toPrecision(2)}`)
  }
}
