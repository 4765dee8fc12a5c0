/**
 * The list of tasks. A task reads files, writes files, and returns a little plain data. It changes
 * no file that it reads and writes the same bytes each time, so it is safe to run twice, even at
 * once.
 */

import { buildMask } from '../decide/mask-task.js'
import { searchProbes, takeProbes } from '../decide/near-miss-tasks.js'
import { dedupeShard } from '../decide/shard-task.js'
import { cutSpace, sampleBlock, splitByHash, splitByTile } from '../decide/split-tasks.js'
import { gatherUndecided, sweep } from '../decide/sweep-tasks.js'
import { dedupeTile, matchTile } from '../decide/tile-tasks.js'
import { decodeInPlace, decodeToFile } from '../read/decode-task.js'
import { extract } from '../read/extract-task.js'
import type { Disk } from '../scratch/disk.js'
import { encodePieces } from '../write/encode-task.js'
import { boundPieces, samplePieces, summarizePieces } from '../write/summary-tasks.js'
import { freeGarbage } from './garbage.js'

const TASKS = {
  decodeInPlace,
  decodeToFile,
  extract,
  takeProbes,
  searchProbes,
  splitByHash,
  dedupeShard,
  sampleBlock,
  cutSpace,
  splitByTile,
  matchTile,
  dedupeTile,
  gatherUndecided,
  sweep,
  buildMask,
  summarizePieces,
  boundPieces,
  samplePieces,
  encodePieces,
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
  const output = await TASKS[name](disk, input as never)
  freeGarbage()
  return output
}
