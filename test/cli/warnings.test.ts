import fc from 'fast-check'
import { intersectClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { join, lasFile, lines, pack, plyHeader, read, XYZ } from '../io/files.js'
import { random } from '../support/random.js'
import { folder } from './command.js'
import { geoKeys } from './systems.js'

const asText = (points, spell = String) => lines(...points.map((p) => p.map(spell).join(' ')))
const fixed = (decimals) => (value) => value.toFixed(decimals)
const asFloat32 = (points) =>
  join(
    plyHeader('binary_little_endian', `element vertex ${points.length}`, ...XYZ),
    Float32Array.from(points.flat()).buffer,
  )
const asLas = (points, scale, offset) =>
  lasFile(
    points.map((point) => point.map((value, axis) => Math.round((value - offset[axis]) / scale))),
    { scale, offset },
  )

function scatter(count, size, seed = 1) {
  const next = random(seed * 7919)
  return Array.from({ length: count }, () => [size * next(), size * next(), size * next()])
}

describe('text beside a float32 file', () => {
  test('one float32 cloud matches in full, however it is spelt', async () => {
    const shortest = (value) =>
      [1, 2, 3, 4, 5, 6, 7, 8, 9]
        .map((digits) => value.toPrecision(digits))
        .find((text) => Math.fround(Number(text)) === value)
    const spellings = [shortest, (v) => v.toPrecision(9), (v) => v.toExponential(11), String]
    const coordinate = fc.float({ noNaN: true, noDefaultInfinity: true })
    const cloud = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1 })
    const property = fc.asyncProperty(
      cloud,
      fc.constantFrom(...spellings),
      fc.constantFrom('', plyHeader('ascii', 'element vertex N', ...XYZ)),
      fc.constantFrom({}, { voxel: 0.1 }, { tolerance: 1e-30 }),
      async (points, spell, header, matching) => {
        const text = await read(header.replace('N', points.length) + asText(points, spell))
        const bytes = await read(asFloat32(points))
        const distinct = new Set(points.map(String)).size
        const onWarning = (warning) => expect.unreachable(warning)
        expect(intersectClouds(bytes, text, { ...matching, onWarning }).count).toBe(distinct)
        expect(intersectClouds(text, bytes, { ...matching, onWarning }).count).toBe(distinct)
      },
    )
    await fc.assert(property, { numRuns: 150 })
  })

  test('is written as it was read, and is float64 to any other file', async () => {
    const files = folder({
      'a.xyz': '0.1 0.2 0.3\n',
      'b.ply': asFloat32([[0.1, 0.2, 0.3]]),
      'c.xyz': '0.100000001 0.2 0.3\n',
      'd.xyz': '0.1 0.2 0.3\n5400000.01 0 0\n',
      'e.ply': join(
        plyHeader('binary_little_endian', 'element vertex 1', ...XYZ).replaceAll('float', 'double'),
        pack('d', 0.1, 0.2, 0.3),
      ),
    })
    const kept = async (line) => (await files.report(line)).kept
    expect(await kept('intersect @a.xyz @b.ply -o @out.csv')).toBe(1)
    expect(files.text('out.csv')).toBe('x,y,z\n0.1,0.2,0.3\n')
    expect(await kept('dedupe @a.xyz @b.ply @c.xyz')).toBe(1)
    expect(await kept('intersect @a.xyz @c.xyz')).toBe(0)
    expect(await kept('intersect @d.xyz @b.ply')).toBe(0)
    expect(await kept('intersect @e.ply @b.ply')).toBe(0)
    expect(await kept('dedupe @a.xyz @d.xyz @b.ply')).toBe(3)
  })
})

