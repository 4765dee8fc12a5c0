import { select } from 'pointset/io'
import { expect, test } from 'vitest'
import {
  binaryStl,
  facesOf,
  facet,
  join,
  meshOf,
  pack,
  read,
  reread,
  TETRAHEDRON,
  write,
} from './files.js'

const [A, B] = TETRAHEDRON

test('a binary file may start with "solid", and keeps its title, normals and spare bytes', async () => {
  const file = binaryStl(TETRAHEDRON)
  const cloud = await read(file)
  expect([cloud.format, cloud.positions]).toEqual(['stl', Float32Array.from(TETRAHEDRON.flat())])
  expect(write(select(cloud, [0, 1, 2, 3, 4, 5, 6])).bytes).toEqual(binaryStl([A, B]))
  await expect(read(file.subarray(0, -1), { format: 'stl' })).rejects.toThrow(
    /^byte 283: .* 4 records/,
  )
})

test('a triangle that has moved gets a new normal, and keeps its spare bytes', async () => {
  const cloud = await read(binaryStl([A]))
  cloud.positions[4] = 2
  expect(write(cloud).bytes.subarray(84)).toEqual(
    join(pack('f', 0, 0, -1, 0, 0, 0, 0, 2, 0, 1, 0, 0), pack('H', 1)),
  )
})

test('text keeps its solids and the spelling of its facets', async () => {
  const solids = (first) =>
    `solid a\n${first}endsolid a\nSOLID b\n${facet(B).toUpperCase()}ENDSOLID`
  const cloud = await read(solids(facet(A)))
  expect([...cloud.positions]).toEqual([...A, ...B])
  expect(write(select(cloud, [3, 4, 5])).text).toBe(solids(''))
})

test('survey coordinates are refused, unless text is asked for', async () => {
  const mesh = meshOf(
    [500000, 5400000.01, 0, 500000, 5400000.11, 0, 500001, 5400000.21, 0],
    [[0, 1, 2]],
  )
  expect(() => write(mesh, { format: 'stl' })).toThrow(
    /float32.* up to 0.21 and merge 1.*`encoding`/,
  )
  expect((await reread(mesh, { format: 'stl', encoding: 'ascii' })).positions).toEqual(
    mesh.positions,
  )
  mesh.positions[2] = 1
  expect(() => write(mesh, { format: 'stl' })).toThrow(/up to 0.21:/)
})

test('ordinary decimals are written as text, so that they do not move either', async () => {
  const mesh = meshOf([0.1, 0, 0, 1, 0, 0, 0, 1, 0], [[0, 1, 2]])
  const { bytes, warnings } = write(mesh, { format: 'stl' })
  expect((await read(bytes)).positions).toEqual(mesh.positions)
  expect(warnings).toEqual([expect.stringMatching(/^wrote STL as text/)])
  expect(() => write(mesh, { format: 'stl', encoding: 'binary' })).toThrow(/float32/)
})

test.each([0, 1, 2, 3, 4, 5])(
  'a concave polygon is cut inside itself, from corner %i',
  async (first) => {
    const ell = [0, 0, 0, 2, 0, 0, 2, 1, 0, 1, 1, 0, 1, 2, 0, 0, 2, 0]
    const polygon = [0, 1, 2, 3, 4, 5].map((corner) => (corner + first) % 6)
    const cloud = await reread(meshOf(ell, [polygon]), { format: 'stl' })
    const areas = facesOf(cloud).map(([a]) => {
      const [ax, ay, , bx, by, , cx, cy] = cloud.positions.subarray(3 * a)
      return Math.abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2
    })
    expect([areas.length, areas.reduce((sum, area) => sum + area)]).toEqual([4, 3])
  },
)

test('points without faces are refused, or named', () => {
  expect(() => write({ positions: A }, { format: 'stl' })).toThrow(/no faces/)
  expect(write(meshOf([...A, 5, 5, 5], [[0, 1, 2]]), { format: 'stl' }).warnings).toEqual([
    'left out of the STL file: 1 unused vertex',
  ])
})

test.each([
  [`solid\n${facet(A)}`, /^line 9: expected "facet" or "endsolid", found the end of the file/],
  [`solid\n${facet(A).replace('endloop', 'vertex 1 1 1')}endsolid`, /^line 7: expected "endloop"/],
])('malformed file %# is refused', (file, message) => expect(read(file)).rejects.toThrow(message))

test('a binary file is known by its size, even if its title is "solid" in UTF-16', async () => {
  const { positions } = await read(binaryStl([A], 's\0o\0l\0i\0d\0'))
  expect([...positions]).toEqual(A)
})
