/** The entry point of a worker thread. */

import { causeOf } from '../../job/failure.js'
import { Disk } from '../scratch/disk.js'
import { perform, type Task } from './tasks.js'

/** A task given directly or, from a queue, the paths of the task's file and of its output file. */
export type Request = { task: Task } | { root: string; taskFile: string; outputFile: string }

/**
 * A task's error is returned, not thrown, because a retry would fail in the same way. The promise
 * rejects only if the thread dies, which is worth a retry.
 */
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
