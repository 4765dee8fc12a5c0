/**
 * Reads a table's coordinates. A row that is not a point, a comment, a count or empty is an error.
 */

import { quote } from '../../errors.js'
import { PROGRESS_MASK, type ReadJob } from '../../source.js'
import { NumberList } from '../bytes/lists.js'
import { lineNumber } from '../bytes/scanner.js'
import { CR, LF, QUOTE } from '../bytes/text.js'
import { Cells, isCount, isLabel, isNumberInAnyDialect } from './cells.js'
import { COLUMNS_ADVICE, namedAxes } from './columns.js'
import { sample } from './guess.js'
import type { Layout } from './layout.js'
import { checkDecimalMark } from './number-format.js'
import { looksLikePointNumbers } from './point-numbers.js'

/**
 * Reads every row. `firstCount` is the point count above the data, if there is one. A file with
 * several scans has another count before each later scan.
 */
export function readRows(
  bytes: Uint8Array,
  layout: Layout,
  firstCount: number | undefined,
  job: ReadJob,
) {
  const { axes, width, delimiter, lastNumberColumn } = layout
  const reader = new Cells(bytes, layout, layout.start)
  const positions = new NumberList(Float64Array, 3 * layout.expectedRows)
  const spans = new NumberList(Uint32Array, 2 * layout.expectedRows)
  let promised = firstCount
  let hasScans = false
  let hasComments = false
  let hasLongRows = false
  let hasWarnedOfQuotes = false
  let hasWarnedOfSlip = false
  let isMarkChecked = layout.decimal !== undefined
  let count = 0
  const warnOfSlip = (cause: string, start: number): void => {
    const advice = !hasWarnedOfSlip && slipAdvice(reader, layout, start, job)
    if (!advice) return
    job.warn(`line ${lineNumber(bytes, start)}: ${cause}: ${advice}`)
    hasWarnedOfSlip = true
  }
  while (!reader.atEnd()) {
    const start = reader.at
    if (reader.atComment() && !isLabelledRow(reader, layout)) {
      hasComments = true
      reader.nextLine()
      continue
    }
    reader.readRow()
    if (reader.width !== width) {
      if (reader.width === 0) continue
      if (reader.width === 1 && count === promised && isCount([reader.textOf(0)])) {
        promised += Number(reader.textOf(0))
        hasScans = true
        continue
      }
      checkWidth(reader, layout, start, job)
      if (mayHaveSlipped(reader, layout)) {
        warnOfSlip(`${describeWidth(reader, layout)}, so a coordinate may be missing`, start)
      }
      hasLongRows ||= reader.width > width
    }
    if (lastNumberColumn !== undefined && hasSlipped(reader, lastNumberColumn)) {
      const cause = describeSlip(reader, lastNumberColumn)
      // A row that is long enough may just have a word in a column of numbers, so it is not
      // refused.
      const isShort = reader.width <= lastNumberColumn + 1
      if (isShort && !job.columns)
        throw reader.error(`${cause}: mend the row, or ${COLUMNS_ADVICE}`, start)
      warnOfSlip(cause, start)
    }
    if (reader.quotedLine > start && !hasWarnedOfQuotes) {
      hasWarnedOfQuotes = warnOfHiddenRow(reader, layout, job)
    }
    if ((count++ & PROGRESS_MASK) === 0) job.progress(start / bytes.length)
    for (let axis = 0; axis < axes.length; axis++) {
      const value = reader.quickNumberOf(axes[axis])
      positions.push(Number.isNaN(value) ? slowCoordinate(reader, layout, axis, start) : value)
    }
    // If the sample had only whole numbers, the first mark further down needs the same check.
    if (!isMarkChecked && reader.hasMarkIn(axes)) {
      checkDecimalMark(sample(bytes, delimiter, start), axes, layout, job)
      isMarkChecked = true
    }
    if (axes.length === 2) positions.push(0)
    spans.push(start)
    spans.push(reader.at)
  }
  const rows = { positions: positions.toArray(), spans: spans.toArray() }
  if (count > 2 && !job.columns) checkForTotal(reader, rows.spans[2 * count - 2], rows.positions)
  if (count > 0 && !job.columns)
    warnOfPointNumbers(reader, layout, rows.spans[0], rows.positions, job)
  return { ...rows, promised, hasScans, hasComments, hasLongRows }
}

const hasCoordinates = (reader: Cells, { axes }: Layout): boolean =>
  axes.every((column) => reader.numberOf(column) !== undefined)

/** Whether a row that starts like a comment is data with a label such as `#12`. */
function isLabelledRow(reader: Cells, layout: Layout): boolean {
  if (layout.axes.includes(0)) return false
  const start = reader.at
  reader.readRow(true)
  reader.at = start
  return isLabel(reader.textOf(0)) && hasCoordinates(reader, layout)
}

/**
 * Checks a row whose width differs from the table's. Most are refused, since cells may have
 * slipped.
 */
