import { select } from 'pointset/io'
import { expect, test } from 'vitest'
import { facesOf, lines, read, reread, valuesOf, write } from './files.js'

const V = ['v 0 0 0', 'v 1 0 0', 'v 0 1 0']

test('negative numbers count back from the latest vertex', async () => {
  const cloud = await read(lines(...V, 'f -3 -2 -1', ...V, 'f -3 -2 -1'))
  expect(facesOf(cloud)).toEqual([
    [0, 1, 2],
    [3, 4, 5],
  ])
  expect(write(select(cloud, [3, 4, 5])).text).toBe(lines(...V, 'f -3 -2 -1'))
  expect(write(select(cloud, [5, 4, 3])).text).toBe(lines(...V.toReversed(), 'f 3 -2 1'))
})

test('all but the removed vertices and their faces stays in place', async () => {
  const head = ['# mine', 'mtllib a\\b.mtl', 'o thing']
  const middle = ['vt 0 0', 'vt 1 1', 'vn 0 0 1', 'g one', 'usemtl red']
  const file = lines(
    ...head,
    'v 9 9 9',
    ...V,
    ...middle,
    'f 1 2 3',
    's 1',
    'f 2/1/1 3/2/1 \\',
    ' 4//1',
    'l 1 2',
    'l 2 3',
    'p 1 4',
  )
  const cloud = await read(file)
  expect(write(cloud).text).toBe(file)
  expect(write(select(cloud, [1, 2, 3]))).toMatchObject({
    text: lines(...head, ...V, ...middle, 's 1', 'f 1/1/1 2/2/1 3//1', 'l 1 2', 'p 3'),
    warnings: ['left out of the OBJ file: 1 line of removed points'],
  })
  expect(write(cloud, { format: 'ply' }).warnings).toEqual([
    'left out of the PLY file: comments, texture coordinates, normals, groups, materials, lines and curves',
  ])
})

test('in a point cloud, a normal goes with its vertex', async () => {
  const cloud = await read(lines('vn 1.0 0 0', 'v 1 1 1 1 0 0.5', 'vn 0 1.0 0', 'v 2 2 2 0 1 0'))
  expect(valuesOf(cloud)).toEqual({
    red: [1, 0],
    green: [0, 1],
    blue: [0.5, 0],
    nx: [1, 0],
    ny: [0, 1],
    nz: [0, 0],
  })
  expect(write(select(cloud, [1])).text).toBe(lines('vn 0 1.0 0', 'v 2 2 2 0 1 0'))
})

test('a normal that all corners of a vertex share is its attribute', async () => {
  const cloud = await read(lines(...V, 'vn 0 0 1', 'vn 0 1 0', 'g a', 'f 1//2 2//1 3//1'))
  expect(valuesOf(await reread(cloud, { format: 'ply' }))).toEqual({
    nx: [0, 0, 0],
    ny: [1, 0, 0],
    nz: [0, 1, 1],
  })
  cloud.attributes.nx.array[2] = 5
  expect(write(cloud).text).toBe(
    lines(V[0], 'vn 0 1 0', V[1], 'vn 0 0 1', V[2], 'vn 5 0 1', 'g a', 'f 1//1 2//2 3//3'),
  )
  expect(write({ ...cloud, attributes: {} }).text).toBe(lines(...V, 'g a', 'f 1 2 3'))
})

test('normals that differ between the corners of a vertex stay with the corners', async () => {
  const rest = ['vn 0 0 1', 'vn 0 0 -1', 'f 1//1 2//1 3//1', 'f 3//2 2//2 1//2']
  const cloud = await read(lines(...V, ...rest))
  expect(cloud.attributes).toEqual({})
  cloud.positions[0] = 0.5
  expect(write(cloud).text).toBe(lines('v 0.5 0 0', V[1], V[2], ...rest))
})

test('a face that is cut short after reading is written as it is now', async () => {
  const cloud = await read(lines(...V, 'v 1 1 0', 'f 1 2 3 4'))
  cloud.faces = { indices: [0, 1, 2], offsets: [0, 3] }
  expect(facesOf(await reread(cloud))).toEqual([[0, 1, 2]])
  cloud.faces = { indices: [0, 1], offsets: [0, 2] }
  expect(write(cloud).warnings).toEqual(['left out of the OBJ file: 1 face of under three corners'])
})

test('an undefined normal does not spoil the file', async () => {
  expect(valuesOf(await read(lines(V[0], 'vn -1.#IND00 ? 1')))).toEqual({
    nx: [Number.NaN],
    ny: [Number.NaN],
    nz: [1],
  })
})

test('a curve cannot lose a control point', async () => {
  const cloud = await read(lines(...V, 'curv 0.0 1.0 2 3'))
  expect(write(select(cloud, [1, 2])).text).toBe(lines(V[1], V[2], 'curv 0.0 1.0 1 2'))
  expect(() => write(select(cloud, [0, 1]))).toThrow(/control point/)
})

test.each([
  ['f 1 2 4', /^line 4: there is no v 4 of 3/],
  ['f 1 2 3/1', /^line 4: there is no vt 1 of 0/],
  ['f 0 1 2', /^line 4: expected a vertex number/],
  ['f 1 2 2.5', /^line 4: expected a vertex number/],
  ['f -4 1 2', /^line 4: -4 counts back past/],
  ['f 1 2', /^line 4: a face needs three corners/],
  ['v 1 2', /^line 4: expected a number/],
  ['v 1 2 1.#INF', /^line 4: expected a number, found "1.#INF"/],
  ['1 2 3', /^line 4: expected an OBJ keyword/],
])('%j is refused', (line, message) => expect(read(lines(...V, line))).rejects.toThrow(message))
