/** Files in the forms that version 0.1.0 writes and this one does not. They must open whole. */

import { expect, test } from 'vitest'
import {
  extraBytes,
  join,
  lasFile,
  lines,
  pack,
  plyHeader,
  read,
  valuesOf,
  vlr,
  write,
} from './files.js'

const declared = (type, ...names) => names.map((name) => `property ${type} ${name}`)
const ply = (colorType, record) =>
  join(
    plyHeader(
      'binary_little_endian',
      'element vertex 1',
      ...declared('double', 'x', 'y', 'z'),
      ...declared(colorType, 'red', 'green', 'blue'),
    ),
    record,
  )
const pcd = (sizes, types, record) =>
  join(
    lines(
      '# .PCD v0.7',
      'VERSION 0.7',
      'FIELDS x y z red green blue',
      `SIZE 8 8 8 ${sizes}`,
      `TYPE F F F ${types}`,
      'COUNT 1 1 1 1 1 1',
    ),
    lines('WIDTH 1', 'HEIGHT 1', 'VIEWPOINT 0 0 0 1 0 0 0', 'POINTS 1', 'DATA binary'),
    record,
  )
const POINT = [0.1, 0.2, 0.3]
const rgb = (red, green, blue) => ({ red: [red], green: [green], blue: [blue] })

test.each([
  [
    'PLY with 16-bit colours',
    ply('ushort', pack('dddHHH', ...POINT, 255, 128, 0)),
    rgb(255, 128, 0),
  ],
  ['PLY with fractions', ply('double', pack('d', ...POINT, 1, 0.2, 0)), rgb(1, 0.2, 0)],
  [
    'PCD with 16-bit colours',
    pcd('2 2 2', 'U U U', pack('dddHHH', ...POINT, 65280, 1, 0)),
    rgb(65280, 1, 0),
  ],
  ['PCD with fractions', pcd('8 8 8', 'F F F', pack('d', ...POINT, 1, 0.5, 0)), rgb(1, 0.5, 0)],
  [
    'PTS with 16-bit colours',
    '1\n0.1 0.2 0.3 7 65280 1 0\n',
    { intensity: [7], ...rgb(65280, 1, 0) },
  ],
  ['PTS with fractions', '1\n0.1 0.2 0.3 1 0.5 0\n', rgb(1, 0.5, 0)],
  ['a table whose last name is that of a list', '# x y z a[]\n0.1 0.2 0.3 4\n', { 'a[]': [4] }],
])('%s', async (_, file, values) => {
  const cloud = await read(file)
  expect([[...cloud.positions], valuesOf(cloud), cloud.warnings]).toEqual([POINT, values, []])
  expect(write(cloud)).toMatchObject({ bytes: join(file), warnings: [] })
})

test('LAS with no date, a computed offset and standard fields among its extra bytes', async () => {
  const descriptors = [
    extraBytes(10, 'scalar_Classification'),
    extraBytes(3, 'red'),
    extraBytes(1, 'classification_2'),
  ]
  const rest = join(new Uint8Array(18), pack('dHB', 2, 9, 40))
  const settings = {
    minor: 4,
    format: 6,
    size: 41,
    vlrs: [vlr('LASF_Spec', 4, join(...descriptors))],
  }
  const cloud = await read(
    lasFile([[1, 2, 3, rest]], { ...settings, offset: [41237897 * 0.01, 0, 0] }),
  )
  expect([...cloud.positions]).toEqual([412378.98, 0.02, 0.03])
  const values = {
    scalar_Classification: [2],
    red: [9],
    classification_2: [40],
    classification: [0],
  }
  expect(valuesOf(cloud)).toMatchObject(values)
  cloud.positions[2] = 1
  expect(valuesOf(await read(write(cloud).bytes))).toEqual(valuesOf(cloud))
})

test('OBJ with the paint of vertices that are gone', async () => {
  const file = lines('v 0 0 0', 'v 1 0 0', 'v 0 1 0', `#MRGB ${'ffff0000'.repeat(4)}`, 'f 1 2 3')
  const cloud = await read(file)
  expect([cloud.count, [...cloud.faces.indices], write(cloud).text]).toEqual([3, [0, 1, 2], file])
})

test("lasCoordinates: 'product' multiplies and adds, and the file is still written back whole", async () => {
  const vlrs = [vlr('LASF_Spec', 4, extraBytes(1, 'height', { options: 8, scale: 0.1 }))]
  const point = [35, 57, 70, join(new Uint8Array(8), pack('B', 3))]
  const file = lasFile([point], { offset: [0, 0, 0], size: 21, vlrs })
  const decimal = await read(file)
  expect([...decimal.positions, ...valuesOf(decimal).height]).toEqual([0.35, 0.57, 0.7, 0.3])
  const product = await read(file, { lasCoordinates: 'product' })
  const expected = [35 * 0.01, 57 * 0.01, 70 * 0.01, 3 * 0.1]
  expect([...product.positions, ...valuesOf(product).height]).toEqual(expected)
  expect(write(product).bytes.slice(-21)).toEqual(file.slice(-21))
  product.positions[0] = 41 * 0.01
  const moved = write(product)
  expect([(await read(moved.bytes)).positions[0], moved.warnings]).toEqual([0.41, []])
  await expect(read(file, { lasCoordinates: 'exact' })).rejects.toThrow(RangeError)
})

test.each(['ply', 'pcd', 'pts'])("colors: 'as-read' keeps wide colours in %s", async (format) => {
  const las = (...color) => lasFile([[1, 2, 3, pack('IIHHH', 0, 0, ...color)]], { format: 2 })
  for (const [file, color, ArrayType] of [
    [las(65280, 256, 0), [65280, 256, 0], Uint16Array],
    [las(255, 1, 0), [255, 1, 0], Uint16Array],
    ['v 0 0 0 1 0.2 0\n', [1, 0.2, 0], Float64Array],
  ]) {
    const written = await read(write(await read(file), { format, colors: 'as-read' }).bytes)
    expect(valuesOf(written)).toMatchObject(rgb(...color))
    if (format !== 'pts') expect(written.attributes.red.array).toBeInstanceOf(ArrayType)
  }
  expect(() => write({ positions: [] }, { format, colors: 'raw' })).toThrow(RangeError)
})
