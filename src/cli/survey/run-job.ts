/** Chooses how to run a job: in memory if it fits, or else as tasks, on threads or on a queue. */

import { existsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, resolve } from 'node:path'
import { MAX_BYTES } from '../../io/formats/bytes/text.js'
import { parseKeep } from '../../io/operations/plan/options.js'
import { BAD_USAGE, Failure } from '../job/failure.js'
import { runInMemory } from '../job/in-memory.js'
import { type Job, type JobCounts, STANDARD_STREAM, type WritingHost } from '../job/job.js'
import {
  ALLOWANCE,
  bytesForWholeFiles,
  bytesInMemory,
  defaultMemory,
  fits,
  roomBesideThreads,
  roomForStreams,
  threadsWithin,
  wholeFilesAtOnce,
} from './memory-budget.js'
import { inputLoader } from './read/load.js'
import { type OpenedInput, openInputs } from './read/open-inputs.js'
import { runSurvey } from './run-survey.js'
import { QueueRunner } from './runners/queue.js'
import { connect } from './runners/redis.js'
import { Stages } from './runners/stages.js'
import { onThreads } from './runners/threads.js'
import { Scratch } from './scratch/folder.js'

export interface RunOptions {
  /** In bytes. */
  memory: number
  jobs: number
  workDir?: string | undefined
  /** A Redis URL. */
  queue?: string | undefined
  /** Prints a message that is not a warning about a file. */
  say(message: string): void
  /** Returns the most memory that the process has taken so far, in bytes. */
  peakMemory?: (() => number) | undefined
}

const MESH = 'a job with a mesh runs in memory'
const WHOLE_FILES = 'only LAS and LAZ are read piece by piece, and compressed PCD is written whole'

export async function runJob(job: Job, user: WritingHost, options: RunOptions): Promise<JobCounts> {
  const { memory, queue } = options
  const threads = threadsWithin(memory, options.jobs)
  const scratch = new Scratch(options.workDir ?? defaultWorkDir(job), queue !== undefined)
  const { host, warnOfMemory, checkPeak } = watchMemory(job, user, options)
  try {
    const files = await openInputs(job, host, scratch, roomForStreams(memory))
    const { asTasks, overBudget } = chooseMethod(job, files, options)
    if (overBudget) warnOfMemory(overBudget)
    if (asTasks) {
      const folder = scratch.folder()
      const runner =
        queue === undefined
          ? await onThreads(threads)
          : new QueueRunner(await connect(queue), folder, options.say)
      // On a queue, each worker's `--jobs` sets the limit.
      const filesAtOnce = queue
        ? undefined
        : wholeFilesAtOnce(memory, bytesForWholeFiles(job, files))
      const stages = new Stages(runner, scratch, host)
      const survey = runSurvey(stages, job, host, files, { memory, threads, filesAtOnce })
      const tally = await survey.finally(() => runner.close())
      if (tally) return tally
      if (!fits(bytesInMemory(job, files), memory)) warnOfMemory(MESH)
    }
    return await runInMemory(job, host, await inputLoader(files, host, threads))
  } finally {
    scratch.close()
    checkPeak()
  }
}

/**
 * Gives at most one warning about memory. An estimate can be wrong, so the returned host also
 * checks the real peak whenever the job reports progress.
 */
function watchMemory(job: Job, user: WritingHost, { memory, peakMemory }: RunOptions) {
  let hasWarned = false
  const warnOnce = (message: string): void => {
    if (!hasWarned) user.warn(job.subject, message)
    hasWarned = true
  }
  const checkPeak = (): void => {
    const peak = peakMemory?.() ?? 0
    if (peak <= memory + ALLOWANCE) return
    const [taken, allowed] = [Math.ceil(peak / 1e6), Math.floor((memory + ALLOWANCE) / 1e6)]
    warnOnce(`has taken ${taken} MB so far, more than the ${allowed} MB that --memory allows`)
  }
  const progress: WritingHost['progress'] = (activity, fraction) => {
    checkPeak()
    user.progress(activity, fraction)
  }
  const warnOfMemory = (cause: string) => warnOnce(`may need more than --memory, since ${cause}`)
  return { host: { ...user, progress }, warnOfMemory, checkPeak }
}

interface Method {
  asTasks: boolean
  /** Why the job may need more than `--memory`, if it may. */
  overBudget?: string | false
}

function chooseMethod(job: Job, files: OpenedInput[], options: RunOptions): Method {
  const { memory, jobs, queue } = options
  // Such a file cannot be read by either method, and the run in memory says so at once.
  if (files.some(({ las, size }) => !las && size > MAX_BYTES)) return { asTasks: false }
  const inMemory = bytesInMemory(job, files)
  const stayInMemory = (cause: string) => ({
    asTasks: false,
    overBudget: !fits(inMemory, memory) && cause,
  })
  if (files.some(({ reading }) => reading.format === 'stl')) return stayInMemory(MESH)

  const { tolerance = 0, keep } = job.rules
  if (tolerance > 0 && parseKeep(keep).rule !== 'first') {
    const cause = `--keep ${keep} with --tolerance needs all the points in memory`
    // What decoding takes is a rough guess, which is ground for a warning but not for a refusal.
    const undecoded = files.map((file) => ({ ...file, decoded: undefined }))
    // One file that is not LAS has to be loaded whatever the flags.
    if (fits(bytesInMemory(job, undecoded), 2 * memory) || (files.length === 1 && !files[0].las))
      return stayInMemory(cause)
    throw new Failure(`${cause}, and they do not fit: raise --memory, or use --voxel`, BAD_USAGE)
  }

  if (fits(inMemory, memory)) return { asTasks: queue !== undefined }
  const wholeFiles = bytesForWholeFiles(job, files)
  if (wholeFiles <= memory) {
    return {
      asTasks: true,
      overBudget: wholeFiles > roomBesideThreads(memory, jobs) && WHOLE_FILES,
    }
  }
  // Tasks that must load most of the input anyway would take more than one pass in memory does.
  const loadsMost = files.some(({ las }) => !las) && inMemory <= 2 * wholeFiles + memory
  const staysInMemory = loadsMost && inMemory <= defaultMemory() && queue === undefined
  return { asTasks: !staysInMemory, overBudget: WHOLE_FILES }
}

/**
 * Scratch files go beside the output by default. That disk is likely to have room, while the
 * system's temporary folder may be held in memory.
 */
function defaultWorkDir({ outputs }: Job): string {
  const output = outputs.find(({ path }) => path !== STANDARD_STREAM)
  if (!output) return tmpdir()
  let folder = dirname(resolve(output.path))
  while (!existsSync(folder)) folder = dirname(folder)
  return folder
}
