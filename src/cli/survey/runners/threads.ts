import { Failure } from '../../job/failure.js'
import { Disk } from '../scratch/disk.js'
import type { Runner } from './runner.js'
import { perform } from './tasks.js'
import type { Reply, Request } from './thread.js'

/** Starts threads that run `thread.js`, which the build puts beside the command. */
export async function startPool(threads: number) {
  const { Piscina } = await import('piscina')
  const pool = new Piscina<Request, Reply>({
    filename: new URL('./thread.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    // A small young generation makes V8 collect more often, which frees dead typed arrays sooner.
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
    recordTiming: false,
  })
  // A thread that dies also rejects its task, and the error is reported there.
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

/**
 * Runs one task at a time. It yields to the event loop before each, so that signals are handled.
 */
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
