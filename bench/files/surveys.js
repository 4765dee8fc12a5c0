/** Surveys that are larger than `--memory`, and LAZ on one thread and on two. */

import assert from 'node:assert/strict'
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { dedupe, megabytes, printHead, printRow } from './command.js'
import { TOLERANCE, VOXEL, writeOneFile, writeScans, writeTiles } from './terrain.js'

const MODES = {
  exact: { flags: [], answer: 'distinct' },
  voxel: { flags: ['--voxel', VOXEL], answer: 'spots' },
  tolerance: { flags: ['--tolerance', TOLERANCE], answer: 'spots' },
}

/** So large that the command works in memory. */
const NO_LIMIT = '1024G'
const POLL_MILLISECONDS = 250

function bytesUnder(folder) {
  let bytes = 0
  try {
    for (const name of readdirSync(folder, { recursive: true })) {
      bytes += statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0
    }
  } catch {
    // A folder went while it was being listed. The next poll counts what is left.
  }
  return bytes
}

/** Dedupes `folder/in` into one file. `scratch` is the most bytes seen in the work folder. */
async function measure(folder, ...flags) {
  const [input, output, work] = ['in', 'out.las', 'work'].map((name) => join(folder, name))
  mkdirSync(work)
  let scratch = 0
  const poll = setInterval(() => {
    scratch = Math.max(scratch, bytesUnder(work))
  }, POLL_MILLISECONDS)
  const result = await dedupe(input, '-o', output, '--work-dir', work, ...flags).finally(() =>
    clearInterval(poll),
  )
  assert.deepEqual(readdirSync(work), [], 'scratch files are left')
  for (const path of [output, work]) rmSync(path, { recursive: true })
  return { ...result, scratch, nanoseconds: (1e9 * result.seconds) / result.read }
}

const millions = (count) => `${Number((count / 1e6).toPrecision(3))}M`
const times = (ratio) => `${ratio.toFixed(2)}x`

const COLUMNS = [
  'points',
  'mode',
  '`--memory`',
  'time',
  'a point',
  'peak memory',
  'scratch a point',
]

async function row(folder, totals, mode, memory, compare = () => []) {
  const { flags, answer } = MODES[mode]
  const result = await measure(folder, ...flags, '--memory', memory)
  assert.equal(result.read, totals.points)
  assert.equal(result.kept, totals[answer], mode)
  printRow(
    millions(result.read),
    mode,
    memory === NO_LIMIT ? 'no limit' : memory,
    `${result.seconds.toFixed(1)} s`,
    `${Math.round(result.nanoseconds)} ns`,
    megabytes(result.peak),
    `${Math.round(result.scratch / result.read)} B`,
    ...compare(result),
  )
  return result
}

/** The small survey in memory and under 256M, then the large one under 256M and under 1G. */
async function scaling(write, folder, { small, large, modes }) {
  printHead(...COLUMNS, 'over in memory', `over ${millions(small)} under 256M`)
  const input = join(folder, 'in')
  const base = {}
  let totals = write(input, small)
  for (const mode of modes) {
    const direct = await row(folder, totals, mode, NO_LIMIT, () => ['', ''])
    const overDirect = ({ seconds }) => [times(seconds / direct.seconds), '']
    base[mode] = await row(folder, totals, mode, '256M', overDirect)
  }
  rmSync(input, { recursive: true })
  if (large === 0) return

  totals = write(input, large)
  for (const mode of modes) {
    const overSmall = ({ nanoseconds }) => ['', times(nanoseconds / base[mode].nanoseconds)]
    for (const memory of ['256M', '1G']) await row(folder, totals, mode, memory, overSmall)
  }
}

export const tiles = (folder, options) => scaling(writeTiles, folder, options)
export const scans = (folder, options) => scaling(writeScans, folder, options)

/** At the default size, this file is past 4 GiB. */
export async function oneFile(folder, { small, large }) {
  const input = join(folder, 'in')
  const totals = writeOneFile(input, large || small)
  printHead(...COLUMNS, 'file')
  await row(folder, totals, 'exact', '1G', () => [megabytes(bytesUnder(input))])
}

/** No package here writes LAZ, so the input is copies of a file that the user gives. */
export async function laz(folder, { lazFile, small }) {
  if (!lazFile || !existsSync(lazFile)) {
    console.log('Skipped: give a LAZ file with --laz, or set POINTSET_CORPUS.')
    return
  }
  const one = await dedupe(lazFile)
  const copies = Math.ceil(small / 4 / one.read)
  mkdirSync(join(folder, 'in'))
  for (let copy = 0; copy < copies; copy++) copyFileSync(lazFile, join(folder, 'in', `${copy}.laz`))

  console.log(`${copies} copies of a file of ${one.read} points\n`)
  printHead('`--memory`', 'one job', 'two jobs', 'speed-up', 'peak memory', 'scratch a point')
  for (const memory of [NO_LIMIT, '256M']) {
    const results = []
    for (const jobs of [1, 2])
      results.push(await measure(folder, '--memory', memory, '--jobs', jobs))
    for (const { read, kept } of results)
      assert.deepEqual([read, kept], [copies * one.read, one.kept])
    printRow(
      memory === NO_LIMIT ? 'no limit' : memory,
      ...results.map(({ seconds }) => `${seconds.toFixed(1)} s`),
      times(results[0].seconds / results[1].seconds),
      megabytes(results[1].peak),
      `${Math.round(results[1].scratch / results[1].read)} B`,
    )
  }
}
