/** PCL itself writes PLY files, and loads what we make of them. Skipped without its tools. */

import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { dedupeCloud, subtractClouds, unionClouds, writeCloud } from 'pointset/io'
import { describe, expect, onTestFinished, test } from 'vitest'
import { lines, read } from './files.js'

const hasPcl = ['pcl_pcd2ply', 'pcl_ply2pcd'].every((tool) => !spawnSync(tool, ['-h']).error)

function convert(tool, options, bytes, from, to) {
  const folder = mkdtempSync(join(tmpdir(), 'pointset-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, from), bytes)
  execFileSync(tool, [...options, from, to], { cwd: folder, stdio: 'ignore' })
  return readFileSync(join(folder, to))
}

const rowOf = (x) => (Number.isNaN(x) ? 'nan nan nan' : `${x} ${x + 0.5} ${-x}`)

/** The rows of the points that PCL loads. An empty cell of a range grid is NaN, and is no point. */
function loadedByPcl(cloud) {
  const pcd = convert('pcl_ply2pcd', ['-format', '0'], writeCloud(cloud), 'in.ply', 'out.pcd')
  const rows = `${pcd}`.split('DATA ascii\n')[1].trim().split('\n')
  return rows.filter((row) => row !== rowOf(NaN))
}

describe.skipIf(!hasPcl).each([
  ['text with a camera', '0', '1'],
  ['binary with a camera', '1', '1'],
  ['text with obj_info', '0', '0'],
  ['binary with obj_info', '1', '0'],
])('%s', (_, format, useCamera) => {
  function writtenByPcl(xs, height) {
    const header = ['VERSION 0.7', 'FIELDS x y z', 'SIZE 4 4 4', 'TYPE F F F', 'COUNT 1 1 1']
    const size = [`WIDTH ${xs.length / height}`, `HEIGHT ${height}`, `POINTS ${xs.length}`]
    const pcd = lines(...header, ...size, 'DATA ascii', ...xs.map(rowOf))
    const options = ['-format', format, '-use_camera', useCamera]
    return read(convert('pcl_pcd2ply', options, pcd, 'in.pcd', 'out.ply'))
  }

  test.each([
    ['a list of points', [1, 1, 2, 2, 3, 1], 1],
    ['an organised scan', [1, 1, 2, NaN, 3, 1], 2],
  ])('PCL loads the right points from %s', async (_, xs, height) => {
    const [a, b] = [await writtenByPcl(xs, height), await writtenByPcl([3, 4, 5, 6], height)]
    expect(loadedByPcl(dedupeCloud(a))).toEqual([1, 2, 3].map(rowOf))
    expect(loadedByPcl(unionClouds(a, b))).toEqual([1, 2, 3, 4, 5, 6].map(rowOf))
    expect(loadedByPcl(subtractClouds(b, a))).toEqual([4, 5, 6].map(rowOf))
  })
})
