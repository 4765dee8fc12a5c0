import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { run } from '../../src/cli/run.js'

export async function pointset(argv, terminal = {}) {
  const result = { stdout: '', stderr: '' }
  const stream = (name) => ({ write: (text) => (result[name] += text) })
  const code = await run(argv, {
    stdout: stream('stdout'),
    stderr: { ...stream('stderr'), ...terminal },
  })
  return { code, ...result }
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
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content)
  const argv = (line) =>
    line.split(' ').map((word) => (word[0] === '@' ? path(word.slice(1)) : word))
  return {
    path,
    names: () => readdirSync(root).sort(),
    bytes: (name) => new Uint8Array(readFileSync(path(name))),
    text: (name) => readFileSync(path(name), 'utf8'),
    report: (line) => report(...argv(line)),
    async run(line, terminal) {
      const result = await pointset(argv(line), terminal)
      return { ...result, stderr: result.stderr.replaceAll(path('_').slice(0, -1), '') }
    },
  }
}
