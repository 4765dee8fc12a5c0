/**
 * Runs the command with tasks of a few points each, on this thread, in a random order, and many of
 * them twice. Take `folder` from here, so that the command is loaded after the mocks.
 */

import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { deserialize, serialize } from 'node:v8'
import { expect, vi } from 'vitest'

export const { folder } = await import('../command.js')

const state = vi.hoisted(() => ({ sizes: undefined, tasks: [], before: undefined }))

vi.mock('../../../src/cli/survey/memory-budget.js', async (load) => {
  const real = await load()
  return {
    ...real,
    get EXTRACT_SIZE() {
      return state.sizes?.block ?? real.EXTRACT_SIZE
    },
    DECODE_SIZE: 7,
    roomForStreams: (memory) => (state.sizes ? 500 : real.roomForStreams(memory)),
    sizesFor: (...args) => state.sizes ?? real.sizesFor(...args),
    bytesInMemory: (...args) => (state.sizes ? Infinity : real.bytesInMemory(...args)),
  }
})

vi.mock('../../../src/cli/survey/runners/threads.js', async (load) => {
  const real = await load()
  const copy = (value) => deserialize(serialize(value))
  async function onThreads() {
    const runner = await real.onThreads(1)
    if (!state.sizes) return runner
    const waiting = []
    let last = Promise.resolve()
    const takeAny = () => waiting.splice(Math.floor(Math.random() * waiting.length), 1)[0]()
    const perform = async (name, input) => {
      state.before?.(name, input)
      if (Math.random() < 0.2) await runner.run(name, copy(input))
      const output = copy(await runner.run(name, copy(input)))
      state.tasks.push({ name, input, output })
      return output
    }
    return {
      run: (name, input) =>
        new Promise((resolve, reject) => {
          waiting.push(() => perform(name, input).then(resolve, reject))
          last = last.then(takeAny)
        }),
      close: () => runner.close(),
    }
  }
  return { ...real, onThreads }
})

export const TINY = { block: 32, part: 40, batch: 48 }

/** `before` is called ahead of each task. The result also has the `tasks` that ran. */
export async function asTasks(run, sizes = TINY, before = undefined) {
  Object.assign(state, { sizes, tasks: [], before })
  try {
    return { ...(await run()), tasks: state.tasks }
  } finally {
    state.sizes = undefined
  }
}

/** Runs a command line that writes only under `@out`, and takes away what it wrote. */
async function outcomeOf(files, line, stdin) {
  mkdirSync(files.path('out'))
  const result = await files.run(line, {}, { stdin })
  const written = readdirSync(files.path('out'), { recursive: true, withFileTypes: true }).map(
    (entry) => [
      entry.name,
      entry.isFile() && readFileSync(`${entry.parentPath}/${entry.name}`, 'latin1'),
    ],
  )
  rmSync(files.path('out'), { recursive: true })
  return { ...result, written: Object.fromEntries(written) }
}

/**
 * Holds the tasks to what a job in memory gives: exit code, report, warnings, and every byte.
 * `warning` is one that only the tasks must give, and before any other.
 */
export async function expectSame(
  files,
  line,
  { sizes = TINY, code = 0, stdin = undefined, warning = '' } = {},
) {
  const direct = await outcomeOf(files, line, stdin)
  expect(direct.code, `${line}: ${direct.stderr}`).toBe(code)
  const { tasks, ...spilled } = await asTasks(() => outcomeOf(files, line, stdin), sizes)
  if (warning) {
    const [first, ...others] = spilled.stderr.split('\n')
    expect(first).toContain(warning)
    spilled.stderr = others.join('\n')
  }
  expect(spilled, line).toEqual(direct)
  return { ...direct, tasks, ran: (name) => tasks.filter((task) => task.name === name) }
}
