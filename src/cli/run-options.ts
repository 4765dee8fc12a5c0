/**
 * The flags for memory, threads, scratch files and the queue. None of them changes a job's answer.
 */

import { availableParallelism } from 'node:os'
import { InvalidArgumentError, Option } from 'commander'
import { defaultMemory } from './survey/memory-budget.js'
import type { RunOptions } from './survey/run-job.js'
import { checkQueueUrl } from './survey/runners/redis.js'
import type { Terminal } from './terminal.js'

export type RunFlags = Partial<Omit<RunOptions, 'say' | 'peakMemory'>>

const MIN_MEMORY = 256 << 20
const MAX_JOBS = 1024

function parseMemory(text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?([KMGT])(?:i?B)?$/i.exec(text) ?? []
  const bytes = Number(number) * 1024 ** ('KMGT'.indexOf(unit.toUpperCase()) + 1)
  if (bytes >= MIN_MEMORY) return Math.floor(bytes)
  throw new InvalidArgumentError('Expected a size such as 512M or 4G, and at least 256M.')
}

function parseJobs(text: string): number {
  const jobs = /^\d+$/.test(text) ? Number(text) : 0
  if (jobs >= 1 && jobs <= MAX_JOBS) return jobs
  throw new InvalidArgumentError(`Expected a whole number from 1 to ${MAX_JOBS}.`)
}

export const jobsFlag = (): Option =>
  new Option('--jobs <count>', 'threads; by default one for each core').argParser(parseJobs)

// This flag has no parser, because a parser's error would quote the URL and so show its password.
export const queueFlag = (summary: string): Option =>
  new Option('--queue <url>', summary).env('POINTSET_QUEUE')

export const runFlags = (): Option[] => [
  new Option('--memory <size>', "such as 512M or 4G; by default half of the machine's").argParser(
    parseMemory,
  ),
  jobsFlag(),
  new Option('--work-dir <folder>', 'for scratch files; by default beside the output'),
  queueFlag('a Redis URL: hand the tasks to `pointset worker`s'),
]

export function runOptionsOf(flags: RunFlags, terminal: Terminal): RunOptions {
  const {
    memory = Math.max(MIN_MEMORY, defaultMemory()),
    jobs = availableParallelism(),
    workDir,
  } = flags
  // An empty POINTSET_QUEUE counts as unset.
  const queue = flags.queue || undefined
  if (queue !== undefined) checkQueueUrl(queue)
  return { memory, jobs, workDir, queue, say: (message) => terminal.say(message) }
}
