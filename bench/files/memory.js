/** Peak memory under `--memory 256M`, which should stay within 150 MB of that or give a warning. */

import assert from 'node:assert/strict'
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { dedupe, megabytes, printHead, printRow } from './command.js'
import { countDistinct, writePly } from './generate.js'
import { TOLERANCE, writeScans, writeTiles } from './terrain.js'

const LIMIT = ['--memory', '256M']
const PLY_TILES = 12
/** This many points make a file of 24 MB. */
const PLY_POINTS = 1_600_000

/** A tolerance on overlapping scans, at two sizes. */
export async function scanMemory(folder, { small, large }) {
  printHead('points', 'peak memory')
  const [input, output] = ['in', 'out.las'].map((name) => join(folder, name))
  for (const points of [small, large].filter(Boolean)) {
    const totals = writeScans(input, points)
    const { read, kept, peak } = await dedupe(
      input,
      '--tolerance',
      TOLERANCE,
      '-o',
      output,
      ...LIMIT,
    )
    assert.deepEqual([read, kept], [totals.points, totals.spots])
    printRow(read, megabytes(peak))
    for (const path of [input, output]) rmSync(path, { recursive: true })
  }
}

/** Jobs that read or write formats other than LAS. */
export async function formatMemory(folder) {
  const path = (name) => join(folder, name)
  const { distinct } = writeTiles(path('las'), 2_500_000)
  writeFileSync(path('extra.xyz'), '500001 5400001 3\n')
  mkdirSync(path('ply'))
  writePly(path('ply/0.ply'), PLY_POINTS)
  for (let tile = 1; tile < PLY_TILES; tile++)
    copyFileSync(path('ply/0.ply'), path(`ply/${tile}.ply`))

  printHead('job', '256M', 'no limit')
  for (const [name, answer, ...args] of [
    ['PLY tiles to a folder', countDistinct(PLY_POINTS), path('ply'), '--out-dir', path('out')],
    ['LAS to PLY', distinct, path('las'), '-o', path('out.ply')],
    ['LAS to CSV', distinct, path('las'), '-o', path('out.csv')],
    ['LAS and XYZ to LAS', distinct + 1, path('las'), path('extra.xyz'), '-o', path('out.las')],
  ]) {
    const results = [await dedupe(...args, ...LIMIT, '--force'), await dedupe(...args, '--force')]
    for (const { kept } of results) assert.equal(kept, answer, name)
    printRow(name, ...results.map(({ peak }) => megabytes(peak)))
  }
}
