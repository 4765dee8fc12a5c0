import { select } from 'pointset/io'
import { expect, test } from 'vitest'
import {
  facesOf,
  join,
  lines,
  meshOf,
  pack,
  plyHeader,
  read,
  reread,
  single,
  valuesOf,
  write,
  XYZ,
} from './files.js'

const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0]
const FACE = ['element face 1', 'property list uchar int vertex_indices']
const asciiTriangle = (face) =>
  plyHeader('ascii', 'element vertex 3', ...XYZ, ...FACE) + lines('0 0 0', '1 0 0', '0 1 0', face)

test.each(['\n', '\r\n', '\r'])(
  'a binary body starts right after end_header and %j',
  async (end) => {
    const header = plyHeader(
      'binary_little_endian',
      'element vertex 1',
      ...XYZ.map((p) => p.replace('float', 'uchar')),
    )
    const file = join(header.replaceAll('\n', end), [10, 13, 32])
    const cloud = await read(file)
    expect([...cloud.positions]).toEqual([10, 13, 32])
    expect(write(cloud).bytes).toEqual(file)
  },
)

test.each([
  [
    'ascii',
    lines('0 0 0', '1 0 0', '0 1 0', '9 3 2 1 0 0.5'),
    lines('0 1 0', '1 0 0', '0 0 0', '9 3 0 1 2 0.5'),
  ],
  [
    'binary_big_endian',
    join(pack('>f', ...TRIANGLE), pack('>BHiiif', 9, 3, 2, 1, 0, 0.5)),
    join(pack('>f', 0, 1, 0, 1, 0, 0, 0, 0, 0), pack('>BHiiif', 9, 3, 0, 1, 2, 0.5)),
  ],
])('%s faces have properties on both sides of their corners', async (encoding, body, turned) => {
  const face = [
    'property uchar flag',
    'property list ushort int vertex_indices',
    'property float q',
  ]
  const header = plyHeader(encoding, 'element vertex 3', ...XYZ, 'element face 1', ...face)
  const cloud = await read(join(header, body))
  expect(facesOf(cloud)).toEqual([[2, 1, 0]])
  expect(write(select(cloud, [2, 1, 0])).bytes).toEqual(join(header, turned))
  expect(write(cloud, { format: 'obj' }).warnings.join()).toMatch(/"flag", the face property "q"/)
})

test('every type is read, under both its names and in either byte order', async () => {
  const types = ['char', 'uint8', 'short', 'uint16', 'int', 'uint32', 'float32', 'double']
  const values = [-1, 255, -300, 65_000, -70_000, 4e9, 0.5, 0.1]
  for (const [encoding, order] of [
    ['binary_little_endian', ''],
    ['binary_big_endian', '>'],
  ]) {
    const header = plyHeader(
      encoding,
      'element vertex 1',
      ...types.map((t) => `property ${t} ${t}_`),
      ...XYZ,
    )
    const cloud = await read(join(header, pack(`${order}bBhHiIfdfff`, ...values, 1, 2, 3)))
    expect(cloud.positions).toEqual(Float32Array.of(1, 2, 3))
    expect(Object.values(valuesOf(cloud)).flat()).toEqual(values)
    cloud.positions[0] = 7
    expect(write(cloud).bytes.subarray(-38)).toEqual(
      pack(`${order}bBhHiIfdfff`, ...values, 7, 2, 3),
    )
  }
})

test('text is not narrowed, and keeps its declared types while they suffice', async () => {
  const header = plyHeader('ascii', 'comment mine', 'element vertex 1', ...XYZ, 'property float q')
  const cloud = await read(`${header}0.1 0.2 0.3 0.4\n`)
  expect([...cloud.positions, ...cloud.attributes.q.array]).toEqual([0.1, 0.2, 0.3, 0.4])
  cloud.positions[1] = 5400000.01
  expect(write(cloud).text).toBe(`${header.replace('float y', 'double y')}0.1 5400000.01 0.3 0.4\n`)
  expect(valuesOf(await reread(cloud, { encoding: 'binary' }))).toEqual({ q: [Math.fround(0.4)] })
})

test('other elements stay, and follow their vertices', async () => {
  const header = (vertices, edges) =>
    plyHeader(
      'ascii',
      'obj_info scanner',
      ...['element camera 1', 'property float focus'],
      ...[`element vertex ${vertices}`, ...XYZ, 'property list uchar int views'],
      ...[`element edge ${edges}`, 'property int vertex1', 'property int vertex2'],
      ...['element range_grid 2', 'property list uchar int vertex_indices'],
    )
  const cloud = await read(
    header(3, 2) + lines('1.50', '0 0 0 0', '1 0 0 2 8 9', '2 0 0 1 7', '0 1', '1 2', '1 0', '1 2'),
  )
  const { text, warnings } = write(select(cloud, [1, 2]))
  expect(text).toBe(header(2, 1) + lines('1.50', '1 0 0 2 8 9', '2 0 0 1 7', '0 1', '0', '1 1'))
  expect(warnings).toEqual(['left out of the PLY file: 1 "edge" record of removed points'])
})

test('the types of a face widen when they must', async () => {
  const cloud = await read(asciiTriangle('3 0 1 2').replace('uchar int', 'uchar uchar'))
  const wide = await reread(select(cloud, [...Array(300).fill(0), 1, 2]), { encoding: 'binary' })
  expect(facesOf(wide)).toEqual([[0, 300, 301]])
  const polygon = [...Array(300).keys()]
  expect(facesOf(await reread(meshOf(Array(900).fill(0), [polygon]), { format: 'ply' }))).toEqual([
    polygon,
  ])
})

