/**
 * A task reads files, writes files, and gives a small output of plain data. It changes no file that
 * it reads, and writes the same bytes each time, so it can run twice, or twice at once.
 */

import type { Disk } from '../disk.js'
import { decodeInPlace, decodeToFile } from './decode.js'
import { extract } from './extract.js'
import { boundPieces, encodeWhole, summarizePieces } from './output.js'
import { searchProbes, takeProbes } from './probes.js'
import { settleShard } from './shard.js'
import { sift } from './sift.js'
import { cutSpace, sampleBlock, splitByHash, splitByTile } from './split.js'
import { gatherUndecided, sweep } from './sweep.js'
import { matchTile, thinTile } from './tile.js'

const TASKS = {
  decodeInPlace,
  decodeToFile,
  extract,
  takeProbes,
  searchProbes,
  splitByHash,
  settleShard,
  sampleBlock,
  cutSpace,
  splitByTile,
  matchTile,
  thinTile,
  gatherUndecided,
  sweep,
  sift,
  summarizePieces,
  boundPieces,
  encodeWhole,
}

export type TaskName = keyof typeof TASKS
export type TaskInput<N extends TaskName> = Parameters<(typeof TASKS)[N]>[1]
export type TaskOutput<N extends TaskName> = Awaited<ReturnType<(typeof TASKS)[N]>>

export interface Task {
  name: TaskName
  input: unknown
}

export async function perform(disk: Disk, { name, input }: Task): Promise<unknown> {
  if (!Object.hasOwn(TASKS, name)) throw new Error(`there is no task named ${name}`)
  return TASKS[name](disk, input as never)
}
