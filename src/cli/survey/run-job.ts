/** Chooses how to run a job: in memory if it fits, or else as tasks, on threads or on a queue. */

import { existsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, resolve } from 'node:path'
import { parseKeep } from '../../io/operations/plan/options.js'
import { BAD_USAGE, Failure } from '../job/failure.js'
import { runInMemory } from '../job/in-memory.js'
import { type Job, STANDARD_STREAM, type Tally, type WritingHost } from '../job/job.js'
import { bytesInMemory, roomForStreams, threadsWithin } from './memory-budget.js'
import { inputLoader } from './read/load.js'
import { type Opened, openInputs } from './read/open-inputs.js'
import { runSurvey } from './run-survey.js'
import { QueueRunner } from './runners/queue.js'
import { connect } from './runners/redis.js'
import { Stages } from './runners/stages.js'
import { onThreads } from './runners/threads.js'
import { Scratch } from './scratch/folder.js'

export interface Means {
  /** In bytes. */
  memory: number
  jobs: number
  workDir?: string | undefined
  /** A Redis URL. */
  queue?: string | undefined
  /** Tells the user of something that is no warning about a file. */
  say(message: string): void
}

export async function runJob(job: Job, host: WritingHost, means: Means): Promise<Tally> {
  const { memory, queue } = means
  const threads = threadsWithin(memory, means.jobs)
  const scratch = new Scratch(means.workDir ?? defaultWorkDir(job), queue !== undefined)
  try {
    const files = await openInputs(job, host, scratch, roomForStreams(memory))
    if (runsAsTasks(job, files, means)) {
      const folder = scratch.folder()
      const runner =
        queue === undefined
          ? await onThreads(threads)
          : new QueueRunner(await connect(queue), folder, means.say)
      try {
        const stages = new Stages(runner, scratch, host)
        const resources = { memory, threads, isQueued: queue !== undefined }
        const tally = await runSurvey(stages, job, host, files, resources)
        if (tally) return tally
      } finally {
        await runner.close()
      }
    }
    return await runInMemory(job, host, await inputLoader(files, host, threads))
  } finally {
    scratch.close()
  }
}

function runsAsTasks(job: Job, files: Opened[], { memory, queue }: Means): boolean {
  if (files.some(({ reading }) => reading.format === 'stl')) return false
  // One file that can only be read whole is in memory either way.
  const isDivisible = files.length > 1 || files[0].las !== undefined
  const fits = !isDivisible || bytesInMemory(job, files) <= memory
  const { tolerance = 0, keep } = job.rules
  if (tolerance === 0 || parseKeep(keep).rule === 'first') return !fits || queue !== undefined
  if (fits) return false
  const cause = `--keep ${keep} with --tolerance needs all the points in memory, and they do not fit`
  throw new Failure(`${cause}: raise --memory, or use --voxel`, BAD_USAGE)
}

/** The disk that is to hold the result has room, where a temporary folder may itself be memory. */
function defaultWorkDir({ outputs }: Job): string {
  const output = outputs.find(({ path }) => path !== STANDARD_STREAM)
  if (!output) return tmpdir()
  let folder = dirname(resolve(output.path))
  while (!existsSync(folder)) folder = dirname(folder)
  return folder
}
