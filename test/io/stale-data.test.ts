/** Data in a file that describes its points must stay true when the points change. */

import { dedupeCloud, select, unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { facesOf, lines, plyHeader, read, reread, valuesOf, write, XYZ } from './files.js'

const deduped = async (file) => write(dedupeCloud(await read(file)))
const united = async (a, b, options) => write(unionClouds(await read(a), await read(b)), options)
const valuesIn = async ({ bytes }) => valuesOf(await read(bytes))

/** An ASCII PLY file with a point at each of `xs`, more lines of header, and their records. */
const ply = (xs, header = [], ...records) =>
  plyHeader('ascii', `element vertex ${xs.length}`, ...XYZ, ...header) +
  lines(...xs.map((x) => `${x} 0 0`), ...records)

describe('the size that PCL reads from PLY', () => {
  const CAMERA = [
    'element camera 1',
    'property float view_px',
    'property float focal',
    'property int viewportx',
    'property int viewporty',
  ]
  const size = (columns, rows) => [`obj_info num_cols ${columns}`, `obj_info num_rows ${rows}`]
  const grid = (cells) => [`element range_grid ${cells}`, 'property list uchar int vertex_indices']

  test('becomes count x 1 when points go, and stays while they all stay', async () => {
    const file = (xs, columns, rows) =>
      ply(xs, [...size(columns, rows), ...CAMERA], `7 0 ${columns} ${rows}`)
    expect(await deduped(file([1, 1, 2, 3], 2, 2))).toMatchObject({
      text: file([1, 2, 3], 3, 1),
      warnings: [],
    })
    expect((await deduped(file([1, 2, 3, 4], 2, 2))).text).toBe(file([1, 2, 3, 4], 2, 2))
  })

  test('is stated once in a union, which names a camera that stood elsewhere', async () => {
    const file = (xs, x = 7) => ply(xs, [...size(xs.length, 1), ...CAMERA], `${x} 0 ${xs.length} 1`)
    expect(await united(file([1, 2]), file([3]))).toMatchObject({
      text: file([1, 2, 3]),
      warnings: [],
    })
    expect(await united(file([1, 2]), file([3], 8))).toMatchObject({
      text: file([1, 2, 3]),
      warnings: [`left out of the PLY file: the second file's element "camera"`],
    })
    expect((await united(ply([1]), file([2, 3]))).text).toBe(ply([1, 2, 3], CAMERA, '7 0 3 1'))
  })

  test('is not the viewport of a real camera', async () => {
    const file = (xs) => ply(xs, CAMERA, '7 35 640 480')
    expect((await deduped(file([1, 1]))).text).toBe(file([1]))
  })

  test('stays with a range grid, whose cells lose their duplicates', async () => {
    const header = [...size(2, 2), ...grid(4)]
    const scan = ply([1, 1, 2], header, '1 0', '1 1', '0', '1 2')
    expect((await deduped(scan)).text).toBe(ply([1, 2], header, '1 0', '0', '0', '1 1'))
    expect(await united(scan, ply([3]))).toMatchObject({
      text: ply([1, 2, 3], size(3, 1)),
      warnings: ['left out of the PLY file: the element "range_grid"'],
    })
  })
})

describe('vertex numbers in other PLY elements', () => {
  test.each([
    ['edge', 'v0', 'v1'],
    ['edge', 'v1', 'v2'],
    ['edge', 'vertex_0', 'vertex_1'],
    ['halfedge', 'source', 'target'],
  ])('%s with %s and %s is renumbered', async (element, from, to) => {
    const header = [
      `element ${element} 1`,
      `property int ${from}`,
      `property int ${to}`,
      'property uchar sharp',
    ]
    expect(await deduped(ply([0, 0, 1, 2], header, '2 3 1'))).toMatchObject({
      text: ply([0, 1, 2], header, '1 2 1'),
      warnings: [],
    })
  })

  const stale = (name) =>
    `the element "${name}" was copied, and may refer to vertices or faces by their old numbers`

  test.each(['2 1999', '0 1999'])('an unknown %j gets a warning if points go', async (record) => {
    const header = ['element landmark 1', 'property int at', 'property int year']
    expect((await deduped(ply([0, 0, 1], header, record))).warnings).toEqual([stale('landmark')])
    expect((await deduped(ply([0, 1, 2], header, record))).warnings).toEqual([])
    const empty = ply([0, 0, 1], header.with(0, 'element landmark 0'))
    expect((await deduped(empty)).warnings).toEqual([])
  })

  test.each([
    ['multi_texture_face', ['uchar tx', 'uint tn'], '0 1', true],
    ['patch', ['int vertex_index', 'uint tn'], '0 1', true],
    ['edge', ['int vertex1', 'int vertex2', 'int face1'], '0 1 1', true],
    ['edge', ['int vertex1', 'int vertex2', 'uchar red'], '0 1 1', false],
    ['material', ['uchar red'], '1', false],
  ])('%s with %j, where only a face goes', async (name, properties, record, isStale) => {
    const header = [
      'element face 2',
      'property list uchar int vertex_indices',
      `element ${name} 1`,
      ...properties.map((property) => `property ${property}`),
    ]
    const mesh = (face) => ply([0, 1, 2], header, face, '3 0 1 2', record)
    expect((await deduped(mesh('3 0 0 1'))).warnings).toEqual(isStale ? [stale(name)] : [])
    expect((await deduped(mesh('3 2 1 0'))).warnings).toEqual([])
  })

  test('so do a record for each vertex, and a list of neighbours', async () => {
    const parallel = ply([0, 0], ['element quality 2', 'property float q'], '0.5', '0.7')
    expect((await deduped(parallel)).warnings).toEqual([stale('quality')])
    const header = plyHeader(
      'ascii',
      'element vertex 2',
      ...XYZ,
      'property list uchar int neighbors',
    )
    expect((await deduped(header + lines('0 0 0 1 1', '0 0 0 1 0'))).warnings).toEqual([
      expect.stringMatching(/"neighbors" may hold vertex or face numbers/),
    ])
  })
})

describe('colours in a union', () => {
  const colored = (x, values, type = 'uchar') => {
    const channels = ['red', 'green', 'blue', 'alpha'].slice(0, values.length)
    const properties = channels.map((name) => `property ${type} ${name}`)
    return (
      plyHeader('ascii', 'element vertex 1', ...XYZ, ...properties) +
      lines(`${x} 0 0 ${values.join(' ')}`)
    )
  }
  const pcd = (type, x, packed) =>
    `FIELDS x y z rgb\nTYPE F F F ${type}\nPOINTS 1\nDATA ascii\n${x} 0 0 ${packed}\n`

  test.each([
    ['OBJ', 'v 0 0 0 255 51 0\n', 'v 1 0 0 1 0.5 0\n'],
    ['a table', 'x,y,z,red,green,blue\n0,0,0,255,51,0\n', 'x,y,z,red,green,blue\n1,0,0,1,0.5,0\n'],
    ['PLY', colored(0, [255, 51, 0], 'float'), colored(1, [1, 0.5, 0], 'float')],
  ])('have one range in %s', async (_, a, b) => {
    expect(await valuesIn(await united(a, b))).toEqual({
      red: [1, 1],
      green: [0.2, 0.5],
      blue: [0, 0],
    })
  })

  test('have one range where some vertices have none', async () => {
    const { text } = await united('v 0 0 0 255 51 0\nv 2 0 0\n', 'v 1 0 0 1 0.5 0\n')
    expect(text).toBe(lines('v 0 0 0 1 0.2 0', 'v 2 0 0', 'v 1 0 0 1 0.5 0'))
  })

  test('of a dark table are not taken for fractions', async () => {
    const [header, bright, dark] = ['x,y,z,red,green,blue', '0,0,0,255,51,0', '1,0,0,1,0,0']
    expect((await united(lines(header, bright), lines(header, dark))).text).toBe(
      lines(header, bright, dark),
    )
  })

  test('that are averages of bytes are not taken for fractions', async () => {
    const [a, b] = ['v 0 0 0 255 51 0\n', 'v 1 0 0 127.5 0 0\n']
    expect((await united(a, b)).text).toBe(a + b)
  })

  test.each([
    [colored(1, [0, 0, 9, 51]), [255, 51]],
    [colored(1, [0, 0, 0.5, 0.25], 'float'), [1, 0.25]],
    ['v 1 0 0 0 0 0.5 0.25\n', [1, 0.25]],
  ])('are opaque where alpha was missing (%#)', async (second, alpha) => {
    const written = await united(colored(0, [255, 0, 0]), second)
    expect((await valuesIn(written)).alpha).toEqual(alpha)
  })

  test('have one range of alpha', async () => {
    const written = await united(
      colored(0, [255, 0, 0, 51]),
      colored(1, [0, 0, 0.5, 0.25], 'float'),
    )
    expect((await valuesIn(written)).alpha).toEqual([0.2, 0.25])
  })

  test('of faces are opaque where alpha was missing', async () => {
    const face = ['element face 1', 'property list uchar int vertex_indices']
    const { text } = await united(
      ply([0, 1, 2], face, '3 0 1 2'),
      ply([3, 4, 5], [...face, 'property uchar alpha'], '3 0 1 2 51'),
    )
    expect(text).toMatch(/3 0 1 2 255\n3 3 4 5 51\n$/)
  })

  test('may be packed in a signed integer', async () => {
    const red = await reread(await read(pcd('I', 0, 0xff0000)), { format: 'ply' })
    expect(valuesOf(red)).toEqual({ red: [255], green: [0], blue: [0] })
    const both = await united(pcd('I', 0, 0xffff0000 | 0), pcd('U', 1, 0xff0000ff))
    expect(await valuesIn(both)).toEqual({ rgb: [0xff0000, 0x0000ff] })
  })
})

test('a union of PCD files warns if their viewpoints differ', async () => {
  const pcd = (x, from) =>
    `FIELDS x y z\nVIEWPOINT ${from} 0 0 1 0 0 0\nPOINTS 1\nDATA ascii\n${x} 0 0\n`
  const warning = expect.stringMatching(/different viewpoints, and the first \(10 0 0 1 0 0 0\)/)
  expect((await united(pcd(1, 10), pcd(2, 0))).warnings).toEqual([warning])
  expect((await united(pcd(1, 10), '2 0 0\n')).warnings).toEqual([warning])
  expect((await united(pcd(1, 0), pcd(2, 0))).warnings).toEqual([])
})

describe('OBJ', () => {
  test.each(['vn', 'vt'])('%s lines that no face names follow their vertices', async (list) => {
    const file = (xs, face) =>
      lines(...xs.flatMap((x) => [`v ${x} ${x * x} 0`, `${list} ${x} 0 1`]), face)
    expect(await deduped(file([0, 0, 1, 2], 'f 2 3 4'))).toMatchObject({
      text: file([0, 1, 2], 'f 1 2 3'),
      warnings: [],
    })
    const { warnings } = await united(file([0, 1, 2], 'f 1 2 3'), 'v 9 9 9\n')
    expect(warnings).toEqual([expect.stringContaining(`the pairing of ${list} lines`)])
  })

  test('a vertex without a weight gets 1 in a union', async () => {
    const written = await united('v 0 0 0 0.5\n', 'v 1 0 0\n', { format: 'csv' })
    expect((await valuesIn(written)).w).toEqual([0.5, 1])
  })

  test('a face of two corners is read with a warning, and welding removes it', async () => {
    const vertices = ['v 0 0 0', 'v 1 0 0', 'v 0 1 0']
    const file = lines(...vertices, 'f 1 2', 'f 1 2 3')
    const cloud = await read(file)
    expect([facesOf(cloud), cloud.warnings]).toEqual([
      [
        [0, 1],
        [0, 1, 2],
      ],
      ['line 4: this face has fewer than three corners'],
    ])
    expect(write(select(cloud, [0, 1, 2])).text).toBe(file)
    expect((await deduped(file)).text).toBe(lines(...vertices, 'f 1 2 3'))
    await expect(read(`${lines(...vertices)}f 1 2`)).rejects.toThrow(/^line 4: a face needs three/)
  })
})
