/** How a job is run under `--memory`, and what it says first. The estimates go by the headers. */

import { truncateSync } from 'node:fs'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { runInMemory } from '../../../src/cli/job/in-memory.js'
import { runSurvey } from '../../../src/cli/survey/run-survey.js'
import { lasFile, lines, plyHeader, XYZ } from '../../io/files.js'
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
    'medium.ply': ply(4.8e6),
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
  ['@medium.ply', 'as tasks', 'only LAS and LAZ'],
  ['@large.ply', 'in memory', 'only LAS and LAZ'],
  ['@a.las -o @o.pcd --encoding compressed', 'as tasks', 'compressed PCD is written whole'],
  ['@mesh.stl', 'in memory', 'a job with a mesh runs in memory'],
  ['@a.las --tolerance 1 --keep last', 'in memory', '--keep last with --tolerance needs all'],
])('dedupe %s runs %s', async (line, method, cause = undefined) => {
  const { stderr } = await largeFiles().run(`dedupe ${line} --memory 256M --jobs 1`)
  const warning = expect.stringMatching(`may need more than --memory, since .*${cause}`)
  expect(stderr.trim().split('\n')).toEqual([...(cause ? [warning] : []), `pointset: ${method}`])
})

describe('an estimate counts', () => {
  const fitsInMemory = async (files, line) =>
    (await files.run(`${line} --memory 256M --jobs 1`)).stderr === 'pointset: in memory\n'

  it('the unpacked size of compressed PCD', async () => {
    const pcd = (others) => {
      const fields = ['x', 'y', 'z', ...others]
      const sizes = `SIZE ${fields.map(() => 4).join(' ')}`
      return lines(`FIELDS ${fields.join(' ')}`, sizes, 'POINTS 3200000', 'DATA binary_compressed')
    }
    const files = folder({ 'bare.pcd': pcd(''), 'zeros.pcd': pcd('abcdefgh') })
    for (const name of files.names()) truncateSync(files.path(name), 2e6)
    expect(await fitsInMemory(files, 'dedupe @bare.pcd')).toBe(true)
    expect(await fitsInMemory(files, 'dedupe @zeros.pcd')).toBe(false)
  })

  it.each(['x y z', 'X Y Z'])('the points in a header whose axes are %s', async (axes) => {
    const pcd = (count) => lines(`FIELDS ${axes}`, `POINTS ${count}`, 'DATA binary_compressed')
    const files = folder({ 'few.pcd': pcd(1e6), 'many.pcd': pcd(9e6) })
    for (const name of files.names()) truncateSync(files.path(name), 2e6)
    expect(await fitsInMemory(files, 'dedupe @few.pcd')).toBe(true)
    expect(await fitsInMemory(files, 'dedupe @many.pcd')).toBe(false)
  })

  it('the length of a text column that is matched, and of no other', async () => {
    const files = folder({ 'a.csv': `x,y,z,id,code\n${`1,2,3,k,${'k'.repeat(44)}\n`.repeat(6e5)}` })
    expect(await fitsInMemory(files, 'dedupe @a.csv --by x,y,id')).toBe(true)
    expect(await fitsInMemory(files, 'dedupe @a.csv --by x,y,code')).toBe(false)
  })

  it('the rows of a table, wherever its comments are', async () => {
    const comments = (count) => `# ${'c'.repeat(200)}\n`.repeat(count)
    const files = folder({
      'rows.xyz': comments(320) + '1 2 3\n'.repeat(6e6),
      'comments.xyz': '1 2 3\n'.repeat(2e4) + comments(2e5),
    })
    expect(await fitsInMemory(files, 'dedupe @rows.xyz')).toBe(false)
    expect(await fitsInMemory(files, 'dedupe @comments.xyz')).toBe(true)
  })

  it.each([',', '\t', ' '])('each cell that is converted, between %j', async (delimiter) => {
    const row = `${Array(19).fill(1).join(delimiter)}\n`
    const files = folder({ 'a.txt': row.repeat(1e6) })
    expect(await fitsInMemory(files, 'dedupe @a.txt -o @b.txt')).toBe(true)
    expect(await fitsInMemory(files, 'dedupe @a.txt -o @b.ply')).toBe(false)
  })

  it('cells toward a warning, but never toward a refusal', async () => {
    const table = `${Array(40).fill(1).join()}\n`.repeat(4e5)
    const files = folder({ 'a.csv': table, 'b.csv': table })
    const line = 'dedupe @a.csv @b.csv --tolerance 1 --keep last -o @c.ply --memory 256M'
    expect((await files.run(line)).stderr).toMatch(/may need more.*\npointset: in memory\n$/)
  })
})

describe('the real peak', () => {
  const ALLOWED = 256 * 2 ** 20 + 150e6

  /** A job that reaches `peak` after its first report of progress, and then makes `reports` more. */
  async function messagesOf(input, peak, reports) {
    let taken = 0
    vi.mocked(runInMemory).mockImplementation(async (_, host) => {
      host.progress('reading')
      taken = peak
      for (let i = 0; i < reports; i++) host.progress('matching')
      host.warn('job', 'at its end')
      return { files: [{ read: 1, kept: 1 }] }
    })
    const line = `dedupe @${input} --memory 256M`
    const { code, stderr } = await largeFiles().run(line, {}, { peakMemory: () => taken })
    expect(code).toBe(0)
    return stderr.replaceAll('pointset: warning: ', '').trim().split('\n')
  }
  const overrun = 'b.xyz: has taken 500 MB so far, more than the 418 MB that --memory allows'

  it('gets no warning within the budget and 150 MB', async () => {
    expect(await messagesOf('b.xyz', ALLOWED, 2)).toEqual(['job: at its end'])
  })

  it('gets one warning beyond that, as soon as it is seen', async () => {
    expect(await messagesOf('b.xyz', 500e6, 2)).toEqual([overrun, 'job: at its end'])
    expect(await messagesOf('b.xyz', 500e6, 0)).toEqual(['job: at its end', overrun])
  })

  it('gets none if the estimate gave one', async () => {
    const estimated = expect.stringContaining('may need more')
    expect(await messagesOf('mesh.stl', 500e6, 2)).toEqual([estimated, 'job: at its end'])
  })
})
