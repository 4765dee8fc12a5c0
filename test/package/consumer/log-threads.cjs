/** Preloaded, it notes each worker thread that starts. */
if (!require('node:worker_threads').isMainThread) {
  require('node:fs').appendFileSync('threads.log', 'started\n')
}
