/** Which columns are the coordinates, and how the user learns that they are a guess. */

import { dedupeCloud, select } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { lines, read, valuesOf, write } from './files.js'

const firstPoint = ({ positions }) => [...positions.subarray(0, 3)]

describe('a guess gets a warning, which `columns` by number ends', () => {
  const UNKNOWN = 'the header names no x and y'
  const SHORT = 'the rows have more cells than the header has names'
  const WHOLE = 'x has only whole numbers'
  const NUMBERED = 'the first row may be a header'

  test.each([
    [UNKNOWN, 'time,Px,Py,Pz\n0.5,1,2,3\n', [0.5, 1, 2]],
    [UNKNOWN, '# timestamp tx ty tz\n0.5 1 2 3\n', [0.5, 1, 2]],
    [UNKNOWN, 'a b c\n0.5 1 2 3\n', [0.5, 1, 2]],
    [UNKNOWN, 'a b c d\n# metres\n0.5 1 2 3\n', [0.5, 1, 2]],
    [UNKNOWN, 'Node Number\tX Offset\tY Offset\tZ Offset\n1\t0.5\t1.25\t2.5\n', [1, 0.5, 1.25]],
    [SHORT, '      x     y     z\n0  10.5  20.5  1.25\n', [0, 10.5, 20.5]],
    [SHORT, '% GPST lat lon height\n2367 149380.0 37.5 -77.5 28.5\n', [37.5, 149380, -77.5]],
    [SHORT, 'x y z label\n0 10.5 20.5 1.25 oak\n', [0, 10.5, 20.5]],
    [SHORT, 'x y z label\n0 10.5 20.5 1.25 old gate\n', [0, 10.5, 20.5]],
    [SHORT, '"x" "y" "z"\n"1.5" "2" "3" "4"\n', [1.5, 2, 3]],
    [SHORT, 'id x y z\n"P 1" 1.5 2 3 70\n', [1.5, 2, 3]],
    [SHORT, 'xcoord,ycoord,zcoord\n1.5,2,3,70\n', [1.5, 2, 3]],
    ['more names', 'X Offset Y Offset Z Offset a b\n1.5 2 3 4 5\n', [1.5, 3, 5]],
    [WHOLE, '2\nAtoms\n1 0.5 0.25 1.75\n1 0.5 0.25 3.75\n', [1, 0.5, 0.25]],
    [WHOLE, '1.0e+00,10.5,20.5,1.25\n', [1, 10.5, 20.5]],
    [WHOLE, '0,0.5,0.5\n1,0.5,1.5\n3,0.5,2.5\n', [0, 0.5, 0.5]],
    [NUMBERED, '0,1,2\n10.5,20.5,1.25\n', [0, 1, 2]],
  ])('%s: %j', async (doubt, file, point) => {
    const cloud = await read(file)
    expect(firstPoint(cloud)).toEqual(point)
    expect(cloud.warnings).toEqual([expect.stringContaining(doubt)])
    expect(cloud.warnings[0]).toContain(
      `the first point is (${point.join(', ')}): set the \`columns\``,
    )
    expect((await read(file, { columns: [2, 3] })).warnings).toEqual([])
  })

  test.each([0, 300])(
    '`columns` by name does not vouch for a long row after %i others',
    async (n) => {
      const file = `x,y,z\n${'1.5,2,3\n'.repeat(n)}7,1.5,2,3\n`
      const { warnings } = await read(file, { columns: ['x', 'y', 'z'] })
      expect(warnings).toEqual([expect.stringContaining(SHORT)])
    },
  )
})

