// Loaded into the command before it starts. Reports its peak resident memory, in KiB, as it ends.

import { writeSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'

if (isMainThread) process.on('exit', () => writeSync(3, `${process.resourceUsage().maxRSS}`))
