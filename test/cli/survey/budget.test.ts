/** How a job is run under `--memory`, and what it says first. The estimates go by the headers. */

import { truncateSync } from 'node:fs'
import { beforeEach, expect, it, vi } from 'vitest'
import { runInMemory } from '../../../src/cli/job/in-memory.js'
import { runSurvey } from '../../../src/cli/survey/run-survey.js'
import { lasFile, plyHeader, XYZ } from '../../io/files.js'
import { folder } from '../command.js'

vi.mock('../../../src/cli/job/in-memory.js')
vi.mock('../../../src/cli/survey/run-survey.js')
beforeEach(() => {
  vi.mocked(runInMemory).mockRejectedValue(new Error('in memory'))
  vi.mocked(runSurvey).mockRejectedValue(new Error('as tasks'))
})

/** Files with the headers and sizes of large ones. Their points are holes, which take no disk. */
function largeFiles() {
  const ply = (count) => [
    plyHeader('binary_little_endian', `element vertex ${count}`, ...XYZ),
    12 * count,
  ]
  const specs = {
    'a.las': [lasFile([], { format: 1, count: 2.5e6 }), 28 * 2.5e6],
    'b.xyz': ['1 2 3\n', 0],
    'large.ply': ply(7e6),
    'mesh.stl': ['', 2e8],
    ...Object.fromEntries([1, 2, 3, 4].map((tile) => [`tiles/${tile}.ply`, ply(2e6)])),
  }
  const files = folder(
    Object.fromEntries(Object.entries(specs).map(([name, [head]]) => [name, head])),
  )
  for (const [name, [head, rest]] of Object.entries(specs)) {
    truncateSync(files.path(name), head.length + rest)
  }
  return files
}

it.each([
  ['@tiles/1.ply -o @o.ply', 'in memory'],
  ['@tiles --out-dir @o', 'as tasks'],
  ['@a.las -o @o.ply', 'as tasks'],
  ['@a.las -o @o.csv', 'as tasks'],
  ['@tiles -o @o.ply', 'in memory', 'only LAS and LAZ are read piece by piece'],
  ['@a.las @b.xyz -o @o.las', 'in memory', 'only LAS and LAZ'],
  ['@large.ply', 'in memory', 'only LAS and LAZ'],
  ['@a.las -o @o.pcd --encoding compressed', 'as tasks', 'compressed PCD is written whole'],
  ['@mesh.stl', 'in memory', 'a job with a mesh runs in memory'],
  ['@a.las --tolerance 1 --keep last', 'in memory', '--keep last with --tolerance needs all'],
])('dedupe %s runs %s', async (line, method, cause = undefined) => {
  const { stderr } = await largeFiles().run(`dedupe ${line} --memory 256M --jobs 1`)
  const warning = expect.stringMatching(`may need more than --memory, since .*${cause}`)
  expect(stderr.trim().split('\n')).toEqual([...(cause ? [warning] : []), `pointset: ${method}`])
})
