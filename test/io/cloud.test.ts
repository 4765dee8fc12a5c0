import { FormatError, readCloud, select, writeCloud } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import {
  facesOf,
  join,
  lasFile,
  lines,
  meshOf,
  read,
  reread,
  single,
  valuesOf,
  write,
} from './files.js'

const square = () => ({
  ...meshOf(
    [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0],
    [
      [0, 1, 2],
      [0, 2, 3],
    ],
  ),
  attributes: { intensity: single(Uint16Array.of(10, 11, 12, 13)) },
})

test('select keeps points in the order given, and the faces wholly among them', () => {
  const cloud = select(square(), [3, 2, 0, 2])
  expect([cloud.count, [...cloud.positions]]).toEqual([4, [0, 1, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0]])
  expect([valuesOf(cloud), facesOf(cloud)]).toEqual([{ intensity: [13, 12, 10, 12] }, [[2, 1, 0]]])
})

test('a selection of a selection still has its own rows', async () => {
  const cloud = select(select(await read('1.0 0 0\n2.0 0 0\n3.0 0 0\n'), [2, 1]), [1])
  expect(write({ ...cloud }).text).toBe('2.0 0 0\n')
})

test('the bytes may be reused after reading, and be any view or a buffer', async () => {
  const bytes = join('junk', '1.0 2 3\n')
  const cloud = await readCloud(bytes.subarray(4))
  expect((await readCloud(bytes.slice(4).buffer)).positions).toEqual(cloud.positions)
  bytes.fill(57)
  expect(write(cloud).text).toBe('1.0 2 3\n')
})

test.each(['ply', 'obj', 'pcd', 'las', 'xyz', 'pts', 'csv', 'tsv', 'txt'])(
  'survey points stay apart in %s',
  async (format) => {
    const cloud = await read(
      lasFile([
        [0, 1, 0],
        [0, 11, 0],
        [0, 21, 0],
      ]),
    )
    const { positions } = await reread(cloud, { format })
    expect([...positions]).toEqual([0.01, 0.11, 0.21].flatMap((y) => [500000, 5400000 + y, 0]))
  },
)

describe.each([
  ['ply', 'ascii'],
  ['ply', 'binary'],
  ['pcd', 'ascii'],
  ['pcd', 'compressed'],
  ['las', 'binary'],
  ['csv', 'ascii'],
  ['pts', 'ascii'],
  ['obj', 'ascii'],
  ['stl', 'ascii'],
  ['stl', 'binary'],
])('%s, %s: what is changed after reading is written', (format, encoding) => {
  const open = () => reread(square(), { format, encoding, scale: format === 'las' ? 1 : undefined })

  test('positions, in place or replaced', async () => {
    const cloud = await open()
    cloud.positions[4] = 7
    expect((await reread(cloud)).positions).toEqual(cloud.positions)
    expect((await reread(select(cloud, [0, 1, 2]))).positions[4]).toBe(7)
    const positions = cloud.positions.map((value) => value + 1)
    expect((await reread({ ...cloud, positions })).positions).toEqual(positions)
    const other = meshOf([5, 5, 5, 6, 5, 5, 5, 6, 5], [[0, 1, 2]])
    expect([...(await reread({ ...cloud, ...other, attributes: {} })).positions]).toEqual([
      ...other.positions,
    ])
  })

  test.skipIf(['obj', 'stl'].includes(format))('attributes, changed or removed', async () => {
    const cloud = await open()
    cloud.attributes.intensity.array[1] = 99
    expect(valuesOf(await reread(cloud)).intensity).toEqual([10, 99, 12, 13])
    const other = await open()
    delete other.attributes.intensity
    expect(valuesOf(await reread(other)).intensity).toEqual(
      format === 'las' ? [0, 0, 0, 0] : undefined,
    )
  })

  test.runIf(['ply', 'obj', 'stl'].includes(format))('faces', async () => {
    const cornersOf = (mesh) =>
      facesOf(mesh).map((face) => face.map((v) => mesh.positions.slice(3 * v, 3 * v + 3)))
    const cloud = await open()
    cloud.faces.indices.reverse()
    expect(cornersOf(await reread(cloud))).toEqual(cornersOf(cloud))
  })
})