function checkWidth(reader: Cells, layout: Layout, start: number, job: ReadJob): void {
  const { width, delimiter, axes, names, firstTextColumn } = layout
  const isShort = reader.width < width
  // A missing coordinate gets a better message later.
  if (job.columns || axes.some((column) => column >= reader.width)) return
  if (isShort && reader.slots >= width) return
  if (layout.endsInList && reader.width >= width - 1) return
  if (delimiter === ' ') {
    // Free text after the numbers may be any number of words.
    const hasNote = firstTextColumn < width || (!isShort && reader.numberOf(width) === undefined)
    if (hasNote && reader.width >= firstTextColumn) return
  } else if (isShort && names) {
    // Spreadsheets leave out empty cells at the end of a row. But a short row with no line end
    // means that the file was truncated.
    if ([LF, CR].includes(reader.bytes[reader.at - 1])) return
  }
  throw reader.error(`${describeWidth(reader, layout)}: mend the row, or ${COLUMNS_ADVICE}`, start)
}

const describeWidth = (reader: Cells, { width }: Layout): string =>
  `expected ${width} cells, found ${reader.width}`

/**
 * Whether a short row may have lost a cell before its last coordinate. Between spaces, it then has
 * fewer numbers than other rows, or no label. Between tabs, the header shows that runs of them are
 * padding.
 */
function mayHaveSlipped(reader: Cells, layout: Layout): boolean {
  const { delimiter, width, numbersWidth, startsWithLabel, names = [], axes } = layout
  if (reader.slots >= width || layout.endsInList || !hasCoordinates(reader, layout)) return false
  if (delimiter === ' ') {
    return reader.width < numbersWidth || (startsWithLabel && reader.numberOf(0) !== undefined)
  }
  const gap = names.indexOf('', 1)
  return delimiter === '\t' && gap > 0 && gap < Math.max(...axes) && !axes.includes(gap)
}

/**
 * Names the options that vouch for a row that may have slipped, unless they are set. `columns` is
 * not enough if the row has a gap that could hold a blank cell.
 */
function slipAdvice(reader: Cells, { axes }: Layout, start: number, job: ReadJob) {
  const advice = job.columns ? [] : [COLUMNS_ADVICE]
  const hasGap = /(^|\s)\s/.test(reader.text(start, reader.ends[Math.max(...axes)]))
  if (hasGap && !job.delimiter) advice.push('set the `delimiter` option')
  return advice.join(', and ')
}

/** How R, spreadsheets and databases write a value that is missing. */
const MISSING_VALUE = /^(#?n\/?a|null|none|[-?.*]*)$/i

/**
 * Between spaces, a blank cell leaves no trace, and the missing number may be a coordinate. It
 * shows only in that the row's text starts in `column`, where the other rows have their last
 * number.
 */
function hasSlipped(reader: Cells, column: number): boolean {
  return reader.numberOf(column) === undefined && !MISSING_VALUE.test(reader.textOf(column))
}

function describeSlip(reader: Cells, column: number): string {
  const found = quote(reader.textOf(column))
  return `expected a number in column ${column + 1}, found ${found}, so a value may be missing`
}

function slowCoordinate(reader: Cells, layout: Layout, axis: number, start: number): number {
  const column = layout.axes[axis]
  const value = reader.numberOf(column)
  if (value !== undefined) return value
  const text = reader.textOf(column)
  const expected = `expected a number for ${'xyz'[axis]} in column ${column + 1}`
  const advice = isNumberInAnyDialect(text) ? ': the `decimal` option says which mark is which' : ''
  throw reader.error(`${expected}, found ${text ? quote(text) : 'nothing'}${advice}`, start)
}

/**
 * Warns if a line inside quotes looks like a point. Two stray quotes can swallow the rows between
 * them.
 */
function warnOfHiddenRow({ bytes, quotedLine }: Cells, layout: Layout, job: ReadJob): boolean {
  const reader = new Cells(bytes, layout, quotedLine)
  reader.readRow(true)
  const coordinates = bytes.subarray(quotedLine, reader.ends[Math.max(...layout.axes)])
  if (!hasCoordinates(reader, layout) || coordinates.includes(QUOTE)) return false
  job.warn(`line ${lineNumber(bytes, quotedLine)}: looks like a point, but is text inside quotes`)
  return true
}

/** Warns if the first column was taken as x, without a header, but looks like point numbers. */
function warnOfPointNumbers(
  reader: Cells,
  { names }: Layout,
  start: number,
  positions: Float64Array,
  job: ReadJob,
): void {
  if (names && namedAxes(names)) return
  reader.at = start
  reader.readRow()
  const isPlain = /^\d+$/.test(reader.textOf(0))
  if (!isPlain || !looksLikePointNumbers(positions, reader.numberOf(3) !== undefined)) return
  job.warn(`took column 1 for x, but it counts up as if it numbered the points: ${COLUMNS_ADVICE}`)
}

/** Refuses a last row that holds a spreadsheet's column totals, since it is not a point. */
function checkForTotal(reader: Cells, start: number, positions: Float64Array): void {
  reader.at = start
  reader.readRow()
  const cells = Array.from({ length: reader.width }, (_, cell) => reader.textOf(cell))
  if (!cells.some((cell) => /^(grand )?(totals?|sum|summe|gesamt)\W*$/i.test(cell))) return
  const last = positions.length - 3
  let sum = 0
  for (let at = 0; at < last; at += 3) sum += positions[at]
  if (!(Math.abs(sum - positions[last]) <= 1e-3 * Math.abs(sum))) return
  throw reader.error(
    `this looks like a row of totals: remove it, or to keep it ${COLUMNS_ADVICE}`,
    start,
  )
}
