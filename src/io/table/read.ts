import { COLOR } from '../attributes.js'
import { NumberList } from '../bytes/lists.js'
import { type Records, spannedRecords, startOf } from '../bytes/records.js'
import { Scanner } from '../bytes/scanner.js'
import { CR, LF, narrowText, type TextForm } from '../bytes/text.js'
import type { Format } from '../cloud.js'
import { counted, FormatError, quote } from '../errors.js'
import {
  type Attributes,
  PROGRESS_MASK,
  present,
  type ReadJob,
  type Source,
  uniqueNamer,
} from '../source.js'
import { Cells, numberIn } from './cells.js'
import { ADVICE } from './columns.js'
import { findLayout, isCount, type Layout, type Row } from './layout.js'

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
  /** Whether more such rows stand between the points, each counting one scan. */
  hasScans: boolean
}

export function readTable(file: Uint8Array, job: ReadJob): TableSource {
  const { bytes, form } = narrowText(file)
  const layout = findLayout(bytes, job)
  const countRow = layout.titles.findLast((row) => !row.isComment && isCount(row.cells))
  const { positions, spans, promised, hasSurplus } = readRows(bytes, layout, countRow, job)
  const count = positions.length / 3
  const isCounted = checkCount(bytes, count, promised, countRow, job)
  const format = job.format ?? formatOf(layout, isCounted)
  if (count === 0 && !job.format && !layout.names && !isCounted) {
    throw new FormatError('the file holds no data')
  }

  const records = spannedRecords(bytes, spans, layout.start, bytes.length)
  const names = namesOf(layout, format)
  let textColumns: number[] | undefined
  const attributes = (): Attributes => {
    const columns = readColumns(bytes, layout, records)
    textColumns = names.flatMap((_, c) => (columns.has(c) || layout.axes.includes(c) ? [] : [c]))
    return new Map([...columns].map(([column, array]) => [names[column], { array, itemSize: 1 }]))
  }
  const labels = () => {
    if (!textColumns) attributes()
    const reader = new Cells(bytes, layout)
    const labelOf = (column: number) => (row: number) => {
      reader.at = startOf(records, row)
      reader.readRow()
      // Between spaces, the last column of text runs on to the end of its row.
      const length = column === names.length - 1 ? Math.max(reader.width - column, 1) : 1
      return Array.from({ length }, (_, i) => reader.textOf(column + i)).join(' ')
    }
    return new Map(textColumns?.map((column) => [names[column], labelOf(column)]))
  }
  return {
    kind: 'table',
    ...{ format, count, positions, attributes, labels },
    extras: present({
      'titles and comments': layout.titles.some((row) => row !== countRow || !isCounted),
      'notes after the last column': hasSurplus,
    }),
    ...{ bytes, form, layout, records, names },
    countRow: isCounted ? countRow : undefined,
    hasScans: promised.length > 1,
  }
}

function formatOf({ delimiter }: Layout, isCounted: boolean): Format {
  if (delimiter === ' ') return isCounted ? 'pts' : 'xyz'
  return delimiter === '\t' ? 'tsv' : 'csv'
}

/** PTS fixes what its columns mean by how many there are. */
const PTS_NAMES = new Map([
  [4, ['intensity']],
  [6, COLOR],
  [7, ['intensity', ...COLOR]],
])

function namesOf({ names, width, axes }: Layout, format: Format): string[] {
  const byCustom = format === 'pts' && axes.join() === '0,1,2' ? PTS_NAMES.get(width) : undefined
  const unique = uniqueNamer()
  return Array.from({ length: width }, (_, column) => {
    const made = 'xyz'[axes.indexOf(column)] ?? byCustom?.[column - 3] ?? `column${column + 1}`
    return unique(names?.[column] || made)
  })
}

/** A number alone above the data is a count in PTS. In other tables it may be a title. */
function checkCount(
  bytes: Uint8Array,
  count: number,
  promised: number[],
  row: Row | undefined,
  job: ReadJob,
) {
  const total = promised.reduce((sum, scan) => sum + scan, 0)
  if (!row || total === count) return row !== undefined
  const cause = `the file promises ${counted(total, 'point')}, but has ${count}`
  const error = new Scanner(bytes).error(cause, row.start)
  if ((job.format ?? 'pts') === 'pts' || promised.length > 1) throw error
  job.warn(`${error.message}; took that number for a title`)
  return false
}

