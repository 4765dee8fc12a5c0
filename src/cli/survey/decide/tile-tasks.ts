/**
 * Tasks that match with a tolerance in one tile. A tile's halo is the points outside it that are
 * within the tolerance of its border.
 */

import { NeighborIndex } from '../../../core/search/neighbor-index.js'
import type { Box } from '../../../io/operations/box.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk } from '../scratch/disk.js'
import { SegmentReader, type StageFiles, writeSegments } from '../scratch/segmented-file.js'
import { AXES, RangeCursor, TOLERANCE_WIDTH, unmatched, writeByBlock } from './keyed-points.js'
import type { PartTask } from './shard-task.js'
import { placeIn } from './tiling.js'

export interface MatchTask extends PartTask {
  /** The other operand's points, split into the same tiles, with halos. */
  targets: StageFiles
  tolerance: number
}

/** Lists the tile's points that have no target within the tolerance. */
export function matchTile(disk: Disk, task: MatchTask): void {
  const { part, tolerance, blockEnds } = task
  const blocks = new RangeCursor(blockEnds)
  // Queries and targets each get half of a batch.
  const length = Math.ceil(task.batch / 2) * TOLERANCE_WIDTH
  const queryBuffer = borrow('entries', Float64Array, length)
  const targetBuffer = borrow('targets', Float64Array, length)
  writeSegments(disk, task.to, blockEnds.length, (out) => {
    for (let queries of new SegmentReader(disk, task.from, part).batches(queryBuffer)) {
      for (const targets of new SegmentReader(disk, task.targets, part).batches(targetBuffer)) {
        queries = unmatched(queries, targets, tolerance)
        if (queries.length === 0) break
      }
      writeByBlock(out, blocks, queries, TOLERANCE_WIDTH)
    }
  })
}

export interface DedupeTileTask extends PartTask {
  box: Box
  /** About how many points the tile has. */
  expected: number
  tolerance: number
  /** The file for the undecided entries, which the sweep reads. It has a segment for each block. */
  undecidedTo: string
}

/**
 * A tile stops deciding once one point has put this many others in doubt. Points in doubt can lie
 * arbitrarily close together, so more of them would slow the search.
 */
const MAX_DOUBTS_FROM_ONE = 64
const READ_SIZE = 1 << 14

/**
 * Dedupes one tile as far as that is possible without the others. Whether a point is kept can
 * depend on a chain of earlier points of any length, which may leave the tile. So, in input order,
 * a point is
 *
 * - dropped, if a kept point is within the tolerance;
 * - in doubt, if it lies in the halo, or a point in doubt is within the tolerance, or the tile has
 *   given up;
 * - kept otherwise.
 *
 * A kept point can then be within the tolerance of a point in doubt only across a border. So the
 * sweep gets the points in doubt and the kept points on borders. Deduping just those gives them the
 * same result as deduping all the points would.
 */
export function dedupeTile(disk: Disk, task: DedupeTileTask): void {
  const { box, tolerance, blockEnds } = task
  const blocks = new RangeCursor(blockEnds)
  const kept = new NeighborIndex(AXES, { tolerance })
  kept.reserve(task.expected)
  const doubts = new NeighborIndex(AXES, { tolerance })
  const doubtsFrom = borrow('doubts', Uint8Array, task.batch).fill(0)
  let hasGivenUp = false

  const classify = (entries: Float64Array, at: number): 'kept' | 'undecided' | 'gone' => {
    if (kept.earliest(entries, at) >= 0) return 'gone'
    const place = placeIn(box, entries, at, tolerance)
    if (!hasGivenUp) {
      const cause = doubts.size > 0 ? doubts.earliest(entries, at) : -1
      const isSure = cause < 0 && place !== 'halo'
      ;(isSure ? kept : doubts).append(entries, at)
      hasGivenUp =
        kept.size + doubts.size === task.batch ||
        (cause >= 0 && ++doubtsFrom[cause] === MAX_DOUBTS_FROM_ONE)
      if (isSure && place === 'inside') return 'kept'
    }
    return place === 'halo' ? 'gone' : 'undecided'
  }

  const reader = new SegmentReader(disk, task.from, task.part)
  writeSegments(disk, task.to, blockEnds.length, (survivors) =>
    writeSegments(disk, task.undecidedTo, blockEnds.length, (undecided) => {
      for (const entries of reader.batches(
        borrow('entries', Float64Array, READ_SIZE * TOLERANCE_WIDTH),
      )) {
        for (let at = 0; at < entries.length; at += TOLERANCE_WIDTH) {
          const outcome = classify(entries, at)
          if (outcome === 'gone') continue
          const out = outcome === 'kept' ? survivors : undecided
          out.moveTo(blocks.rangeOf(entries[at + AXES]))
          if (outcome === 'kept') out.append(entries, at + AXES, 1)
          else out.append(entries, at, TOLERANCE_WIDTH)
        }
      }
    }),
  )
}
