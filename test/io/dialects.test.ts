/**
 * Writes known points as a table in every dialect. The reader must return them, or refuse, or warn.
 * Where nothing is ambiguous, it must return them with no warning.
 */

import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { lines, read } from './files.js'

const DELIMITERS = ['\t', ';', '|', ',', ' ']
const CHOICES = {
  decimal: ['.', ','],
  thousands: ['', 'other mark', ' ', "'"],
  header: ['none', 'plain', 'survey', 'unknown', 'comment with spaces', 'comment with commas'],
  alignment: ['none', 'left', 'right'],
  blank: ['none', 'coordinate', 'intensity'],
  name: ['a.csv', 'a.tsv', 'a.txt'],
}
const NAMES = {
  plain: ['x', 'y', 'z', 'intensity'],
  survey: ['Point', 'Easting', 'Northing', 'Elevation', 'Intensity'],
  unknown: ['a', 'b', 'c', 'd'],
}

const combinationsOf = (choices) =>
  Object.entries(choices).reduce(
    (all, [key, values]) => all.flatMap((one) => values.map((value) => ({ ...one, [key]: value }))),
    [{}],
  )

/** The digits of a few points. Three digits on either side of a mark are the hardest to tell. */
const contents = fc
  .record({ size: fc.constantFrom(1, 3, 3, 5, 7), places: fc.constantFrom(0, 1, 2, 3, 3) })
  .chain(({ size, places }) => {
    const number = fc.record({
      sign: fc.constantFrom('', '', '', '', '', '-'),
      whole: fc.integer({ min: 10 ** (size - 1), max: 10 ** size - 1 }).map(String),
      fraction: fc.nat(999).map((digits) => `${digits}`.padStart(3, '0').slice(0, places)),
    })
    return fc.record({
      points: fc.array(fc.tuple(number, number, number), { minLength: 2, maxLength: 3 }),
      blankRow: fc.nat(1),
      blankAxis: fc.nat(2),
    })
  })

function spell({ sign, whole, fraction }, { decimal, thousands }) {
  const separator = thousands === 'other mark' ? { '.': ',', ',': '.' }[decimal] : thousands
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, separator) + (fraction && decimal + fraction)
}

/** Lines up the columns: between tabs with more tabs, and otherwise with spaces. */
function align(rows, { delimiter, alignment }) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)))
  const pad = (cell, column) => {
    if (alignment === 'right') return cell.padStart(widths[column])
    if (alignment === 'none' || column === widths.length - 1) return cell
    if (delimiter !== '\t') return cell.padEnd(widths[column])
    return cell + '\t'.repeat((widths[column] >> 2) - (cell.length >> 2))
  }
  return rows.map((row) => row.map(pad).join(delimiter))
}

function tableOf({ points, blankRow, blankAxis }, style) {
  const { delimiter, header, blank } = style
  const rows = points.map((point, row) => [...point.map((n) => spell(n, style)), `${70 + row}`])
  if (blank !== 'none') rows[blankRow][blank === 'intensity' ? 3 : blankAxis] = ''
  if (header === 'survey') for (const [row, cells] of rows.entries()) cells.unshift(`P${row}`)
  if (header in NAMES) rows.unshift(NAMES[header])
  const quoted = rows.map((row) =>
    row.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)),
  )
  const comment = `# ${NAMES.plain.join(header === 'comment with commas' ? ', ' : ' ')}`
  return lines(...(header.startsWith('comment') ? [comment] : []), ...align(quoted, style))
}

/** Whether every mark in the coordinates is this one, and could separate thousands or decimals. */
function hasDoubtful(mark, cells) {
  const marked = cells.filter((cell) => /[.,]/.test(cell))
  const pattern = new RegExp(`^-?\\d{1,3}[${mark}]\\d{3}$`)
  return marked.length > 0 && marked.every((cell) => pattern.test(cell))
}

