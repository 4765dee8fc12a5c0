/** One file of each format, deduped into another in memory. */

import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { beside, dedupe, megabytes, printHead, printRow } from './command.js'
import { countDistinct, writeLas, writePly, writeXyz } from './generate.js'

const RUNS = 3

const pointset = (input, output) => dedupe(input, '-o', output)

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

const median = ({ results }) =>
  results.map(({ seconds }) => seconds).sort((a, b) => a - b)[RUNS >> 1]

export async function formats(folder, { points }) {
  const distinct = countDistinct(points)
  console.log(`${points} points, ${distinct} distinct; median of ${RUNS} runs\n`)
  const share = 'of 3x file + 64 B a point'
  printHead('file', 'size', 'tool', 'time', "over pointset's", 'peak memory', share)
  for (const { name, extension, write, peers } of cases) {
    const [input, output] = ['in', 'out'].map((stem) => join(folder, `${stem}.${extension}`))
    write(input, points)
    const { size } = statSync(input)
    const tools = Object.entries({ pointset, ...peers }).map(([tool, run]) => ({
      tool,
      run,
      results: [],
    }))
    for (let round = 0; round < RUNS; round++) {
      for (const { tool, run, results } of tools) {
        results.push(await run(input, output))
        assert.equal(results[round].kept, distinct, `${tool} on ${name}`)
        rmSync(output)
      }
    }
    for (const entry of tools) {
      const peak = Math.max(...entry.results.map((result) => result.peak))
      printRow(
        name,
        megabytes(size),
        entry.tool,
        `${median(entry).toFixed(2)} s`,
        `${(median(entry) / median(tools[0])).toFixed(1)}x`,
        megabytes(peak),
        `${Math.round((100 * peak) / (3 * size + 64 * points))}%`,
      )
    }
    rmSync(input)
  }
  if (!python) console.log('\nOpen3D was skipped: no Python here can import it.')
}
