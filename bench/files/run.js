/** Times the built command as it dedupes files into another, and checks each answer. */

import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { formats } from './formats.js'
import { formatMemory, scanMemory } from './memory.js'
import { laz, oneFile, scans, tiles } from './surveys.js'
import { memorySweep } from './sweep.js'

const TABLES = {
  formats,
  tiles,
  scans,
  'one-file': oneFile,
  laz,
  'scan-memory': scanMemory,
  'format-memory': formatMemory,
  'memory-sweep': memorySweep,
}
const MODES = ['exact', 'voxel', 'tolerance']

const USAGE = `Usage: node bench/files/run.js [points] [options]
  points         in each file of the formats table; 10e6
  --only NAMES   some of ${Object.keys(TABLES)}
  --modes NAMES  some of ${MODES}
  --small N      points in the small surveys; 20e6
  --large N      points in the large surveys, which need 100 bytes of disk for each; 200e6, or 0 for none
  --laz FILE     a LAZ file to make copies of; by default the one in POINTSET_CORPUS
  --dir FOLDER   where to put the files`

const corpus = process.env.POINTSET_CORPUS
const defaults = {
  only: `${Object.keys(TABLES)}`,
  modes: `${MODES}`,
  small: '20e6',
  large: '200e6',
  laz: corpus ? join(corpus, 'laspy-evlr-v14-f6.laz') : '',
  dir: tmpdir(),
}
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]),
  ),
})
const names = values.only.split(',')
const modes = values.modes.split(',')
const [points, small, large] = [positionals[0] ?? 10e6, values.small, values.large].map(Number)
assert([points, small, large].every(Number.isInteger) && points > 0 && small > 0, USAGE)
assert(names.every((name) => name in TABLES) && modes.every((mode) => MODES.includes(mode)), USAGE)

console.log(`Node ${process.version}, ${availableParallelism()} cores`)
for (const name of names) {
  console.log(`\n### ${name}\n`)
  const folder = mkdtempSync(join(values.dir, 'pointset-bench-'))
  try {
    await TABLES[name](folder, { points, small, large, modes, lazFile: values.laz })
  } finally {
    rmSync(folder, { recursive: true })
  }
}
