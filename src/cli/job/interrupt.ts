/** Tidies up when a signal ends the process. */

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

const cleanups = new Set<() => void>()

/**
 * Runs `cleanup`, which must be synchronous, before a signal ends the process. Gives a function that
 * withdraws it. Meanwhile a signal waits for the event loop, so hold one no longer than need be.
 */
export function onInterrupt(cleanup: () => void): () => void {
  if (cleanups.size === 0) for (const signal of SIGNALS) process.on(signal, interrupt)
  cleanups.add(cleanup)
  return () => {
    cleanups.delete(cleanup)
    if (cleanups.size === 0) stopListening()
  }
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, interrupt)
}

function interrupt(signal: NodeJS.Signals): void {
  for (const cleanup of [...cleanups].reverse()) {
    try {
      cleanup()
    } catch {
      // The others must still run, and the process is about to end.
    }
  }
  cleanups.clear()
  stopListening()
  process.kill(process.pid, signal)
}
