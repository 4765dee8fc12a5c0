/** Runs the built command, and measures it from start to exit. */

import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'

export const beside = (path) => new URL(path, import.meta.url)
const command = fileURLToPath(beside('../../dist/cli.js'))
assert(existsSync(command), 'The command is not built: run `npm run build` first.')

/**
 * Starts the command. `ended` gives its exit status, its report as text, and `peak`, which is the
 * resident memory of all its threads together, in bytes.
 */
export function start(args, { stderr = 'inherit', cwd } = {}) {
  const child = spawn(
    process.execPath,
    ['--import', beside('peak-memory.js').href, command, ...args, '--json'],
    { cwd, stdio: ['ignore', 'pipe', stderr, 'pipe'], env: { ...process.env, POINTSET_QUEUE: '' } },
  )
  const ended = Promise.all([text(child.stdout), text(child.stdio[3]), once(child, 'close')]).then(
    ([report, peak, [status]]) => ({ status, report, peak: 1024 * Number(peak) }),
  )
  return { child, ended }
}

export async function dedupe(...args) {
  const begun = performance.now()
  const { status, report, peak } = await start(['dedupe', ...args]).ended
  const seconds = (performance.now() - begun) / 1000
  assert.equal(status, 0)
  const { read, kept } = JSON.parse(report)
  return { seconds, read, kept, peak }
}

export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`
export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`)

export function printHead(...cells) {
  printRow(...cells)
  printRow(...cells.map(() => '---'))
}
