import assert from 'node:assert/strict'

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Small jobs are repeated within a round until they add up to this many items. */
const ITEMS_PER_ROUND = 300_000

/**
 * Runs a job's contenders in turn, round after round, and gives each one's median nanoseconds per
 * item. `job.prepare()` returns them by name, ours first. Each returns its answer, which must be
 * the same as ours unless the job lists the contender as `inexact`.
 */
export function race({ items, prepare, rounds = 5, inexact = [], digest = (answer) => answer }) {
  const contenders = Object.entries(prepare())
  const repeats = Math.ceil(ITEMS_PER_ROUND / items)
  const times = contenders.map(() => [])
  const answers = []
  for (let round = 0; round < rounds; round++) {
    contenders.forEach(([name, run], i) => {
      globalThis.gc()
      let answer
      const start = performance.now()
      for (let repeat = 0; repeat < repeats; repeat++) answer = run()
      times[i].push(((performance.now() - start) * 1e6) / (items * repeats))
      answers[i] = digest(answer)
      if (!inexact.includes(name)) assert.deepEqual(answers[i], answers[0], `${name} disagrees`)
    })
  }
  return contenders.map(([name], i) => ({ name, time: median(times[i]), answer: answers[i] }))
}

/** Bytes in use on the heap and in array buffers, once garbage is gone. */
export function bytesInUse() {
  // Buffers are freed in the background, which the second collection waits for.
  globalThis.gc()
  globalThis.gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}
