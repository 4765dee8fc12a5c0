/** Matching by equality. Equal keys share a shard, so each shard is settled alone. */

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

/** What every task that settles one shard or tile is told. */
export interface PartTask {
  /** What the blocks were split into. */
  from: StageFiles
  part: number
  /** How many entries to hold at a time. */
  batch: number
  /** The position at which each block of the survey ends. */
  blockEnds: number[]
  /** Takes the positions that survive, in a segment for each block. */
  to: string
}

/** Who survives among the points with one key: the best alone, or all of the first operand. */
export type Survivors = 'best' | 'firstOperand'

export interface ShardTask extends PartTask {
  width: number
  /** Whether the value before an entry's position is a priority, and no part of its key. */
  isRanked: boolean
  survivors: Survivors
  operandEnds: number[]
}

/**
 * Reads the shard a batch at a time, and carries over only the best entry of each key. So memory
 * goes by the distinct keys, which the hash spreads evenly, however often one of them repeats.
 * Gives their number.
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
    if (survivors === 'best') writeByBlock(out, blocks, best, width, 1)
    return best.length / width
  })
}

function columnOf(entries: Float64Array, width: number, column: number): Float64Array {
  const values = borrow('targets', Float64Array, entries.length / width)
  for (let i = 0; i < values.length; i++) values[i] = entries[i * width + column]
  return values
}
