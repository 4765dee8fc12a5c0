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

// On Linux, a process starts with the peak of the one that launched it. Until it has passed that
// figure, only its present size is known to be its own.
const inheritedPeak = process.resourceUsage().maxRSS
function peakMemory(): number {
  const { maxRSS } = process.resourceUsage()
  return maxRSS > inheritedPeak ? 1024 * maxRSS : process.memoryUsage.rss()
}

process.exitCode = await run(process.argv.slice(2), {
  get stdin() {
    return process.stdin
  },
  stdout: process.stdout,
  stderr: process.stderr,
  peakMemory,
})