describe('near misses', () => {
  const WARNING = /^pointset: warning: .*: (about )?(\d+) points? missed .*--tolerance (\S+)\n$/
  const points = scatter(300, 100)
  const far = points.map(([x, y, z]) => [x + 412000, y + 5400000, z])
  const origin = [412000, 5400000, 0]
  const onGrid = far.map((point) => point.map((value) => Number(value.toFixed(2))))

  test.each([
    ['fewer decimals', asText(points, fixed(6)), asText(points, fixed(3))],
    ['fewer digits', asText(points), asText(points, (value) => value.toPrecision(5))],
    ['float32, and text that is too short for it', asFloat32(points), asText(points, fixed(4))],
    ['float32, and float64', asFloat32(points), asText(points)],
    ['two sums', asText(points), asText(points, (value) => value * (1 + Number.EPSILON))],
    ['LAS, and text', asLas(far, 0.001, origin), asText(far, fixed(1))],
    ['two scales', asLas(far, 0.001, origin), asLas(far, 0.01, origin)],
    [
      'an offset off the grid',
      asLas(far, 0.01, origin),
      asLas(far, 0.01, [412000.003, 5400000, 0]),
    ],
    [
      'an export that is off by more than the rounding of one product',
      asLas(far, 0.01, origin),
      asText(onGrid, (value) => value * (1 + 2 ** -48)),
    ],
  ])('%s: a count, and a tolerance that mends it', async (_, a, b) => {
    const files = folder({ a, b })
    const missed = (await files.report('subtract @a @b')).kept
    expect(missed).toBeGreaterThan(250)
    for (const command of ['subtract', 'intersect', 'union', 'dedupe']) {
      const [, about, count, tolerance] = (await files.run(`${command} @a @b`)).stderr.match(
        WARNING,
      )
      expect([about, Number(count)]).toEqual([undefined, missed])
      expect(await files.run(`subtract @a @b --tolerance ${tolerance}`)).toMatchObject({
        stdout: 'read 300 and 300, kept 0\n',
        stderr: '',
      })
    }
  })

  test('text of so many digits, beside text of so many decimals', async () => {
    const sixDigits = points.map((point) => point.map((value) => Number(value.toPrecision(6))))
    const files = folder({ a: asText(sixDigits), b: asText(sixDigits, fixed(4)) })
    const [, , count] = (await files.run('subtract @a @b')).stderr.match(WARNING)
    expect(Number(count)).toBe((await files.report('subtract @a @b')).kept)
  })

  test('repeated points, points that are not finite and a short axis do not mislead it', async () => {
    const files = folder({
      a: '12.345 0.5 7.125\nnan 0 0\n',
      b: '12.34549 0.50049 7.12549\n'.repeat(3),
    })
    expect((await files.run('subtract @a @b')).stderr).toMatch(/a and b: 1 point missed/)
  })

  test('a large cloud gets an estimate, and a small part of one is noticed', async () => {
    const many = scatter(10_000, 1000)
    const moved = many.map((point, i) => (i < 7500 ? point : [point[0] + 5, point[1], point[2]]))
    const files = folder({
      a: asText(many, fixed(6)),
      b: asText(moved, fixed(2)),
      c: asText(many.slice(1, 2), fixed(2)),
    })
    const [, about, count, tolerance] = (await files.run('subtract @a @b')).stderr.match(WARNING)
    expect([about, Math.round(count / 100)]).toEqual(['about ', 75])
    expect((await files.report(`subtract @a @b --tolerance ${tolerance}`)).kept).toBe(2500)
    expect((await files.run('subtract @a @c')).stderr).toMatch(/: 1 point missed/)
    expect((await files.run('subtract @c @a --by x,y')).stderr).toMatch(/: 1 point missed/)
  })

  test.each([900, 5000])('the tolerance covers the few largest of %i values', async (count) => {
    const cloud = scatter(count, 8).map(([x, y, z]) => [x, y, z + 1])
    cloud[1] = [31.234549, 27.654349, 12.345649]
    const withStray = (spell) => `${asText(cloud, spell)}0 1e30 0\n`
    const files = folder({ a: withStray(String), b: withStray((value) => value.toPrecision(6)) })
    const [, , , tolerance] = (await files.run('subtract @a @b')).stderr.match(WARNING)
    expect(Number(tolerance)).toBeLessThan(1e-4)
    expect((await files.report(`subtract @a @b --tolerance ${tolerance}`)).kept).toBe(0)
  })

  const lattice = scatter(1000, 0).map((_, i) => [i % 10, (i % 100) - (i % 10), i - (i % 100)])
  const dense = lattice.map(([x, y, z]) => [7 + x / 10, 7 + y / 100, 7 + z / 1000])
  const shifted = (cloud, by) => cloud.map(([x, y, z]) => [x + by, y, z])
  const noise = scatter(300, 0.02, 3)
  const noisy = points.map((point, i) => point.map((value, axis) => value + noise[i][axis] - 0.01))
  const oneNear = [points[0], ...scatter(299, 100, 2)]

  test.each([
    ['another cloud', asText(points, fixed(2)), asText(scatter(300, 100, 2), fixed(5))],
    ['dense clouds', asText(scatter(2000, 0.4), fixed(2)), asText(scatter(2000, 0.4, 2))],
    ['a shift past the rounding', asText(points, fixed(3)), asText(shifted(points, 0.002))],
    ['noise', asText(points, fixed(3)), asText(noisy)],
    ['one accident', asText(points, fixed(2)), asText(oneNear)],
    ['a step on one grid', asLas(onGrid, 0.01, origin), asText(shifted(onGrid, 0.01), fixed(2))],
    ['a lattice as fine as its digits', asText(dense, fixed(1)), asText(shifted(dense, 0.03))],
    ['small whole numbers', asText(lattice), asText(shifted(lattice, 0.001))],
    ['equal points', asLas(onGrid, 0.001, origin), asText(onGrid)],
  ])('%s: silence', async (_, a, b) => {
    expect(await folder({ a, b }).run('subtract @a @b')).toMatchObject({ code: 0, stderr: '' })
  })

  test('only files that are compared, and round differently, count', async () => {
    const files = folder({
      'both/a.xyz': asText(points, fixed(2)),
      'both/b.xyz': asText(points, fixed(5)),
      'moved.xyz': asText(shifted(points, 0.004), fixed(2)),
      'other.xyz': asText(scatter(900, 100, 2), fixed(5)),
    })
    for (const line of [
      'subtract @both @other.xyz',
      'dedupe @other.xyz @both/a.xyz @moved.xyz',
      'dedupe @both --voxel 1',
      'info @both',
    ]) {
      expect(await files.run(line)).toMatchObject({ code: 0, stderr: '' })
    }
  })
})

