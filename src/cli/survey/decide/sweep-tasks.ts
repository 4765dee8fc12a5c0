/**
 * The sweep dedupes the points that the tiles left undecided. It takes them in input order, in
 * steps.
 */

import { dedupeIndices } from '../../../core/bulk/dedupe.js'
import { type Box, boxAround } from '../../../io/operations/box.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk, OpenFile } from '../scratch/disk.js'
import { SegmentReader, type StageFiles, writeSegments } from '../scratch/segmented-file.js'
import {
  AXES,
  keepAt,
  RangeCursor,
  TOLERANCE_WIDTH,
  unmatched,
  writeByBlock,
} from './keyed-points.js'

const ENTRY_SIZE = TOLERANCE_WIDTH * Float64Array.BYTES_PER_ELEMENT

export interface GatherTask {
  from: StageFiles
  block: { number: number; start: number; count: number }
  /** The most entries in one run. */
  batch: number
  to: string
}

/** Consecutive entries in a file. */
export interface Run {
  path: string
  first: number
  count: number
  box: Box
}

/**
 * Collects one block's undecided entries from all the tiles, and sorts them back into input order.
 */
export function gatherUndecided(disk: Disk, { from, block, batch, to }: GatherTask): Run[] {
  const buffer = borrow('entries', Float64Array, block.count * TOLERANCE_WIDTH)
  const entries = new SegmentReader(disk, from, block.number).read(buffer)
  const placeOfRow = borrow('rows', Int32Array, block.count).fill(-1)
  for (let at = 0; at < entries.length; at += TOLERANCE_WIDTH) {
    placeOfRow[entries[at + AXES] - block.start] = at
  }

  const runs: Run[] = []
  const sorted = borrow('targets', Float64Array, batch * TOLERANCE_WIDTH)
  disk.write(to, (file) => {
    for (let row = 0; row < block.count; ) {
      let length = 0
      for (; row < block.count && length < sorted.length; row++) {
        const at = placeOfRow[row]
        if (at >= 0) for (let i = 0; i < TOLERANCE_WIDTH; i++) sorted[length++] = entries[at + i]
      }
      if (length === 0) break
      const run = sorted.subarray(0, length)
      runs.push({
        path: to,
        first: file.size / ENTRY_SIZE,
        count: length / TOLERANCE_WIDTH,
        box: boxAround(run, TOLERANCE_WIDTH),
      })
      file.write(run)
    }
  })
  return runs
}

export interface SweepTask {
  runs: Run[]
  /**
   * The `keptTo` file of every earlier step that may have kept a point within the tolerance of
   * these.
   */
  earlier: string[]
  tolerance: number
  blockEnds: number[]
  /** The file for the positions of the kept points, with a segment for each block. */
  to: string
  /** The file for the whole entries of the kept points, which later steps read. */
  keptTo: string
}

export function sweep(disk: Disk, task: SweepTask): void {
  const { runs, tolerance, blockEnds } = task
  const count = runs.reduce((sum, run) => sum + run.count, 0)
  let entries: Float64Array = borrow('entries', Float64Array, count * TOLERANCE_WIDTH)
  let filled = 0
  for (const { path, first, count } of runs) {
    const target = entries.subarray(filled, filled + count * TOLERANCE_WIDTH)
    disk.read(path, (file) => file.fill(target, first * ENTRY_SIZE))
    filled += target.length
  }

  const readAll = (file: OpenFile): Float64Array =>
    file.fill(
      borrow('targets', Float64Array, (file.stats().size / ENTRY_SIZE) * TOLERANCE_WIDTH),
      0,
    )
  // The latest steps come first. They are the likeliest to match, which leaves fewer points to look
  // up.
  for (const path of task.earlier.toReversed()) {
    if (entries.length > 0) entries = unmatched(entries, disk.read(path, readAll), tolerance)
  }
  const { index } = dedupeIndices(entries, { dimensions: AXES, stride: TOLERANCE_WIDTH, tolerance })
  const kept = keepAt(entries, TOLERANCE_WIDTH, index)
  disk.write(task.keptTo, (file) => file.write(kept))
  writeSegments(disk, task.to, blockEnds.length, (out) =>
    writeByBlock(out, new RangeCursor(blockEnds), kept, TOLERANCE_WIDTH),
  )
}
