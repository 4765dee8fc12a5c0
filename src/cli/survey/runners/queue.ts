/**
 * The driver's side of the queue: it sends tasks and waits for them. BullMQ handles locks and
 * retries.
 */

import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import type { JobsOptions, Queue, QueueEvents } from 'bullmq'
import { version } from '../../../../package.json'
import { type Cleanup, registerCleanup } from '../../job/cleanup.js'
import { Failure } from '../../job/failure.js'
import { Disk } from '../scratch/disk.js'
import { type Connection, QUEUE_NAME, type Ticket } from './redis.js'
import type { Runner } from './runner.js'
import type { TaskInput, TaskName, TaskOutput } from './tasks.js'

const JOB_OPTIONS: JobsOptions = { attempts: 3, removeOnComplete: true, removeOnFail: true }

const CHECK_MILLISECONDS = 1000
/** After this many health checks with no task finished, the pending tasks are sent again. */
const CHECKS_BEFORE_RESEND = 15
/** After this many health checks with no answer from Redis, the job fails. */
const CHECKS_BEFORE_FAILURE = 30
const CLOSE_MILLISECONDS = 2000

const USE_WORK_DIR = 'use --work-dir to put the scratch files where every worker can open them'

interface Pending {
  ticket: Ticket
  name: string
  resolve(): void
  reject(error: Error): void
}

export class QueueRunner implements Runner {
  readonly #connection: Connection
  readonly #folder: string
  readonly #say: (message: string) => void
  readonly #queue: Queue<Ticket>
  readonly #events: QueueEvents
  readonly #timer: NodeJS.Timeout
  readonly #cleanup: Cleanup
  readonly #disk = new Disk()
  /** The unfinished tasks, by their BullMQ job id. */
  readonly #pending = new Map<string, Pending>()
  #checksSinceResult = 0
  #checksSinceAnswer = 0
  #isWaiting = false
  #isClosed = false
  /** Why no more results can arrive, once that is so. */
  #failure?: Failure

  /**
   * The runner closes the connection when it is done. Workers must see `folder` at the same path.
   */
  constructor(connection: Connection, folder: string, say: (message: string) => void) {
    const { bullmq, redis } = connection
    this.#connection = connection
    this.#folder = folder
    this.#say = say
    this.#queue = new bullmq.Queue(QUEUE_NAME, { connection: redis })
    // Events are read from the start of the stream, since a task may finish before listening
    // begins.
    const listening = { connection: redis, lastEventId: '0-0', autorun: false }
    this.#events = new bullmq.QueueEvents(QUEUE_NAME, listening)
    this.#events.on('completed', ({ jobId }) => this.#pending.get(jobId)?.resolve())
    this.#events.on('failed', ({ jobId, failedReason }) => {
      const pending = this.#pending.get(jobId)
      const isUnreachable = pending && failedReason.startsWith(pending.ticket.taskFile)
      pending?.reject(
        new Failure(isUnreachable ? `${failedReason}; ${USE_WORK_DIR}` : failedReason),
      )
    })
    // Most errors concern the connection, which `#checkHealth` monitors. But no result can arrive
    // if Redis forbids a command that listening needs, or if listening cannot start.
    this.#queue.on('error', () => {})
    this.#events.on('error', (error) => {
      if (/^(NOPERM|ERR unknown command)/.test(error.message)) this.#failAll(this.#refusal(error))
    })
    this.#events.run().catch((error) => this.#failAll(this.#refusal(error)))
    this.#timer = setInterval(() => this.#checkHealth().catch(() => {}), CHECK_MILLISECONDS)
    this.#cleanup = registerCleanup(() => this.#withdrawTasks())
  }

  async run<N extends TaskName>(name: N, input: TaskInput<N>): Promise<TaskOutput<N>> {
    if (this.#isClosed) throw new Error('the task was abandoned')
    if (this.#failure) throw this.#failure
    const id = randomUUID()
    const [taskFile, outputFile] = ['task', 'output'].map((kind) =>
      join(this.#folder, `${id}.${kind}`),
    )
    this.#disk.save(taskFile, { name, input })
    try {
      await new Promise<void>((resolve, reject) => {
        const pending = { ticket: { version, taskFile, outputFile }, name, resolve, reject }
        this.#pending.set(id, pending)
        this.#enqueue(id, pending)
      })
    } finally {
      this.#pending.delete(id)
      this.#checksSinceResult = 0
    }
    const output = this.#disk.load<TaskOutput<N>>(outputFile)
    for (const path of [taskFile, outputFile]) rmSync(path)
    return output
  }

  async close(): Promise<void> {
    await this.#cleanup()
  }

  /** Removes the unfinished tasks from Redis, and disconnects. */
  async #withdrawTasks(): Promise<void> {
    this.#isClosed = true
    clearInterval(this.#timer)
    const ids = [...this.#pending.keys()]
    this.#pending.clear()
    const removeTasks = async (): Promise<void> => {
      await Promise.all(ids.map((id) => this.#queue.remove(id)))
      await this.#queue.close()
    }
    // If Redis does not answer, these would wait for ever.
    const deadline = new Promise((resolve) => setTimeout(resolve, CLOSE_MILLISECONDS).unref())
    await Promise.race([Promise.allSettled([removeTasks(), this.#events.close()]), deadline])
    this.#connection.redis.disconnect()
  }

  /** Does nothing if Redis has the job already. */
  #enqueue(jobId: string, { name, ticket, reject }: Pending): void {
    this.#queue
      .add(name, ticket, { ...JOB_OPTIONS, jobId })
      .catch((error) => reject(this.#refusal(error)))
  }

  #refusal(error: unknown): Failure {
    const { address, describe } = this.#connection
    return new Failure(`Redis at ${address}: ${describe(error)}`)
  }

  #failAll(failure: Failure): void {
    this.#failure = failure
    for (const { reject } of this.#pending.values()) reject(failure)
  }

  async #checkHealth(): Promise<void> {
    const { redis, address } = this.#connection
    if (this.#pending.size === 0) return
    if (++this.#checksSinceAnswer > CHECKS_BEFORE_FAILURE) {
      this.#failAll(new Failure(`cannot reach Redis at ${address}: it has stopped answering`))
    }
    // A server can stop answering and keep its socket open, so only a reply shows that it is alive.
    await redis.ping().catch(() => {})
    if (redis.status !== 'ready') return
    this.#checksSinceAnswer = 0
    // A Redis that has restarted may have lost a task, or the event that says it is done.
    if (++this.#checksSinceResult % CHECKS_BEFORE_RESEND === 0) {
      for (const [id, pending] of this.#pending) this.#enqueue(id, pending)
    }
    const hasWorker = await this.#hasWorker()
    if (!hasWorker && !this.#isWaiting) {
      this.#say(`waiting for a worker at ${address}: start one with \`pointset worker\``)
    }
    this.#isWaiting = !hasWorker
  }

  async #hasWorker(): Promise<boolean> {
    const workers = await this.#queue.getWorkers().catch(() => undefined)
    // Some servers do not list their clients. BullMQ then throws, or lists a placeholder with no
    // address, and only a task that is running or has just finished shows that there is a worker.
    if (!workers?.every(({ addr }) => addr)) {
      return (await this.#queue.getActiveCount()) > 0 || this.#checksSinceResult <= 1
    }
    // Redis lists the clients of every database.
    const own = this.#connection.redis.options.db ?? 0
    return workers.some(({ db = own }) => Number(db) === own)
  }
}
