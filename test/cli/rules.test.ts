import { describe, expect, test } from 'vitest'
import { facesOf, lasFile, lines, pack, plyHeader, read, XYZ } from '../io/files.js'
import { folder } from './command.js'

const QUALITY = ['x,y,z,range', '1,1,1,9', '1,1,1,3', '2,2,2,5', '2,2,2,5.0', '3,3,3,', '3,3,3,5']
const rowsOf = (...numbers) => lines(QUALITY[0], ...numbers.map((row) => QUALITY[row]))

describe('--keep and --removed', () => {
  test.each([
    ['first', [1, 3, 5]],
    ['last', [2, 4, 6]],
    ['min:range', [2, 3, 6]],
    ['max:Range', [1, 3, 6]],
    ['central --voxel 4', [3]],
    ['max:z --tolerance 2', [1, 5]],
  ])('%s', async (rule, kept) => {
    const files = folder({ 'a.csv': lines(...QUALITY) })
    await files.report(`dedupe @a.csv -o @b.csv --removed @c.csv --keep ${rule}`)
    expect(files.text('b.csv')).toBe(rowsOf(...kept))
    expect(files.text('c.csv')).toBe(rowsOf(...[1, 2, 3, 4, 5, 6].filter((n) => !kept.includes(n))))
  })

  test('the removed vertices of a mesh come without faces, and need no other output', async () => {
    const files = folder({ 'a.obj': lines('v 0 0 0', 'v 1 0 0', 'v 1 0 0', 'v 0 1 0', 'f 1 3 4') })
    await files.report('dedupe @a.obj --removed @b.obj')
    expect([files.names(), files.text('b.obj')]).toEqual([['a.obj', 'b.obj'], 'v 1 0 0\n'])
  })

  test('a face follows its vertex to a later one', async () => {
    const files = folder({ 'a.obj': lines('v 1 0 0', 'v 0 0 0', 'v 0 1 0', 'v 1 0 0', 'f 1 2 3') })
    await files.report('dedupe @a.obj --keep last -o @b.obj')
    expect(files.text('b.obj')).toBe(lines('v 0 0 0', 'v 0 1 0', 'v 1 0 0', 'f 3 1 2'))
  })
})

describe('--by', () => {
  const timed = (z, time) => [0, 0, z, pack('IId', 0, 0, time)]
  const stack = lasFile([timed(100, 1), timed(500, 1), timed(100, 2), timed(100, 1)], { format: 1 })

  test.each([
    ['dedupe @a.las --by x,y --keep max:z', [5]],
    ['dedupe @a.las --by x,y,z,gps_time', [1, 5, 1]],
    ['dedupe @a.las --by GpsTime --keep max:z', [5, 1]],
    ['dedupe @a.las --by x,y,z,gps_time --voxel 10', [1, 1]],
    ['intersect @a.las @b.csv --by x,y', [1, 5]],
    ['subtract @a.las @b.csv --by x,y,gps_time', [1, 5]],
  ])('%s', async (line, heights) => {
    const files = folder({ 'a.las': stack, 'b.csv': 'x,y,z,gps_time\n500000,5400000,77,2\n' })
    await files.report(`${line} -o @c.las`)
    const { positions } = await read(files.bytes('c.las'))
    expect([...positions].filter((_, i) => i % 3 === 2)).toEqual(heights)
  })

  test("a table's text must be equal, letter for letter", async () => {
    const table = (...codes) => lines('x,y,z,Code', ...codes.map((code) => `1,2,3,${code}`))
    const files = folder({
      'a.csv': table('oak', '"oak"', 'Oak', 'oaks', '', '7', '007', 'oak', '点😀', '点😁'),
      'b.csv': table('a name of some length', 'oak', '7'),
      'numbers.csv': table('7'),
      'long.csv': table('o'.repeat(121)),
    })
    await files.report('dedupe @a.csv --by x,y,z,code -o @c.csv')
    expect(files.text('c.csv')).toBe(table('oak', 'Oak', 'oaks', '', '7', '007', '点😀', '点😁'))
    await files.report('intersect @a.csv @b.csv --by code,x --voxel 5 -o @d.csv')
    expect(files.text('d.csv')).toBe(table('oak', '7'))
    for (const [flags, message] of [
      ['@numbers.csv --by code', /"code" to be text in every file or in none/],
      ['@long.csv --by code', /long.csv: .* 121 characters/],
      ['--keep max:code', /--keep: expected a column of numbers/],
      ['--by kode', /one of "x", "y", "z", "Code", got "kode"/],
    ]) {
      expect((await files.run(`dedupe @a.csv ${flags}`)).stderr).toMatch(message)
    }
  })

  test('a file without points needs no attributes', async () => {
    const files = folder({ 'a.xyz': '', 'b.las': stack })
    const report = await files.report('dedupe @a.xyz @b.las --by gps_time --keep min:intensity')
    expect(report.kept).toBe(2)
  })
})

