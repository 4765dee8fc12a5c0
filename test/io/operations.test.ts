import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import {
  dedupeCloud,
  faceEdges,
  intersectClouds,
  readCloud,
  select,
  subtractClouds,
  unionClouds,
} from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { folder } from '../cli/command.js'
import { geoKeys } from '../cli/systems.js'
import { corpus, corpusPath } from '../support/corpus.js'
import {
  binaryStl,
  facesOf,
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
  write,
  XYZ,
} from './files.js'

const COMBINERS = { intersect: intersectClouds, subtract: subtractClouds, union: unionClouds }

describe('against brute force', () => {
  const coordinate = fc.oneof(
    { arbitrary: fc.constantFrom(0, 0.5, 1, 1.75, -1), weight: 15 },
    fc.constantFrom(Number.NaN, Infinity),
  )
  const point = fc.record({ x: coordinate, y: coordinate, z: coordinate, i: coordinate })
  const points = fc.array(point, { maxLength: 25, size: 'max' })
  const matchings = fc
    .tuple(fc.subarray(['x', 'y', 'z', 'i'], { minLength: 1 }), fc.nat(2))
    .map(([by, mode]) => {
      if (mode === 1 && !by.includes('i')) return { by, tolerance: 0.75 }
      return mode === 2 && by[0] !== 'i' ? { by, voxel: 1.5 } : { by }
    })
  const cloudOf = (list) => ({
    positions: list.flatMap(({ x, y, z }) => [x, y, z]),
    attributes: { i: single(Float32Array.from(list, ({ i }) => i)) },
  })
  const isFinitePoint = ({ x, y, z }) => [x, y, z].every(Number.isFinite)
  const agree = (p, q, names) => names.every((name) => Object.is(p[name], q[name]))

  function matches(p, q, { by, tolerance, voxel }) {
    const axes = by.filter((name) => name !== 'i')
    if (by.includes('i') && !agree(p, q, ['i'])) return false
    const areFinite = axes.every((axis) => Number.isFinite(p[axis] + q[axis]))
    if (areFinite && tolerance) return Math.hypot(...axes.map((a) => p[a] - q[a])) <= tolerance
    if (!areFinite || !voxel) return agree(p, q, axes)
    return axes.every((axis) => Math.floor(p[axis] / voxel) === Math.floor(q[axis] / voxel))
  }

  function distinct(list, { by }) {
    const names = ['x', 'y', 'z', ...by]
    return list.filter((p, i) => list.findIndex((q) => agree(p, q, names)) === i)
  }

  function unite(a, b, options) {
    const unmatched = distinct(b, options).filter((q) => !a.some((p) => matches(p, q, options)))
    return [...distinct(a, options), ...unmatched]
  }

  test('dedupeCloud', () => {
    const rules = fc.constantFrom('first', 'last', 'min:i', 'max:i', 'min:y', 'max:z', 'central')
    const property = fc.property(
      points,
      matchings,
      rules,
      fc.boolean(),
      (list, how, keep, drop) => {
        fc.pre(keep !== 'central' || how.voxel !== undefined)
        const offCentre = (value) => (value - (Math.floor(value / 1.5) + 0.5) * 1.5) ** 2
        const costOf = (p) => {
          if (keep.includes(':')) return keep.startsWith('min') ? p[keep[4]] : -p[keep[4]]
          if (keep !== 'central') return keep === 'last' ? -list.indexOf(p) : 0
          return how.by.reduce((sum, name) => sum + (name === 'i' ? 0 : offCentre(p[name])), 0)
        }
        const byCost = (p, q) =>
          Number.isNaN(costOf(p)) - Number.isNaN(costOf(q)) || costOf(p) - costOf(q) || 0
        const kept = []
        for (const p of list.filter((p) => !drop || isFinitePoint(p)).sort(byCost)) {
          if (!kept.some((q) => matches(p, q, how))) kept.push(p)
        }
        const expected = list.filter((p) => kept.includes(p))
        const result = dedupeCloud(cloudOf(list), { ...how, keep, dropNonFinite: drop })
        expect([...result.index]).toEqual(expected.map((p) => list.indexOf(p)))
        expect([...result.positions]).toEqual(cloudOf(expected).positions)
        expect(result.attributes).toEqual(cloudOf(expected).attributes)
      },
    )
    fc.assert(property, { numRuns: 400 })
  })

  test('the set operations', () => {
    const property = fc.property(points, points, matchings, (a, b, options) => {
      const isInB = (p) => b.some((q) => matches(p, q, options))
      const expected = {
        intersect: distinct(a, options).filter(isInB),
        subtract: distinct(a, options).filter((p) => !isInB(p)),
        union: unite(a, b, options),
      }
      for (const [name, combine] of Object.entries(COMBINERS)) {
        const { index, positions } = combine(cloudOf(a), cloudOf(b), options)
        expect([...index].map((row) => [...a, ...b][row])).toEqual(expected[name])
        expect([...positions]).toEqual(cloudOf(expected[name]).positions)
      }
    })
    fc.assert(property, { numRuns: 200 })
  })

  test("the command's union of many", async () => {
    const csv = (list) => lines('x,y,z,i', ...list.map(({ x, y, z, i }) => [x, y, z, i].join()))
    const few = fc.array(point, { maxLength: 5 })
    const property = fc.asyncProperty(fc.tuple(few, few, few, few), matchings, async (all, how) => {
      const files = folder(Object.fromEntries(all.map((list, i) => [`${i}.csv`, csv(list)])))
      const flags = Object.entries(how).map(([name, value]) => `--${name} ${value}`)
      const line = `union @0.csv @1.csv @2.csv @3.csv -o - ${flags.join(' ')}`
      expect((await files.run(line)).stdout).toBe(csv(all.reduce((a, b) => unite(a, b, how))))
    })
    await fc.assert(property, { numRuns: 80 })
  })
})

