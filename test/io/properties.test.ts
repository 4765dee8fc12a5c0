import fc from 'fast-check'
import { FormatError, readCloud, select, writeCloud } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import {
  binaryStl,
  extraBytes,
  facesOf,
  facet,
  join,
  lasFile,
  lines,
  meshOf,
  pack,
  plyHeader,
  read,
  single,
  TETRAHEDRON,
  valuesOf,
  vlr,
  XYZ,
} from './files.js'

const exactly = (count, values) => fc.array(values, { minLength: count, maxLength: count })

const clouds = (coordinate, name = fc.constant('q')) =>
  fc.nat(12).chain((count) => {
    const polygons = fc.array(
      fc.array(fc.nat(Math.max(count - 1, 0)), { minLength: 3, maxLength: 5 }),
      { maxLength: count },
    )
    return fc
      .tuple(
        exactly(3 * count, coordinate),
        polygons,
        name,
        exactly(count, fc.integer()),
        exactly(count, fc.double()),
      )
      .map(([positions, faces, key, integers, doubles]) => ({
        ...meshOf(positions, faces),
        attributes: {
          [key]: single(Int32Array.from(integers)),
          weight: single(Float64Array.from(doubles)),
        },
      }))
  })

describe('what is written reads back the same', () => {
  const holdsNoAttributes = ['obj', 'pts']
  test.each([
    ...['ascii', 'binary'].map((encoding) => ({ format: 'ply', encoding })),
    ...['ascii', 'binary', 'compressed'].map((encoding) => ({ format: 'pcd', encoding })),
    ...['obj', 'xyz', 'pts', 'csv', 'tsv', 'txt'].map((format) => ({ format })),
    { format: 'las', scale: 0.25 },
  ])('%j', (options) => {
    const { format } = options
    const coordinate = format === 'las' ? fc.integer().map((steps) => steps / 4) : fc.double()
    const name = fc
      .string({ unit: fc.constantFrom(...'q#(,;"= \t\n\0é') })
      .map((text) => `${text}q`)
    return fc.assert(
      fc.asyncProperty(clouds(coordinate, name), async (cloud) => {
        const bytes = writeCloud(cloud, options)
        const back = await readCloud(bytes, cloud.positions.length > 0 ? {} : { format })
        expect(back.positions).toEqual(cloud.positions)
        if (!holdsNoAttributes.includes(format)) {
          expect(Object.values(valuesOf(back)).slice(-2)).toEqual(Object.values(valuesOf(cloud)))
        }
        if (['ply', 'obj'].includes(format)) {
          expect([...(back.faces?.indices ?? [])]).toEqual(cloud.faces.indices)
          expect([...(back.faces?.offsets ?? [0])]).toEqual(cloud.faces.offsets)
        }
        expect(Buffer.from(writeCloud(back)).equals(bytes)).toBe(true)
      }),
      { numRuns: 40 },
    )
  })

  test.each([
    ['ascii', fc.double()],
    ['binary', fc.float()],
  ])('%s STL', (encoding, coordinate) =>
    fc.assert(
      fc.asyncProperty(fc.array(exactly(9, coordinate)), async (triangles) => {
        const mesh = meshOf(
          triangles.flat(),
          triangles.map((_, f) => [3 * f, 3 * f + 1, 3 * f + 2]),
        )
        const back = await readCloud(writeCloud(mesh, { format: 'stl', encoding }))
        expect([...back.positions]).toEqual(triangles.flat())
      }),
      { numRuns: 40 },
    ),
  )

  test.each(['ply', 'obj'])('any selection of a %s mesh', (format) =>
    fc.assert(
      fc.asyncProperty(
        clouds(fc.integer()),
        fc.array(fc.nat(), { maxLength: 30, size: 'max' }),
        async (mesh, picks) => {
          const cloud = await readCloud(writeCloud(mesh, { format, encoding: 'ascii' }), { format })
          const some = select(cloud, cloud.count > 0 ? picks.map((pick) => pick % cloud.count) : [])
          const back = await readCloud(writeCloud(some), { format })
          expect(back.positions).toEqual(some.positions)
          expect(back.faces ? facesOf(back) : []).toEqual(some.faces ? facesOf(some) : [])
        },
      ),
    ),
  )
})

