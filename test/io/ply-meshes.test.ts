import { dedupeCloud, select, subtractClouds, unionClouds, writeCloud } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { facesOf, join, lines, pack, plyHeader, read, write, XYZ } from './files.js'

const CORNERS = 'property list uchar int vertex_indices'
const vertices = (count, y = 0) => Array.from({ length: count }, (_, x) => `${x} ${y} ${x % 2}`)

describe('triangle strips', () => {
  const head = (type = 'int') => ['element tristrips 1', `property list int ${type} vertex_indices`]
  const fileOf = (list, type) =>
    plyHeader('ascii', 'element vertex 8', ...XYZ, ...head(type)) +
    lines(...vertices(8), `${list.length} ${list.join(' ')}`)

  test.each([
    [
      [0, 1, 2, 3, -1, 4, 5, 6],
      [
        [0, 1, 2],
        [2, 1, 3],
        [4, 5, 6],
      ],
    ],
    [
      [0, 1, 2, -1, 3, 4, -1, 4, 5, 6, 7, -1],
      [
        [0, 1, 2],
        [4, 5, 6],
        [6, 5, 7],
      ],
    ],
    [
      [0, 1, 2, 2, 4, 4, 5, 6],
      [
        [0, 1, 2],
        [5, 4, 6],
      ],
    ],
    [[0, 1, 0, 2], [[0, 1, 2]]],
  ])('%j are faces, and stay strips while they are whole', async (list, faces) => {
    const cloud = await read(fileOf(list))
    expect(facesOf(cloud)).toEqual(faces)
    expect(write(dedupeCloud(cloud))).toMatchObject({ text: fileOf(list), warnings: [] })
    expect(write(cloud, { format: 'obj' }).warnings).toEqual([])
  })

  test('may be parted by the greatest number of a type with no sign', async () => {
    const cloud = await read(fileOf([0, 1, 2, 65535, 3, 4, 5], 'ushort'))
    expect(facesOf(await read(write(cloud).bytes))).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ])
    await expect(read(fileOf([0, 1, 8]))).rejects.toThrow(/names vertex 8/)
  })

  test.each([
    [
      'a triangle',
      [0, 1, 2, 3, -1, 4, 5, 6],
      [
        [0, 1, 2],
        [2, 1, 3],
      ],
    ],
    ['a vertex of no triangle', [0, 1, 2, -1, 5, 6], [[0, 1, 2]]],
  ])('become faces when they lose %s', async (_, list, faces) => {
    const { text, warnings } = write(
      subtractClouds(await read(fileOf(list)), { positions: [5, 0, 1] }),
    )
    expect([facesOf(await read(text)), warnings]).toEqual([faces, []])
    expect(text).not.toMatch(/tristrips/)
  })

  test('become faces when those are changed', async () => {
    const cloud = await read(fileOf([0, 1, 2]))
    cloud.faces.indices[2] = 7
    expect(facesOf(await read(write(cloud).bytes))).toEqual([[0, 1, 7]])
  })

  test('come after the faces of the same file, whose properties stay', async () => {
    const face = ['element face 1', CORNERS, 'property uchar flags']
    const file =
      plyHeader('ascii', 'element vertex 6', ...XYZ, ...head(), ...face) +
      lines(...vertices(6), '4 2 3 4 5', '3 0 1 2 9')
    const cloud = await read(file)
    expect(write(cloud)).toMatchObject({ text: file, warnings: [] })
    const { text, warnings } = write(select(cloud, [0, 1, 2, 3, 4]))
    expect(text).toMatch(/element face 2\n.*\n3 0 1 2 9\n3 2 3 4 0\n$/s)
    expect(warnings).toEqual(['only some faces have "flags": the others get 0'])
  })
})

describe('a header line with no keyword', () => {
  const fileOf = (...odd) =>
    `ply\n${lines(...odd)}${plyHeader('ascii', 'element vertex 1', ...XYZ).slice(4)}1 2 3\n`

  test('is a comment, with a warning', async () => {
    const cloud = await read(fileOf('Created by Blender', '2.47 (sub 0)'))
    expect([...cloud.positions]).toEqual([1, 2, 3])
    expect(cloud.warnings).toEqual([
      'line 2: took "Created by Blender" and 1 more line for a comment',
    ])
    expect(write(cloud).text).toBe(fileOf('comment Created by Blender', 'comment 2.47 (sub 0)'))
  })

  test.each([
    [fileOf('propety float w'), /^line 2: expected a header line/],
    [fileOf('property\u00a0float w'), /^line 2: expected a header line/],
    [fileOf('element a 0', 'elemnt b 1', 'property int c'), /^line 3: expected a header line/],
    [fileOf('propety list uchar int a'), /^line 2: expected a header line/],
    [fileOf().replace('end_header\n', ''), /^line 8: .*"end_header", found "1"/],
  ])('is refused where the data would be misread: %#', (file, message) =>
    expect(read(file)).rejects.toThrow(message),
  )
})

