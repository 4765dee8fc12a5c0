import { dedupeCloud, select, unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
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
  ['f 0 1 2', /^line 4: expected a vertex number/],
  ['f 1 2 2.5', /^line 4: expected a vertex number/],
  ['f -4 1 2', /^line 4: -4 counts back past/],
  ['v 1 2', /^line 4: expected a number/],
  ['v 1 2 1.#J', /^line 4: expected a number, found "1.#J"/],
  ['1 2 3', /^line 4: expected an OBJ keyword/],
])('%j is refused', (line, message) => expect(read(lines(...V, line))).rejects.toThrow(message))

const unite = async (...files) =>
  (await Promise.all(files.map((file) => read(file)))).reduce((a, b) => unionClouds(a, b))
const triangleAt = (x) => [`v ${x} 0 0`, `v ${x} 1 0`, `v ${x} 0 1`]

test.each([
  ['f 1/1 2/2 3/3', 'f 1 2 3', /^line 5: there is no vt 3 of 0/],
  ['f 1//1 2//1 3//2', 'f 1 2 3', /no vn 2 of 1/],
  ['f 1//-2 2//1 3//1', 'f 1 2 3', /no vn -2 of 1/],
  ['f 1/1/1 2/1/1 3/1/1', 'f 1//1 2//1 3//1', /no vt 1 of 0/],
])(
  '%j is read with a warning, and written without what is not there',
  async (face, mended, warning) => {
    const cloud = await read(lines(...V, 'vn 0 0 1', face))
    expect([facesOf(cloud), cloud.warnings]).toEqual([
      [[0, 1, 2]],
      [expect.stringMatching(warning)],
    ])
    expect(Object.keys(cloud.attributes)).toEqual(mended.includes('/') ? ['nx', 'ny', 'nz'] : [])
    expect(write(cloud).text).toBe(lines(...V, 'vn 0 0 1', mended))
  },
)

describe('in a union', () => {
  const tile = (x, library, ...settings) =>
    lines(`mtllib ${library}`, ...triangleAt(x), ...settings, 'f 1 2 3')

  test("one file's settings do not reach the next one's faces", async () => {
    const first = tile(0, 'a.mtl', 'o roof', 'g tiles', 's 1', 'usemtl default')
    const { text, warnings } = write(
      await unite(first, lines(...triangleAt(1), 'g own', 'f 1 2 3', 'f 3 2 1')),
    )
    const undoing = ['o default', 's off', 'usemtl default_2']
    expect(text).toBe(first + lines(...triangleAt(1), 'g own', ...undoing, 'f 4 5 6', 'f 6 5 4'))
    expect(warnings).toEqual([])
  })

  test.each([
    ['b.mtl', 'brick', [expect.stringMatching(/names clash.*"brick"/)]],
    ['b.mtl', 'glass', []],
    ['a.mtl', 'brick', []],
  ])('the material %s of %s keeps its name', async (library, name, expected) => {
    const { text, warnings } = write(
      await unite(tile(0, 'a.mtl', 'usemtl brick'), tile(1, library, `usemtl ${name}`)),
    )
    expect([text.match(/(?<=usemtl ).*/g), warnings]).toEqual([['brick', name], expected])
  })

  test('a setting is undone once', async () => {
    const plain = (x) => lines(...triangleAt(x), 'f 1 2 3')
    const { text } = write(await unite(tile(0, 'a.mtl', 'usemtl red'), plain(1), plain(2)))
    expect(text.match(/usemtl .*/g)).toEqual(['usemtl red', 'usemtl default'])
  })

  test('normals by corner that make way for normals by vertex are named', async () => {
    const smooth = lines(...triangleAt(0), 'vn 1 0 0', 'f 1//1 2//1 3//1')
    const sharp = lines(
      ...triangleAt(1),
      'vn 1 0 0',
      'vn -1 0 0',
      'f 1//1 2//1 3//1',
      'f 3//2 2//2 1//2',
    )
    const union = await unite(smooth, sharp)
    union.attributes.nx.array[0] = 9
    expect(write(union).warnings).toEqual(['left out of the OBJ file: some vn lines'])
  })

  test('vertices may come in any order', async () => {
    const union = await unite(lines('v 1 0 0', 'v 2.0 0 0'), lines('v 3.0 0 0'))
    expect(write(select(union, [2, 1])).text).toBe(lines('v 3.0 0 0', 'v 2.0 0 0'))
  })
})

describe('polypaint', () => {
  const [RED, GREEN, BLUE] = ['ffff0000', 'ff00ff00', 'ff0000ff']
  const file = lines(
    V[0],
    ...V,
    `#MRGB ${RED}${RED.toUpperCase()}`,
    `#MRGB ${GREEN}${BLUE}`,
    'f 2 3 4',
  )

  test('follows the vertices that stay', async () => {
    const cloud = await read(file)
    expect(write(cloud).text).toBe(file)
    const kept = dedupeCloud(cloud)
    expect(write(kept)).toMatchObject({
      text: lines(...V, `#MRGB ${RED}${GREEN}${BLUE}`, 'f 1 2 3'),
      warnings: [],
    })
    const { bytes, warnings } = write(kept, { format: 'ply' })
    expect([valuesOf(await read(bytes)), warnings]).toEqual([
      { red: [255, 0, 0], green: [0, 255, 0], blue: [0, 0, 255] },
      [],
    ])
  })

  test('is written 64 to a line, with its mask, also for a union and from above the vertices', async () => {
    const entries = Array.from(
      { length: 70 },
      (_, i) => `8000${(i + 256).toString(16).padStart(4, '0')}`,
    )
    const many = lines(`#MRGB ${entries.join('')}`, ...entries.map((_, i) => `v ${i} 5 5`))
    const union = await unite(file, many)
    const { text } = write(union)
    expect(text.match(/(?<=#MRGB ).*/g)).toEqual([
      RED + GREEN + BLUE,
      entries.slice(0, 64).join(''),
      entries.slice(64).join(''),
    ])
    expect(valuesOf(await read(text))).toMatchObject({
      mask: [255, 255, 255, ...entries.map(() => 128)],
    })
  })

  test('moves to the vertex lines where a colour changes, or only some have paint', async () => {
    const cloud = dedupeCloud(await read(file))
    cloud.attributes.red.array[2] = 51
    expect(write(cloud).text).toBe(
      lines('v 0 0 0 1 0 0', 'v 1 0 0 0 1 0', 'v 0 1 0 0.2 0 1', 'f 1 2 3'),
    )
    const { text } = write(await unite('v 5 5 5 0.5 0.5 0.5\n', file))
    expect(valuesOf(await read(text)).red).toEqual([0.5, 1, 0, 0])
  })

  test('that does not match the vertices paints none', async () => {
    const cloud = await read(lines(...V, `#MRGB ${RED}${GREEN}`))
    expect([cloud.attributes, cloud.warnings]).toEqual([
      {},
      [expect.stringMatching(/2 for 3 vertices/)],
    ])
    expect(write(select(cloud, [1, 2]))).toMatchObject({
      text: lines(V[1], V[2]),
      warnings: ['left out of the OBJ file: #MRGB colours'],
    })
  })
})
