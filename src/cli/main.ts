#!/usr/bin/env node
import { run } from './run.js'

let stdoutError: Error | undefined

// EPIPE only means that the reader closed the pipe early, as `head` does, which `run` deals with.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') stdoutError ??= error
})

// If standard error is closed, messages are lost, but the job can still finish.
process.stderr.on('error', () => {})

// A failed write to stdout is reported on exit, and only if the job has not reported its own error.
process.on('exit', (code) => {
  if (!stdoutError || code !== 0) return
  process.stderr.write(`pointset: standard output: ${stdoutError.message}\n`)
  process.exitCode = 1
})

process.exitCode = await run(process.argv.slice(2), process)
