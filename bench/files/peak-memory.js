// Loaded into the command before it starts. Reports its peak resident memory, in KiB, as it ends.

import { writeSync } from 'node:fs'

process.on('exit', () => writeSync(3, `${process.resourceUsage().maxRSS}`))
