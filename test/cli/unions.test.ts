import { unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import {
  binaryStl,
  extraBytes,
  facet,
  join,
  lasFile,
  lines,
  pack,
  plyHeader,
  read,
  TETRAHEDRON,
  textOf,
  valuesOf,
  vlr,
  write,
  XYZ,
} from '../io/files.js'
import { folder } from './command.js'

async function union(extension, a, b) {
  const files = folder({ [`a.${extension}`]: a, [`b.${extension}`]: b })
  await files.report(`union @a.${extension} @b.${extension} -o @c.${extension}`)
  return files.bytes(`c.${extension}`)
}

test('a union of different layouts goes by name', async () => {
  const ply = join(
    plyHeader('binary_little_endian', 'element vertex 1', ...XYZ, 'property uchar i'),
    pack('fffB', 1, 2, 3, 4),
  )
  const files = folder({
    'a.ply': ply,
    'b.csv': 'j,z,y,x,i\n9,0,5400000.01,5,0.5\n',
    'c.csv': 'x,y,z,i,j\n1,2,3,4,5\n',
  })
  const { stderr } = await files.run('union @a.ply @b.csv -o @d.ply')
  expect(stderr).toMatch(/only one file has "j"/)
  const cloud = await read(files.bytes('d.ply'))
  expect([[...cloud.positions], valuesOf(cloud)]).toEqual([
    [1, 2, 3, 5, 5400000.01, 0],
    { i: [4, 0.5], j: [0, 9] },
  ])
  await files.report('union @c.csv @b.csv -o @d.csv')
  expect(files.text('d.csv')).toBe('x,y,z,i,j\n1,2,3,4,5\n5,5400000.01,0,0.5,9\n')
})

test('a union of meshes keeps the faces of both, with their own normals', async () => {
  const mesh = (x, y, normal) =>
    lines('v 0 0 0', `v ${x} 0 0`, `v 0 ${y} 0`, `vn ${normal}`, 'f 1//1 2//1 3//1')
  const files = folder({ 'a.obj': mesh(1, 1, '0 0 1'), 'b.obj': mesh(1.01, -1, '0 0 -1') })
  await files.report('union @a.obj @b.obj --tolerance 0.1 -o @c.obj')
  expect(files.text('c.obj')).toBe(
    mesh(1, 1, '0 0 1') + lines('v 0 -1 0', 'vn 0 0 -1', 'f 1//2 2//2 4//2'),
  )
})

test('PLY files of one layout keep the comments and the other elements of both', async () => {
  const header = (count) => [
    `element vertex ${2 * count}`,
    ...XYZ,
    `element edge ${count}`,
    'property int vertex1',
    'property int vertex2',
  ]
  const file = (note, x) =>
    `${plyHeader('ascii', 'comment both', `comment ${note}`, ...header(1))}0 0 0\n${x} 0 0\n0 1`
  expect(textOf(await union('ply', file('a', 1), file('b', 2)))).toBe(
    plyHeader('ascii', 'comment both', 'comment a', ...header(2), 'comment b').replace(
      'vertex 4',
      'vertex 3',
    ) + lines('0 0 0', '1 0 0', '2 0 0', '0 1', '0 2'),
  )
})

test.each([
  ['x y z', '4 5 6'],
  ['z y x', '6 5 4'],
])('PCD rows of %s follow a last row that has no line end', async (fields, row) => {
  const file = (names, text) => `FIELDS ${names}\nPOINTS 1\nDATA ascii\n${text}`
  const cloud = await read(await union('pcd', file('x y z', '1 2 3'), file(fields, row)))
  expect([...cloud.positions]).toEqual([1, 2, 3, 4, 5, 6])
})

test('so do rows of a table, where that row fills a chunk of the output', async () => {
  const rows = Array.from({ length: 4096 }, (_, i) => `${i} 0 0 ${'a'.repeat(256)}`)
  const text = textOf(await union('xyz', rows.join('\n'), '-1 0 0 b'))
  expect(text.slice(-12)).toBe('aaa\n-1 0 0 b')
})

test('binary and text STL become one of the two', async () => {
  const [a, b] = TETRAHEDRON
  const cloud = await read(await union('stl', binaryStl([a]), `solid\n${facet(b)}endsolid\n`))
  expect(cloud.positions).toEqual(Float32Array.of(...a, ...b))
})

test('normals stay with their points when only one OBJ cloud has them', async () => {
  const cloud = await read(await union('obj', 'v 1 0 0\n', 'v 2 0 0\nvn 0 0 1\n'))
  expect(valuesOf(cloud).nz).toEqual([0, 1])
})

test('tables with different decimal marks get one', async () => {
  const cloud = await read(await union('csv', '1.5;2;3\n', '4,5;5;6\n'))
  expect([...cloud.positions]).toEqual([1.5, 2, 3, 4.5, 5, 6])
})

test('colours of different depths get one range', async () => {
  const file = (type, row) =>
    plyHeader(
      'ascii',
      'element vertex 1',
      ...XYZ,
      ...['red', 'green', 'blue'].map((name) => `property ${type} ${name}`),
    ) + row
  const cloud = await read(
    await union('ply', file('uchar', '1 0 0 255 0 0'), file('ushort', '2 0 0 255 0 0')),
  )
  expect(valuesOf(cloud).red).toEqual([65535, 255])
})

describe('a union of LAS files', () => {
  const unite = async (points, settings) => {
    const files = folder({ 'a.las': lasFile([[1, 0, 0]]), 'b.las': lasFile(points, settings) })
    const result = await files.run('union @a.las @b.las -o @c.las')
    return {
      ...result,
      cloud: result.code === 0 && (await read(files.bytes('c.las'))),
      names: files.names(),
    }
  }

  test('finds the scale that holds both, and the point format with more fields', async () => {
    const color = join(new Uint8Array(8), pack('H', 7, 8, 9))
    const { cloud } = await unite([[25, 0, 0, color]], {
      format: 2,
      scale: 0.001,
      offset: [501000, 5400000, 0],
    })
    expect([cloud.positions[0], cloud.positions[3]]).toEqual([500000.01, 501000.025])
    expect(valuesOf(cloud).green).toEqual([0, 8])
  })

  test('is refused where no scale does', async () => {
    const { code, stderr, names } = await unite([[1, 0, 0]], { offset: [500000.003, 5400000, 0] })
    expect([code, names]).toEqual([1, ['a.las', 'b.las']])
    expect(stderr.split('\n')).toEqual([
      expect.stringMatching(/^pointset: warning: .* 1 point missed .* --tolerance 0.0031$/),
      expect.stringMatching(/^pointset: c.las: no one LAS scale .* would move.* --scale$/),
      '',
    ])
  })

  test('tells apart extra bytes of one size', async () => {
    const file = (x, name) =>
      lasFile([[x, 0, 0, pack('IIB', 0, 0, 7)]], {
        size: 21,
        vlrs: [vlr('LASF_Spec', 4, extraBytes(1, name))],
      })
    const cloud = await read(await union('las', file(1, 'a'), file(2, 'b')))
    expect(valuesOf(cloud)).toMatchObject({ a: [7, 0], b: [0, 7] })
  })
})

describe.each(['vt', 'vn'])('OBJ meshes whose v lines are written anew keep their %s', (list) => {
  const face = (...corners) =>
    `f ${corners.map((corner) => corner.join(list === 'vt' ? '/' : '//')).join(' ')}`
  const entries = (...values) => values.map((value) => `${list} ${value} 0 0`)
  const seam = (color) =>
    lines(
      ...['0 0', '1 0', '0 1', '1 1'].map((xy) => `v ${xy} 0 ${color}`),
      ...entries(0.1, 0.2, 0.3),
      face([1, 1], [2, 2], [3, 3]),
      face([2, 1], [4, 2], [3, 3]),
    )
  const plain = (before, entriesBefore) =>
    lines(
      ...['5 0', '6 0', '5 1'].map((xy) => `v ${xy} 0 0.5 0 0`),
      ...entries(0.4, 0.5, 0.6),
      face(...[1, 2, 3].map((n) => [before + n, entriesBefore + n])),
    )
  const unite = async () => unionClouds(await read(seam('1 0 0')), await read(plain(0, 0)))

  test('where colours get one range', async () => {
    const files = folder({ 'a.obj': seam('255 0 0'), 'b.obj': plain(0, 0) })
    const { stderr } = await files.run('union @a.obj @b.obj -o @c.obj')
    expect([files.text('c.obj'), stderr]).toEqual([seam('1 0 0') + plain(4, 3), ''])
  })

  test('where the user has moved a vertex', async () => {
    const cloud = await unite()
    cloud.positions[0] = 9
    const text = seam('1 0 0').replace('v 0', 'v 9') + plain(4, 3)
    expect(write(cloud)).toMatchObject({ text, warnings: [] })
  })

  test('unless the user has changed those too', async () => {
    const cloud = await unite()
    cloud.attributes[list === 'vt' ? 's' : 'nx'].array[4] = 0.75
    const { text, warnings } = write(cloud)
    expect(text).toContain(`${list} 0.75 0`)
    expect(warnings).toEqual([`left out of the OBJ file: some ${list} lines`])
  })
})
