/** The types in which coordinates and colours cross from one format to another. */

import fc from 'fast-check'
import { dedupeCloud, select, unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { spellsFloat32 } from '../../src/io/formats/bytes/decimal.js'
import {
  lasFile,
  lines,
  pack,
  plyHeader,
  read,
  reread,
  single,
  valuesOf,
  write,
  XYZ,
} from './files.js'

const typesIn = ({ text }) =>
  /^SIZE (.*)/m.exec(text)?.[1] ?? text.match(/(?<=^property )\w+/gm).join(' ')
const DOUBLES = [expect.stringMatching(/as doubles.*`precision` option to single/)]

test('a float32 is known at any number of digits, and little else is', () => {
  fc.assert(
    fc.property(fc.float(), fc.integer({ min: 1, max: 17 }), (value, digits) => {
      expect(spellsFloat32(Number(value.toPrecision(Math.max(digits, 9))))).toBe(true)
    }),
  )
  const slowly = (value) =>
    Number(Math.fround(value).toPrecision(`${value}`.replace(/^[-0.]+|\.|0+$/g, '').length)) ===
    value
  for (let units = 99_990_001; units < 100_010_000; units += 20) {
    for (const power of [1e3, 1e6, 1e9]) {
      const value = units / power
      if (slowly(value) !== spellsFloat32(value)) expect((Math.fround(value) * power) % 1).toBe(0.5)
    }
  }
  expect([0.1, -2.5e-30, 1.234567e20, 1048576.2, 1048576.3].every(spellsFloat32)).toBe(true)
  expect([5400000.01, 16777217, 0.1 + 1e-9 * 5, 1e39, 1e-46].some(spellsFloat32)).toBe(false)
})

describe('text that declares float32', () => {
  const NORMAL = ['nx', 'ny', 'nz'].map((name) => `property float ${name}`)
  const ply = (row) =>
    `${plyHeader('ascii', 'element vertex 1', ...XYZ, ...NORMAL, 'property float q')}${row}\n`
  const pcd = (row) =>
    `FIELDS x y z normal_x normal_y normal_z q\nSIZE 4 4 4 4 4 4 4\nPOINTS 1\nDATA ascii\n${row}\n`
  const ROW = '0.1 0.2 0.3 0.6 0.8 0 0.7'

  test.each([ply, pcd].flatMap((file) => ['ply', 'pcd'].map((format) => [file, format])))(
    'stays float32 from %o to %s',
    async (file, format) => {
      const cloud = await read(file(ROW))
      const binary = write(cloud, { format, encoding: 'binary' })
      expect([typesIn(binary), binary.warnings]).toEqual([
        expect.stringMatching(/^((4|float) ?){7}$/),
        [],
      ])
      expect((await read(binary.bytes)).positions).toEqual(Float32Array.of(0.1, 0.2, 0.3))
      const text = write(cloud, { format, encoding: 'ascii' })
      expect([typesIn(text), text.text]).toEqual([typesIn(binary), expect.stringContaining(ROW)])
    },
  )

  test('becomes doubles where it has more digits than that holds', async () => {
    const written = write(await read(ply('0.1 5400000.01 0.3 0.6 0.8 0 16777217')), {
      format: 'pcd',
    })
    expect([typesIn(written), written.warnings]).toEqual(['8 8 8 4 4 4 8', DOUBLES])
    expect([...(await read(written.bytes)).positions]).toEqual([0.1, 5400000.01, 0.3])
  })

  test('does not round the points of a file that declares none', async () => {
    const union = unionClouds(await read(ply(ROW)), await read('x,y,z,q\n0.4,0.5,0.6,0.1\n'))
    const back = await reread(union, { encoding: 'binary' })
    expect([back.positions[3], valuesOf(back).q]).toEqual([0.4, [0.7, 0.1]])
  })

  test('is rounded by `precision` where it has more', async () => {
    const back = await reread(await read(ply('0 5400000.01 0 0 0 0 0')), { precision: 'single' })
    expect(back.positions[1]).toBe(5400000)
  })

  test('is binary STL', async () => {
    const face = ['element face 1', 'property list uchar int vertex_indices']
    const file =
      plyHeader('ascii', 'element vertex 3', ...XYZ, ...face) +
      lines('0.1 0 0', '1 0 0', '0 1 0', '3 0 1 2')
    const { bytes, warnings } = write(await read(file), { format: 'stl' })
    expect([bytes.length, warnings]).toEqual([134, []])
  })
})

describe('PCD', () => {
  test.each([
    ['1 2 0.5\n', '4 4 4', []],
    ['1 2 0.1\n', '8 8 8', DOUBLES],
    ['v 1 2 3\nvn 0.6 0.8 0\n', '4 4 4 4 4 4', []],
    ['v 1 2 3\nvn 0.123456789012 0.8 0\n', '4 4 4 8 4 4', DOUBLES],
    ['FIELDS x y z\nSIZE 8 8 8\nPOINTS 1\nDATA ascii\n1 2 3\n', '8 8 8', []],
  ])('from %j has the sizes %s', async (file, sizes, warnings) => {
    const cloud = await read(file)
    const written = write(cloud, { format: 'pcd', encoding: 'binary' })
    expect([typesIn(written), written.warnings]).toEqual([sizes, warnings])
    const rounded = write(cloud, { format: 'pcd', precision: 'single' })
    expect([typesIn(rounded), rounded.warnings]).toEqual([sizes.replaceAll('8', '4'), []])
  })
})

describe.each(['ply', 'pcd'])('`precision` in %s', (format) => {
  const positions = [5400000.01, 0.1, 0, 5400000.02, 0.1, 0, 5400000.01, 0.1, 0]

  test.each(['ascii', 'binary'])(
    'rounds %s to single, and counts the points that merge',
    async (encoding) => {
      const doubles = await reread({ positions }, { format, encoding })
      const { bytes, warnings } = write(doubles, { precision: 'single' })
      expect([...(await read(bytes)).positions]).toEqual(positions.map(Math.fround))
      expect(warnings).toEqual(['rounding to float32 puts 1 point on top of others'])
    },
  )

  test('widens to double with no warning, and copies what is as asked', async () => {
    const { bytes } = write({ positions: Float32Array.of(0.1, 2, 3) }, { format })
    const cloud = await read(bytes)
    const wide = write(cloud, { precision: 'double' })
    expect([(await read(wide.bytes)).positions, wide.warnings]).toEqual([
      Float64Array.from(cloud.positions),
      [],
    ])
    expect(write(cloud, { precision: 'single' }).bytes).toEqual(bytes)
  })

  test('refuses what float32 cannot reach', () => {
    expect(() => write({ positions: [1e39, 0, 0] }, { format, precision: 'single' })).toThrow(
      /cannot hold .*1e\+39/,
    )
    expect(
      write({ positions: [Infinity, 0, 0] }, { format, precision: 'single' }).warnings,
    ).toEqual([])
  })
})

test('`precision` is one of two, and for PLY and PCD', () => {
  expect(() => write({ positions: [] }, { format: 'ply', precision: 'half' })).toThrow(RangeError)
  expect(() => write({ positions: [] }, { format: 'xyz', precision: 'single' })).toThrow(
    /PLY or PCD/,
  )
})

describe('colours', () => {
  const las = (...colors) =>
    lasFile(
      colors.map((rgb, x) => [x, 0, 0, pack('IIHHH', 0, 0, ...rgb)]),
      { format: 2, scale: 1 },
    )
  const obj = (rgb) => `v 0 0 0 ${rgb}\n`
  const colorOf = (cloud) => ['red', 'green', 'blue'].map((name) => valuesOf(cloud)[name][0])
  const ROUNDED = /rounded the colours/

  test.each([
    ['8 bits in LAS', las([255, 128, 0]), true],
    ['bytes times 256', las([65280, 32768, 0]), true],
    ['bytes times 257', las([65535, 32896, 0]), true],
    ['16 bits', las([65535, 32900, 100]), false],
    ['fractions of 255', obj('1 0.501961 0'), true],
    ['fractions of 255 in float32', obj('1 0.501960813999176 0'), true],
    ['fractions of 255 to three places', obj('1.000 0.502 0.000'), true],
    ['half steps of 256', las([65408, 32768, 0]), false],
    ['other fractions', obj('1 0.5 0'), false],
    ['nearly fractions of 255', obj('1 0.50199 0'), false],
  ])('of %s are bytes in PCD and PTS, and in PLY if exact', async (_, file, isExact) => {
    const cloud = await read(file)
    const [pcd, pts, ply] = ['pcd', 'pts', 'ply'].map((format) => write(cloud, { format }))
    expect(valuesOf(await read(pcd.bytes)).rgb).toEqual([0xff8000])
    expect(pts.text).toMatch(/ 255 128 0\n$/)
    const warned = [pcd, pts, ply].map(({ warnings }) => ROUNDED.test(warnings.join()))
    expect(warned).toEqual([!isExact, !isExact, false])
    expect(/stay wider, which Open3D/.test(ply.warnings.join())).toBe(!isExact)
    const back = await read(ply.bytes)
    expect(colorOf(back)).toEqual(isExact ? [255, 128, 0] : colorOf(cloud))
    expect(back.attributes.red.array instanceof Uint8Array).toBe(isExact)
  })

  test('of 8 bits in LAS are fractions of 255 in OBJ, and stay as they are in LAS', async () => {
    const cloud = await read(las([255, 51, 0]))
    expect(colorOf(await reread(cloud, { format: 'obj' }))).toEqual([1, 0.2, 0])
    cloud.positions[0]++
    expect(colorOf(await reread(cloud))).toEqual([255, 51, 0])
    cloud.attributes.red.array[0] = 65535
    expect(colorOf(await reread(cloud, { format: 'obj' }))).toEqual([1, 51 / 65535, 0])
  })

  test('of a dark part of a 16-bit file stay dark', async () => {
    const dark = select(await read(las([255, 0, 0], [0, 0, 65535])), [0])
    expect(colorOf(await reread(dark, { format: 'obj' }))).toEqual([255 / 65535, 0, 0])
  })

  test("of 8 bits in LAS join another file's in one range", async () => {
    const union = unionClouds(await read(las([255, 51, 0])), await read('v 9 9 9 0.2 1 1\n'))
    expect(valuesOf(await reread(union, { format: 'ply' })).red).toEqual([255, 51])
  })

  test.each([
    ['8 bits', las([255, 128, 0])],
    ['bytes times 256', las([65280, 32768, 0])],
  ])('of %s in LAS are bytes in a PLY file that had none', async (_, file) => {
    const plain = await reread({ positions: [9, 9, 9] }, { format: 'ply' })
    const { red, green } = (await reread(unionClouds(plain, await read(file)))).attributes
    expect([red.array, green.array]).toEqual([Uint8Array.of(0, 255), Uint8Array.of(0, 128)])
  })

  test('take their alpha along, and are left alone outside their range', async () => {
    const rgba = await reread(await read(obj('1 0 0 0.2')), { format: 'pcd' })
    expect(valuesOf(rgba)).toEqual({ rgba: [0x33ff0000] })
    const table = await read('x,y,z,red,green,blue,alpha\n0,0,0,255,0,0,51\n')
    expect(valuesOf(await reread(table, { format: 'pcd' }))).toEqual({ rgba: [0x33ff0000] })
    const opaque = await read('x,y,z,red,green,blue,alpha\n0,0,0,255,0,0,1\n')
    expect(valuesOf(await reread(opaque, { format: 'pcd' }))).toEqual({
      alpha: [1],
      rgb: [0xff0000],
    })
    const bright = await reread(await read(obj('1.5 0 0')), { format: 'pcd' })
    expect(colorOf(bright)).toEqual([1.5, 0, 0])
  })

  test('keep their type from PLY to PLY', async () => {
    const attributes = { color: { array: Uint16Array.of(1, 0, 0), itemSize: 3 } }
    const cloud = await reread({ positions: [0, 0, 0], attributes }, { format: 'ply' })
    cloud.attributes.red = single(Uint16Array.of(65535))
    expect(colorOf(await reread(cloud))).toEqual([65535, 0, 0])
  })
})

test.each([
  [[500000.01, 5400000.01, 0.1], '0.25'],
  [[-500000.01, 5400000, 0.1], '0.016'],
  [[1, 2, 100.1], '0.0000038'],
])('the advice to round %j for PCD says that points move by up to %s', (positions, error) => {
  const [warning] = write({ positions }, { format: 'pcd' }).warnings
  expect(warning).toContain(`single to round them, which moves points by up to ${error} along`)
})

describe.runIf(globalThis.Float16Array)('half floats', () => {
  const cloudOf = (ArrayType) => ({
    positions: [0, 0, 0, 0, 0, 0],
    attributes: {
      w: single(ArrayType.of(0.5, 1.5)),
      color: { array: ArrayType.of(1, 0.5, 0, 0, 0.25, 1), itemSize: 3 },
    },
  })

  test.each(['ply', 'pcd', 'obj', 'csv', 'pts', 'las'])('are float32 in %s', (format) => {
    const options = { format, ...(format === 'las' && { scale: 1 }) }
    expect(write(cloudOf(Float16Array), options)).toEqual(write(cloudOf(Float32Array), options))
  })

  test('are ranked, matched and joined', () => {
    const half = cloudOf(Float16Array)
    expect(dedupeCloud(half, { keep: 'max:w' }).attributes.w.array).toEqual(Float16Array.of(1.5))
    expect(dedupeCloud(half, { by: ['x', 'y', 'z', 'w'] }).count).toBe(2)
    const other = { positions: [1, 0, 0], attributes: { w: single(Float32Array.of(0.1)) } }
    expect(unionClouds(half, other).attributes.w.array).toEqual(Float32Array.of(0.5, 0.1))
  })
})