describe('coordinate systems', () => {
  const las = (...vlrs) => lasFile([[1, 2, 3]], { vlrs })
  const withFinePlane = (file) =>
    join(file.subarray(0, 131), pack('d', 1e-7, 1e-7), file.subarray(147))
  const setting = () =>
    folder({
      'none.las': las(),
      'a.las': las(geoKeys(25832)),
      'b.las': las(geoKeys(25833)),
      'degrees.las': las(geoKeys(4326, true)),
      'unstated.las': withFinePlane(lasFile([[1, 2, 3]], { offset: [-93, 42, 0] })),
      'fine.las': lasFile([[1, 2, 3]], { scale: 1e-7, offset: [0, 0, 0] }),
    })

  test.each(['dedupe', 'intersect', 'subtract', 'union', 'info'])('%s names both', async (name) => {
    const files = setting()
    expect((await files.run(`${name} @a.las @b.las`)).stderr).toMatch(
      /^pointset: warning: .*different coordinate systems.* a.las .*25832.* b.las .*25833.*\n$/,
    )
    expect((await files.run(`${name} @a.las @a.las`)).stderr).toBe('')
    expect((await files.run(`${name} @none.las @a.las`)).stderr).toBe('')
  })

  test('files that state none, or the same again, do not end the search', async () => {
    const { stderr } = await setting().run('info @none.las @a.las @a.las @b.las @degrees.las')
    expect(stderr).toMatch(/^pointset: warning: none.las and 4 more: .* a.las .* b.las [^\n]*\n$/)
  })

  test.each([
    ['dedupe @degrees.las --tolerance 0.01', /x and y are degrees in degrees.las.* 1100 m/],
    ['subtract @none.las @degrees.las --voxel 1', /x and y are degrees.* a voxel of 1 /],
    ['dedupe @degrees.las --tolerance 0', /^$/],
    ['dedupe @degrees.las --tolerance 1 --by z', /^$/],
    ['dedupe @a.las --voxel 1', /^$/],
    ['dedupe @unstated.las --voxel 1', /x and y are degrees in unstated.las/],
    ['dedupe @fine.las --voxel 1', /^$/],
  ])('%s', async (line, warning) => {
    expect((await setting().run(line)).stderr).toMatch(warning)
  })
})

test.each(['--columns 1,2', '--delimiter space', '--decimal .'])(
  '%s gets a warning where no input is a table',
  async (flag) => {
    const files = folder({ 'a.ply': asFloat32([[1, 2, 3]]), 'b.xyz': '1 2 3\n' })
    expect((await files.run(`info @a.ply ${flag}`)).stderr).toBe(
      `pointset: warning: a.ply: ignored ${flag.split(' ')[0]}, since no input is a table\n`,
    )
    expect((await files.run(`subtract @a.ply @b.xyz ${flag}`)).stderr).toBe('')
  },
)

test('advice names a flag where the library names an option', async () => {
  const { stderr } = await folder({ 'a.csv': 'x,x,y,z\n1,2,3,4\n' }).run('info @a.csv')
  expect(stderr).toContain('set --columns to the x, y and z columns')
})
