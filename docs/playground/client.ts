/** Sends the page's requests to the worker, and hands back the replies. */

import type { Reply, Request } from './protocol.js'

let worker: Worker | undefined
/** The `resolve` function of each request that has no reply yet. The worker replies in order. */
const waiting: ((reply: Reply | undefined) => void)[] = []

/** Sends a request. Resolves with the worker's reply, or with `undefined` if it was cancelled. */
export function ask(request: Request): Promise<Reply | undefined> {
  worker ??= start()
  worker.postMessage(request)
  return new Promise((resolve) => waiting.push(resolve))
}

/** Stops the worker. Nothing is lost, because the next worker reads the files again. */
export function cancel(reply?: Reply): void {
  worker?.terminate()
  worker = undefined
  for (const resolve of waiting.splice(0)) resolve(reply)
}

function start(): Worker {
  const started = new Worker('worker.js', { type: 'module' })
  started.onmessage = ({ data }) => started === worker && waiting.shift()?.(data)
  started.onerror = ({ message = 'its script did not load' }) =>
    cancel({ files: [], messages: [{ kind: 'error', text: `the worker stopped: ${message}` }] })
  return started
}
