/** Turns a block's points into entries, which `keyed-points.ts` describes. */

import { toCells } from '../../../core/values/matching.js'
import { type Grid, stepsTo } from '../../../io/formats/las/grid.js'
import { type Keys, keysOf, priorityOf, repeatKeysOf } from '../../../io/operations/match/keys.js'
import type { Comparison } from '../../../io/operations/plan/comparison.js'
import type { Source } from '../../../io/source.js'
import { withFileNameSync } from '../../job/failure.js'
import { type Block, runsOf } from '../read/blocks.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk } from '../scratch/disk.js'
import { AXES } from './keyed-points.js'

/** Says which values make up a point's key. */
export interface KeySpec {
  comparison: Comparison
  /**
   * - `match`: the values that must match, or the point's voxel.
   * - `repeat`: the values that make a point an exact repeat.
   * - `position`: the coordinates as they were read.
   * - `float32`, or LAS grids: the coordinates after rounding for an output.
   */
  by: 'match' | 'repeat' | 'position' | 'float32' | Grid[]
  /** Whether the point's priority follows its key. */
  isRanked?: boolean
}

export const dimensionsOf = ({ by, comparison }: KeySpec): number =>
  by === 'match' || by === 'repeat' ? comparison.dimensions : AXES

export const widthOf = (keySpec: KeySpec): number =>
  dimensionsOf(keySpec) + (keySpec.isRanked ? 2 : 1)

/** Returns an entry for each point of the block that its mask picks. */
export function readEntries(disk: Disk, block: Block, keySpec: KeySpec): Float64Array {
  const dimensions = dimensionsOf(keySpec)
  const entries = borrow('entries', Float64Array, block.count * widthOf(keySpec))
  let start = block.start
  let end = 0
  const add = (source: Source, rows: Uint32Array): void => {
    const keys = keysFor(source, keySpec)
    const priority = keySpec.isRanked ? priorityOf(source, keySpec.comparison, start) : undefined
    let at = end
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i]
      for (let j = 0; j < dimensions; j++) entries[at++] = keys[row * dimensions + j]
      if (priority) entries[at++] = priority[row]
      entries[at++] = start + row
    }
    end = at
    start += source.count
  }
  for (const piece of block.pieces) {
    for (const { source, rows } of runsOf(disk, piece)) {
      withFileNameSync(piece.stored.name, () => add(source, rows))
    }
  }
  return entries.subarray(0, end)
}

function keysFor(source: Source, { comparison, by }: KeySpec): Keys {
  if (by === 'position') return source.positions
  if (by === 'float32') return Float32Array.from(source.positions)
  if (by === 'repeat') return repeatKeysOf(source, comparison)
  if (by !== 'match') return source.positions.map((value, i) => stepsTo(value, by[i % AXES]))
  const keys = keysOf(source, comparison)
  const { voxel } = comparison.matching
  if (voxel === 0) return keys
  const cells = borrow('targets', Float64Array, keys.length)
  cells.set(keys)
  toCells(cells, source.count, comparison.dimensions, voxel)
  return cells
}