test.each([
  ['colours with no header', '10.5 20.5 1.25 200 100 50\n', [10.5, 20.5, 1.25]],
  ['a fraction far down', `${'1 2 3 200 100 50\n'.repeat(300)}1.5 2 3 0 0 0\n`, [1, 2, 3]],
  ['whole numbers from 0', '0 1 2\n3 4 5\n', [0, 1, 2]],
  ['a grid', '0 0.5 7.5\n1 0.5 7.5\n2 0.5 7.5\n0 1.5 7.5\n', [0, 0.5, 7.5]],
  ['three unknown names', 'a,b,c\n1,2,3\n', [1, 2, 3]],
  ['a note after the names', 'x y z i\n1.5 2 3 70 gate 2\n', [1.5, 2, 3]],
  ['a note after a quoted label', 'name x y z i\n"P 1" 1.5 2 3 70 oak\n', [1.5, 2, 3]],
  ['a quoted note', '"id" "x" "y" "z"\n"P1" 1.5 2 3 "oak"\n', [1.5, 2, 3]],
  ["R's row names", '"x" "y" "z"\n"1" 10.5 20.5 1.25\n', [10.5, 20.5, 1.25]],
  ["R's row names between tabs", '"y"\t"x"\n"a b"\t20.5\t10.5\n', [10.5, 20.5, 0]],
  ["R's own names", '"V1" "V2" "V3"\n"a" 10.5 20.5 1.25\n', [10.5, 20.5, 1.25]],
  [
    'ParaView',
    '"Elevation","Points:0","Points:1","Points:2"\n0,10.5,20.5,1.25\n',
    [10.5, 20.5, 1.25],
  ],
  ['xcoord', 'elev,xcoord,ycoord\n3,1,2\n', [1, 2, 3]],
  ['zcoord', 'zcoord,E,N\n3,1,2\n', [1, 2, 3]],
  ['usual names beside xcoord', 'xcoord,ycoord,lon,lat,alt\n8,9,1,2,3\n', [1, 2, 3]],
  [
    'names with spaces',
    'Node Number\tX Location (m)\tY Location (m)\tZ Location (m)\n7\t1\t2\t3\n',
    [1, 2, 3],
  ],
  ["Fortran's exponents", '4.57116300D+00 -4.942909d-1 1.35D2\n', [4.571163, -0.4942909, 135]],
])('there is no doubt about %s', async (_, file, point) => {
  const cloud = await read(file)
  expect([firstPoint(cloud), cloud.warnings, write(cloud).text]).toEqual([point, [], file])
})

test("R's row names stay with their rows, and `columns` counts them", async () => {
  const rows = ['"x" "y" "z"', '"1" 10.5 20.5 1.25', '"2" 10.5 20.5 1.25', '"3" 10.5 20.5 9.75']
  for (const columns of [undefined, ['x', 'y', 'z'], [2, 3, 4]]) {
    const cloud = await read(lines(...rows), { columns })
    expect([write(dedupeCloud(cloud)).text, cloud.warnings]).toEqual([
      lines(...rows.toSpliced(2, 1)),
      [],
    ])
  }
})

test('a code with a D in it is text', async () => {
  expect(valuesOf(await read('x,y,code\n1,2,3D-12\n'))).toEqual({})
})

test.each([
  'CP1,4907.5,1075.7,103.1,IP\n101,4910.2,1080.1,103.5,EP\n',
  '101,4910.2,1080.1,103.5,EP\nCP1,4907.5,1075.7,103.1,IP\n',
])('a label among point numbers leads to `columns`: %j', async (file) => {
  await expect(read(file)).rejects.toThrow(/^(?!.*mend).*set the `columns` option/)
  expect((await read(file, { columns: [2, 3, 4] })).count).toBe(2)
})

test.each([
  ['200 100 50 0.37', 'r,g,b,scalar'],
  ['200 100 50 1200', 'r,g,b,scalar'],
  ['0.6 -0.8 0', 'nx,ny,nz'],
])('PTS with %s where its colour belongs leads to `names`', async (rest, names) => {
  const file = `${`0.5 0 0 ${rest.replace(/\S+/g, '0')}\n`.repeat(300)}0.5 0 0 ${rest}\n`
  const { warnings } = await read(file, { format: 'pts' })
  expect(warnings).toEqual([expect.stringMatching(/^line 301: .*`names` option$/)])
  const named = await read(file, { format: 'pts', names: `x,y,z,${names}`.split(',') })
  expect([Object.keys(named.attributes).join(), named.warnings]).toEqual([names, []])
})

