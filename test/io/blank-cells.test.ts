/** A blank cell must never let a later cell take the place of a coordinate. */

import { describe, expect, test } from 'vitest'
import { lines, read, valuesOf } from './files.js'

const HEADER = ['x', 'y', 'z', 'intensity', 'label']
const whole = (width) => ['4', '5', '6', '80', 'door'].slice(0, width)

describe.each([
  ['\t', 'a.tsv'],
  ['\t', 'a.txt'],
  ['\t', undefined],
  [',', 'a.csv'],
  [';', 'a.csv'],
  ['|', undefined],
])('between %j in %s', (delimiter, name) => {
  const table = (rows) => lines(...rows.map((cells) => cells.join(delimiter)))

  test.each([0, 1, 2])('a blank in column %i is refused alike on every line', async (axis) => {
    for (const width of [3, 4, 5]) {
      const blank = ['1', '2', '3', '900', 'big wall'].slice(0, width).with(axis, '')
      for (const header of [[], [HEADER.slice(0, width)]]) {
        for (const [before, after] of [
          [0, 1],
          [1, 0],
          [3, 3],
          [300, 0],
        ]) {
          const rows = (count) => new Array(count).fill(whole(width))
          const file = table([...header, ...rows(before), blank, ...rows(after)])
          const line = header.length + before + 1
          await expect(read(file, { name }), file.slice(0, 80)).rejects.toThrow(
            `line ${line}: expected a number for ${'xyz'[axis]} in column ${axis + 1}, found nothing`,
          )
        }
      }
    }
  })

  test('so is a table in which every z is blank', async () => {
    const file = table([HEADER, whole(5).with(2, '')])
    await expect(read(file, { name })).rejects.toThrow(/^line 2: expected a number for z/)
  })

  test('other blanks move no coordinate', async () => {
    const cloud = await read(
      table([
        ['id', ...HEADER],
        ['', 1, 2, 3, '', 'big wall'],
        [7, ...whole(5)],
      ]),
      { name },
    )
    expect([[...cloud.positions], valuesOf(cloud)]).toEqual([
      [1, 2, 3, 4, 5, 6],
      { id: [NaN, 7], intensity: [NaN, 80] },
    ])
  })
})

test('the extension states the delimiter of a table with no header and no whole row', async () => {
  await expect(read('1\t2\t\t900\n', { name: 'a.tsv' })).rejects.toThrow(/^line 1: .* for z/)
})

test.each([
  ['tabs that align columns', 'x\ty\tz\n1\t\t2\t\t3\n4\t\t5\t\t6\n', 'a.txt'],
  ['tabs that align some rows', '1\t\t2\t3\n4\t5\t6\n', 'a.xyz'],
  ['spaces under a header with tabs', 'x\ty\tz\n1 2 3\n4 5 6\n', 'a.txt'],
  ['spaces in a TSV file', '1 2 3\n4 5 6\n', 'a.tsv'],
  ['semicolons in a CSV file', '1,0;2,0;3,0\n4;5;6\n', 'a.csv'],
  ['a padded title above the header', ',,,2024\nx,y,z,i\n1,2,3,0\n4,5,6,0\n', 'a.csv'],
  ['a mark for a missing value', 'x y z i label\n1 2 3 NA wall\n4 5 6 80 door\n', 'a.txt'],
  ['codes that are numbers or words', '1 2 3 12\n4 5 6 oak\n', 'a.txt'],
])('%s are still read', async (_, file, name) => {
  expect([...(await read(file, { name })).positions]).toEqual([1, 2, 3, 4, 5, 6])
})

test('between spaces, a missing number before the text is refused, or if in doubt gets a warning', async () => {
  for (const header of [[], [HEADER.join(' ')]]) {
    for (const place of [0, 1]) {
      const fileWith = (text) =>
        lines(...header, ...['4.5 5 6 80 door'].toSpliced(place, 0, `1 2  900 ${text}`))
      const message = `line ${header.length + place + 1}: expected a number in column 4`
      await expect(read(fileWith('wall'))).rejects.toThrow(message)
      expect((await read(fileWith('big wall'))).warnings).toEqual([
        expect.stringContaining(message),
      ])
    }
  }
})

test('a message shows the tabs of the row that it quotes', async () => {
  await expect(read('n/a\t2\t3\n4\t5\t6\n')).rejects.toThrow('"n/a\\t2\\t3" is not a row')
})
