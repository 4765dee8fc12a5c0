import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import { readCloud, select, writeCloud } from 'pointset/io'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import * as kernel from '../../src/core/kernel/run.js'
import { corpus, corpusJson, corpusPath } from '../support/corpus.js'
import { folder, pointset, report } from './command.js'

const files = Object.entries(corpus ? corpusJson('expected.json') : {}).filter(
  ([name]) => !name.endsWith('.geojson'),
)
const pairs = corpus ? corpusJson('intersections.json') : []
const writable = (name) => extname(name).replace('laz', 'las')
const same = (a, b) =>
  Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(Buffer.from(b.buffer))

async function expectAnswers(path, expected) {
  const { tolerance, keptWithinTolerance, voxel, voxelCells, ...counts } = expected
  expect(await report('info', path)).toMatchObject(counts)
  const kept = async (...flags) => (await report('dedupe', path, '--drop-nonfinite', ...flags)).kept
  expect(await kept('--tolerance', `${tolerance}`)).toBe(keptWithinTolerance)
  expect(await kept('--voxel', `${voxel}`)).toBe(voxelCells)
}

describe.skipIf(!corpus)('real files', () => {
  test.each(files)('%s gives its answers, also written and read again', async (name, expected) => {
    await expectAnswers(corpusPath(name), expected)
    const cloud = await readCloud(readFileSync(corpusPath(name)))
    expect(cloud.format).toBe(extname(name).slice(1))

    const copy = `copy${writable(name)}`
    const bytes = writeCloud(cloud, { format: writable(name).slice(1) })
    await expectAnswers(folder({ [copy]: bytes }).path(copy), expected)
    // LAS headers are brought up to date, and PCD is compressed anew and loses its padding.
    if (!/\.(las|laz|pcd)$/.test(name))
      expect(same(readFileSync(corpusPath(name)), bytes)).toBe(true)
    const { attributes } = await readCloud(bytes)
    for (const [key, { array }] of Object.entries(cloud.attributes)) {
      expect(same(attributes[key].array, array), key).toBe(true)
    }
  })

  test.each(files)('%s is deduped, and converted with no point moved', async (name, expected) => {
    const out = folder().path(`out${writable(name)}`)
    const result = await pointset(['dedupe', corpusPath(name), '--drop-nonfinite', '-o', out])
    expect(result.code, result.stderr).toBe(0)
    expect(await report('info', out)).toMatchObject({ distinct: expected.distinct, nonFinite: 0 })

    const cloud = await readCloud(readFileSync(corpusPath(name)))
    const some = select(
      cloud,
      Array.from({ length: Math.min(cloud.count, 300) }, (_, i) => i),
    )
    for (const format of ['ply', 'pcd', 'obj', 'csv', 'xyz', 'pts']) {
      const { positions } = await readCloud(writeCloud(some, { format }))
      // Text that declares float32 becomes that float32 as bytes.
      const isDeclared = /ascii.*\.(ply|pcd)$/.test(name) && positions instanceof Float32Array
      const expected = isDeclared ? Float32Array.from(some.positions) : some.positions
      expect([...positions], format).toEqual([...expected])
    }
  })

  test.each(pairs)('$a and $b overlap as known', async ({ a, b, ...sizes }) => {
    const out = folder().path(`out${writable(a)}`)
    for (const [operation, first, second, size] of [
      ['intersect', a, b, sizes.intersection],
      ['subtract', a, b, sizes.onlyA],
      ['subtract', b, a, sizes.onlyB],
      ['union', a, b, sizes.union],
    ]) {
      const paths = [corpusPath(first), corpusPath(second)]
      expect((await report(operation, ...paths, '-o', out, '--force')).kept).toBe(size)
      expect(await report('info', out)).toMatchObject({ points: size, distinct: size })
    }
  })

  test('the pond keeps 70,032 points with their normals and colours', async () => {
    const pond = corpusPath('assimp-pond-binary-le-cloud-normals-colours.ply')
    const out = folder().path('out.ply')
    const runKernel = vi.spyOn(kernel, 'runKernel')
    onTestFinished(() => runKernel.mockRestore())
    expect(await report('dedupe', pond, '-o', out)).toEqual({
      read: 70051,
      kept: 70032,
      removed: 19,
      nonFinite: 0,
    })
    expect(runKernel.mock.results[0].value.index).toHaveLength(70032)
    const recordsOf = (path) => {
      const text = readFileSync(path, 'latin1')
      return text.slice(text.indexOf('end_header\n') + 11).match(/.{31}/gs)
    }
    const firsts = new Map(
      recordsOf(pond)
        .reverse()
        .map((record) => [record.slice(0, 12), record]),
    )
    expect(
      recordsOf(out).filter((record) => firsts.get(record.slice(0, 12)) === record),
    ).toHaveLength(70032)
  })

  describe('LAZ', () => {
    const laz = () => readFileSync(corpusPath('laspy-evlr-v14-f6.laz'))

    test('becomes the LAS file that it was made from', async () => {
      const las = readFileSync(corpusPath('laspy-evlr-v14-f6-legacy-count-zero.las'))
      const bytes = writeCloud(await readCloud(laz()), { format: 'las' })
      expect(bytes).toHaveLength(las.length)
      expect(las.subarray(375).equals(bytes.subarray(375))).toBe(true)
    })

    test('leaves no listener on the process', async () => {
      const counts = () =>
        ['uncaughtException', 'unhandledRejection'].map((e) => process.listenerCount(e))
      const before = counts()
      await readCloud(laz())
      expect(counts()).toEqual(before)
    })

    test('is refused when cut, or when it promises more than its chunks hold', async () => {
      for (const size of [2400, 5000, 8860]) {
        await expect(readCloud(laz().subarray(0, size))).rejects.toMatchObject({
          name: 'FormatError',
        })
      }
      const bytes = laz()
      bytes.writeBigUInt64LE(1001n, 247)
      await expect(readCloud(bytes)).rejects.toThrow(/cannot be 1001 points/)
      const hugeLayer = laz()
      hugeLayer[2444] = 127
      await expect(readCloud(hugeLayer)).rejects.toThrow(/cannot be 1000 points/)
    })
  })
})
