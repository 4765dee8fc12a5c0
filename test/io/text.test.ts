import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import { select, unionClouds } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import { join, lines, read, single, valuesOf, write } from './files.js'

const POINTS = [1.5, 2.25, 3, -4, 5, 6]
const utf16 = (text) => Buffer.from(text, 'utf16le')

describe('tables as people save them', () => {
  const forms = {
    spaces: '1.5 2.25 3\n-4 5 6\n',
    'runs of spaces and tabs': '  1.5 \t 2.25\t\t3  \n -4    5 6',
    commas: '1.5, 2.25, 3\r\n-4, 5, 6\r\n',
    'a comma after each row': '1.5,2.25,3,\n-4,5,6,\n',
    'lone CRs': '1.5\t2.25\t3\r-4\t5\t6\r',
    bars: 'x|y|z\n1.5|2.25|3\n-4|5|6\n',
    'decimal commas and spaces': '1,5 2,25 3,0\n-4 5 6\n',
    'decimal commas and semicolons': '1,5;2,25;3,0\n-4;5;6\n',
    'decimal commas in quotes': 'x,y,z\n"1,5","2,25",3\n-4,5,6\n',
    'a mark': '\ufeffx,y,z\n1.5,2.25,3\n-4,5,6\n',
    'UTF-16': utf16('\ufeffx\ty\tz\tnote\r\n1.5\t2.25\t3\t点😀\r\n-4\t5\t6\té\r\n'),
    'UTF-16 big-endian': utf16('\ufeff1.5 2.25 3\n-4 5 6\n').swap16(),
    'UTF-16 without a mark': utf16('1.5 2.25 3\n-4 5 6\n'),
    'Windows-1252': Buffer.from('Rechtswert;Hochwert;Höhe\n1,5;2,25;3\n-4;5;6\n', 'latin1'),
    titles: 'sep=;\nSurvey of site 12, north\n\nx;y;z\n1.5;2.25;3\n;;\n-4;5;6\n\n',
    'a title that mentions x and y': 'The x and y of all points\n1.5 2.25 3\n-4 5 6\n',
    comments: `${'# "x 1 2 3\n'.repeat(300)}1.5 2.25 3\n// 7 8 9\n% b"\n-4 5 6\n# end\n`,
    'a count': '2\n1.5 2.25 3\n-4 5 6\n',
    'a count under the header': '//X,Y,Z\n2\n1.5,2.25,3\n-4,5,6\n',
    'a count under the units': 'x y z\nm m m\n2\n1.5 2.25 3\n-4 5 6\n',
    'a header in a comment': '//Z,Y,X\n3,2.25,1.5\n6,5,-4\n',
    'commas in a comment above spaces': '# ID, X, Y, Z\n# 2 points\n7 1.5 2.25 3\n8 -4 5 6\n',
    'spaces in a comment above commas': '# id x [m] y [m] z [m]\n7,1.5,2.25,3\n8,-4,5,6\n',
    'a label before the names': '# Columns: x y z i\n1.5 2.25 3 9\n-4 5 6 9\n',
    'a keyword before the names': '# FIELDS x y z i\n1.5 2.25 3 9\n-4 5 6 9\n',
    'names in brackets': '# Format (id, x, y, z)\n7 1.5 2.25 3\n8 -4 5 6\n',
    placeholders: '# <id> <x> <y> <z>\n7 1.5 2.25 3\n8 -4 5 6\n',
    'placeholders in square brackets': '% [id], [x], [y], [z]\n7 1.5 2.25 3\n8 -4 5 6\n',
    'numbered names': '# 1:id 2:x 3:y 4:z\n7 1.5 2.25 3\n8 -4 5 6\n',
    'one unit for all': '# id x y z (m)\n7,1.5,2.25,3\n8,-4,5,6\n',
    'a list at the end': '# ID, X, Y, Z, TRACK[] as (A, B)\n7 1.5 2.25 3\n8 -4 5 6 1 2 3 4\n',
    'a sentence with commas': '# From my scan, x, y, z\n1.5 2.25 3 9\n-4 5 6 9\n',
    'more names than numbers': '# id, x, y, z\n1.5 2.25 3\n-4 5 6\n',
    'units in the header': '# Z [m] X [m] Y [m]\n3 1.5 2.25\n6 -4 5\n',
    'a row of units': 'x,y,z\n[m],[m],[m]\n1.5,2.25,3\n-4,5,6\n',
    'survey names': 'ID,Northing,EASTING,Elevation (ft)\nP1,2.25,1.5,3\nP2,5,-4,6\n',
    'latitude first': 'lat,lon,alt\n2.25,1.5,3\n5,-4,6\n',
    'x beside longitude': 'lon,lat,POINT_X,POINT_Y,POINT_Z\n0,0,1.5,2.25,3\n0,0,-4,5,6\n',
    'unknown names': 'a,b,c\n1.5,2.25,3\n-4,5,6\n',
    'labels like comments': 'id,x,y,z\n#1,1.5,2.25,3\n# a note\n#2,-4,5,6\n',
    quotes: '"note","x","y","z"\n"a, ""b""\nc","1.5",2.25,3\n5" pipe,-4,5,6\n',
    'a note that the first row lacks': 'y x z note\n2.25 1.5 3\n5 -4 6 gate\n',
    'ditto marks': '1.5 2.25 3 "\n-4 5 6 "\n',
    'notes of any length': '1.5 2.25 3 oak\n-4 5 6 old gate 2\n',
    'a cell left empty at first': '1.5,2.25,3,\n-4,5,6,7\n',
    'cells left out': 'x,y,z,note\n1.5,2.25,3\n-4,5,6,gate\n',
    'typographic signs': '1.5;2.25\u00a0;3\n−4;5;6\n',
  }

  test.each(Object.entries(forms))(
    '%s: read right, and written back as it was',
    async (_, file) => {
      const cloud = await read(file)
      expect([...cloud.positions]).toEqual(POINTS)
      expect(cloud.warnings).toEqual([])
      expect(write(cloud).bytes).toEqual(join(file))
      const turned = await read(write(select(cloud, [1, 0])).bytes)
      expect([...turned.positions]).toEqual([-4, 5, 6, 1.5, 2.25, 3])
      expect((await read(write(select(cloud, [])).bytes, { format: cloud.format })).count).toBe(0)
    },
  )

  test.each([
    ['x;y\n1.234,5;7\n', {}, [1234.5, 7, 0]],
    ['x,y\n"1,234.5",7\n', {}, [1234.5, 7, 0]],
    ['1 234,5;7\n', {}, [1234.5, 7, 0]],
    ['1,234;7\n', {}, [1.234, 7, 0]],
    ['"1,234",7\n', { decimal: '.' }, [1234, 7, 0]],
    ['1.234;7\n', { decimal: ',' }, [1234, 7, 0]],
    ['1 2\x1a', {}, [1, 2, 0]],
    ['P1,1,2,3\n', { columns: [3, 2, 4] }, [2, 1, 3]],
    ['#1,1,2,3\n', { columns: [2, 3] }, [1, 2, 0]],
    ['a,B,c\n1,2,3\n', { columns: ['c', 'b', 1] }, [3, 2, 1]],
    ['1:2:3\n', { delimiter: ':' }, [1, 2, 3]],
  ])('%j with %j is %j', async (file, options, point) => {
    expect([...(await read(file, options)).positions]).toEqual(point)
  })

  test('a decimal comma may first appear far down', async () => {
    const { positions } = await read(`${'1;2;3\n'.repeat(300)}1,5;2;3\n`)
    expect(positions.at(-3)).toBe(1.5)
  })

  test('the format is told by the delimiter and the count', async () => {
    const files = ['1 2 3', '1,2,3', '1;2;3', '1\t2\t3', '1\n1 2 3']
    const formats = await Promise.all(files.map(async (file) => (await read(file)).format))
    expect(formats).toEqual(['xyz', 'csv', 'csv', 'tsv', 'pts'])
  })
})