test('an attribute that is given another type is written in it', async () => {
  const cloud = await read(
    `${plyHeader('ascii', 'element vertex 1', ...XYZ, 'property uchar q')}1 2 3 4`,
  )
  cloud.attributes.q.array = Int16Array.of(4)
  expect((await reread(cloud)).attributes.q.array).toEqual(Int16Array.of(4))
})

test('an empty face element makes no mesh, and stays', async () => {
  const file = `${plyHeader('ascii', 'element vertex 1', ...XYZ, 'element face 0', FACE[1])}1 2 3\n`
  const cloud = await read(file)
  expect(cloud.faces).toBeUndefined()
  expect(write(cloud)).toMatchObject({ text: file, warnings: [] })
})

test('a name cannot break out of its header line', async () => {
  const attributes = { 'a b\nend_header': single(Uint8Array.of(1)), X: single(Uint8Array.of(2)) }
  const cloud = await reread({ positions: [7, 8, 9], attributes }, { format: 'ply' })
  expect([[...cloud.positions], valuesOf(cloud)]).toEqual([
    [7, 8, 9],
    { a_b_end_header: [1], X_2: [2] },
  ])
})

test('64-bit integers become doubles, or are named if that would round them', async () => {
  const attributes = {
    small: single(BigInt64Array.of(-5n)),
    large: single(BigUint64Array.of(2n ** 60n + 1n)),
  }
  const { bytes, warnings } = write({ positions: [1, 2, 3], attributes }, { format: 'ply' })
  expect(valuesOf(await read(bytes))).toEqual({ small: [-5] })
  expect(warnings).toEqual(['left out of the PLY file: "large"'])
})

test('bytes after the last record are pointed out', async () => {
  const file = join(
    plyHeader('binary_little_endian', 'element vertex 1', ...XYZ),
    pack('f', 1, 2, 3, 4, 5, 6),
  )
  expect((await read(file)).warnings).toEqual([expect.stringMatching(/ignored 12 bytes/)])
})

test.each([
  [asciiTriangle('3 0 1 3'), /^line 13: a face names vertex 3, but there are 3/],
  [asciiTriangle('3 0 1 -1'), /^line 13: a face names vertex -1/],
  [asciiTriangle('3 0 1'), /^line 13: expected a number, found the end of the line/],
  [asciiTriangle('3 0 1 2 2'), /^line 13: expected the end of the record/],
  [asciiTriangle('300 0 1 2'), /^line 13: "300" does not fit the type uint8/],
  [asciiTriangle('3 0 1 2\n3 0 1 2'), /^line 14: there are more records/],
  [asciiTriangle('').replace('float z', 'real z'), /^line 6: unknown type "real"/],
  [plyHeader('ascii', 'element vertex 0', XYZ[0]), /no vertex element with the properties x and y/],
  ['ply\nformat ascii 1.0\nelement vertex 1\n', /^line 4: .*end_header.* the end of the file/],
])('malformed file %# is refused', (file, message) => expect(read(file)).rejects.toThrow(message))

test.each([
  ['char', 'int8', 'b', -128],
  ['uchar', 'uint8', 'B', 255],
  ['short', 'int16', 'h', -32768],
  ['ushort', 'uint16', 'H', 65535],
  ['int', 'int32', 'i', -(2 ** 31)],
  ['uint', 'uint32', 'I', 2 ** 32 - 1],
  ['float', 'float32', 'f', 0.5],
  ['double', 'float64', 'd', 0.1],
])('%s and %s hold their whole range', async (name, alias, letter, value) => {
  const properties = [`property ${name} x`, `property ${alias} y`]
  const header = plyHeader('binary_big_endian', 'element vertex 1', ...properties)
  const { positions } = await read(join(header, pack(`>${letter}`, value, value)))
  expect([...positions]).toEqual([value, value, 0])
})

test('a record may span lines, but a short line may not take part of the next record', async () => {
  const header = plyHeader(
    'ascii',
    'element vertex 3',
    ...XYZ,
    ...FACE,
    'property list uchar float texcoord',
  )
  const face = ['3 0 1 2', '6 0 0 1 0 0 1']
  const file = header + lines('0 0', '0', '1 0 0', '0 1 0', ...face)
  const cloud = await read(file)
  expect([[...cloud.positions], facesOf(cloud)]).toEqual([[0, 0, 0, 1, 0, 0, 0, 1, 0], [[0, 1, 2]]])
  expect(write(cloud).text).toBe(file)
  expect(write(select(cloud, [2, 1, 0])).text).toMatch(/\n3 2 1 0 6 0 0 1 0 0 1\n$/)
  await expect(read(header + lines('0 0', '1 0 0', '0 1 0', ...face))).rejects.toThrow(
    /^line 11: expected a number, found the end of the line/,
  )
})

test.each([
  ['-1.#IND', NaN],
  ['1.#QNAN0', NaN],
  ['-1.#IND00e+000', NaN],
  ['1.#INF00', Infinity],
  ['-1.#INF', -Infinity],
])('%s is %d in every text format', async (text, value) => {
  for (const file of [
    `${plyHeader('ascii', 'element vertex 1', ...XYZ)}1 ${text} 3\n`,
    `FIELDS x y z\nPOINTS 1\nDATA ascii\n1 ${text} 3\n`,
    `v 1 ${text} 3\n`,
    `1,${text},3\n`,
  ]) {
    expect([...(await read(file)).positions], file).toEqual([1, value, 3])
  }
})
