import { Failure } from '../../job/failure.js'
import { Disk } from '../scratch/disk.js'
import type { Runner } from './runner.js'
import { perform } from './tasks.js'
import type { Reply, Request } from './thread.js'

/** Threads that run the built `thread.ts`, which lies beside the command. */
export async function startPool(threads: number) {
  const { Piscina } = await import('piscina')
  const pool = new Piscina<Request, Reply>({
    filename: new URL('./thread.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    // Tasks hold their data in typed arrays. A small nursery frees the dead ones sooner.
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
    recordTiming: false,
  })
  // A thread that dies also fails its task, which is where that is reported.
  pool.on('error', () => {})
  return pool
}

export async function onThreads(threads: number): Promise<Runner> {
  if (threads === 1) return onThisThread()
  const pool = await startPool(threads)
  return {
    async run(name, input) {
      const reply = await pool.run({ task: { name, input } })
      if ('failure' in reply) throw new Failure(reply.failure)
      return reply.output as never
    },
    close: () => pool.destroy(),
  }
}

/** One task at a time, with a turn of the event loop before each, so that a signal is heard. */
function onThisThread(): Runner {
  const disk = new Disk()
  let last: Promise<unknown> = Promise.resolve()
  let isClosed = false
  return {
    run(name, input) {
      const result = last.then(async () => {
        await new Promise(setImmediate)
        if (isClosed) throw new Error('the task was abandoned')
        return perform(disk, { name, input })
      })
      last = result.catch(() => {})
      return result as never
    },
    async close() {
      isClosed = true
      await last
    },
  }
}
