import fc from 'fast-check'
import { select } from 'pointset/io'
import { expect, test } from 'vitest'
import { compress, decompress } from '../../src/io/formats/pcd/lzf.js'
import { join, lines, pack, read, reread, single, valuesOf, write } from './files.js'

const header = (fields, width, height, data) =>
  lines(
    '# a scan',
    'VERSION 0.7',
    ...['FIELDS', 'SIZE', 'TYPE', 'COUNT'].map((keyword, i) => `${keyword} ${fields[i]}`),
    `WIDTH ${width}`,
    `HEIGHT ${height}`,
    'VIEWPOINT 1 2 3 1 0 0 0',
    `POINTS ${width * height}`,
    `DATA ${data}`,
  )
const XYZ = ['x y z', '4 4 4', 'F F F', '1 1 1']
const PADDED = ['x y z _ i _', '4 4 4 1 4 1', 'F F F U F U', '1 1 1 4 1 12']
const COLORED = ['x y z rgb', '4 4 4 4', 'F F F F', '1 1 1 1']

test('padding makes records of 32 bytes, and is kept', async () => {
  const second = pack('f', 4, 5, 6, -1, 8, -1, -1, -1)
  const cloud = await read(
    join(header(PADDED, 2, 1, 'binary'), pack('f', 1, 2, 3, 0, 7, 0, 0, 0), second),
  )
  expect([[...cloud.positions], valuesOf(cloud)]).toEqual([[1, 2, 3, 4, 5, 6], { i: [7, 8] }])
  expect(write(select(cloud, [1])).bytes).toEqual(join(header(PADDED, 1, 1, 'binary'), second))
})

test('an organised cloud keeps its shape only while it keeps every point in place', async () => {
  const rows = ['1 2 3', 'nan nan nan', '4 5 6.0', '7 8 9']
  const file = header(XYZ, 2, 2, 'ascii') + lines(...rows)
  const cloud = await read(file)
  expect([cloud.count, cloud.positions.filter(Number.isNaN).length]).toEqual([4, 3])
  expect(write(cloud).text).toBe(file)
  expect(write(select(cloud, [3, 2, 1, 0])).text).toBe(
    header(XYZ, 4, 1, 'ascii') + lines(...rows.reverse()),
  )
  expect(write(cloud, { format: 'ply' }).warnings.join()).toMatch(
    /comments, viewpoint, rows and columns/,
  )
})

test('compressed data holds one field after another, without the padding', async () => {
  const literals = join([23], pack('f', 1, 4, 2, 5, 3, 6), [3], pack('f', 7))
  const packed = join(literals, [2 << 5, 3])
  const cloud = await read(
    join(header(PADDED, 2, 1, 'binary_compressed'), pack('I', packed.length, 32), packed),
  )
  expect([[...cloud.positions], valuesOf(cloud)]).toEqual([[1, 2, 3, 4, 5, 6], { i: [7, 7] }])
  expect(write(cloud).text).toContain('DATA binary_compressed\n')
  expect((await reread(select(cloud, [1]))).positions).toEqual(Float32Array.of(4, 5, 6))
})

test('LZF gives back what went in, and shrinks what repeats', () => {
  const run = fc.tuple(fc.uint8Array({ max: 3, maxLength: 40 }), fc.nat(300))
  fc.assert(
    fc.property(fc.array(run), (runs) => {
      const bytes = join(...runs.flatMap(([part, times]) => Array(times).fill(part)))
      expect(Buffer.from(bytes).equals(decompress(compress(bytes), bytes.length))).toBe(true)
    }),
  )
  for (const gap of [8187, 8188, 8189, 8190]) {
    const bytes = join([1, 2, 3, 4], new Uint8Array(gap), [1, 2, 3, 4])
    expect(Buffer.from(bytes).equals(decompress(compress(bytes), bytes.length))).toBe(true)
    expect(compress(bytes).length).toBeLessThan(150)
  }
})

test('a packed colour keeps its bits, even those of a NaN', async () => {
  const cloud = await read(join(header(COLORED, 1, 1, 'binary'), pack('fffI', 1, 2, 3, 0xff801020)))
  cloud.positions[0] = 9
  expect(write(cloud).bytes).toEqual(
    join(header(COLORED, 1, 1, 'binary'), pack('fffI', 9, 2, 3, 0xff801020)),
  )
  expect(valuesOf(await reread(cloud, { encoding: 'ascii' }))).toEqual({ rgb: [0xff801020] })
  expect(valuesOf(await reread(cloud, { format: 'ply' }))).toEqual({
    red: [0x80],
    green: [0x10],
    blue: [0x20],
  })
  const spelled = await read(`${header(COLORED, 1, 1, 'ascii')}1 2 3 2.3418052e-38\n`)
  expect(valuesOf(spelled)).toEqual({ rgb: [0xff0000] })
})

test.each(['ascii', 'binary', 'compressed'])(
  '%s holds 64-bit integers and long fields',
  async (encoding) => {
    const attributes = {
      stamp: single(BigUint64Array.of(2n ** 64n - 1n, 1n)),
      histogram: { array: Int16Array.of(1, -2, 3, 4), itemSize: 2 },
    }
    const cloud = await reread(
      { positions: [1, 2, 3, 4, 5, 6], attributes },
      { format: 'pcd', encoding },
    )
    expect(cloud.attributes).toEqual(attributes)
  },
)

test('an old header needs no types and no shape', async () => {
  const cloud = await read('COLUMNS x y z\nPOINTS 1\nDATA ascii\n1 2 3\n')
  expect((await reread(cloud, { encoding: 'binary' })).positions).toEqual(Float32Array.of(1, 2, 3))
})

test.each([
  [header(XYZ, 2, 2, 'ascii').replace('POINTS 4', 'POINTS 3'), /^line 10: POINTS is 3, but/],
  [header(XYZ, 0, 1, 'ascii').replace('4 4 4', '4 4'), /^line 4: SIZE has 2 entries for 3/],
  [header(XYZ, 0, 1, 'ascii').replace('4 4 4', '4 4 3'), /^line 5: TYPE "F" of size 3/],
  [header(XYZ, 0, 1, 'zip'), /^line 11: DATA "zip"/],
  [join(header(XYZ, 1, 1, 'binary_compressed'), pack('I', 3, 12), [7 << 5, 3, 0]), /does not give/],
  [join(header(XYZ, 1, 1, 'binary_compressed'), pack('I', 2, 12), [0, 0]), /does not give/],
])('malformed file %# is refused', (file, message) => expect(read(file)).rejects.toThrow(message))
