/** The worker's side of the queue. */

import { realpath, stat } from 'node:fs/promises'
import { version } from '../../../../package.json'
import { withFileName } from '../../job/failure.js'
import { connect, QUEUE_NAME, type Ticket } from './redis.js'
import { startPool } from './threads.js'

/** A killed worker's tasks go to another within the sum of these two. */
const LOCK_MILLISECONDS = 10_000
const STALL_CHECK_MILLISECONDS = 2000
/** How many workers may die under one task before it fails. */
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

/** Takes tasks until the function that it gives is called, which finishes those in hand first. */
export async function startWorker({ queue, root: given, jobs, say }: WorkerOptions) {
  const root = await withFileName(given, async () => {
    if (!(await stat(given)).isDirectory()) throw new Error('not a folder')
    return realpath(given)
  })
  const { bullmq, redis, address, describe } = await connect(queue)
  // Never on this thread, where a long task would keep its lock from being renewed.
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
  // A lost connection gives the same error twice a second.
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
