/** Decides whether coordinates are written as float32 or as float64. */

import { dedupeIndices } from '../../../core/bulk/dedupe.js'
import type { Draft, WriteJob } from '../../draft.js'
import { counted, FormatError } from '../../errors.js'
import { boxAround } from '../../operations/box.js'
import { type Block, hasAxesOfType } from './block.js'
import { spellsFloat32 } from './decimal.js'
import { holdsAll, type Lane, type Scalar, scalars } from './scalars.js'

/** The binary digits of a float32. */
const FLOAT32_DIGITS = 24

export type Positions = Float32Array | Float64Array

export interface Coordinates {
  array: Positions
  /** The type for all three axes. If it is absent, each axis may keep the type that it has. */
  type?: Scalar
}

/** Whether every value could be a float32 that was printed as text. */
export function spellsSingles({ array, lane, stride }: Lane): boolean {
  for (let i = lane; i < array.length; i += stride) {
    if (!spellsFloat32(Number(array[i]))) return false
  }
  return true
}

/**
 * Whether the draft comes from text that declares float32, and every coordinate fits that claim.
 */
export function isSingle({ sources, positions }: Draft): boolean {
  return (
    sources.some(({ isText }) => isText) &&
    sources.every(({ isFloat32 }) => isFloat32) &&
    spellsSingles({ array: positions(), lane: 0, stride: 1 })
  )
}

/** Whether a block's coordinates already have the precision that the job asks for. */
export function hasPrecision(block: Block, { precision }: WriteJob): boolean {
  if (precision === 'double') return hasAxesOfType(block, scalars.float64)
  // Text may have more digits than the float32 that it declares.
  return !precision || (block.encoding !== 'ascii' && hasAxesOfType(block, scalars.float32))
}

/** Counts the distinct points that would merge with others if `positions` became `moved`. */
export function countMerged(positions: Positions, moved: Positions): number {
  return dedupeIndices(positions).index.length - dedupeIndices(moved).index.length
}

/**
 * The most that rounding to float32 can change a coordinate: half a step at the largest value of
 * any axis that needs rounding. It depends only on facts that a survey's samples share.
 */
export function float32Error(positions: Positions): number {
  const { min, max } = boxAround(positions)
  const largest = [0, 1, 2].map((axis) =>
    holdsAll(scalars.float32, positions, axis, 3) ? 0 : Math.max(-min[axis], max[axis], 0),
  )
  return 2 ** (Math.floor(Math.log2(Math.max(...largest))) - FLOAT32_DIGITS)
}

export function coordinatesFor(draft: Draft, job: WriteJob): Coordinates {
  const array = draft.positions()
  if (job.precision === 'double') return { array, type: scalars.float64 }
  if (job.precision === undefined)
    return isSingle(draft) ? { array, type: scalars.float32 } : { array }

  const rounded = new Float32Array(array)
  const huge = array.find((value, i) => Number.isFinite(value) && !Number.isFinite(rounded[i]))
  if (huge !== undefined) {
    throw new FormatError(
      `float32 cannot hold the coordinate ${huge}: leave out the \`precision\` option`,
    )
  }
  const merged =
    array instanceof Float32Array
      ? 0
      : (draft.whole?.mergedInFloat32 ?? countMerged(array, rounded))
  if (merged > 0) job.warn(`rounding to float32 puts ${counted(merged, 'point')} on top of others`)
  return { array: rounded, type: scalars.float32 }
}