describe('a result is written as the command writes it', () => {
  const square = ['0 0 0 1', '1 0 0 2', '1.01 0 0 3', '0 1 0 4', '0 0 0 5']
  const ply = (y) =>
    plyHeader(
      'ascii',
      `comment ${y}`,
      'element vertex 6',
      ...XYZ,
      'property float i',
      'element face 2',
      'property list uchar int vertex_indices',
      'property list uchar float texcoord',
      'element edge 1',
      'property int vertex1',
      'property int vertex2',
    ) + lines(...square, `0 ${y} 0 0.1`, '4 0 1 2 3 8 0 0 1 1 2 2 3 3', '3 4 5 1 0', '4 5')
  const obj = (y) =>
    lines('# mesh', 'v 0 0 0', 'v 1.0 0 0', 'v 1.01 0 0', `v 0 ${y} 0`, 'v 0 0 0', 'vt 0 1') +
    lines('g one', 'f 1/1 2/1 3/1 4/1', 'f 5 2 4', 'l 5 4')
  const colored = (x, red) => [x, 0, 0, join(new Uint8Array(8), pack('H', red, 8, 9))]
  const FILES = {
    'a.ply': ply(-1),
    'b.ply': ply(-2),
    'a.obj': obj(1),
    'b.obj': obj(2),
    'a.stl': binaryStl(TETRAHEDRON),
    'a.csv': lines('x;y;z;i;2024;code', '0,0;0;0;1;2;oak', '0;0;0;3;4;elm', '7;0;0;5;6;ash'),
    'a.pcd': lines('FIELDS x y z i', 'POINTS 3', 'DATA ascii', '0.1 0 0 0.1', '0 0 0 2', '0 0 0 3'),
    'a.las': lasFile([colored(0, 7), colored(0, 9), colored(100, 200)], {
      format: 2,
      offset: [0, 0, 0],
    }),
    'b.las': lasFile([colored(0, 999), colored(3, 1)], { format: 2, offset: [1, 0, 0] }),
    'c.las': lasFile([[5, 0, 0]], { minor: 4, format: 6, offset: [0, 0, 0] }),
  }
  const names = Object.keys(FILES)

  async function expectSame(files, line, operate, inputs, format) {
    const chunks = []
    const stdout = { write: (chunk, done) => done(void chunks.push(chunk)) }
    const { code, stderr } = await files.run(
      `${line} -o - --output-format ${format}`,
      {},
      { stdout },
    )
    const warnings = []
    const clouds = await Promise.all(inputs.map((name) => read(FILES[name])))
    const result = operate(...clouds, (warning) => warnings.push(warning))
    if (code !== 0) return expect(() => write(result, { format }), stderr).toThrow()
    const written = write(result, { format })
    expect(written.text, `${line} to ${format}`).toBe(Buffer.concat(chunks).toString())
    expect(Buffer.concat(chunks).equals(written.bytes)).toBe(true)
    // The command's messages name flags where the library's name options.
    const start = (warning) => warning.slice(0, 24)
    const heard = [...stderr.matchAll(/^pointset: warning: .*?: (.*)/gm)].map(([, text]) => text)
    // LAS records are joined by their writer, which then tells of the fields that one file lacks.
    const joinsRecords = format === 'las' && inputs.every((name) => name.endsWith('las'))
    const ofValues = warnings.filter((text) => !joinsRecords || !text.startsWith('only one file'))
    const given = [...clouds.flatMap((cloud) => cloud.warnings), ...ofValues, ...written.warnings]
    expect(given.map(start).sort(), `${line} to ${format}`).toEqual(heard.map(start).sort())
  }

  test.each(names)('dedupe %s', async (name) => {
    const files = folder(FILES)
    const options = { tolerance: 0.1, keep: 'last', dropRepeatedFaces: true }
    const line = `dedupe @${name} --tolerance 0.1 --keep last --drop-repeated-faces`
    for (const format of ['ply', 'obj', 'stl', 'pcd', 'csv', 'las']) {
      const operate = (cloud, onWarning) => dedupeCloud(cloud, { ...options, onWarning })
      await expectSame(files, line, operate, [name], format)
    }
  })

  test.each(names)('%s with each other file', async (a) => {
    const files = folder(FILES)
    for (const b of names) {
      for (const [name, combine] of Object.entries(COMBINERS)) {
        const operate = (first, second, onWarning) =>
          combine(first, second, { tolerance: 0.1, onWarning })
        for (const format of new Set([a.slice(2), ...(name === 'union' ? ['ply', 'csv'] : [])])) {
          await expectSame(files, `${name} @${a} @${b} --tolerance 0.1`, operate, [a, b], format)
        }
      }
    }
  })

  test.each(['ply', 'obj'])('also after several steps, in %s', async (format) => {
    const files = folder(FILES)
    const [a, b] = [await read(FILES[`a.${format}`]), await read(FILES[`b.${format}`])]
    await files.report(`union @a.${format} @b.${format} -o @c.${format}`)
    await files.report(`dedupe @c.${format} --tolerance 0.1 -o @d.${format}`)
    const result = dedupeCloud(unionClouds(dedupeCloud(a), b), { tolerance: 0.1 })
    expect(write(result).text).toBe(files.text(`d.${format}`))
    expect(write(select(result, [...result.index.keys()])).text).toBe(files.text(`d.${format}`))
  })
})

