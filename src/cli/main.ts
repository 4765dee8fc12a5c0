#!/usr/bin/env node
import { run } from './run.js'

// A reader that has seen enough, as `head` soon has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return
  process.stderr.write(`pointset: standard output: ${error.message}\n`)
  process.exit(1)
})

process.exitCode = await run(process.argv.slice(2), process)