function readRows(bytes: Uint8Array, layout: Layout, countRow: Row | undefined, job: ReadJob) {
  const { axes, width } = layout
  const reader = new Cells(bytes, layout, layout.start)
  const positions = new NumberList(Float64Array, 3 * layout.expectedRows)
  const spans = new NumberList(Uint32Array, 2 * layout.expectedRows)
  const promised = countRow ? [Number(countRow.cells[0])] : []
  let scanEnd = promised[0]
  let hasSurplus = false
  let count = 0
  while (!reader.atEnd()) {
    const start = reader.at
    if (reader.atComment() && !isLabelledRow(reader, layout)) {
      reader.nextLine()
      continue
    }
    reader.readRow()
    if (reader.width !== width) {
      if (reader.width === 0) continue
      if (reader.width === 1 && count === scanEnd && isCount([reader.textOf(0)])) {
        promised.push(Number(reader.textOf(0)))
        scanEnd += promised[promised.length - 1]
        continue
      }
      checkWidth(reader, layout, start, job)
      hasSurplus ||= reader.width > width
    }
    if ((count & PROGRESS_MASK) === 0) job.progress(start / bytes.length)
    for (let axis = 0; axis < axes.length; axis++) {
      const value = reader.quickNumberOf(axes[axis])
      positions.push(Number.isNaN(value) ? oddNumber(reader, layout, axis, start) : value)
    }
    if (axes.length === 2) positions.push(0)
    spans.push(start)
    spans.push(reader.at)
    count++
  }
  return { positions: positions.toArray(), spans: spans.toArray(), promised, hasSurplus }
}

/** Whether a row that starts like a comment is data with a label such as `#12`. */
function isLabelledRow(reader: Cells, { axes, width }: Layout): boolean {
  if (axes.includes(0)) return false
  const start = reader.at
  reader.readRow()
  reader.at = start
  const isWhole = reader.width === width && axes.every((c) => reader.numberOf(c) !== undefined)
  return isWhole && !/^(#|%|\/\/)\s/.test(reader.textOf(0))
}

/** A row of another width may have its numbers in the wrong columns, so most are refused. */
function checkWidth(reader: Cells, layout: Layout, start: number, job: ReadJob): void {
  const { width, delimiter, axes, wordsFrom } = layout
  const isShort = reader.width < width
  const isCut = isShort && ![LF, CR].includes(reader.bytes[reader.at - 1])
  if (job.columns || axes.some((column) => column >= reader.width)) return
  if (delimiter === ' ') {
    // Free text after the numbers may be any number of words.
    const hasNote = wordsFrom < width || (!isShort && reader.numberOf(width) === undefined)
    if (hasNote && reader.width >= wordsFrom) return
  } else if (isShort && (!isCut || reader.bytes[reader.at - 1] === delimiter.charCodeAt(0))) return
  const cause = `expected ${width} cells, found ${reader.width}`
  throw reader.error(`${cause}: mend the row, or ${ADVICE}`, start)
}

function oddNumber(reader: Cells, layout: Layout, axis: number, start: number): number {
  const column = layout.axes[axis]
  const value = reader.numberOf(column)
  if (value !== undefined) return value
  const text = reader.textOf(column)
  const isOtherSpelling = (['.', ','] as const).some(
    (decimal) => numberIn(text, { ...layout, decimal, isGrouped: true }) !== undefined,
  )
  const advice = isOtherSpelling ? ': the `decimal` option says which mark is which' : ''
  const found = text ? quote(text) : 'nothing'
  throw reader.error(
    `expected a number for ${'xyz'[axis]} in column ${column + 1}, found ${found}${advice}`,
    start,
  )
}

/** The other columns that hold only numbers and blanks, which become NaN. */
function readColumns(bytes: Uint8Array, layout: Layout, records: Records) {
  const columns = new Map<number, Float64Array>()
  for (let column = 0; column < layout.width; column++) {
    if (!layout.axes.includes(column)) columns.set(column, new Float64Array(records.count))
  }
  const reader = new Cells(bytes, layout)
  for (let row = 0; row < records.count && columns.size > 0; row++) {
    reader.at = startOf(records, row)
    reader.readRow()
    for (const [column, array] of columns) {
      const value = reader.numberOf(column)
      // A whole number too long for float64 is an identifier, which only text keeps.
      const isText =
        value === undefined
          ? reader.textOf(column) !== ''
          : Math.abs(value) >= 2 ** 53 && /^\d+$/.test(reader.textOf(column))
      if (isText) columns.delete(column)
      else array[row] = value ?? Number.NaN
    }
  }
  return columns
}
