/** Outputs that are encoded in batches, although their writers choose types from all the values. */

import { expect, it, vi } from 'vitest'
import { sampleRows } from '../../../src/io/samples.js'
import { extraBytes, lasFile, pack, vlr } from '../../io/files.js'
import { random } from '../../support/random.js'
import { asTasks, expectSame, folder, TINY } from './tiny.js'

vi.mock('../../../src/io/samples.js', { spy: true })

const COUNT = 100
const OUTPUTS = [
  ...['ply', 'pcd', 'obj', 'csv', 'xyz', 'pts'],
  ...['ply --encoding ascii', 'pcd --encoding ascii', 'ply --colors as-read'],
]

/** A LAS file whose point `i` has the grey `greyOf(i)`. Every tenth point repeats the one before. */
function greyTile(from, greyOf) {
  const point = (i) => {
    const grey = Array(3).fill(greyOf(i))
    return [from + i - +(i % 10 === 9), 0, 0, pack('HHHHHHH', i, 0, 0, 0, ...grey)]
  }
  return lasFile(
    Array.from({ length: COUNT }, (_, i) => point(i)),
    { format: 2 },
  )
}

/** A LAS file with an extra field for each name, in which point `i` has `valueAt(i)`. */
function extraTile(from, { names, type, code, size, valueAt, settings }) {
  const point = (i) => {
    const values = names.map(() => valueAt(i))
    return [from + i - +(i % 10 === 9), 0, 0, pack(`Q${code.repeat(names.length)}`, 0, ...values)]
  }
  const fields = Buffer.concat(names.map((name) => extraBytes(type, name, settings)))
  const layout = { size: 20 + size * names.length, vlrs: [vlr('LASF_Spec', 4, fields)] }
  return lasFile(
    Array.from({ length: COUNT }, (_, i) => point(i)),
    layout,
  )
}

const GREYS = {
  black: () => 0,
  bytes: (i) => i + 1,
  'multiples of 256': (i) => 256 * i,
  'multiples of 257': (i) => 257 * i,
  'multiples of 256 in one batch and of 257 in another': (i) => (i < 50 ? 256 : 257) * i,
  'widened bytes but for one': (i) => 257 * i + +(i === 71),
  'deep only in a removed point': (i) => (i === 79 ? 300 : i),
}

it.each(Object.keys(GREYS))('gives the same bytes for colours that are %s', async (name) => {
  const files = folder({ 'a.las': greyTile(0, GREYS[name]), 'b.las': greyTile(60, GREYS.bytes) })
  for (const format of ['ply', 'pcd', 'obj', 'pts']) {
    const { ran } = await expectSame(files, `dedupe @a.las -o @out/a.${format}`)
    expect(ran('encodePieces').length).toBeGreaterThanOrEqual(COUNT / TINY.block)
  }
  await expectSame(files, 'dedupe @b.las @a.las --removed @out/gone.ply -o @out/a.csv')
})

const SEEDS = Array.from({ length: 40 }, (_, seed) => seed + 1)

it.each(SEEDS)(
  'gives the same bytes for extra fields with one odd value: seed %i',
  async (seed) => {
    const next = random(seed * 123_456_789)
    const pick = (list) => list[Math.floor(next() * list.length)]
    const TYPES = [
      { type: 1, code: 'B', size: 1, odd: [0, 255, 40] },
      { type: 4, code: 'h', size: 2, odd: [-1, 300, 40] },
      { type: 5, code: 'I', size: 4, odd: [2 ** 24 + 1, 2 ** 31, 40] },
      { type: 7, code: 'Q', size: 8, odd: [2n ** 53n + 1n, 40] },
      { type: 9, code: 'f', size: 4, odd: [Number.NaN, 0.3, 40.5, 40] },
      { type: 10, code: 'd', size: 8, odd: [Number.NaN, 1 / 3, 40.1, 40.5, 40] },
    ]
    const names = pick([['level'], ['red', 'green', 'blue'], ['nx', 'ny', 'nz']])
    const tile = (from) => {
      const { odd, ...kind } = pick(TYPES)
      const [where, value] = [Math.floor(next() * COUNT), pick(odd)]
      const usual = pick([(i) => 2 * i + 1, (i) => i % 2])
      const settings = pick([{}, { options: 1, noData: pick([1, 40]) }])
      const valueAt = (i) => (i === where ? value : usual(i))
      return extraTile(from, { ...kind, names, valueAt, settings })
    }
    const files = folder({ 'a.las': tile(0), 'b.las': tile(60) })
    await expectSame(files, `dedupe @a.las @b.las -o @out/a.${pick(OUTPUTS)}`)
  },
)

it('counts the points that single precision merges over the whole output', async () => {
  const points = Array.from({ length: COUNT }, (_, i) => [0, (i % 50) * 100 + (i >= 50), 0])
  const files = folder({ 'a.las': lasFile(points.map((point) => point.map(Number))) })
  const { stderr } = await expectSame(files, 'dedupe @a.las -o @out/a.ply --precision single')
  expect(stderr).toContain('puts 50 points on top of others')
})

it('writes an empty output, standard output, and compressed PCD', async () => {
  const files = folder({ 'a.las': greyTile(0, GREYS.bytes) })
  for (const output of OUTPUTS)
    await expectSame(files, `subtract @a.las @a.las -o @out/a.${output}`)
  await expectSame(files, 'dedupe @a.las -o - --output-format csv')
  const { ran } = await expectSame(files, 'dedupe @a.las -o @out/a.pcd --encoding compressed')
  expect(ran('encodePieces')).toHaveLength(1)
})

it('fails, and writes nothing, if the samples miss a choice of the writer', async () => {
  const files = folder({ 'a.las': greyTile(0, GREYS['widened bytes but for one']) })
  vi.mocked(sampleRows).mockImplementation((_, rows) => rows.slice(0, 1))
  const { code, stderr } = await asTasks(() => files.run('dedupe @a.las -o @a.ply'))
  vi.mocked(sampleRows).mockRestore()
  expect([code, files.names()]).toEqual([1, ['a.las']])
  expect(stderr).toContain('a.ply: its parts need different column types')
})

it('keeps 16-bit colours with --colors as-read', async () => {
  const files = folder({ 'a.las': greyTile(0, GREYS['multiples of 257']) })
  await files.report('dedupe @a.las -o @auto.ply')
  await files.report('dedupe @a.las -o @kept.ply --colors as-read')
  expect(files.text('auto.ply')).toContain('property uchar red')
  expect(files.text('kept.ply')).toContain('property ushort red')
})
