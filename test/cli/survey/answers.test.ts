import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { extraBytes, join, lasFile, pack, plyHeader, read, vlr } from '../../io/files.js'
import { random } from '../../support/random.js'
import { cut, SHAPES } from './shapes.js'
import { expectSame, folder } from './tiny.js'

/** More, for a long search: POINTSET_RUNS=100. */
const numRuns = Number(process.env.POINTSET_RUNS ?? 1)

/** Under the spacing, exactly on it, and well above it. */
const TOLERANCES = [5, 10, 26].map((tolerance) => `--tolerance ${tolerance}`)
const MATCHINGS = [
  ['', '--by x,y', '--by x,intensity'],
  ['--voxel 25', '--voxel 25 --by x,z', '--voxel 40 --by x,y,intensity'],
  TOLERANCES,
  TOLERANCES.map((flag, i) => `${flag} --by ${['x,y', 'y', 'x,y,z'][i]}`),
]
const KEEPS = ['last', 'min:z', 'max:intensity']

/** Each point has its own serial number, so a file shows which of two equal ones survived. */
function encode(points, isLas) {
  if (isLas) {
    const records = points.map(([x, y, z, intensity, id]) => [
      x,
      y,
      z,
      pack('HIH', intensity, 1, id),
    ])
    return lasFile(records, { scale: 1, offset: [0, 0, 0] })
  }
  const properties = ['x', 'y', 'z', 'intensity', 'id'].map((name) => `property double ${name}`)
  const header = plyHeader('binary_little_endian', `element vertex ${points.length}`, ...properties)
  return join(header, pack('d', ...points.flat()))
}

/** Three files of one shape, and a chooser of the flags and the sizes to try on them. */
function caseOf(shape, seed) {
  const next = random(seed)
  const pick = (list) => list[Math.floor(next() * list.length)]
  const points = SHAPES[shape](next, 150).map((point, id) => [...point, pick([0, 1, 2]), id])
  const isLas = points.flat().every(Number.isFinite) && next() < 0.7
  const type = isLas ? 'las' : 'ply'
  const parts = cut(next, points, 3).map((part, i) => [`${'abc'[i]}.${type}`, encode(part, isLas)])
  const files = folder(Object.fromEntries(parts))
  const check = async (line) => {
    const sizes = { block: pick([20, 64]), part: pick([20, 50]), batch: pick([12, 40, 200]) }
    const named = line
      .replace(/@[\w/]+\b(?!\/)/g, `$&.${type}`)
      .replace(/ +/g, ' ')
      .trim()
    const { ran } = await expectSame(files, `${named} --json`, { sizes })
    expect(ran('buildMask').length).toBeGreaterThan(0)
  }
  return { pick, check }
}

describe.each(Object.keys(SHAPES))('tasks give the answer of one pass, on %s', (shape) => {
  const property = (name, test) =>
    it(name, () =>
      fc.assert(
        fc.asyncProperty(fc.noBias(fc.nat()), (seed) => test(caseOf(shape, seed + name.length))),
        { numRuns, endOnFailure: true, seed: Math.floor(2 ** 31 * Math.random()) },
      ),
    )

  property('dedupe', async ({ pick, check }) => {
    const dedupe = 'dedupe @a @b @c'
    for (const flags of [...TOLERANCES, ...MATCHINGS.map(pick)]) {
      const drop = pick(['', '--drop-nonfinite'])
      await check(`${dedupe} ${flags} ${drop} -o @out/kept --removed @out/removed`)
    }
    await check(`${dedupe} ${pick(MATCHINGS[0])} --keep ${pick(KEEPS)} --out-dir @out/`)
    await check(
      `${dedupe} ${pick(MATCHINGS[1])} --keep ${pick(KEEPS)} --drop-nonfinite -o @out/kept`,
    )
    await check(`${dedupe} ${pick(MATCHINGS[1])} --keep central -o @out/kept`)
  })

  for (const operands of ['intersect @c @a', 'subtract @b @a', 'union @c @a @b']) {
    property(operands.split(' ')[0], async ({ pick, check }) => {
      for (const flags of MATCHINGS.map(pick)) await check(`${operands} ${flags} -o @out/kept`)
    })
  }

  property('info', ({ check }) => check('info @a @b @c'))
})

it.each([
  ['min', 12],
  ['max', 40],
])("ranks each file's no-data value last, with --keep %s", async (rule, kept) => {
  const withRanges = (noData, ...ranges) =>
    lasFile(
      ranges.map((range) => [1, 2, 3, join(new Uint8Array(8), pack('h', range))]),
      { size: 22, vlrs: [vlr('LASF_Spec', 4, extraBytes(4, 'range', { options: 1, noData }))] },
    )
  const files = folder({ 'a.las': withRanges(-9999, -9999, 12), 'b.las': withRanges(99, 99, 40) })
  const { written } = await expectSame(
    files,
    `dedupe @a.las @b.las --keep ${rule}:range -o @out/o.las`,
  )
  const { attributes } = await read(Buffer.from(written['o.las'], 'latin1'))
  expect([...attributes.range.array]).toEqual([kept])
})