test.each([
  ['--keep best', /--keep: expected first, last, central, min:NAME or max:NAME, got "best"/],
  ['--keep min:', /--keep: expected first/],
  ['--keep central', /--keep: "central" needs --voxel/],
  ['--keep min:rnage', /a.csv: --keep: expected one of "x", "y", "z", "range", got "rnage"/],
  ['@b.xyz --by x,range', /b.xyz: --by: expected one of "x", "y", "z", got "range"/],
  ['--by x,', /--by: expected the names/],
  ['--by x,range --tolerance 1', /--by: expected only x, y and z beside a tolerance, got "range"/],
  ['--by range --voxel 1', /--by: expected an axis/],
])('dedupe %s is bad usage', async (flags, message) => {
  const files = folder({ 'a.csv': lines(...QUALITY), 'b.xyz': '1 2 3\n' })
  const { code, stderr } = await files.run(`dedupe @a.csv ${flags} -o @c.csv`)
  expect(stderr).toMatch(message)
  expect([code, files.names()]).toEqual([2, ['a.csv', 'b.xyz']])
})

test('--drop-repeated-faces drops a face from any corner, but not its other side', async () => {
  const vertices = ['v 0 0 0', 'v 1 0 0', 'v 1 1 0', 'v 0 1 0']
  const faces = ['f 1 2 3', 'f 2 3 1', 'f 3 2 1', 'f 1 2 3 4', 'f 3 4 1 2']
  const files = folder({ 'a.obj': lines(...vertices, ...faces) })
  await files.report('union @a.obj @a.obj -o @b.obj')
  expect(await files.report('dedupe @b.obj')).toMatchObject({ droppedFaces: 0 })
  const report = await files.report('dedupe @b.obj --drop-repeated-faces -o @c.obj')
  expect(report.droppedFaces).toBe(7)
  expect(files.text('c.obj')).toBe(lines(...vertices, faces[0], faces[2], faces[3]))
  await files.report('dedupe @b.obj --drop-repeated-faces -o @c.ply')
  expect(facesOf(await read(files.bytes('c.ply')))).toHaveLength(3)
})

test('--precision sets the type of the coordinates, and a warning names it', async () => {
  const files = folder({
    'a.xyz': '5400000.01 0 0\n5400000.02 0 0\n',
    'b.ply': `${plyHeader('ascii', 'element vertex 1', ...XYZ)}1 2 3\n`,
  })
  expect((await files.run('dedupe @a.xyz -o @double.pcd')).stderr).toContain('--precision single')
  const { stderr } = await files.run('dedupe @a.xyz -o @single.pcd --precision single')
  expect(stderr).toMatch(/warning: single.pcd: .*1 point/)
  expect((await read(files.bytes('single.pcd'))).positions).toBeInstanceOf(Float32Array)
  await files.report('dedupe @b.ply -o @c.ply --precision double')
  expect(files.text('c.ply')).toContain('property double x')
  expect((await files.run('dedupe @a.xyz -o @c.csv --precision single')).code).toBe(2)
})