describe('colours and normals cross formats', () => {
  const attributes = {
    color: { array: Uint8Array.of(255, 51, 0), itemSize: 3 },
    normal: { array: Float32Array.of(0, 0.5, 1), itemSize: 3 },
  }
  const rgb = (red, green, blue) => ({ red: [red], green: [green], blue: [blue] })
  const normal = { nx: [0], ny: [0.5], nz: [1] }

  test.each([
    ['ply', { ...rgb(255, 51, 0), ...normal }],
    ['xyz', { ...rgb(255, 51, 0), ...normal }],
    ['obj', { ...rgb(1, 0.2, 0), ...normal }],
    ['pcd', { rgb: [0xff3300], normal_x: [0], normal_y: [0.5], normal_z: [1] }],
  ])('%s', async (format, expected) => {
    const { bytes, warnings } = write({ positions: [1, 2, 3], attributes }, { format })
    const cloud = await read(bytes)
    expect([valuesOf(cloud), warnings]).toEqual([expected, []])
    const las = await reread(cloud, { format: 'las', scale: 1 })
    expect(valuesOf(las)).toMatchObject({ ...rgb(65535, 13107, 0), ...normal })
  })

  test('whole numbers in a table become bytes', async () => {
    const cloud = await reread(await read(lines('x,y,z,R,G,B', '1,2,3,255,51,0')), {
      format: 'ply',
    })
    expect(cloud.attributes.green.array).toEqual(Uint8Array.of(51))
  })

  test('what a format cannot hold is named', () => {
    expect(write(square(), { format: 'obj' }).warnings).toEqual([
      'left out of the OBJ file: "intensity"',
    ])
    expect(write(square(), { format: 'csv' }).warnings).toEqual(['left out of the CSV file: faces'])
  })
})

test('an attribute may have any name', async () => {
  const cloud = await read('x,y,z,__proto__,constructor\n1,2,3,4,5\n')
  expect(Object.keys((await reread(cloud, { format: 'ply' })).attributes)).toEqual([
    '__proto__',
    'constructor',
  ])
})

describe('bad arguments', () => {
  const file = join('1 2 3')

  test.each([
    [['1 2 3'], TypeError, /^bytes: expected a Uint8Array/],
    [[file, { formats: 'xyz' }], TypeError, /^options: .* got "formats"/],
    [[file, { format: 'e57' }], RangeError, /^format: .* got "e57"/],
    [[file, { columns: [0, 1] }], RangeError, /^columns\[0\]/],
    [[file, { columns: [1, 1] }], RangeError, /^columns: /],
    [[file, { columns: ['a', 'b'] }], FormatError, /no header names the columns "a", "b"/],
    [[file, { delimiter: '.' }], RangeError, /^delimiter: /],
    [[file, { onWarning: true }], TypeError, /^onWarning: /],
  ])('readCloud %#', async (args, type, message) => {
    await expect(readCloud(...args)).rejects.toThrow(type)
    await expect(readCloud(...args)).rejects.toThrow(message)
  })

  const ply = (changes, options) => () =>
    writeCloud({ ...square(), format: 'ply', ...changes }, options)
  test.each([
    [() => writeCloud(square()), TypeError, /^format: /],
    [() => writeCloud(null), TypeError, /^cloud: /],
    [ply({ positions: [1, 2] }), RangeError, /^cloud.positions.length: /],
    [ply({ positions: [1, 2, '3'] }), TypeError, /^cloud.positions\[2\]: /],
    [
      ply({ attributes: { a: single(new Uint8Array(3)) } }),
      RangeError,
      /a.array.length: expected 4/,
    ],
    [ply({ attributes: { a: [1, 2, 3, 4] } }), TypeError, /a.array: /],
    [ply({ faces: { indices: [0, 1, 4], offsets: [0, 3] } }), RangeError, /indices\[2\]: .* got 4/],
    [ply({ faces: { indices: [0, 1, 2], offsets: [0, 2] } }), RangeError, /offsets: /],
    [ply({}, { encoding: 'compressed' }), RangeError, /^encoding: /],
    [ply({}, { scale: 1 }), TypeError, /^scale: /],
    [() => select(square(), [0, 4]), RangeError, /^index\[1\]: .* got 4/],
    [() => select(square(), [0.5]), RangeError, /^index\[0\]: /],
  ])('writeCloud and select %#', (call, type, message) => {
    expect(call).toThrow(type)
    expect(call).toThrow(message)
  })
})
