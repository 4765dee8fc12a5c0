/**
 * Holds the estimates of memory to their promise, over formats and flags. Each job runs with the
 * least `--memory` at which it gives no warning beforehand, where a low estimate shows most.
 */

import assert from 'node:assert/strict'
import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { megabytes, printHead, printRow, start } from './command.js'
import { INPUTS } from './sweep-inputs.js'

const LEAST_MEBIBYTES = 256
/** The budget grows by this factor until the warning stops. */
const GROWTH = 1.12
const ALLOWANCE = 150e6

export const JOBS = [
  'dedupe medium.las -o out/a.las',
  'dedupe medium.las --tolerance 0.5 -o out/a.las',
  'dedupe medium.las --tolerance 0.5 --keep last -o out/a.las',
  'dedupe medium.las --voxel 0.5 --keep central -o out/a.las',
  'dedupe small.las -o out/a.ply --removed out/b.csv',
  'dedupe large.las --by x,y,z,gps_time --keep max:intensity -o out/a.las',
  'dedupe large.las --tolerance 0.5 -o out/a.pcd',
  'dedupe medium.las -o out/a.pcd --encoding compressed',
  'union small.las medium.las --voxel 0.5 -o out/a.las',
  'dedupe binary.ply -o out/a.ply',
  'dedupe binary.ply --tolerance 0.5 -o out/a.ply',
  'dedupe binary.ply --voxel 0.5 --keep max:red -o out/a.ply',
  'dedupe binary.ply -o out/a.las --scale 0.001',
  'dedupe binary.ply -o out/a.pcd --encoding compressed',
  'dedupe text.ply -o out/a.ply',
  'dedupe text.ply -o out/a.pcd',
  'dedupe mesh.ply --drop-repeated-faces -o out/a.ply',
  'info mesh.ply',
  'dedupe mesh.obj -o out/a.obj',
  'dedupe mesh.obj -o out/a.ply',
  'dedupe mesh.stl -o out/a.stl',
  'dedupe mesh.stl --tolerance 0.01 -o out/a.ply',
  'info mesh.stl',
  'dedupe array.pcd --by x,y,z,h -o out/a.pcd',
  'dedupe array.pcd -o out/a.ply',
  'dedupe zeros.pcd -o out/a.pcd',
  'info zeros.pcd',
  'dedupe plain.xyz -o out/a.xyz',
  'dedupe plain.xyz -o out/a.las --scale 0.001',
  'dedupe plain.xyz.gz -o out/a.ply.gz',
  'dedupe comments.xyz -o out/a.xyz',
  'dedupe wide.csv -o out/a.ply',
  'dedupe wide.csv -o out/a.las --scale 0.001',
  'dedupe wide.csv --by x,y,c1,c2 --keep max:c3 -o out/a.csv',
  'info wide.csv',
  'dedupe codes.csv --by x,y,code -o out/a.csv',
  'dedupe codes.csv -o out/a.tsv',
  'union wide.csv codes.csv -o out/a.csv',
  'union small.las plain.xyz -o out/a.las --scale 0.001',
  'subtract plain.xyz small.las --tolerance 0.5 -o out/a.xyz',
  'intersect binary.ply array.pcd -o out/a.ply',
  'dedupe ply-tiles --out-dir out',
  'dedupe ply-tiles -o out/a.ply',
  'dedupe csv-tiles --out-dir out --output-format ply',
]

export const memorySweep = (folder) => sweep(folder, JOBS)

export async function sweep(folder, jobs) {
  printHead('job', '`--memory`', 'allowed', 'peak', 'share')
  const overruns = []
  for (const job of jobs) {
    const args = job.split(' ')
    for (const name of args.filter((word) => Object.hasOwn(INPUTS, word))) {
      const [write, count] = INPUTS[name]
      if (!existsSync(join(folder, name))) write(join(folder, name), count)
    }
    let mebibytes = LEAST_MEBIBYTES
    let peak = await peakUnlessWarned(folder, args, mebibytes)
    while (peak === undefined) {
      mebibytes = Math.round(GROWTH * mebibytes)
      peak = await peakUnlessWarned(folder, args, mebibytes)
    }
    const allowed = mebibytes * 2 ** 20 + ALLOWANCE
    const share = `${Math.round((100 * peak) / allowed)}%`
    printRow(`\`${job}\``, `${mebibytes}M`, megabytes(allowed), megabytes(peak), share)
    if (peak > allowed) overruns.push(job)
  }
  assert.deepEqual(overruns, [], 'These jobs passed their budget, with no warning beforehand.')
}

/** Runs a job and returns its peak, or stops it as soon as it warns that it may need more. */
async function peakUnlessWarned(folder, args, mebibytes) {
  const out = join(folder, 'out')
  mkdirSync(out)
  const flags = ['--memory', `${mebibytes}M`, '--work-dir', 'out']
  const { child, ended } = start([...args, ...flags], { stderr: 'pipe', cwd: folder })
  let messages = ''
  const hasWarned = () => messages.includes('may need more than --memory')
  child.stderr.on('data', (text) => {
    messages += text
    if (hasWarned()) child.kill('SIGKILL')
  })
  const { status, peak } = await ended
  rmSync(out, { recursive: true })
  if (hasWarned()) return undefined
  assert.equal(status, 0, messages)
  return peak
}
