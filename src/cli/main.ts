#!/usr/bin/env node
import { run } from './run.js'

let stdoutError: Error | undefined

// A reader that has seen enough, as `head` soon has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') stdoutError ??= error
})

// With standard error closed, there is nowhere left to complain, and the job can still finish.
process.stderr.on('error', () => {})

// Exiting at once would leave staged files behind. A job that failed has said why already.
process.on('exit', (code) => {
  if (!stdoutError || code !== 0) return
  process.stderr.write(`pointset: standard output: ${stdoutError.message}\n`)
  process.exitCode = 1
})

process.exitCode = await run(process.argv.slice(2), process)
