import type { Host } from '../../job/job.js'
import type { Scratch } from '../scratch/folder.js'
import { fileIn, type StageFiles } from '../scratch/segmented-file.js'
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
  /** The step's stages: how many are expected, have been announced, and are done, with fractions. */
  #expected = 0
  #announced = 0
  #done = 0
  #fraction = 0

  constructor(runner: Runner, scratch: Scratch, host: Host) {
    this.runner = runner
    this.scratch = scratch
    this.#host = host
  }

  /** `expected` is the step's usual number of stages. Only the progress line depends on it. */
  beginStep(step: (typeof STEPS)[number], expected = 0): void {
    this.#step = STEPS.indexOf(step)
    this.#expected = expected
    this.#announced = this.#done = this.#fraction = 0
  }

  /** Shows the current step, and the file that it is at, if any. */
  show(file: string | undefined, fraction: number): void {
    const step = `step ${this.#step + 1} of ${STEPS.length}, ${STEPS[this.#step]}`
    this.#host.progress(file ? `${step}: ${file}` : step, fraction)
  }

  /** Announces a stage of `count` tasks, and returns the function that runs each of them. */
  announce<N extends TaskName>(name: N, count: number, atOnce?: number) {
    if (count > 0) {
      this.#announced++
      this.#advance(0)
    }
    return limitConcurrency(async (input: TaskInput<N>): Promise<TaskOutput<N>> => {
      const output = await this.runner.run(name, input)
      this.#advance(1 / count)
      return output
    }, atOnce)
  }

  /** Each stage has an equal share of its step. After an unexpected one, the figure stands still. */
  #advance(stages: number): void {
    this.#done += stages
    const fraction = this.#done / Math.max(this.#expected, this.#announced)
    this.#fraction = Math.max(this.#fraction, fraction)
    this.show(undefined, this.#fraction)
  }

  /** Runs one task for each input. */
  all<N extends TaskName>(name: N, inputs: TaskInput<N>[], atOnce?: number) {
    return allInOrder(inputs.map(this.announce(name, inputs.length, atOnce)))
  }

  /** As `all`, and gives each task a file `to` in a new folder. Returns the files and the outputs. */
  async allToFiles<N extends TaskName>(name: N, inputs: Omit<TaskInput<N>, 'to'>[]) {
    const files: StageFiles = { folder: this.scratch.newFolder(), count: inputs.length }
    const tasks = inputs.map((input, i) => ({ ...input, to: fileIn(files.folder, i) }))
    return [files, await this.all(name, tasks as TaskInput<N>[])] as const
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