describe('a damaged file gives an answer or a FormatError', () => {
  const mesh = [
    'element vertex 3',
    ...XYZ,
    'element face 1',
    'property list uchar int vertex_indices',
    'property uchar c',
    'element edge 1',
    'property int vertex1',
  ]
  const points = {
    positions: [1, 2, 3, 1, 2, 3, 4, 5, 6],
    attributes: { rgb: single(Uint32Array.of(1, 2, 3)) },
  }
  const samples = [
    ['ply', plyHeader('ascii', ...mesh) + lines('0 0 0', '1 0 0', '0 1 0', '3 0 1 2 7', '2')],
    [
      'ply',
      join(
        plyHeader('binary_little_endian', ...mesh),
        pack('f', ...TETRAHEDRON[0]),
        pack('BiiiBi', 3, 0, 1, 2, 7, 2),
      ),
    ],
    ...['ascii', 'binary', 'compressed'].map((encoding) => [
      'pcd',
      writeCloud(points, { format: 'pcd', encoding }),
    ]),
    [
      'las',
      lasFile(
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        {
          minor: 4,
          format: 7,
          size: 38,
          vlrs: [vlr('LASF_Spec', 4, extraBytes(3, 'a'))],
          evlrs: [vlr('b', 1, 'c', 'Q')],
        },
      ),
    ],
    ['stl', binaryStl(TETRAHEDRON)],
    ['stl', `solid a\n${facet(TETRAHEDRON[0])}endsolid a\n`],
    [
      'obj',
      lines(
        'v 0 0 0',
        'v 1 0 0 1 1 1',
        'v 0 1 0',
        'vt 0 1',
        'vn 0 0 1',
        'f 1/1/1 2/1/1 -1/1/1',
        'l 1 2',
      ),
    ],
    ['csv', lines('title', '"id",x,y,z', '"a,""b",1.5,2,3', '# note', 'c,4,5e1,6')],
    ['pts', Buffer.from('\ufeff2\r\n1,5 2 3 4\r\n5 6 7 8\r\n', 'utf16le')],
  ].map(([format, file]) => ({ format, file: join(file) }))

  const orRefusal = async (task) => {
    try {
      return await task()
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      expect(error.message).toMatch(/^[^\r\n]+$/)
    }
  }

  /** Whatever is read must be no larger than its file allows, and be written and read again. */
  async function check(bytes, format) {
    const cloud = await orRefusal(() => readCloud(bytes, { format }))
    if (!cloud) return
    expect(cloud.count).toBeLessThanOrEqual(bytes.length)
    const again = await orRefusal(() => writeCloud(cloud))
    if (again)
      expect((await readCloud(again, { format: cloud.format })).positions).toEqual(cloud.positions)
    expect((await readCloud(writeCloud(cloud, { format: 'ply' }))).count).toBe(cloud.count)
  }

  test.each(samples)('$format %#, cut anywhere', async ({ format, file }) => {
    for (let size = 0; size <= file.length; size++) await check(file.subarray(0, size), format)
    if (!['obj', 'csv', 'pts'].includes(format)) {
      await expect(readCloud(file.subarray(0, -12), { format })).rejects.toThrow(
        /^(line|byte) \d+: /,
      )
    }
  })

  test.each(samples)('$format %#, with bytes changed', ({ format, file }) => {
    const patch = fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 2 }),
      fc.constantFrom(
        '4000000000',
        '-1',
        '0',
        '1e99',
        'nan',
        '\n',
        '\r',
        ' ',
        '"',
        '#',
        '\\',
        '/',
        [255, 255, 255, 255],
      ),
    )
    const edits = fc.array(fc.tuple(fc.nat(file.length), patch, fc.boolean()), {
      minLength: 1,
      maxLength: 3,
    })
    return fc.assert(
      fc.asyncProperty(fc.noBias(edits), fc.boolean(), (changes, knowsFormat) => {
        const edit = (bytes, [at, text, overwrites]) =>
          join(bytes.subarray(0, at), text, bytes.subarray(overwrites ? at + text.length : at))
        return check(changes.reduce(edit, file), knowsFormat ? format : undefined)
      }),
      { numRuns: Number(process.env.POINTSET_RUNS ?? 200) },
    )
  })
})

test.each([
  plyHeader('binary_little_endian', 'element vertex 4000000000', ...XYZ),
  plyHeader('ascii', 'element vertex 4000000000', ...XYZ),
  plyHeader(
    'ascii',
    'element vertex 0',
    ...XYZ,
    'element face 4000000000',
    'property list uchar int vertex_indices',
  ),
  'FIELDS x y z\nPOINTS 4000000000\nDATA ascii\n',
  'FIELDS x y z\nPOINTS 4000000000\nDATA binary\n',
  join(
    'FIELDS x y z\nPOINTS 350000000\nDATA binary_compressed\n',
    pack('III', 4, 4_200_000_000, 0),
  ),
  lasFile([], { count: 4_000_000_000 }),
])('header %# promises billions, and is refused before any allocation', async (file) => {
  const before = process.memoryUsage().arrayBuffers
  await expect(read(file)).rejects.toThrow(/^byte \d+: .*(promises 4000000000|4200000000 bytes)/)
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(10e6)
})
