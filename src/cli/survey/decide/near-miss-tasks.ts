/**
 * The two passes that detect points which fail to match only because of rounding, for a warning.
 */

import { keysOf } from '../../../io/operations/match/keys.js'
import {
  type Distances,
  type Probe,
  ProbeSearch,
  probesIn,
} from '../../../io/operations/match/near-misses.js'
import type { Comparison, NearMissPlan } from '../../../io/operations/plan/comparison.js'
import { type Piece, runsOf } from '../read/blocks.js'
import type { Disk } from '../scratch/disk.js'

export interface ProbeTask {
  pieces: Piece[]
  comparison: Comparison
  plan: NearMissPlan
}

export function takeProbes(disk: Disk, { pieces, comparison, plan }: ProbeTask): Probe[] {
  const probes: Probe[] = []
  for (const piece of pieces) {
    let row = plan.files[piece.file].firstRow + piece.first
    for (const { source } of runsOf(disk, piece)) {
      probes.push(...probesIn(plan, row, keysOf(source, comparison)))
      row += source.count
    }
  }
  return probes
}

/**
 * Searches the pieces for points near the probes. `task.probes` is the file that holds all the
 * probes.
 */
export function searchProbes(disk: Disk, task: ProbeTask & { probes: string }): Distances {
  const search = new ProbeSearch(task.plan, disk.load(task.probes))
  for (const piece of task.pieces) {
    for (const { source } of runsOf(disk, piece)) {
      search.scan(piece.file, keysOf(source, task.comparison))
    }
  }
  return search.distances
}
