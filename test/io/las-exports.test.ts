/** A LAS file matches what other programs export from it, with coordinates `X * scale + offset`. */

import { readdirSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import { intersectClouds, subtractClouds, unionClouds, writeCloud } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { expectSame, folder } from '../cli/survey/tiny.js'
import { corpus, corpusPath } from '../support/corpus.js'
import { lasFile, read } from './files.js'

const GRID = { scale: 0.01, offset: [-500, 5400000, 0] }
const STEPS = Array.from({ length: 200 }, (_, i) => [49_900 + i, 7 * i, 3 * i - 300])

const exported = (steps, { scale, offset }) => ({
  positions: steps.flatMap((point) => point.map((step, axis) => step * scale + offset[axis])),
})
const shifted = (steps, axis, by) => steps.map((point) => point.with(axis, point[axis] + by))

describe('in the cloud functions', () => {
  const offset = fc.oneof(
    fc.integer({ min: -6e6, max: 6e6 }),
    fc.integer({ min: -6e8, max: 6e8 }).map((steps) => steps * 0.01),
    fc.double({ min: -6e6, max: 6e6, noNaN: true }).map((value) => value + Math.PI),
  )
  const grid = fc.record({
    scale: fc.constantFrom(1, 0.01, 0.001, 0.00025, 1e-7, 0.3, 1.1645e-6),
    offset: fc.tuple(offset, offset, offset),
  })
  const point = fc.tuple(fc.integer(), fc.integer(), fc.integer({ min: -999, max: 999 }))

  test('an export matches on any grid, and a step or a tenth of one still differs', () =>
    fc.assert(
      fc.asyncProperty(grid, point, fc.nat(2), async (grid, point, axis) => {
        const las = await read(lasFile([point], grid))
        const matches = (by) => {
          const other = exported(shifted([point], axis, by), grid)
          return [intersectClouds(las, other).count, intersectClouds(other, las).count]
        }
        expect([0, 1, 0.1, -0.1].flatMap(matches)).toEqual([1, 1, 0, 0, 0, 0, 0, 0])
      }),
      { numRuns: 200 },
    ))

  test('a last digit may be off, on whichever of many tiles the point lies', async () => {
    const offsets = [0, 1e-9, 0.01 - 1e-9, ...Array.from({ length: 20 }, (_, i) => Math.sin(i))]
    const grids = offsets.map((shift) => ({ scale: 0.01, offset: [5e5 + shift, shift, -shift] }))
    const tiles = await Promise.all(grids.map((grid) => read(lasFile(STEPS, grid))))
    const survey = tiles.reduce((all, tile) => unionClouds(all, tile))
    for (const factor of [1, 1 + Number.EPSILON, 1 - Number.EPSILON]) {
      const other = { positions: survey.positions.map((value) => value * factor) }
      expect(subtractClouds(other, survey).count).toBe(0)
    }
  })

  test('equal points match, though another grid lies within rounding of theirs', async () => {
    const near = { scale: 0.3, offset: [1e6 + 1e-10, 0, 0] }
    const own = { scale: 0.3, offset: [1e6, 0, 0] }
    const [other, las] = await Promise.all([near, own].map((grid) => read(lasFile(STEPS, grid))))
    const both = unionClouds(other, las)
    expect(both.count).toBe(400)
    expect(intersectClouds(both, exported(STEPS, own)).index).toEqual(
      Uint32Array.from(STEPS, (_, i) => 200 + i),
    )
  })

  test('the points that are kept have the values that they came with', async () => {
    const [las, other] = [await read(lasFile(STEPS, GRID)), exported(STEPS, GRID)]
    expect([...las.positions]).not.toEqual(other.positions)
    expect([...intersectClouds(other, las).positions]).toEqual(other.positions)
  })

  test("a LAS file that is read with 'product' matches its other reading, and both exports", async () => {
    const file = lasFile(STEPS, GRID)
    const [decimal, product] = [await read(file), await read(file, { lasCoordinates: 'product' })]
    for (const other of [decimal, { positions: decimal.positions }, exported(STEPS, GRID)]) {
      expect([subtractClouds(product, other).count, subtractClouds(other, product).count]).toEqual([
        0, 0,
      ])
    }
  })

  test('without a LAS file, the last digit counts', () => {
    expect(intersectClouds({ positions: [0.3, 0, 0] }, { positions: [3 * 0.1, 0, 0] }).count).toBe(
      0,
    )
  })
})

describe.each(['ply', 'csv'])('in the command and in a survey, against %s', (format) => {
  const old = `@old.${format}`
  const setting = (steps = STEPS) =>
    folder({
      'x.las': lasFile(STEPS, GRID),
      [`old.${format}`]: writeCloud(exported(steps, GRID), { format }),
    })

  test.each(['', ' --voxel 0.01', ' --by x', ' --tolerance 1e-20'])(
    'subtract keeps nothing%s',
    async (flags) => {
      for (const operands of [`@x.las ${old}`, `${old} @x.las`]) {
        expect(await expectSame(setting(), `subtract ${operands}${flags}`)).toMatchObject({
          stdout: 'read 200 and 200, kept 0\n',
          stderr: '',
        })
      }
    },
  )

  test('dedupe keeps one copy', async () => {
    expect((await expectSame(setting(), `dedupe ${old} @x.las`)).stdout).toMatch(/kept 200,/)
  })

  test.each([200, 230])('union writes LAS, where the export has %i points', async (count) => {
    const steps = [...STEPS, ...shifted(STEPS, 2, 1)].slice(0, count)
    const { written } = await expectSame(setting(steps), `union @x.las ${old} -o @out/u.las`)
    const { positions } = await read(Buffer.from(written['u.las'], 'latin1'))
    expect(positions).toEqual((await read(lasFile(steps, GRID))).positions)
  })
})

describe.skipIf(!corpus)('real files', () => {
  const names = corpus ? readdirSync(corpus).filter((name) => /\.la[sz]$/.test(name)) : []
  const sizes = { block: 2000, part: 3000, batch: 3000 }

  test.each(names)('%s matches its exports, in memory and in a survey', async (name) => {
    const las = readFileSync(corpusPath(name))
    const cloud = await read(las, { lasCoordinates: 'product' })
    for (const format of ['ply', 'csv']) {
      const files = folder({ las, old: writeCloud({ positions: cloud.positions }, { format }) })
      for (const line of ['subtract @las @old', 'subtract @old @las']) {
        const { stdout, tasks } = await expectSame(files, line, { sizes })
        expect([stdout, tasks.length > 0]).toEqual([expect.stringMatching(/kept 0\n/), true])
      }
    }
  })
})