describe('`names`', () => {
  const names = ['id', 'y', 'x', 'z']

  test.each([
    '7 2 1.5 3\n',
    '1\n7 2 1.5 3\n',
    '7;2;1,5;3\n',
    'a,b,c,d\n7,2,1.5,3\n',
    'x,y,z,450\nm,m,m,m\n7,2,1.5,3\n',
    '# x y z i\n7 2 1.5 3\n',
    'x y z\n7 2 1.5 3\n',
    'Point No\tA B\tC D\tE F\n7\t2\t1.5\t3\n',
  ])('are the header of %j, which is written as it was', async (file) => {
    const cloud = await read(file, { names })
    expect([firstPoint(cloud), valuesOf(cloud), cloud.warnings]).toEqual([
      [1.5, 2, 3],
      { id: [7] },
      [],
    ])
    expect(write(cloud).text).toBe(file)
    const empty = write(select(cloud, [])).bytes
    expect((await read(empty, { names, format: cloud.format })).count).toBe(0)
  })

  test('name the columns of another format, and of `columns`', async () => {
    const cloud = await read('7 2 1.5 3\n', { names: ['t', 'a', 'b', 'c'], columns: ['b', 'a', 4] })
    expect([write(cloud, { format: 'csv' }).text, cloud.warnings]).toEqual([
      'x,y,z,t\n1.5,2,3,7\n',
      [],
    ])
  })

  test("may leave out R's row names, a note, a list and the cells that a header shows", async () => {
    const xyz = ['x', 'y', 'z']
    for (const [file, names] of [
      ['"a" "b" "c"\n"1" 1.5 2 3\n', xyz],
      ['1.5 2 3 gate 2\n', xyz],
      ['1.5 2 3 4 5 6\n', [...xyz, 'track[]']],
      ['a,b,c,d\n1.5,2,3\n', [...xyz, 'note']],
    ]) {
      const cloud = await read(file, { names })
      expect([firstPoint(cloud), cloud.warnings], file).toEqual([[1.5, 2, 3], []])
    }
  })

  test('leave a doubt if they have no x and y, or if the first row may number the columns', async () => {
    const unknown = await read('1.5 2 3 4\n', { names: ['a', 'b', 'c', 'd'] })
    expect(unknown.warnings).toEqual([expect.stringMatching(/no x and y/)])
    const numbered = await read('0,1,2\n1.5,2,3\n', { names: ['x', 'y', 'z'] })
    expect(numbered.warnings).toEqual([expect.stringMatching(/may be a header/)])
  })

  test.each([
    ['7 2 1.5 3 9\n', { names }, /^the 4 names in the `names` option do not fit rows of 5 cells$/],
    ['7,2,1.5,3,9\n', { names, columns: [1, 2] }, /do not fit rows of 5 cells/],
    ['1 2 3\n', { names: ['x', 'y', 'z', 'i'] }, /do not fit rows of 3 cells/],
    ['1,2,3\n', { names: ['x', 'y', 'z', 'i'] }, /do not fit rows of 3 cells/],
    ['1 2 3\n', { names }, /`names` option do not fit/],
    ['7 2 oops 3\n8 2 1.5 3\n', { names }, /^line 1: .* not a row of coordinates/],
    ['x,y,z,i\n7,2,oops,3\n8,2,1.5,3\n', { names }, /^line 2: .* "oops"/],
    ['7 2 1.5 3\n', { names, columns: ['a', 'b'] }, /`columns` option is not in the `names`/],
    ['7 2 1.5 3\n', { names: ['x', 'y', 'x', 'z'] }, /both "x" and "x"/],
    ['', { names }, /no data/],
    ['1 2\n', { names: 'x,y' }, /^names: expected an array/],
    ['1 2\n', { names: ['x', 2] }, /^names: expected an array/],
    ['1 2\n', { names: ['x'] }, /^names: expected two or more/],
  ])('%j with %j is refused', (file, options, message) =>
    expect(read(file, options)).rejects.toThrow(message),
  )
})
