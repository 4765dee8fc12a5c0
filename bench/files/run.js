/**
 * Times the built command, from start to exit, as it dedupes a file into another, and checks its
 * answer. Usage: node bench/files/run.js [points]
 */

import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { countDistinct, writeLas, writePly, writeXyz } from './generate.js'

const COUNT = Number(process.argv[2] ?? 10_000_000)
const RUNS = 3

const beside = (path) => new URL(path, import.meta.url)
const command = fileURLToPath(beside('../../dist/cli.js'))
assert(existsSync(command), 'The command is not built: run `npm run build` first.')
assert(Number.isInteger(COUNT) && COUNT > 0, 'Usage: node bench/files/run.js [points]')

function pointset(input, output) {
  const args = [
    '--import',
    beside('peak-memory.js').href,
    command,
    'dedupe',
    input,
    '-o',
    output,
    '--json',
  ]
  const start = performance.now()
  const child = spawnSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit', 'pipe'] })
  const seconds = (performance.now() - start) / 1000
  assert.equal(child.status, 0)
  return { seconds, kept: JSON.parse(child.stdout).kept, peak: 1024 * Number(child.output[3]) }
}

const python = ['/usr/bin/python3', 'python3'].find(
  (name) => spawnSync(name, ['-c', 'import open3d']).status === 0,
)

function open3d(input, output) {
  const child = spawnSync(python, [fileURLToPath(beside('open3d_dedupe.py')), input, output])
  assert.equal(child.status, 0, `${child.stderr}`)
  return JSON.parse(child.stdout)
}

const cases = [
  {
    name: 'binary PLY',
    extension: 'ply',
    write: writePly,
    peers: python ? { Open3D: open3d } : {},
  },
  { name: 'LAS', extension: 'las', write: writeLas },
  { name: 'XYZ', extension: 'xyz', write: writeXyz },
  {
    // At 10M points this is about 560 MB, past the longest string that V8 can make.
    name: 'XYZ, 9 columns',
    extension: 'xyz',
    write: (path, count) => writeXyz(path, count, ' 128 128 128 0.60 0.0 0.80'),
  },
]

const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`)

const distinct = countDistinct(COUNT)
console.log(
  `${COUNT} points, ${distinct} distinct; median of ${RUNS} runs; Node ${process.version}\n`,
)
printRow(
  'file',
  'size',
  'tool',
  'time',
  "over pointset's",
  'peak memory',
  'of 3x file + 64 B a point',
)
printRow(...Array(7).fill('---'))

const folder = mkdtempSync(join(tmpdir(), 'pointset-bench-'))
try {
  for (const { name, extension, write, peers } of cases) {
    const [input, output] = ['in', 'out'].map((stem) => join(folder, `${stem}.${extension}`))
    write(input, COUNT)
    const { size } = statSync(input)
    const tools = Object.entries({ pointset, ...peers }).map(([tool, run]) => ({
      tool,
      run,
      results: [],
    }))
    for (let round = 0; round < RUNS; round++) {
      for (const { tool, run, results } of tools) {
        results.push(run(input, output))
        assert.equal(results[round].kept, distinct, `${tool} on ${name}`)
        rmSync(output)
      }
    }
    const median = ({ results }) =>
      results.map(({ seconds }) => seconds).sort((a, b) => a - b)[RUNS >> 1]
    for (const entry of tools) {
      const peak = Math.max(...entry.results.map((result) => result.peak))
      const ratio = `${(median(entry) / median(tools[0])).toFixed(1)}x`
      const share = `${Math.round((100 * peak) / (3 * size + 64 * COUNT))}%`
      printRow(
        name,
        megabytes(size),
        entry.tool,
        `${median(entry).toFixed(2)} s`,
        ratio,
        megabytes(peak),
        share,
      )
    }
    rmSync(input)
  }
} finally {
  rmSync(folder, { recursive: true })
}
if (!python) console.log('\nOpen3D was skipped: no Python here can import it.')
