import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { run } from '../../src/cli/run.js'

/** `pipes.stdin` lists chunks, and `pipes.stdout` takes the place of the stream that records. */
export async function pointset(argv, terminal = {}, pipes = {}) {
  const written = { stdout: [], stderr: [] }
  const stream = (name) => ({
    write(data, done) {
      written[name].push(data)
      done?.()
    },
  })
  const code = await run(argv, {
    stdout: stream('stdout'),
    stderr: { ...stream('stderr'), ...terminal },
    ...pipes,
  })
  const textOf = (name) => Buffer.concat(written[name].map((data) => Buffer.from(data))).toString()
  return { code, stdout: textOf('stdout'), stderr: textOf('stderr') }
}

export async function report(...argv) {
  const { code, stdout, stderr } = await pointset([...argv, '--json'])
  expect(code, stderr).toBe(0)
  return JSON.parse(stdout)
}

/** A folder with the given files, for one test. Command lines name its files as `@name`. */
export function folder(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'pointset-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  const path = (name) => join(root, name)
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true })
    writeFileSync(path(name), content)
  }
  const argv = (line) =>
    line.split(' ').map((word) => (word[0] === '@' ? path(word.slice(1)) : word))
  return {
    path,
    names: () => readdirSync(root, { recursive: true }).sort(),
    bytes: (name) => new Uint8Array(readFileSync(path(name))),
    text: (name) => readFileSync(path(name), 'utf8'),
    report: (line) => report(...argv(line)),
    async run(line, terminal, pipes) {
      const result = await pointset(argv(line), terminal, pipes)
      return { ...result, stderr: result.stderr.replaceAll(path('_').slice(0, -1), '') }
    },
  }
}
