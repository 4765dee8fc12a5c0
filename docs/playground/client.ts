/** The page's side of the worker. */

let worker
/** What settles each request that has no reply yet. The worker answers in order. */
const waiting = []

/** Resolves with the worker's reply, or with nothing if the request was cancelled. */
export function ask(task, job) {
  worker ??= start()
  worker.postMessage({ task, job })
  return new Promise((resolve) => waiting.push(resolve))
}

/** Stops the work in hand. The worker holds nothing that the next one cannot work out again. */
export function cancel(reply) {
  worker?.terminate()
  worker = undefined
  for (const resolve of waiting.splice(0)) resolve(reply)
}

function start() {
  const started = new Worker('worker.js', { type: 'module' })
  started.onmessage = ({ data }) => started === worker && waiting.shift()(data)
  started.onerror = ({ message = 'its script did not load' }) =>
    cancel({ files: [], messages: [{ kind: 'error', text: `the worker stopped: ${message}` }] })
  return started
}
