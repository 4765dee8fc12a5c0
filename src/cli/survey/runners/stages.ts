import type { Host } from '../../job/job.js'
import type { Scratch } from '../scratch/folder.js'
import type { Runner } from './runner.js'
import type { TaskInput, TaskName, TaskOutput } from './tasks.js'

const STEPS = ['reading', 'matching points', 'preparing the results', 'writing'] as const

/**
 * Runs a job's tasks, and counts them for the progress line. A stage is a set of tasks of one kind.
 */
export class Stages {
  readonly runner: Runner
  readonly scratch: Scratch
  readonly #host: Host
  #step = 0
  /** The number of the current stage within the step, its tasks, and those that are done. */
  #stage = 0
  #tasks = 0
  #done = 0

  constructor(runner: Runner, scratch: Scratch, host: Host) {
    this.runner = runner
    this.scratch = scratch
    this.#host = host
  }

  beginStep(step: (typeof STEPS)[number]): void {
    this.#step = STEPS.indexOf(step)
    this.#stage = 0
  }

  /** Shows the current step, followed by `detail`. */
  show(detail: string, fraction?: number): void {
    const step = `step ${this.#step + 1} of ${STEPS.length}, ${STEPS[this.#step]}`
    this.#host.progress(`${step}: ${detail}`, fraction)
  }

  /** Announces `count` tasks, and returns the function that runs each of them. */
  announce<N extends TaskName>(name: N, count: number, atOnce?: number) {
    // Stages that run side by side are counted as one.
    if (count > 0 && this.#done === this.#tasks) {
      this.#stage++
      this.#tasks = this.#done = 0
    }
    this.#tasks += count
    const showCount = () => this.show(`stage ${this.#stage}, ${this.#done} of ${this.#tasks} tasks`)
    if (count > 0) showCount()
    return limitConcurrency(async (input: TaskInput<N>): Promise<TaskOutput<N>> => {
      const output = await this.runner.run(name, input)
      this.#done++
      showCount()
      return output
    }, atOnce)
  }

  /** Runs one task for each input. */
  all<N extends TaskName>(name: N, inputs: TaskInput<N>[], atOnce?: number) {
    return allInOrder(inputs.map(this.announce(name, inputs.length, atOnce)))
  }
}

/**
 * This many unfinished tasks keep many machines busy, and still take little of the driver's memory.
 */
const MAX_AT_ONCE = 512

/**
 * Wraps `run` so that at most `atOnce` calls are unfinished. Calls start in order, and none starts
 * after one has failed.
 */
export function limitConcurrency<I, O>(run: (input: I) => Promise<O>, atOnce = MAX_AT_ONCE) {
  const waiting: (() => void)[] = []
  let running = 0
  let failure: { error: unknown } | undefined
  return async (input: I): Promise<O> => {
    if (running < atOnce) running++
    else await new Promise<void>((start) => waiting.push(start))
    try {
      if (failure) throw failure.error
      return await run(input)
    } catch (error) {
      failure ??= { error }
      throw error
    } finally {
      const next = waiting.shift()
      if (next) next()
      else running--
    }
  }
}

/**
 * Like `Promise.all`, but if several fail it reports the first in the list, not the first in time.
 */
export async function allInOrder<T>(promises: Promise<T>[]): Promise<T[]> {
  for (const promise of promises) promise.catch(() => {})
  const results: T[] = []
  for (const promise of promises) results.push(await promise)
  return results
}
