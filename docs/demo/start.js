/** `npm start` runs the command on a generated scan; `npm start -- FILE [flags]` dedupes your own. */

import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { writeCloud } from 'pointset/io'
import { sampleScan, sampleStrips } from './sample.js'

const command = fileURLToPath(new URL('../../dist/cli.js', import.meta.url))

function pointset(args, cwd) {
  console.log(`\n$ pointset ${args.join(' ')}`)
  const { status } = spawnSync(process.execPath, [command, ...args], { cwd, stdio: 'inherit' })
  process.exitCode ||= status ?? 1
}

if (process.argv.length > 2) {
  pointset(['dedupe', ...process.argv.slice(2)], process.env.INIT_CWD)
} else {
  const folder = mkdtempSync(join(tmpdir(), 'pointset-'))
  const [west, east] = sampleStrips()
  for (const [name, positions] of Object.entries({ west, east, scan: sampleScan() })) {
    writeFileSync(join(folder, `${name}.ply`), writeCloud({ positions }, { format: 'ply' }))
  }
  console.log('Generated a scan of a hill, from two strips that overlap.')
  pointset(['dedupe', 'scan.ply', '-o', 'clean.ply'], folder)
  pointset(['dedupe', 'scan.ply', '--tolerance', '0.01'], folder)
  pointset(['intersect', 'west.ply', 'east.ply', '-o', 'overlap.ply'], folder)
  rmSync(folder, { recursive: true })
  console.log('\nNow try a file of your own:\n  npm start -- your-scan.ply -o clean.ply')
}