describe('a result is a cloud like any other', () => {
  const TABLE = 'x,y,z,i,code\n1.0,0,0,1,oak\n1,0,0,2,elm\n2.0,0,0,3,ash\n'

  test('changes to an operand or to the result are written', async () => {
    const cloud = await read(TABLE)
    cloud.positions[3] = 5
    const result = dedupeCloud(cloud)
    cloud.positions.fill(9)
    result.attributes.i.array[2] = 4
    result.index.fill(0)
    expect(write(result).text).toBe('x,y,z,i,code\n1.0,0,0,1,oak\n5,0,0,2,elm\n2.0,0,0,4,ash\n')
  })

  test('and so are changed faces', async () => {
    const result = dedupeCloud(await read(lines('v 0 0 0', 'v 1 0 0', 'v 0 1 0', 'f 1 2 3')))
    result.faces.indices.reverse()
    expect(write(result).text).toContain('f 3 2 1')
    expect(write(unionClouds(result, await read('v 5 5 5\nv 6 6 6\n'))).text).toContain('f 3 2 1')
  })

  test("a table's text can be matched, after its rows have moved", async () => {
    const a = select(await read('x,y,code\n0,0,oak\n0,0,elm\n0,0,oak\n'), [1, 2, 0])
    const by = ['x', 'y', 'code']
    const both = unionClouds(a, await read('x,y,code\n0,0,birch\n0,0,elm\n'), { by })
    expect([...both.index]).toEqual([0, 1, 3])
    const rest = subtractClouds(both, await read('x,y,code\n0,0,oak\n'), { by })
    expect(write(rest).text).toBe('x,y,code\n0,0,elm\n0,0,birch\n')
  })

  test('a cloud built by hand joins a file, which keeps its text', async () => {
    const mine = { positions: Float64Array.of(7, 0, 0), attributes: { i: single(Int8Array.of(8)) } }
    const result = unionClouds(await read(TABLE), mine)
    mine.positions.fill(9)
    expect(write(result).text).toBe('x,y,z,i,code\n1,0,0,1,oak\n2,0,0,3,ash\n7,0,0,8,\n')
    expect(valuesOf(unionClouds(mine, { positions: [1, 2, 3] }))).toEqual({ i: [8, 0] })
  })

  test('the second copy of a selected point may be the one that stays', async () => {
    const cloud = await read(lines('v 0 0 0', 'v 0 0 0', 'v 1 0 0', 'l 1 3'))
    expect(write(select(select(dedupeCloud(cloud), [0, 0, 1]), [1, 2])).text).toContain('l 1 2')
  })
})