describe('a union', () => {
  const UV = 'property list uchar float texcoord'
  const uv = '6 0 0 1 0 0 1'
  const tile = (y, textures, properties, ...faces) =>
    plyHeader(
      'ascii',
      ...textures.map((name) => `comment TextureFile ${name}`),
      'element vertex 3',
      ...XYZ,
      `element face ${faces.length}`,
      CORNERS,
      ...properties,
    ) + lines(...vertices(3, y), ...faces.map((rest) => `3 0 1 2 ${rest}`.trim()))
  async function unite(...files) {
    const clouds = await Promise.all(files.map((file) => read(file)))
    const { text, warnings } = write(
      clouds.reduce((a, b) => unionClouds(a, b)),
      { encoding: 'ascii' },
    )
    const rows = text
      .split('end_header\n')[1]
      .split('\n')
      .slice(3 * files.length, -1)
    return { text, warnings, rows, textures: text.match(/(?<=TextureFile ).*/g) }
  }
  const NUMBERED = [UV, 'property int texnumber']

  test('gives each face its own texture', async () => {
    const { textures, rows, warnings } = await unite(
      tile(0, ['a.jpg', 'b.jpg'], NUMBERED, `${uv} 1`),
      tile(1, ['c.jpg', 'a.jpg'], NUMBERED, `${uv} 0`, `${uv} 1`, `${uv} -1`),
      tile(2, ['c.jpg'], NUMBERED, `${uv} 0`),
    )
    expect([textures, warnings]).toEqual([['a.jpg', 'b.jpg', 'c.jpg'], []])
    expect(rows.map((row) => Number(row.split(' ').at(-1)))).toEqual([1, 2, 0, -1, 2])
  })

  test('numbers the textures where no file did, whatever their encodings', async () => {
    const binary = writeCloud(await read(tile(1, ['b.jpg'], [UV], uv)), { encoding: 'binary' })
    const { text, rows, warnings } = await unite(tile(0, ['a.jpg'], [UV], uv), binary)
    expect([rows, warnings]).toEqual([[`3 0 1 2 ${uv} 0`, `3 3 4 5 ${uv} 1`], []])
    expect(text).toContain(lines(UV, 'property int texnumber'))
    const same = await unite(tile(0, ['a.jpg'], [UV], uv), tile(1, ['a.jpg'], [UV], uv))
    expect([same.textures, same.rows[1]]).toEqual([['a.jpg'], `3 3 4 5 ${uv}`])
  })

  test('gives no texture to the faces that had none', async () => {
    const obj = lines('v 0 9 0', 'v 1 9 0', 'v 1 9 1', 'f 1 2 3')
    const { rows, warnings } = await unite(tile(0, [], [], ''), tile(1, ['b.jpg'], [UV], uv), obj)
    const none = '6 0 0 0 0 0 0 -1'
    expect(rows).toEqual([`3 0 1 2 ${none}`, `3 3 4 5 ${uv} 0`, `3 6 7 8 ${none}`])
    expect(warnings).toEqual(['only some faces have "texcoord": the others get 0'])
  })

  test('warns where textures are mapped by vertex, since few programs then take a second', async () => {
    const { warnings } = await unite(tile(0, ['a.jpg'], [], ''), tile(1, ['b.jpg'], [], ''))
    expect(warnings).toEqual([expect.stringMatching(/differ in their textures/)])
  })

  test("drops the texture coordinates of a later file's welded corner", async () => {
    const head = ['element vertex 4', ...XYZ, 'element face 1', CORNERS, UV]
    const quad =
      plyHeader('ascii', ...head) +
      lines('0 5 0', '1 5 0', '1 5 0', '0 6 0', '4 0 1 2 3 8 0 0 1 1 2 2 3 3')
    expect((await unite(tile(0, [], [UV], uv), quad)).rows[1]).toBe('3 3 4 5 6 0 0 1 1 3 3')
  })

  test('gives each face its own material', async () => {
    const material = ['property uchar material_index', 'element material 2', 'property uchar red']
    const file = (y) => tile(y, [], material, '1') + lines(`1${y}`, `2${y}`)
    const { rows } = await unite(file(0), tile(1, [], [], ''), file(2))
    expect(rows).toEqual(['3 0 1 2 1', '3 3 4 5 -1', '3 6 7 8 3', '10', '20', '12', '22'])
  })

  test('widens the types of face properties, and names what cannot join', async () => {
    const { text, rows, warnings } = await unite(
      `${tile(0, [], ['property uchar a', 'property uchar b', 'element camera 1', 'property float f'], '255 1')}5\n`,
      `${tile(1, [], ['property float a', 'property list uchar int b', 'element camera 1', 'property float g'], '0.5 1 7')}6\n`,
    )
    expect([rows, text]).toEqual([
      ['3 0 1 2 255 1', '3 3 4 5 0.5 0', '5'],
      expect.stringContaining('double a'),
    ])
    expect(warnings.at(-1)).toMatch(
      /second file's element "camera", the second file's face property "b"$/,
    )
  })

  test('takes the elements that only a later file has', async () => {
    const edge = ['element edge 1', 'property int vertex1', 'property int vertex2']
    const later = join(
      plyHeader('binary_big_endian', 'element vertex 3', ...XYZ, ...edge),
      pack('>f', 7, 0, 0, 8, 0, 0, 9, 0, 0),
      pack('>i', 0, 2),
    )
    const { rows, warnings } = await unite(tile(0, [], [], ''), later)
    expect([rows, warnings]).toEqual([['3 0 1 2', '3 5'], []])
  })
})
