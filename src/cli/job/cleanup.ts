/** The registry of clean-up actions, which run however the process ends. */

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Files must be removed synchronously, since nothing waits for a promise on `exit`. */
export type Cleanup = () => void | Promise<void>

const cleanups = new Set<Cleanup>()

/**
 * Returns a function that runs `cleanup` once. If nobody has called it when the process exits or
 * gets a signal, it runs then. While anything is registered, a signal has to wait for the event
 * loop, so register as late as possible.
 */
export function registerCleanup(cleanup: Cleanup): Cleanup {
  let result: ReturnType<Cleanup>
  let hasStarted = false
  // The handlers stay until the last cleanup is done, so a second Ctrl-C cannot cut it short.
  const unregister = (): void => {
    cleanups.delete(runOnce)
    if (cleanups.size === 0) setHandlers('off')
  }
  const runOnce: Cleanup = () => {
    if (hasStarted) return result
    hasStarted = true
    try {
      result = cleanup()?.finally(unregister)
      return result
    } finally {
      if (!result) unregister()
    }
  }
  if (cleanups.size === 0) setHandlers('on')
  cleanups.add(runOnce)
  return runOnce
}

function setHandlers(method: 'on' | 'off'): void {
  process[method]('exit', startCleanups)
  for (const signal of SIGNALS) process[method](signal, endBySignal)
}

/** Runs the newest first, and returns the promises of those that are asynchronous. */
function startCleanups(): Promise<void>[] {
  return [...cleanups].reverse().flatMap((cleanup) => {
    try {
      return cleanup() ?? []
    } catch {
      // The others must still run, and the process is about to end.
      return []
    }
  })
}

async function endBySignal(signal: NodeJS.Signals): Promise<void> {
  // The job goes on while this waits, and may register more.
  for (let pending = startCleanups(); pending.length > 0; pending = startCleanups()) {
    await Promise.allSettled(pending)
  }
  process.kill(process.pid, signal)
}