describe('attributes of any type', () => {
  const withIds = (array, itemSize = 1) => ({
    positions: new Float32Array((3 * array.length) / itemSize),
    attributes: { id: { array, itemSize } },
  })
  const big = 2n ** 60n

  test('64-bit integers are matched and ranked exactly', () => {
    const cloud = withIds(BigUint64Array.of(big, big + 2n, big + 1n, big + 2n))
    expect([...dedupeCloud(cloud, { by: ['id'] }).index]).toEqual([0, 1, 2])
    expect([...dedupeCloud(cloud, { keep: 'max:id' }).index]).toEqual([1])
    const doubles = withIds(Float64Array.of(2 ** 60))
    expect([...subtractClouds(cloud, doubles, { by: ['id'] }).index]).toEqual([1, 2])
    const spread = withIds(BigUint64Array.of(0n, big, big + 1n))
    expect(() => dedupeCloud(spread, { keep: 'max:id' })).toThrow(/too far apart/)
  })

  test.each([
    [Int16Array.of(-9999, 12, 40, -9999), -9999],
    [Int16Array.of(9999, 12, 40, 9999), 9999],
    [BigUint64Array.of(0n, big + 1n, big + 2n, 0n), 0n],
  ])('a no-data value ranks last in %o', (array, noData) => {
    const cloud = { ...withIds(array), attributes: { id: { array, itemSize: 1, noData } } }
    const kept = ['min:id', 'max:id'].map((keep) => [...dedupeCloud(cloud, { keep }).index])
    expect(kept).toEqual([[1], [2]])
  })

  test('every item must match, and ranking needs a single one', () => {
    const pairs = withIds(Uint8Array.of(1, 2, 1, 3, 1, 2), 2)
    expect([...dedupeCloud(pairs, { by: ['x', 'id'] }).index]).toEqual([0, 1])
    expect(() => dedupeCloud(pairs, { keep: 'min:id' })).toThrow(/one value for a point/)
    expect(() => unionClouds(pairs, withIds(Uint8Array.of(1)), { by: ['id'] })).toThrow(/2 and 1/)
  })
})

test.each([
  [{ keep: 1 }, TypeError, /^keep: expected first/],
  [{ keep: 'centroid', voxel: 1 }, RangeError, /^keep: expected first/],
  [{ keep: 'central' }, TypeError, /needs the `voxel` option/],
  [{ keep: 'max:q' }, RangeError, /^keep: expected one of "x", "y", "z", "i", got "q"/],
  [{ by: 'x,y' }, TypeError, /^by: expected an array/],
  [{ by: [] }, RangeError, /^by: expected the names/],
  [{ by: ['i'], tolerance: 1 }, TypeError, /^by: expected only x, y and z/],
  [{ tolerance: 1, voxel: 1 }, TypeError, /both/],
  [{ tolerance: -1 }, RangeError, /^tolerance/],
  [{ dropNonFinite: 1 }, TypeError, /^dropNonFinite/],
  [{ dropRepeatedFaces: 'yes' }, TypeError, /^dropRepeatedFaces/],
  [{ onWarning: true }, TypeError, /^onWarning/],
  [{ stride: 6 }, TypeError, /^options/],
])('dedupeCloud refuses %j', (options, type, message) => {
  const cloud = { positions: [1, 2, 3], attributes: { i: single(Uint8Array.of(1)) } }
  expect(() => dedupeCloud(cloud, options)).toThrow(type)
  expect(() => dedupeCloud(cloud, options)).toThrow(message)
})

