/**
 * Matches points by equal keys. Equal keys always go to the same shard, so shards are independent.
 */

import { dedupeIndices } from '../../../core/bulk/dedupe.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk } from '../scratch/disk.js'
import {
  SegmentReader,
  type SegmentWriter,
  type StageFiles,
  writeSegments,
} from '../scratch/segmented-file.js'
import { keepAt, RangeCursor, writeByBlock } from './keyed-points.js'

/** The input of every task that handles one part, which is a shard or a tile. */
export interface PartTask {
  /** The files that the blocks were split into. This task reads segment `part` of each. */
  from: StageFiles
  part: number
  /** How many entries to hold at a time. */
  batch: number
  /** The position at which each block of the survey ends. */
  blockEnds: number[]
  /** The file for the resulting positions, with a segment for each block. */
  to: string
}

/**
 * Which of the points with one key survive: only the best, or all those in the first operand that
 * has it.
 */
export type Survivors = 'best' | 'firstOperand'

export interface ShardTask extends PartTask {
  width: number
  /** Whether the value before an entry's position is a priority, and not part of its key. */
  isRanked?: boolean
  survivors: Survivors
  operandEnds: number[]
}

/**
 * Lists the survivors of one shard, and returns its number of distinct keys. It reads a batch at a
 * time and carries over only the best entry for each key. Memory therefore depends on the distinct
 * keys, which the hash spreads evenly, and not on how often a key repeats.
 */
export function dedupeShard(disk: Disk, task: ShardTask): number {
  const { width, isRanked, survivors, blockEnds } = task
  const dimensions = width - (isRanked ? 2 : 1)
  const reader = new SegmentReader(disk, task.from, task.part)
  const blocks = new RangeCursor(blockEnds)
  const operands = new RangeCursor(task.operandEnds)

  const sendByOperand = (
    out: SegmentWriter,
    entries: Float64Array,
    carried: number,
    { index, inverse }: { index: Uint32Array; inverse: Uint32Array },
  ): void => {
    for (let entry = carried; entry < inverse.length; entry++) {
      const at = (entry + 1) * width - 1
      const operandStart = task.operandEnds[operands.rangeOf(entries[at]) - 1] ?? 0
      if (entries[(index[inverse[entry]] + 1) * width - 1] < operandStart) continue
      out.moveTo(blocks.rangeOf(entries[at]))
      out.append(entries, at, 1)
    }
  }

  return writeSegments(disk, task.to, blockEnds.length, (out) => {
    let buffer: Float64Array = borrow('entries', Float64Array, task.batch * width)
    let best = buffer.subarray(0, 0)
    for (;;) {
      const fresh = reader.read(buffer.subarray(best.length))
      if (fresh.length === 0) break
      const entries = buffer.subarray(0, best.length + fresh.length)
      const priority = isRanked ? columnOf(entries, width, dimensions) : undefined
      const groups = dedupeIndices(entries, { dimensions, stride: width, priority })
      if (survivors === 'firstOperand') sendByOperand(out, entries, best.length / width, groups)
      best = keepAt(entries, width, groups.index)
      if (entries.length < buffer.length) break
      if (8 * best.length > 7 * buffer.length) {
        buffer = new Float64Array(2 * buffer.length)
        buffer.set(best)
        best = buffer.subarray(0, best.length)
      }
    }
    if (survivors === 'best') writeByBlock(out, blocks, best, width)
    return best.length / width
  })
}

function columnOf(entries: Float64Array, width: number, column: number): Float64Array {
  const values = borrow('targets', Float64Array, entries.length / width)
  for (let i = 0; i < values.length; i++) values[i] = entries[i * width + column]
  return values
}