describe('no row is dropped in silence', () => {
  test.each([
    ['1 2 3\n4 five 6\n', /^line 2: expected a number for y in column 2, found "five"$/],
    ['1 2 3\r\n\r\n4 5\r\n', /^line 3: .* z .* nothing/],
    ['1 2 3\r4 5 6\rend\r', /^line 3: /],
    ['1 2 oops\n4 5 6\n', /^line 1: .* not a row of coordinates/],
    ['x,y,z\na,b,c\n4,5,6\n', /^line 2: /],
    ['x,y,z\n#N/A,2,3\n4,5,6\n', /^line 2: .*#N\/A/],
    ['1 2\n3 4 5\n', /^line 1: expected a number for z/],
    ['1 2\n1 3\n3 4 5\n', /^line 3: expected 2 cells, found 3/],
    ['1 2 3 9 9\n4 5 9 9\n', /^line 2: expected 5 cells, found 4/],
    ['1,5,2,5,3,5\n4,5,6\n', /^line 2: expected 6 cells/],
    ['x,y,z\n1,5,2,5,3,5\n', /^line 2: expected 3 cells, found 6.*`columns`/],
    ['x,y,z,i\n1,2,3,4\n5,6,7', /^line 3: expected 4 cells/],
    ['1.5;2.5;3\n1,5;2;3\n', /^line 2: .*`decimal`/],
    ['"1,234","5,678"\n', /decimals or thousands.*`decimal`/],
    ['x,y,x\n1,2,3\n', /both "x" and "x" could be x.*`columns`/],
    ['east,north,lon,lat\n1,2,3,4\n', /both "east" and "lon"/],
    ['id,x,why\n1,2,3\n', /^line 1: .* not both x and y/],
    ['P1,1,2,3\n', /^line 1: no coordinates.*`columns`.*`delimiter`.*`format`/],
    ['3\n1 2 3\n4 5 6\n', /^line 1: the file promises 3 points, but has 2/],
    ['x,y,z\n3\n1,2,3\n', /^line 2: the file promises 3 points, but has 1/],
    ['id,x,y\na,1,2\nb,3,4\nTotal,4,6\n', /^line 4: .* totals/],
    [`${'title\n'.repeat(199)}x,y,z\noops\n`, /^line 201: /],
    ['', /no data/],
    ['\0\x01\x02\x03', /binary data/],
    [utf16('\ufeff1 2 3\n').subarray(0, -1), /UTF-16/],
  ])('%j is refused', (file, message) => expect(read(file)).rejects.toThrow(message))

  test.each([
    ['2024 site survey\n1 2 3\n', /line 1: took .* for a title/],
    ['7\n1 2 3\n', /promises 7 points, but has 1; took/],
    ['x,y,depth\n1,2,3\n', /no column is named as z/],
    ['1,234\t5,678\n', /decimals or thousands/],
    ['1,2,3,"\r\n4,5,6,"\r\n', /line 2: looks like a point/],
    ['', /no data/],
  ])('%j is read with a warning', async (file, message) => {
    expect((await read(file, { format: 'txt' })).warnings).toEqual([expect.stringMatching(message)])
  })
})

describe('other columns', () => {
  const survey = lines(
    'id;E;N;H;code;serial;t',
    '7;1,50;2;3;"a;b";12345678901234567891;0,5',
    '# between',
    '8;4,00;5;6;=1+1;2;',
  )

  test('numbers are attributes, and a blank is NaN', async () => {
    expect(valuesOf(await read(survey))).toEqual({ id: [7, 8], t: [0.5, Number.NaN] })
    expect(valuesOf(await read('1 2 3 4\n'))).toEqual({ column4: [4] })
    expect(valuesOf(await read('1\n1 2 3 4 5 6 7\n'))).toEqual({
      intensity: [4],
      red: [5],
      green: [6],
      blue: [7],
    })
  })

  test('text goes into other tables, and is named where it cannot go', async () => {
    const cloud = select(await read(survey), [1, 0])
    expect(write(cloud, { format: 'tsv' }).text.replaceAll('\t', ' ')).toBe(
      lines(
        'x y z id t code serial',
        "4 5 6 8 nan '=1+1 2",
        '1.5 2 3 7 0.5 "a;b" 12345678901234567891',
      ),
    )
    for (const format of ['ply', 'pts']) {
      expect(write(cloud, { format }).warnings.join()).toMatch(/"code", "serial"/)
    }
  })

  test('a comment outlives the rows around it', async () => {
    expect(write(select(await read(survey), [])).text).toBe(
      lines('id;E;N;H;code;serial;t', '# between'),
    )
  })

  test('a change touches only its own cells', async () => {
    const cloud = await read(survey)
    cloud.positions[1] = 2.5
    cloud.attributes.t.array[1] = 9
    expect(write(cloud).text).toBe(
      survey.replace('1,50;2;', '1,50;2,5;').replace('+1;2;', '+1;2;9'),
    )
  })

  test.each([
    [
      'each row keeps its own text',
      ['x,y,name\n1,2,oak\n', 'x,y,name\n3.0,4,"elm, old"\n5,6,ash\n'],
      'x,y,name\n0.5,2,oak\n3.0,4,"elm, old"\n5,6,ash\n',
    ],
    [
      'text stays where another file has numbers',
      ['x,y,code\n1,2,7\n', 'x,y,code\n3,4,elm\n'],
      'x,y,z,code,code_2\n0.5,2,0,7,\n3,4,0,0,elm\n',
    ],
    [
      "whole numbers take another file's decimal mark",
      ['x;y\n1;2\n', 'x;y\n3,5;4\n'],
      'x;y\n0,5;2\n3,5;4\n',
    ],
    [
      'decimal marks are not mixed',
      ['x;y\n1;2\n', 'x;y\n3,5;4\n', 'x;y\n5.5;6\n'],
      'x,y,z\n0.5,2,0\n3.5,4,0\n5.5,6,0\n',
    ],
  ])('in a union that was changed, %s', async (_, files, expected) => {
    const clouds = await Promise.all(files.map((file) => read(file)))
    const union = clouds.reduce((a, b) => unionClouds(a, b))
    union.positions[0] = 0.5
    expect(write(union).text).toBe(expected)
  })

  test('a short row grows to reach a changed cell', async () => {
    const cloud = await read('x,y,a,b,c\n1,2\n3,4,5,6,7\n')
    cloud.attributes.a.array[0] = 8
    cloud.attributes.c.array[0] = 9
    expect(write(cloud).text).toBe('x,y,a,b,c\n1,2,8,,9\n3,4,5,6,7\n')
  })

  test('a 2-D table that gains a z gains a column', async () => {
    const cloud = await read('x,y,name\n1,2,a\n')
    cloud.positions[2] = 3
    expect(write(cloud).text).toBe('x,y,z,name\n1,2,3,a\n')
  })

  test('counts are brought up to date, and scans joined', async () => {
    const cloud = await read('2\r\n1 1 1\r\n2 2 2\r\n1\r\n3 3 3')
    expect(write(select(cloud, [2, 0])).text).toBe('2\r\n3 3 3\r\n1 1 1\r\n')
  })

  test('names cannot become formulas or further cells', async () => {
    const names = ['=cmd()', '+a', '-b', '@c', 'd,=e', 'f\n=g', 'x', 'X [m]']
    const attributes = Object.fromEntries(names.map((name) => [name, single(Uint8Array.of(1))]))
    const cloud = { positions: [-1, 2, 3], attributes }
    expect(parse(write(cloud, { format: 'csv' }).text)).toEqual([
      ['x', 'y', 'z', "'=cmd()", "'+a", "'-b", "'@c", 'd,=e', 'f\n=g', 'x_2', 'X [m]'],
      ['-1', '2', '3', ...names.map(() => '1')],
    ])
  })

  test('cells are split as csv-parse splits them', async () => {
    const note = fc.string({ unit: fc.constantFrom('a', '"', ',', '\n', ' ', ';', 'é') })
    await fc.assert(
      fc.asyncProperty(fc.array(note, { minLength: 1 }), async (notes) => {
        const rows = notes.map((text, i) => `"n${text.replaceAll('"', '""')}",${i},0,0`)
        const cloud = await read(lines('note,x,y,z', ...rows))
        const written = parse(write(cloud, { format: 'tsv' }).text, { delimiter: '\t' })
        expect(written.slice(1)).toEqual(notes.map((text, i) => [`${i}`, '0', '0', `n${text}`]))
      }),
    )
  })
})

test.each([false, true])(
  'UTF-16 with no mark comes back as it was; big-endian: %s',
  async (big) => {
    const little = Buffer.from('x,y,z\n1,2,3\n', 'utf16le')
    const file = join(big ? little.swap16() : little)
    const cloud = await read(file)
    expect([[...cloud.positions], write(cloud).bytes]).toEqual([[1, 2, 3], file])
  },
)

test('names in Windows-1252 are the same on every engine', async () => {
  const cloud = await read(Buffer.from('x,y,z,\x8aifra,\x80 \x96 \x9f\xe9\n1,2,3,4,5\n', 'latin1'))
  expect(Object.keys(cloud.attributes)).toEqual(['Šifra', '€ – Ÿé'])
})

test('a list at the end of each row is one column of text', async () => {
  const head = '#  POINT3D_ID, X, Y, Z, R, G, B, TRACK[]'
  const cloud = await read(lines(head, '1 0.5 1 2 200 10 10 4', '2 0.5 1 3 9 9 9 5 6 7'))
  expect(Object.keys(cloud.attributes)).toEqual(['POINT3D_ID', 'R', 'G', 'B'])
  expect(write(select(cloud, [1]), { format: 'csv' })).toMatchObject({
    text: lines('x,y,z,POINT3D_ID,R,G,B,TRACK[]', '0.5,1,3,2,9,9,9,5 6 7'),
    warnings: [],
  })
  await expect(read(lines(head, '1 0.5 1 2 200 10 10', '2 0.5 1 3 9 9'))).rejects.toThrow(/^line 3/)
})

test.each([
  ['x,y,t\n1,2,"410,000,000.5"\n', { t: [410_000_000.5] }],
  ['x;y;t\n1,5;2;410.000,5\n', { t: [410_000.5] }],
  ['x;y;t\n1;2;410 000,5\n', { t: [410_000.5] }],
  ['x;y;t\n1,5;2;192.168.100.200\n', {}],
  ['x;y;t\n1;2;555 123 456\n', {}],
])(
  'an attribute alone may group its thousands, where decimals follow: %j',
  async (file, values) => {
    expect(valuesOf(await read(file))).toEqual(values)
  },
)
