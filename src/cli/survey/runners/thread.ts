/** The entry of a worker thread. */

import { causeOf } from '../../job/failure.js'
import { Disk } from '../scratch/disk.js'
import { perform, type Task } from './tasks.js'

/** A task itself, or the file that holds one and the file that is to take its output. */
export type Request = { task: Task } | { root: string; taskFile: string; outputFile: string }

/** A task that fails would fail again. Only a thread that dies rejects, and is worth a retry. */
export type Reply = { output: unknown } | { failure: string }

export default async function answer(request: Request): Promise<Reply> {
  try {
    if ('task' in request) return { output: await perform(new Disk(), request.task) }
    const disk = new Disk(request.root)
    disk.save(request.outputFile, await perform(disk, disk.load(request.taskFile)))
    return { output: undefined }
  } catch (error) {
    return { failure: causeOf(error) }
  }
}
