/**
 * The released tests call the command as this function. The package has it only as a script, and a
 * process for each of thousands of calls would take too long. So the script is imported afresh for
 * each call, with the test's arguments and streams in place of those of the process.
 */

import { Readable, Writable } from 'node:stream'
import { fileURLToPath } from 'node:url'

const SCRIPT = fileURLToPath(new URL('../../../node_modules/pointset/dist/cli.js', import.meta.url))

let calls = 0

// Each import adds its own listeners to the process.
process.setMaxListeners(0)

export async function run(argv, { stdin = [], stdout, stderr }) {
  const standIns = {
    argv: [process.execPath, SCRIPT, ...argv],
    stdin: Readable.from(stdin),
    stdout: writableOf(stdout),
    stderr: writableOf(stderr),
  }
  const originals = Object.getOwnPropertyDescriptors(process)
  for (const [name, value] of Object.entries(standIns)) {
    Object.defineProperty(process, name, { value, configurable: true })
  }
  try {
    await import(/* @vite-ignore */ `${SCRIPT}?call=${calls++}`)
    return process.exitCode
  } finally {
    process.exitCode = undefined
    for (const name of Object.keys(standIns)) Object.defineProperty(process, name, originals[name])
  }
}

/** A test's stream has only `write`, but the script and Node itself expect a real one. */
const writableOf = (stream) => Object.assign(new Writable(), stream)
