/**
 * Lets a LAS file match what another program exported from it. We read a LAS coordinate as the
 * decimal that it stands for, such as 0.3. PDAL and laspy compute `X * scale + offset`, which may
 * give 0.30000000000000004. So before points are compared, a coordinate that misses the grid of a
 * LAS file only by that rounding error is replaced by the grid's value.
 */

import { type Grid, gridOf, ROUNDING, stepsTo, valueAt } from '../../formats/las/grid.js'
import type { LasSource } from '../../formats/las/read.js'
import type { Origin } from '../../origin.js'
import { countBelow } from '../../row-lists.js'
import type { Source } from '../../source.js'

/**
 * The grids on one axis that have the same scale. Each tile of a survey may have an offset of its
 * own, so the grids are sorted by phase, and a coordinate is tried only on those that can fit it.
 */
interface GridFamily {
  scale: number
  largestOffset: number
  /** Where each grid's values lie between two multiples of the scale, as a fraction of a step. */
  phases: number[]
  grids: Grid[]
}

/** The grids of some LAS files, for x, y and z. It is plain data. */
export type LasGrids = GridFamily[][]

/** A coordinate never moves further than this, even if float64 can barely resolve the grid. */
const MAX_FRACTION_OF_STEP = 1 / 16

/** A file, or a user's cloud, which knows the files that it came from. */
type Input = Source & { origin?: Origin }

const filesOf = (input: Input): Source[] => input.origin?.sources ?? [input]

/** The x, y and z grids of each LAS file that the points came from. */
export function gridsOf(input: Input): Grid[][] {
  return filesOf(input).flatMap(({ scale, offset }) =>
    scale && offset ? [scale.map((step, axis) => gridOf(step, offset[axis]))] : [],
  )
}

/** Whether the coordinates are known to be the values of LAS grids already. */
export const isOnLasGrid = (input: Input): boolean =>
  filesOf(input).every((file) => file.kind === 'las' && !(file as LasSource).header.usesProduct)

/** Arranges the result of {@link gridsOf}, for any number of files, for {@link snapToLasGrids}. */
export function indexGrids(files: Grid[][]): LasGrids {
  return [0, 1, 2].map((axis) => {
    const grids = files.map((file) => file[axis])
    const scales = new Set(grids.map(({ scale }) => scale))
    return [...scales].map((scale) => familyOf(grids.filter((grid) => grid.scale === scale)))
  })
}

function familyOf(grids: Grid[]): GridFamily {
  const { scale } = grids[0]
  // Decimal grids of one scale have the same values whatever their offsets, so one stands for all.
  const distinct = new Map(grids.map((grid) => [grid.decimal ? 'decimal' : grid.offset, grid]))
  // Phases wrap around, so each grid is also listed one step lower and one step higher.
  const sorted = [...distinct.values()]
    .flatMap((grid) =>
      [-1, 0, 1].map((turn) => ({ grid, phase: phaseOf(grid.offset, scale) + turn })),
    )
    .sort((a, b) => a.phase - b.phase)
  return {
    scale,
    largestOffset: grids.reduce((largest, { offset }) => Math.max(largest, Math.abs(offset)), 0),
    phases: sorted.map(({ phase }) => phase),
    grids: sorted.map(({ grid }) => grid),
  }
}

function phaseOf(value: number, scale: number): number {
  const steps = value / scale
  return steps - Math.floor(steps)
}

/** Returns the positions with those coordinates replaced. It copies them only if one changes. */
export function snapToLasGrids(positions: Source['positions'], lasGrids: LasGrids) {
  let snapped: Float64Array | undefined
  for (let at = 0; at < positions.length; at++) {
    const value = snapCoordinate(positions[at], lasGrids[at % 3])
    if (value === undefined || value === positions[at]) continue
    snapped ??= new Float64Array(positions)
    snapped[at] = value
  }
  return snapped ?? positions
}

/**
 * The nearest grid value that is within rounding error, if there is one. Taking the nearest keeps
 * a coordinate that equals one file's value from moving to another file's.
 */
function snapCoordinate(value: number, families: GridFamily[]): number | undefined {
  if (!Number.isFinite(value)) return undefined
  let nearest: number | undefined
  let nearestError = Infinity
  for (const { scale, largestOffset, phases, grids } of families) {
    const step = Math.abs(scale)
    const roundingError = ROUNDING * Math.max(Math.abs(value), largestOffset)
    const maxError = Math.min(roundingError, MAX_FRACTION_OF_STEP * step)
    const phase = phaseOf(value, scale)
    // The phases have rounding errors of their own, so the range that is searched is wider.
    const margin = (3 * roundingError) / step
    for (let i = countBelow(phases, phase - margin); i < phases.length; i++) {
      if (phases[i] > phase + margin) break
      const candidate = valueAt(stepsTo(value, grids[i]), grids[i])
      const error = Math.abs(candidate - value)
      if (error === 0) return candidate
      if (error > maxError || error >= nearestError) continue
      nearest = candidate
      nearestError = error
    }
  }
  return nearest
}