/** Whether the table has a second reading, or none that the reader offers. */
function isAmbiguous(file, cells, { delimiter, header, alignment, blank }) {
  const runsTogether = delimiter === ' ' || (delimiter === '\t' && alignment === 'left')
  const isNamed = header !== 'none' && header !== 'unknown'
  const hasSpaces = delimiter !== ' ' && cells.some((cell) => cell.includes(' '))
  const tabCounts = new Set(file.match(/^[^#].*/gm).map((row) => row.split('\t').length))
  return (
    blank === 'coordinate' ||
    (runsTogether && (blank === 'intensity' || hasSpaces)) ||
    // If every row has as many tabs, two in a row may enclose a blank.
    (!isNamed && tabCounts.size === 1 && file.includes('\t\t') && runsTogether) ||
    // `1 234⇥5 678` may be split at its spaces, and `1,5 234,5` at its commas.
    (hasSpaces && delimiter === '\t' && !isNamed) ||
    (hasSpaces && delimiter === ',' && !['plain', 'survey'].includes(header)) ||
    (delimiter === ' ' && header !== 'plain' && /^ *-?\d+,[1-9]\d* \d{3}[,.]/m.test(file)) ||
    hasDoubtful(',', cells) ||
    (delimiter === ';' && hasDoubtful('.', cells))
  )
}

const cases = DELIMITERS.flatMap((delimiter) => CHOICES.decimal.map((mark) => [delimiter, mark]))

test.each(cases)('tables with %j between cells and %j before decimals', async (delimiter, mark) => {
  const styles = combinationsOf({ ...CHOICES, delimiter: [delimiter], decimal: [mark] })
  const samples = fc.sample(contents, { numRuns: styles.length, unbiased: true })
  const faults = []
  for (const [i, style] of styles.entries()) {
    const numbers = samples[i].points.flat()
    const cells = numbers.map((number) => spell(number, style))
    // Unless semicolons suggest otherwise, `1.234` is by convention a number with three decimals.
    const isDecimal = delimiter !== ';' && hasDoubtful('.', cells)
    const expected = numbers.map(({ sign, whole, fraction }, at) =>
      Number(isDecimal ? cells[at] : `${sign}${whole}.${fraction}`),
    )
    const file = tableOf(samples[i], style)
    const { positions, warnings } = await read(file, { name: style.name }).catch((error) => {
      if (error.name !== 'FormatError') throw error
      return { positions: [], warnings: [error.message] }
    })
    // Which columns are the coordinates is a doubt of another kind, which the next test covers.
    const doubts = warnings.filter(
      (warning) => !/^(x has only|the header names no x)/.test(warning),
    )
    const isRight = style.blank !== 'coordinate' && positions.join() === expected.join()
    const isFine = doubts.length > 0 ? isAmbiguous(file, cells, style) : isRight
    if (!isFine) faults.push({ file, name: style.name, positions: positions.join(), doubts })
  }
  expect(faults.slice(0, 5)).toEqual([])
})

const COLUMN_CHOICES = {
  lead: ['none', 'id', 'shuffled id', 'type', 'quoted number', 'quoted name'],
  header: ['none', 'plain', 'quoted', 'unknown', 'numbered', 'comment', 'unknown comment'],
  namesLead: [true, false],
  rest: ['none', 'number', 'text', 'text and number'],
  decimal: ['.', ','],
}
const LEADS = {
  id: (row) => `${row}`,
  'shuffled id': (row) => `${[907, 12, 455][row]}`,
  type: () => '1',
  'quoted number': (row) => `"${row + 1}"`,
  'quoted name': (row) => `"tree ${row}"`,
}
const RESTS = { none: [], number: ['70'], text: ['oak'], 'text and number': ['oak', '70'] }

/** A table whose coordinates may follow an index or an id, which its header may leave unnamed. */
function tableWithLead(points, { lead, header, namesLead, rest, decimal }, delimiter) {
  const quote = (cell) => (cell.includes(delimiter) && cell[0] !== '"' ? `"${cell}"` : cell)
  const rows = points.map((point, row) =>
    [LEADS[lead]?.(row) ?? [], ...point.map((n) => `${n}`.replace('.', decimal)), ...RESTS[rest]]
      .flat()
      .map(quote),
  )
  const known = ['x', 'y', 'z', ...RESTS[rest].map((_, i) => `extra${i}`)]
  if (lead !== 'none' && namesLead) known.unshift('id')
  const names = known.map((name, i) => {
    if (header === 'numbered') return `${i}`
    if (header.startsWith('unknown')) return `V${i + 1}`
    return header === 'quoted' ? `"${name}"` : name
  })
  const top = (header.endsWith('comment') ? '# ' : '') + names.join(delimiter)
  return lines(...(header === 'none' ? [] : [top]), ...rows.map((row) => row.join(delimiter)))
}

test.each(DELIMITERS)(
  'no index, id or unknown name misleads in silence, between %j',
  async (sign) => {
    const styles = combinationsOf(COLUMN_CHOICES)
    const number = fc.integer({ min: -99_999, max: 99_999 }).map((n) => n + 0.25)
    const points = fc.array(fc.tuple(number, number, number), { minLength: 1, maxLength: 3 })
    const samples = fc.sample(points, styles.length)
    const faults = []
    for (const [i, style] of styles.entries()) {
      const { lead, header, namesLead, rest, decimal } = style
      const file = tableWithLead(samples[i], style, sign)
      const { positions, warnings } = await read(file).catch((error) => {
        if (error.name !== 'FormatError') throw error
        return { positions: [], warnings: [error.message] }
      })
      const isNamed =
        ['plain', 'quoted', 'comment'].includes(header) && (lead === 'none' || namesLead)
      // R writes no decimal commas between commas.
      const isFromR = header === 'quoted' && lead.startsWith('quoted') && sign !== decimal
      const isPlain = header === 'none' && lead === 'none' && rest !== 'text and number'
      const isClear = isNamed || isFromR || (isPlain && decimal === '.')
      const isRight = positions.join() === samples[i].join()
      if (warnings.length > 0 ? isClear : !isRight) faults.push({ file, positions, warnings })
    }
    expect(faults.slice(0, 5)).toEqual([])
  },
)

describe('where two readings fit, the user is told, and the option that is named settles it', () => {
  const wholeRows = '1\t2\t3\n'.repeat(300)

  test.each([
    ['100,125\t200,250\t300,500\n', [100.125, 200.25, 300.5], { decimal: ',' }],
    ['1,234;5,678\n', [1.234, 5.678, 0], { decimal: ',' }],
    ['1.234;5.678\n', [1.234, 5.678, 0], { decimal: '.' }],
    ['1.234 5.678 9 0,5\n', [1.234, 5.678, 9], { decimal: '.' }],
    ['1 234;5,678\n', [1234, 5.678, 0], { decimal: ',' }],
    [`${wholeRows}1,000\t2\t3\n`, [1, 2, 3], { decimal: ',' }],
    ['10,25 120,5 300,75\n', [10.25, 120.5, 300.75], { delimiter: ' ' }],
    ['12 345,67 890,12\n', [12345, 67890, 12], { delimiter: ',' }],
    ['1.5\t2\t\t7\n4\t5\t\t8\n', [4, 5, 8], { delimiter: ' ' }],
    ['1 2 3\n4;5;6\n7.5;8;9\n', [7.5, 8, 9], { delimiter: ';' }],
    [
      'x\t\ty\t\t\tz\t\ti\tj\tnote\n9 353.5\t1 942.5\t\t4\toak\n',
      [9, 353.5, 1],
      { delimiter: ' ' },
    ],
    ['x y z i\n1 2 7\n4 5 6 8\n', [4, 5, 6], { columns: ['x', 'y', 'z'] }],
    ['# id, x, y, z, note\n1.5 2 3 4\nP2 4 5 6 oak\n', [4, 5, 6], { columns: ['x', 'y', 'z'] }],
    ['# x y z i\n1.5\t\t2\t3\n4\t5\t6\n', [4, 5, 6], { delimiter: ' ' }],
    ['# x y z i\n624 590,728 582,840 843,7\n', [624590, 728582, 840843], { delimiter: ',' }],
    ['# x y z i\n590,728 582,840 843,7\n', [590, 728582, 840843], { delimiter: ',' }],
    ['2024 12 05\n1.5\t2\t3\n4\t5\t6\n', [4, 5, 6], { delimiter: ' ' }],
    ['2024 12 05\n1.5 2 3 oak\n4 5 6 elm\n', [4, 5, 6], { columns: [1, 2, 3] }],
    ['Point ID x y z i\n1 2 3 4 5\n', [3, 4, 5], { columns: [3, 4, 5] }],
    ['# id, x, y, z, note\n7 1 2 3\n7 1 2 3\n', [7, 1, 2], { columns: [1, 2, 3] }],
    ['lat,lon,alt,ele\n2,1,3,4\n', [1, 2, 4], { columns: ['lon', 'lat', 'ele'] }],
  ])('table %#', async (file, point, option) => {
    const cloud = await read(file, { name: 'a.csv' })
    expect([...cloud.positions.slice(-3)]).toEqual(point)
    const advice = Object.keys(option).map((name) => `\`${name}\` option`)
    expect(cloud.warnings).toEqual([expect.stringMatching(advice.join('.*'))])
    const settled = await read(file, { name: 'a.csv', ...option })
    expect([settled.positions, settled.warnings]).toEqual([cloud.positions, []])
  })

  test.each([
    '# id, x, y, i\nP1 1 2 70\nP2 3  71\n',
    '# id, x, y, i, note\nP1 1 2 70 oak\nP2 3  71 elm\nP3 5 6 72 ash\n',
    'id\tx\t\ty\t\ti\nP1\t1000.5\t2000.5\t70\nP2\t\t\t4000.5\t71\n',
  ])('`columns` does not vouch for the gap in %j', async (file) => {
    const { warnings } = await read(file, { columns: ['x', 'y'] })
    expect(warnings).toEqual([expect.stringMatching(/^line 3: .* missing: mend the row$/)])
  })

  test('a gap is to be mended, unless `columns` and `delimiter` together vouch for it', async () => {
    const file = '1   10.5   20.5   1.25   100\n2   11.5   21.5          101\n'
    const columns = [2, 3, 4]
    expect((await read(file, { columns })).warnings).toEqual([
      'line 2: expected 5 cells, found 4, so a coordinate may be missing: mend the row',
    ])
    expect((await read(file, { columns, delimiter: ' ' })).warnings).toEqual([])
  })

  test('numbers with spaces are not cut to fill a comment', async () => {
    const cloud = await read('# x, y, z, i\n538 408.5\t2\t3\n', { name: 'a.tsv' })
    expect([...cloud.positions]).toEqual([538408.5, 2, 3])
  })

  test('a title of numbers does not decide between commas and spaces', async () => {
    const cloud = await read('2024 12 05\n396.84,1 514.59,84.47,gate 2\n')
    expect([...cloud.positions]).toEqual([396.84, 1514.59, 84.47])
    expect(cloud.warnings.join()).toMatch(/^line 1: /)
  })

  test('a CSV file is not cut at its decimal commas', async () => {
    const cloud = await read('100,125 200,250 300,500\n', { name: 'a.csv' })
    expect([...cloud.positions]).toEqual([100.125, 200.25, 300.5])
    expect(cloud.warnings.join()).toMatch(/`delimiter`.*`decimal`/)
  })

  test('both columns that could be z are named', async () => {
    const cloud = await read('Name,Easting,Northing,Ortho Height,Height (antenna)\nA,1,2,101.5,2\n')
    expect(cloud.warnings).toEqual([
      expect.stringMatching(
        /^line 1: took "Height \(antenna\)" for z, and not "Ortho Height".*`columns`/,
      ),
    ])
  })
})

test.each([
  [
    'runs of tabs',
    'x\t\ty\t\tz\n1.5\t\t2.5\t\t3.5\n10004.5\t10005.5\t6.5\n',
    [10004.5, 10005.5, 6.5],
  ],
  ['three decimals', '1.234 5.678 9.012\n', [1.234, 5.678, 9.012]],
  ['a mark that another column shows', '1,234\t5,678\t9\t0,5\n', [1.234, 5.678, 9]],
  ['commas after padding', '10,20 ,3\n11,21 ,4\n', [11, 21, 4]],
  ['labels with spaces', 'id\tx\ty\tz\ti\tnote\nP 1\t2\t3\t4\t5\n', [2, 3, 4]],
  [
    'a comment that only a later row fills',
    '# id, x, y, z, note\n7 1 2 3\n8 4 5 6 oak\n',
    [4, 5, 6],
  ],
  [
    'a comment that only the words of a note fill',
    '# id, x, y, note\n1.5 2\n4 5 gate 2\n',
    [4, 5, 0],
  ],
  ['a height beside z', 'x,y,z,height\n1,2,3,4\n', [1, 2, 3]],
  ['heights of other things', 'E,N,Elevation,Antenna Height,Elev_RMS\n1,2,3,4,5\n', [1, 2, 3]],
  [
    'a height that is text, or equal',
    'E,N,Elevation,Height datum,Height\n1,2,3,NAP,3\n',
    [1, 2, 3],
  ],
])('there is no doubt about %s', async (_, file, point) => {
  const cloud = await read(file, { name: 'a.txt' })
  expect([[...cloud.positions.slice(-3)], cloud.warnings]).toEqual([point, []])
})

test('a blank between tabs is refused under a comment that has spaces', async () => {
  await expect(read('# x y z intensity\n1.5\t2.5\t\t7\n4.5\t5.5\t3\t8\n')).rejects.toThrow(
    /^line 2: expected a number for z/,
  )
})
