import fc from 'fast-check'
import { dedupeIndices } from 'pointset'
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

test.each([0, 1, 2 ** 32 - 1])(
  'triangles past the count %i are read, with a warning',
  async (count) => {
    const file = binaryStl([A, B])
    file.set(pack('I', count), 80)
    const cloud = await read(file, count === 1 ? { format: 'stl' } : {})
    expect([[...cloud.positions], cloud.warnings]).toEqual([
      [...A, ...B],
      [expect.stringMatching(/but the file holds 2/)],
    ])
    expect(write(cloud).bytes).toEqual(binaryStl([A, B]))
  },
)

test('padding makes no triangles, and a cut file is refused', async () => {
  const padded = await read(join(binaryStl([A]), new Uint8Array(50)), { format: 'stl' })
  expect([padded.count, padded.warnings]).toEqual([3, []])
  const unset = join(binaryStl([]), binaryStl([A]).subarray(84), '\r\n')
  expect((await read(unset, { format: 'stl' })).count).toBe(3)
  await expect(read(binaryStl([A, B]).subarray(0, -50), { format: 'stl' })).rejects.toThrow(
    /promises 2/,
  )
})

test.each([
  ['endloop', 'end loop'],
  ['endfacet', 'End\tFacet'],
  ['endsolid part', 'end solid part'],
  ['endsolid part', 'endsolidpart'],
  ['solid part', 'solidpart'],
  ['outer loop', 'outerloop'],
  ['facet normal', 'facetnormal'],
])('%j may be spelled %j', async (usual, odd) => {
  const file = `solid part\n${facet(A)}endsolid part\n`.replace(usual, odd)
  const cloud = await read(file.repeat(2))
  expect([[...cloud.positions], cloud.warnings]).toEqual([[...A, ...A], []])
})

test('a polygon of any size and tilt is cut into triangles of its area, facing its way', () => {
  /** A comb of teeth with these heights. Many of its corners lie on straight sides. */
  const comb = (heights) =>
    [
      ...heights.map((_, x) => [x, 0]),
      [heights.length, 0],
      ...heights
        .flatMap((y, x) => [
          [x, y],
          [x + 1, y],
        ])
        .reverse(),
    ].filter(([x, y], i, all) => x !== all[i - 1]?.[0] || y !== all[i - 1][1])
  const heights = fc.array(fc.integer({ min: 1, max: 4 }), {
    minLength: 1,
    maxLength: 200,
    size: 'max',
  })
  return fc.assert(
    fc.asyncProperty(
      heights,
      fc.nat(2),
      fc.boolean(),
      fc.nat(),
      async (teeth, up, isReversed, first) => {
        const ring = comb(teeth)
        const turned = (point) => point.map((_, axis) => point[(axis + up) % 3])
        const positions = ring.flatMap(([x, y]) => turned([x, y, x / 2]))
        const polygon = ring.map((_, i) => (i + first) % ring.length)
        const cloud = await reread(meshOf(positions, [isReversed ? polygon.reverse() : polygon]), {
          format: 'stl',
        })
        const [u, v] = [(3 - up) % 3, (4 - up) % 3]
        const areas = facesOf(cloud).map(([a]) => {
          const side = (corner, axis) =>
            cloud.positions[3 * (a + corner) + axis] - cloud.positions[3 * a + axis]
          return ((side(1, u) * side(2, v) - side(1, v) * side(2, u)) / 2) * (isReversed ? -1 : 1)
        })
        expect(Math.min(...areas)).toBeGreaterThanOrEqual(0)
        expect(areas.reduce((a, b) => a + b)).toBe(teeth.reduce((a, b) => a + b))
        expect(dedupeIndices(cloud.positions).index).toHaveLength(ring.length)
      },
    ),
    { numRuns: 30 },
  )
})

test('a convex face is a fan from its first corner, and one with no area keeps its corners', async () => {
  const bent = [0, 0, 0, 1, 0, 0.25, 1, 1, 0, 0, 1, 0.25]
  const line = [0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0]
  for (const positions of [bent, line]) {
    const cloud = await reread(meshOf(positions, [[0, 1, 2, 3]]), { format: 'stl' })
    expect([...cloud.positions]).toEqual(
      [0, 1, 2, 0, 2, 3].flatMap((c) => positions.slice(3 * c, 3 * c + 3)),
    )
  }
})

test('a polygon that repeats some corners loses none', async () => {
  const xs = [1, 1, 0, -2, -2, -2, -2, -2, 0, 2]
  const ys = [0, 1, 2, 2, 2, 0, -2, -2, -1, -2]
  const positions = xs.flatMap((x, i) => [x, ys[i], 0])
  const cloud = await reread(meshOf(positions, [[...xs.keys()]]), { format: 'stl' })
  const areas = facesOf(cloud).map(([a]) => {
    const [ax, ay, , bx, by, , cx, cy] = cloud.positions.subarray(3 * a)
    return Math.abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2
  })
  expect([dedupeIndices(cloud.positions).index.length, areas.reduce((a, b) => a + b)]).toEqual([
    8, 10.5,
  ])
})
