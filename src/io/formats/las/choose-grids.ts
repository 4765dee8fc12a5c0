/** Chooses the scale and offset of each axis for a LAS file that is being written. */

import { counted, FormatError, type Warn } from '../../errors.js'
import { countMerged, type Positions } from '../bytes/precision.js'
import type { Range } from './extra-bytes.js'
import { type Grid, gridOf, ROUNDING, sameGrid, stepsTo, valueAt, wholeNumber } from './grid.js'

/** Why points move: the user asked for a `scale`, or a new offset causes a tiny float64 `error`. */
export type Rounding = { scale: number } | { error: number }

export interface Choice {
  grids: Grid[]
  rounding?: Rounding
}

/** What is known of the coordinates on one axis. */
export interface Axis {
  range: Range<number>
  /** The grids of the input files, with the preferred one first. */
  grids: Grid[]
  /** Returns the furthest that any coordinate would move. The grid must cover the whole range. */
  errorOn(grid: Grid): number
}

const ADVICE = 'write PLY, or set the `scale` option'

/**
 * Describes an axis from its range alone, when every coordinate is known to lie on one of `grids`.
 */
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

/** Describes an axis from its values, which may no longer lie on the grids of their files. */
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

/** Whether both ends of a range are within a 32-bit number of steps from the grid's offset. */
function reaches(grid: Grid, range: Range<number>): boolean {
  return range.map((end) => stepsTo(end, grid)).every((steps) => (steps | 0) === steps)
}

/**
 * Moves a grid's offset by whole steps to the middle of a range, so that 32 bits cover the most.
 */
function centered(grid: Grid, [least, most]: Range<number>): Grid {
  return gridOf(grid.scale, snap(least / 2 + most / 2, grid))
}

/** Finds the coarsest decimal grid that contains all of these, such as 0.005 for 0.01 and 0.025. */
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

/**
 * Chooses a grid for each axis. With a `scale`, the user has agreed to round the coordinates.
 * Without one, they may change only by float64 rounding error.
 */
export function chooseGrids(axes: Axis[], scale?: number): Choice {
  if (scale !== undefined) {
    const grids = axes.map((axis, i) => roundedGrid(axis, 'xyz'[i], scale))
    const movesNone = axes.every((axis, i) => axis.errorOn(grids[i]) === 0)
    return movesNone ? { grids } : { grids, rounding: { scale } }
  }
  const fits = axes.map((axis, i) => exactGrid(axis, 'xyz'[i]))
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

function exactGrid({ range, grids, errorOn }: Axis, name: string) {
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

/** Counts the distinct points that would merge with others if they were rounded to these grids. */
export function countMergedOnGrids(positions: Positions, grids: Grid[]): number {
  const steps = new Float64Array(positions.length)
  for (let i = 0; i < steps.length; i++) steps[i] = stepsTo(positions[i], grids[i % 3])
  return countMerged(positions, steps)
}

/** Warns of rounding. If points merge and the user did not ask for a scale, it throws instead. */
export function reportMerges(rounding: Rounding, merged: number, warn: Warn) {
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
