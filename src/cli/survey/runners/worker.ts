/** The worker's side of the queue. */

import { realpath, stat } from 'node:fs/promises'
import { version } from '../../../../package.json'
import { withFileName } from '../../job/failure.js'
import { connect, QUEUE_NAME, type Ticket } from './redis.js'
import { startPool } from './threads.js'

/** Another worker takes over a killed worker's tasks within the sum of these two times. */
const LOCK_MILLISECONDS = 10_000
const STALL_CHECK_MILLISECONDS = 2000
/** A task fails after this many workers have died while running it. */
const MAX_STALLS = 5

const LOST_TASK =
  'a task was taken back from this worker, after a long pause or a restart of Redis; no work is lost'

/** BullMQ's ways to say that a task no longer belongs to this worker. */
const isLostTask = ({ message }: Error): boolean =>
  /^(missing (lock|key)|lock mismatch|could not renew lock) for job|not in the active state/i.test(
    message,
  )

export interface WorkerOptions {
  queue: string
  root: string
  jobs: number
  say(message: string): void
}

/**
 * Starts taking tasks. Returns a function that finishes the running tasks and then stops the
 * worker.
 */
export async function startWorker({ queue, root: given, jobs, say }: WorkerOptions) {
  const root = await withFileName(given, async () => {
    if (!(await stat(given)).isDirectory()) throw new Error('not a folder')
    return realpath(given)
  })
  const { bullmq, redis, address, describe } = await connect(queue)
  // Tasks never run on this thread, where a long one would stop BullMQ from renewing its lock.
  const pool = await startPool(jobs)

  const refuse = (reason: string): never => {
    say(reason)
    throw new bullmq.UnrecoverableError(reason)
  }
  const take = async ({ data }: { data: Partial<Ticket> | null }): Promise<void> => {
    const { version: driverVersion, taskFile, outputFile } = data ?? {}
    if (driverVersion !== version) {
      refuse(`a worker of pointset ${version} refuses a task from version ${driverVersion}`)
    }
    const files = { taskFile: String(taskFile), outputFile: String(outputFile) }
    const reply = await pool.run({ root, ...files })
    if ('failure' in reply) refuse(reply.failure)
  }

  const worker = new bullmq.Worker(QUEUE_NAME, take, {
    connection: redis,
    concurrency: jobs,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: STALL_CHECK_MILLISECONDS,
    maxStalledCount: MAX_STALLS,
  })
  // A lost connection raises the same error twice a second, so repeats are not printed.
  let lastError = ''
  redis.on('ready', () => {
    lastError = ''
  })
  worker.on('error', (error) => {
    const message = `Redis at ${address}: ${isLostTask(error) ? LOST_TASK : describe(error)}`
    if (message !== lastError) say(message)
    lastError = message
  })
  await worker.waitUntilReady()
  say(`taking tasks from ${address}, ${jobs} at a time, for files under ${root}`)

  return async (): Promise<void> => {
    await worker.close(redis.status !== 'ready')
    redis.disconnect()
    await pool.destroy()
  }
}
