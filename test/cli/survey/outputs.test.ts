import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { extraBytes, lasFile, lines, pack, plyHeader, vlr, XYZ } from '../../io/files.js'
import { corpus, corpusPath } from '../../support/corpus.js'
import { lazChunk, lazFile } from '../../support/laz.js'
import { random } from '../../support/random.js'
import { expectSame, folder } from './tiny.js'

/** Points on a line, `step` apart, from number `from` on. */
const line = (from, count, step = 10, rest = () => '') =>
  Array.from({ length: count }, (_, i) => [step * (from + i), (from + i) % 3, 0, rest(from + i)])
const rowsOf = (points) => points.map((point) => point.slice(0, 3).join(' '))
const plain = { scale: 1, offset: [0, 0, 0] }

describe('tasks write what one pass writes', () => {
  it('for LAS files of unlike formats, offsets and extra bytes, with what follows the points', async () => {
    const height = vlr('LASF_Spec', 4, extraBytes(4, 'height', { options: 6 }))
    const files = folder({
      'a.las': lasFile(line(0, 70), { format: 1 }),
      'b.las': lasFile(
        line(50, 70, 10, (i) => pack('BBBBBBBBBBBBBBBBBBh', ...Array(18).fill(0), i - 80)),
        { minor: 4, format: 6, size: 32, vlrs: [height], evlrs: [vlr('mine', 1, 'tail', 'Q')] },
      ),
      'c.las': lasFile(line(0, 60), { offset: [500010, 5400000, 0] }),
      'empty.las': lasFile([]),
    })
    const dedupe = 'dedupe @empty.las @a.las @b.las @c.las'
    await expectSame(files, `${dedupe} @a.las -o @out/all.las --removed @out/gone.las`)
    await expectSame(files, `${dedupe} --out-dir @out/new`)
    const { written } = await expectSame(files, 'dedupe @b.las -o @out/b.las')
    expect(written['b.las']).toMatch(/tail$/)
    await expectSame(files, 'union @a.las @b.las @c.las -o @out/all.ply')
    await expectSame(files, 'subtract @a.las @a.las -o @out/none.las')
    await expectSame(files, 'intersect @empty.las @a.las --tolerance 1 -o @out/none.las')
    await expectSame(files, 'dedupe @empty.las --tolerance 1 -o @out/none.las')
    await expectSame(files, 'info @a.las @b.las @empty.las')
  })

  it('for a file that gives no point, and so has no say in the layout', async () => {
    const files = folder({
      'a.las': lasFile(line(0, 50)),
      'b.las': lasFile(line(0, 9), { format: 3 }),
    })
    const { written } = await expectSame(files, 'dedupe @a.las @b.las -o @out/all.las')
    expect(written['all.las']).toHaveLength(227 + 50 * 20)
  })

  it('for extra bytes whose common type is set by a point that is removed', async () => {
    const withExtra = (type, values) =>
      lasFile(
        values.map((value, i) => [10 * type + (i >> 1), 0, 0, pack('QB', 0, value)]),
        { size: 21, vlrs: [vlr('LASF_Spec', 4, extraBytes(type, 'level'))] },
      )
    const files = folder({ 'a.las': withExtra(1, [1, 200]), 'b.las': withExtra(2, [1, 200]) })
    await expectSame(files, 'dedupe @a.las @b.las -o @out/all.ply')
  })

  it('for a union whose last operand is near only a point that went', async () => {
    const files = folder({ 'a.xyz': '0 0 0\n', 'b.xyz': '8 0 0\n', 'c.xyz': '16 0 0\n' })
    const { stdout } = await expectSame(files, 'union @a.xyz @b.xyz @c.xyz --tolerance 10 -o -')
    expect(stdout).toBe('0 0 0\n16 0 0\n')
  })

  it('for waveforms, which are copied from the input', async () => {
    const settings = { minor: 3, format: 4, hasWaveforms: true }
    const points = lasFile([...line(0, 40), ...line(0, 40)], settings)
    const files = folder({ 'a.las': Buffer.concat([points, Buffer.alloc(2 ** 20 + 9, 'wave')]) })
    const { written } = await expectSame(files, 'dedupe @a.las -o @out/a.las')
    expect(written['a.las'].length).toBeGreaterThan(2 ** 20)
  })

  it('where rounding merges points, among those that are written alone', async () => {
    const files = folder({
      'a.las': lasFile(line(0, 90, 2), plain),
      'b.las': lasFile(line(60, 90, 2), plain),
    })
    const flags = '--voxel 4 --scale 10 -o @out/all.las --removed @out/gone.las'
    const { stderr } = await expectSame(files, `dedupe @a.las @b.las ${flags}`)
    expect(stderr).toMatch(/all.las: rounding to 10 puts \d+ points on top of others/)
  })

  it('for colours whose depth shows only in a point that is removed', async () => {
    const colored = (i) => pack('HHHHHHH', 0, 0, 0, 0, i === 1 ? 999 : 200, 9, 9)
    const points = line(0, 50, 10, colored).map((point, i) =>
      i === 1 ? [0, 0, 0, point[3]] : point,
    )
    const files = folder({
      'deep.las': lasFile(points, { format: 2 }),
      'bytes.las': lasFile(points.slice(2), { format: 2 }),
    })
    for (const name of ['deep', 'bytes']) {
      await expectSame(files, `dedupe @${name}.las -o @out/a.obj --removed @out/b.pcd`)
    }
  })

  it('for LAZ, whose chunks are decoded apart', async () => {
    const laz = (points) => lazFile(points.map((point) => lazChunk(point.slice(0, 3))))
    const [a, b] = [line(0, 12), line(8, 12)]
    const files = folder({ 'a.laz': laz(a), 'b.laz': laz(b), 'b.las': lasFile(b, plain) })
    const { stdout, ran } = await expectSame(files, 'dedupe @a.laz @b.laz --out-dir @out/new')
    expect(stdout).toContain('read 24 from 2 files, kept 20')
    expect(ran('decodeToFile')).toHaveLength(4)
    const text = await expectSame(files, 'union @b.las @a.laz -o @out/all.pts')
    const rows = text.written['all.pts'].trim().split('\n').slice(1)
    expect(rows.map((row) => Number.parseInt(row, 10))).toEqual(
      [...b, ...a.slice(0, 8)].map(([x]) => x),
    )
  })

  it('for tables that `--names` describes', async () => {
    const table = (from) => lines(...line(from, 50).map(([x, y]) => `${x % 7} ${y} ${x} 0.5`))
    const files = folder({ 'a.txt': table(0), 'b.txt': table(30) })
    const job = 'dedupe @a.txt @b.txt --names rank,y,x,z --keep max:rank'
    const { written, stderr } = await expectSame(files, `${job} -o @out/all.csv`)
    expect([written['all.csv'], stderr]).toEqual([expect.stringMatching(/^x,y,z,rank\n0,/), ''])
    expect((await expectSame(files, `${job} --out-dir @out`)).written['a.txt']).toBe(table(0))
  })

  it.each([256, 5000])('for LAS colours widened in two ways, with one of %d', async (odd) => {
    const colored = (from, redOf) =>
      lasFile(
        line(from, 100).map(([x, y]) => [x, y, 0, pack('IIHHH', 0, 0, redOf(x / 10), 0, 0)]),
        { ...plain, format: 2 },
      )
    const mixed = (x) => (x === 170 ? odd : (x - 90) * (x % 2 ? 256 : 257))
    const files = folder({ 'a.las': colored(0, (x) => x * 256), 'b.las': colored(100, mixed) })
    const { written } = await expectSame(files, 'union @a.las @b.las -o @out/all.ply')
    expect(written['all.ply']).toContain(odd === 256 ? 'uchar red' : 'ushort red')
  })

  it('for tables, mixed formats, gzip and standard input, with their warnings in order', async () => {
    const table = lines('x,y,z,name', ...line(0, 50).map(([x, y]) => `${x},${y},0,p${x}`))
    const las = lasFile(line(30, 50), { ...plain, count: 48 })
    const files = folder({
      'a.csv': table,
      'b.las.gz': gzipSync(las),
      'c.xyz': lines(...rowsOf(line(60, 50))),
    })
    const { stderr } = await expectSame(files, 'dedupe @a.csv @b.las.gz @c.xyz -o @out/all.csv.gz')
    expect(stderr).toContain('b.las.gz: byte 1187: ignored 40 bytes')
    await expectSame(files, 'dedupe @a.csv @b.las.gz @c.xyz --out-dir @out/new')
    await expectSame(files, 'subtract - @a.csv -o -', { stdin: [gzipSync(las)] })
    await expectSame(files, 'subtract - @a.csv -o -', {
      stdin: [...las].map((byte) => Uint8Array.of(byte)),
    })
    await expectSame(files, 'union @b.las.gz @c.xyz -o @out/all.las')
    await expectSame(files, 'info @a.csv @c.xyz --json')
  })

  it('for text against float32, and for misses by rounding', async () => {
    const values = Array.from({ length: 80 }, (_, i) => [i + 0.1, 1.7 * i, 0.3].map(Math.fround))
    const header = plyHeader('binary_little_endian', 'element vertex 80', ...XYZ)
    const spelt = (digits) =>
      lines(...values.map((point) => point.map((v) => v.toPrecision(digits)).join(' ')))
    const fine = line(0, 80, 1013).map(([x, y]) => [x, 1013 * y + 7, 3])
    const files = folder({
      'a.ply': Buffer.concat([Buffer.from(header), pack('f', ...values.flat())]),
      'a.xyz': spelt(9),
      'b.las': lasFile(fine, { scale: 0.001, offset: [0, 0, 0] }),
      'b.xyz': lines(...fine.map((point) => point.map((v) => (v / 1000).toFixed(2)).join(' '))),
    })
    expect((await expectSame(files, 'intersect @a.ply @a.xyz')).stdout).toContain('kept 80')
    for (const command of ['subtract @b.las @b.xyz', 'dedupe @b.xyz @a.ply @b.las']) {
      const { stderr } = await expectSame(files, command)
      if (command.startsWith('subtract')) expect(stderr).toContain('only by rounding')
    }
  })

  it('for misses by rounding that are counted from a sample', async () => {
    const next = random(1)
    const fine = Array.from({ length: 6000 }, (_, i) => [1010 * i + 3 * (next() < 0.5), 10, 10])
    const files = folder({
      'a.las': lasFile(fine, { scale: 0.001, offset: [0, 0, 0] }),
      'b.xyz': lines(...fine.map((point) => point.map((v) => (v / 1000).toFixed(2)).join(' '))),
    })
    const sizes = { block: 1100, part: 6000, batch: 9000 }
    const { stderr } = await expectSame(files, 'subtract @a.las @b.xyz', { sizes })
    expect(stderr).toMatch(/about [\d,]+ points missed/)
  })

  it("for a table's text in --by", async () => {
    const table = (...codes) =>
      lines('x,y,code', ...Array.from({ length: 60 }, (_, i) => `${i % 7},0,${codes[i % 3]}`))
    const files = folder({
      'a.csv': table('oak', 'elm', 'ash'),
      'b.csv': table('birch', 'oak', ''),
    })
    const { stdout } = await expectSame(files, 'dedupe @a.csv @b.csv --by x,y,code -o @out/a.csv')
    expect(stdout).toContain('kept 35')
  })

  it('for a mesh, which is found out and then kept in memory', async () => {
    const files = folder({
      'a.obj': lines('v 0 0 0', 'v 1 0 0', 'v 0 1 0', 'v 0 0 0', 'f 4 2 3'),
      'b.xyz.gz': gzipSync(lines(...rowsOf(line(0, 90)))),
    })
    const warning = 'may need more than --memory, since a job with a mesh runs in memory'
    const command = 'dedupe @a.obj @b.xyz.gz -o @out/all.obj'
    const { stdout, ran } = await expectSame(files, command, { warning })
    expect(stdout).toContain('of 1 faces')
    expect(ran('buildMask')).toEqual([])
  })

  it.skipIf(!corpus)('for real files', async () => {
    const sizes = { block: 3000, part: 2000, batch: 4000 }
    const [las, laz] = ['pdal-sample-c-v12-f3-duplicates.las', 'laspy-evlr-v14-f6.laz'].map(
      corpusPath,
    )
    await expectSame(folder(), `dedupe ${las} --tolerance 0.4 -o @out/a.las`, { sizes })
    await expectSame(folder(), `dedupe ${laz} ${laz} --by x,y,gps_time --keep last -o @out/a.las`, {
      sizes,
    })
  })
})