test('the set operations name a bad operand, and take no `keep`', () => {
  const cloud = { positions: [1, 2, 3] }
  expect(() => unionClouds(cloud, { positions: [1] })).toThrow(/^b.positions.length/)
  expect(() => subtractClouds(cloud, cloud, { keep: 'last' })).toThrow(/^options/)
})

test.each([
  [0.25, 0],
  [0.625, 1],
  [1.875, 1],
])("in a union, b's vertex at %d joins a's nearest, and none of its own", (x, joined) => {
  const a = { positions: [0, 0, 0, 1, 0, 0] }
  const b = meshOf([x, 0, 0, 2.125, 0, 0, 0, 9, 0], [[0, 1, 2]])
  expect(facesOf(unionClouds(a, b, { tolerance: 1 }))).toEqual([[joined, 2, 3]])
})

test('the warnings about coordinate systems follow a cloud through operations', async () => {
  const located = (...system) => read(lasFile([[1, 2, 3]], { vlrs: [geoKeys(...system)] }))
  const a = unionClouds({ positions: [0, 0, 0] }, await located(4326, true))
  const warnings = []
  subtractClouds(a, await located(25833), { voxel: 1, onWarning: (text) => warnings.push(text) })
  expect(warnings).toEqual([
    expect.stringMatching(/a is in .*4326.*, and b in .*25833/),
    expect.stringMatching(/^x and y are degrees in a,/),
  ])
})

test('a cloud tells that it is in degrees, and the warning names its file', async () => {
  const inSystem = (...system) => lasFile([[1, 2, 3]], { vlrs: [geoKeys(...system)] })
  const cloud = await readCloud(inSystem(4326, true), { name: 'field.las' })
  const warnings = []
  const kept = dedupeCloud(cloud, { voxel: 1, onWarning: (text) => warnings.push(text) })
  expect(warnings).toEqual([expect.stringMatching(/^x and y are degrees in field.las,/)])
  expect([cloud.inDegrees, kept.inDegrees]).toEqual([true, true])
  expect(await readCloud(inSystem(25833))).not.toHaveProperty('inDegrees')
})

test('a triangle soup keeps its faces', async () => {
  const welded = dedupeCloud(await read(binaryStl(TETRAHEDRON)))
  expect([welded.count, facesOf(welded).length]).toEqual([4, 4])
})

test('faceEdges counts the uses of each side, between the first of equal vertices', () => {
  const positions = [0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]
  const polygons = [
    [1, 2, 3, 4],
    [0, 1, 2],
  ]
  const { edges, counts } = faceEdges(meshOf(positions, polygons))
  const listed = [...counts].map((uses, i) => `${edges[2 * i]}-${edges[2 * i + 1]}: ${uses}`)
  expect(listed.sort()).toEqual(['0-2: 3', '0-4: 1', '2-3: 1', '3-4: 1'])
  expect(faceEdges({ positions }).counts).toHaveLength(0)
})

test.skipIf(!corpus)(
  'an ASCII PLY of floats matches an STL where the float32 values are equal',
  async () => {
    const [ply, stl] = await Promise.all(
      ['ascii-normals.ply', 'binary.stl'].map((name) =>
        read(readFileSync(corpusPath(`trimesh-featuretype-${name}`))),
      ),
    )
    const singles = Float32Array.from([...ply.positions, ...stl.positions])
    const distinct = new Set()
    for (let at = 0; at < singles.length; at += 3) distinct.add(singles.subarray(at, at + 3).join())
    // Read as float64, 144 of the PLY's vertices would miss their own float32 values, leaving 3,682.
    expect([unionClouds(ply, stl).count, distinct.size]).toEqual([3538, 3538])
    // The PLY was written from the STL with six decimals, so only a tolerance joins the rest.
    expect(unionClouds(ply, stl, { tolerance: 1.1e-6 }).count).toBe(1722)
  },
)
