/**
 * Combines the results for a block into a mask: one byte for each point, which is 1 if it is kept.
 */

import type { Block } from '../read/blocks.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk } from '../scratch/disk.js'
import { SegmentReader, type StageFiles } from '../scratch/segmented-file.js'

/**
 * Lists of point positions. With `stay`, only the listed points pass; with `go`, only the others
 * do.
 */
export interface PointFilter {
  lists: StageFiles[]
  listed: 'stay' | 'go'
}

export interface MaskTask {
  block: Block
  /** A point is kept if it passes every one of these. */
  filters: PointFilter[]
  to: string
}

const READ_SIZE = 1 << 16

/** Writes the mask, and returns the number of kept points in each piece of the block. */
export function buildMask(disk: Disk, { block, filters, to }: MaskTask): number[] {
  const mask = borrow('mask', Uint8Array, block.count).fill(1)
  const isListed = borrow('rows', Uint8Array, block.count)
  const buffer = borrow('entries', Float64Array, READ_SIZE)
  for (const { lists, listed } of filters) {
    isListed.fill(0)
    for (const files of lists) {
      for (const positions of new SegmentReader(disk, files, block.number).batches(buffer)) {
        for (let i = 0; i < positions.length; i++) isListed[positions[i] - block.start] = 1
      }
    }
    const flip = listed === 'go' ? 1 : 0
    for (let row = 0; row < mask.length; row++) mask[row] &= isListed[row] ^ flip
  }
  disk.write(to, (file) => file.write(mask))

  let row = 0
  return block.pieces.map(({ count }) => {
    let kept = 0
    for (const end = row + count; row < end; row++) kept += mask[row]
    return kept
  })
}
