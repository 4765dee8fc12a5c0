import type { Scratch } from '../scratch/folder.js'
import type { Runner } from './runner.js'
import type { TaskInput, TaskName, TaskOutput } from './tasks.js'

/** Takes what is being done, and the fraction of the whole job that has just been finished. */
type Advance = (activity: string, share: number) => void

/** Runs tasks, a stage at a time, as some share of a job's progress. */
export class Stages {
  readonly runner: Runner
  readonly scratch: Scratch
  readonly #advance: Advance
  readonly #activity: string
  readonly #share: number

  constructor(runner: Runner, scratch: Scratch, advance: Advance, activity = '', share = 1) {
    this.runner = runner
    this.scratch = scratch
    this.#advance = advance
    this.#activity = activity
    this.#share = share
  }

  /** The same, for work that is expected to take `share` of this one's time. */
  taking(share: number, activity = this.#activity): Stages {
    return new Stages(this.runner, this.scratch, this.#advance, activity, this.#share * share)
  }

  advance(share: number): void {
    this.#advance(this.#activity, this.#share * share)
  }

  /** Runs one task for each input, as the whole of this share. */
  all<N extends TaskName>(name: N, inputs: TaskInput<N>[], atOnce?: number) {
    this.advance(inputs.length === 0 ? 1 : 0)
    const run = async (input: TaskInput<N>): Promise<TaskOutput<N>> => {
      const output = await this.runner.run(name, input)
      this.advance(1 / inputs.length)
      return output
    }
    return inOrder(inputs.map(limited(run, atOnce)))
  }
}

/** Enough to keep many machines busy, and few enough that waiting tasks take little memory. */
const MOST_AT_ONCE = 512

/** Lets calls start in order, with at most `atOnce` of them unfinished. After a failure none starts. */
export function limited<I, O>(run: (input: I) => Promise<O>, atOnce = MOST_AT_ONCE) {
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

/** As `Promise.all`, but the failure is that of the first in order, whichever came first in time. */
export async function inOrder<T>(promises: Promise<T>[]): Promise<T[]> {
  for (const promise of promises) promise.catch(() => {})
  const results: T[] = []
  for (const promise of promises) results.push(await promise)
  return results
}
