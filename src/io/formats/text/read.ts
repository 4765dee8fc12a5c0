import type { Format } from '../../cloud.js'
import { COLOR } from '../../colors.js'
import { counted, FormatError } from '../../errors.js'
import { type Attributes, present, type ReadJob, type Source, uniqueNamer } from '../../source.js'
import { type Records, spannedRecords, startOf } from '../bytes/records.js'
import { lineNumber } from '../bytes/scanner.js'
import { plainText, type TextForm } from '../bytes/text.js'
import { Cells } from './cells.js'
import { areDegrees } from './columns.js'
import { chooseDelimiter } from './delimiter.js'
import { reportColumns } from './doubts.js'
import { isData, type Row, sample } from './guess.js'
import { findLayout, type Layout } from './layout.js'
import { readRows } from './rows.js'

export interface TableSource extends Source {
  kind: 'table'
  bytes: Uint8Array
  form: TextForm
  layout: Layout
  records: Records
  /** A name for every column, from the header or made up. */
  names: string[]
  /** The row above the data that counts its points. */
  countRow?: Row
  /** Whether there are more count rows among the points, as in a PTS file with several scans. */
  hasScans: boolean
}

/**
 * Limits the memory for attributes. Short rows under a very wide header could otherwise exhaust it.
 */
const MAX_CELLS_PER_BYTE = 4

/** In PTS, the number of columns determines what those after z mean. */
const PTS_NAMES = new Map([
  [4, ['intensity']],
  [6, COLOR],
  [7, ['intensity', ...COLOR]],
])

export function readTable(file: Uint8Array, job: ReadJob): TableSource {
  const { bytes, form } = plainText(file)
  const guess = chooseDelimiter(bytes, job)
  const layout = findLayout(bytes, guess, job)
  const format = job.format ?? formatOf(layout)
  const names = namesOf(layout, format)
  const rows = readRows(bytes, layout, !layout.names && names.includes('red'), job)
  const { positions, spans, promised = 0, hasScans, firstLongRow } = rows
  let { countRow } = layout
  const count = positions.length / 3

  if (countRow && promised !== count) {
    // A number alone above the data is a count in PTS. In other tables it may be a title.
    const line = `line ${lineNumber(bytes, countRow.start)}`
    const cause = `${line}: the file promises ${counted(promised, 'point')}, but has ${count}`
    if ((job.format ?? 'pts') === 'pts' || hasScans || count === 0) throw new FormatError(cause)
    job.warn(`${cause}; took that number for a title`)
    countRow = undefined
  }
  if (count === 0 && !guess.header && !countRow) {
    if (!job.format) throw new FormatError('the file holds no data')
    job.warn('the file holds no data')
  }

  // Rows with more cells than the names may first appear below the sample.
  const later = layout.names && firstLongRow ? sample(bytes, layout.delimiter, firstLongRow) : []
  guess.data.push(...later.filter((row) => isData(row, layout.axes)))
  const records = spannedRecords(bytes, spans, layout.start, bytes.length)
  return {
    kind: 'table',
    format,
    count,
    positions,
    isText: true,
    inDegrees:
      layout.names && areDegrees(layout.names[layout.axes[0]], layout.names[layout.axes[1]]),
    columns: layout.axes.map((column) => layout.names?.[column] || column + 1),
    guessedColumns: reportColumns(guess, positions, job),
    ...otherColumns({ bytes, layout, records, names }, layout.endsInList && !!firstLongRow),
    extras: present({
      'titles and comments': rows.hasComments || layout.titles.some((row) => row !== countRow),
      'notes after the last column': firstLongRow && !layout.endsInList,
    }),
    bytes,
    form,
    layout,
    records,
    names,
    countRow,
    hasScans,
  }
}

function formatOf({ delimiter, countRow }: Layout): Format {
  if (delimiter === ' ') return countRow ? 'pts' : 'xyz'
  return delimiter === '\t' ? 'tsv' : 'csv'
}

function namesOf({ names, width, axes }: Layout, format: Format): string[] {
  const conventionalNames =
    format === 'pts' && axes.join() === '0,1,2' ? PTS_NAMES.get(width) : undefined
  const unique = uniqueNamer()
  return Array.from({ length: width }, (_, column) => {
    const made =
      'xyz'[axes.indexOf(column)] ?? conventionalNames?.[column - 3] ?? `column${column + 1}`
    return unique(names?.[column] || made)
  })
}

/**
 * Gives lazy access to the other columns. Those with only numbers are attributes, and the rest are
 * labels. Telling them apart takes a pass over the whole table.
 */
function otherColumns(
  { bytes, layout, records, names }: Pick<TableSource, 'bytes' | 'layout' | 'records' | 'names'>,
  hasList: boolean,
) {
  const reader = new Cells(bytes, layout)
  const others = names.flatMap((_, column) => (layout.axes.includes(column) ? [] : [column]))
  let textColumns: number[] | undefined
  const attributes = (): Attributes => {
    const columns = readNumbers(reader, records, hasList ? others.slice(0, -1) : others)
    textColumns = others.filter((column) => !columns.has(column))
    return new Map([...columns].map(([column, array]) => [names[column], { array, itemSize: 1 }]))
  }
  const labelOf = (column: number) => (row: number) => {
    reader.at = startOf(records, row)
    reader.readRow()
    // In a space-separated table, the last text column takes the rest of the row.
    const length = column === names.length - 1 ? Math.max(reader.width - column, 1) : 1
    return Array.from({ length }, (_, i) => reader.textOf(column + i)).join(' ')
  }
  const labels = () => {
    if (!textColumns) attributes()
    return new Map(textColumns?.map((column) => [names[column], labelOf(column)]))
  }
  const attributeNames = (): string[] => {
    const texts = labels()
    return others.map((column) => names[column]).filter((name) => !texts.has(name))
  }
  return { attributes, attributeNames, labels }
}

/** Decodes the candidate columns that hold only numbers and blanks. A blank becomes NaN. */
function readNumbers(reader: Cells, records: Records, candidates: number[]) {
  if (candidates.length * records.count > MAX_CELLS_PER_BYTE * reader.bytes.length + 1e6) {
    const unfilled = `the header's ${candidates.length} other columns`
    throw new FormatError(`the rows fill too few of ${unfilled}`)
  }
  let columns = candidates.map((column) => ({ column, array: new Float64Array(records.count) }))
  for (let row = 0; row < records.count && columns.length > 0; row++) {
    reader.at = startOf(records, row)
    reader.readRow()
    for (const { column, array } of columns) {
      const value = reader.numberOf(column)
      array[row] = value ?? Number.NaN
      const isText =
        value === undefined ? reader.textOf(column) !== '' : isIdentifier(reader, column, value)
      if (isText) columns = columns.filter((other) => other.column !== column)
    }
  }
  return new Map(columns.map(({ column, array }) => [column, array]))
}

/** Whether a cell is a whole number with more digits than float64 keeps. */
function isIdentifier(reader: Cells, column: number, value: number): boolean {
  if (!(Math.abs(value) >= 2 ** 53)) return false
  const text = reader.textOf(column)
  return /^-?\d+$/.test(text) && text !== String(value)
}
