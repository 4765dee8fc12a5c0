/** A contender that has run for this long takes part in no more rounds. If it is ours, the race ends. */
const PATIENCE_MS = 1500

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Buffers are freed in the background, which the second collection waits for. Firefox has no `gc`. */
function collectGarbage() {
  globalThis.gc?.()
  globalThis.gc?.()
}

/** An answer is a primitive, or an array of answers. */
function isSame(a, b) {
  if (typeof a !== 'object') return Object.is(a, b)
  return a.length === b.length && a.every((item, i) => isSame(item, b[i]))
}

/**
 * Runs a job's contenders in turn, round after round, and gives each one's median nanoseconds per
 * item. `job.prepare()` returns them by name, ours first. Each returns its answer, which must be
 * the same as ours unless the job lists the contender as `inexact`. A small job is
 * repeated within a round until it adds up to `itemsPerRound`. Garbage is collected before each
 * turn, unless `collects` is false.
 */
export function race({
  items,
  prepare,
  rounds = 5,
  itemsPerRound = 3e5,
  inexact = [],
  collects = true,
  digest = (answer) => answer,
}) {
  const contenders = Object.entries(prepare()).map(([name, run]) => [name, run.setUp?.() ?? run])
  const repeats = Math.ceil(itemsPerRound / items)
  const times = contenders.map(() => [])
  const spent = contenders.map(() => 0)
  const answers = []
  for (let round = 0; round < rounds && spent[0] <= PATIENCE_MS; round++) {
    // Each round starts with another contender, since each leaves the allocator in some state.
    for (let turn = 0; turn < contenders.length; turn++) {
      const i = (round + turn) % contenders.length
      if (spent[i] > PATIENCE_MS) continue
      const [, run] = contenders[i]
      if (collects) collectGarbage()
      let answer
      const start = performance.now()
      for (let repeat = 0; repeat < repeats; repeat++) answer = run()
      let elapsed = performance.now() - start
      if (run.timesItself) ({ elapsed, answer } = answer)
      spent[i] += elapsed
      times[i].push((elapsed * 1e6) / (items * repeats))
      answers[i] = digest(answer)
    }
    for (const [i, [name]] of contenders.entries()) {
      // Some jobs give another answer in each round, so one that has dropped out is not compared.
      const tookPart = times[i].length > round
      if (i > 0 && tookPart && !inexact.includes(name) && !isSame(answers[i], answers[0]))
        throw new Error(`${name} disagrees`)
    }
  }
  return contenders.map(([name], i) => ({ name, time: median(times[i]), answer: answers[i] }))
}

/** A contender whose input is slow to make. It is made outside the timing, and only if it races. */
export const afterSetUp = (makeInput, run) => ({ setUp: () => run.bind(null, makeInput()) })

/**
 * A contender in another process, whose start must not be timed. `run` returns its `answer` and the
 * `elapsed` milliseconds. The job must be large enough to run once in a round.
 */
export const timingItself = (run) => Object.assign(run, { timesItself: true })

/** Bytes in use on the heap and in array buffers, once garbage is gone. */
export function bytesInUse() {
  collectGarbage()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}
