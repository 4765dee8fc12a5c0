/**
 * Reads a table's coordinates. A row that is not a point, a comment, a count or empty is an error.
 */

import { quote } from '../../errors.js'
import { PROGRESS_MASK, type ReadJob } from '../../source.js'
import { NumberList } from '../bytes/lists.js'
import { lineNumber } from '../bytes/scanner.js'
import { CR, LF, QUOTE } from '../bytes/text.js'
import { Cells, isCount, isLabel, isNumberInAnyDialect } from './cells.js'
import { COLUMNS_ADVICE } from './columns.js'
import { sample } from './guess.js'
import type { Layout } from './layout.js'
import { checkDecimalMark } from './number-format.js'

const MEND_ADVICE = `mend the row, or ${COLUMNS_ADVICE}`

/** Reads every row. `hasColors` says that the last three columns are taken for a colour. */
export function readRows(bytes: Uint8Array, layout: Layout, hasColors: boolean, job: ReadJob) {
  const { axes, width, delimiter, lastNumberColumn } = layout
  const reader = new Cells(bytes, layout, layout.start)
  const positions = new NumberList(Float64Array, 3 * layout.expectedRows)
  const spans = new NumberList(Uint32Array, 2 * layout.expectedRows)
  // A file with several scans has another count before each later scan.
  let promised = layout.countRow && Number(layout.countRow.cells[0])
  let hasScans = false
  let hasComments = false
  let firstLongRow: number | undefined
  let checksColors = hasColors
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
      if (reader.width > width) firstLongRow ??= start
    }
    if (lastNumberColumn !== undefined && hasSlipped(reader, lastNumberColumn)) {
      const found = quote(reader.textOf(lastNumberColumn))
      const cause = `expected a number in column ${lastNumberColumn + 1}, found ${found}, so a value may be missing`
      // A row that is long enough may just have a word in a column of numbers, so it is not
      // refused.
      const isShort = reader.width <= lastNumberColumn + 1
      if (isShort && !job.columns) throw reader.error(`${cause}: ${MEND_ADVICE}`, start)
      warnOfSlip(cause, start)
    }
    if (reader.quotedLine > start && !hasWarnedOfQuotes) {
      hasWarnedOfQuotes = warnOfHiddenRow(reader, layout, job)
    }
    if (checksColors) checksColors = checkColor(reader, width, start, job)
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
  if (count > 2 && !job.columns) checkForTotal(reader, layout, rows.spans, rows.positions)
  return { ...rows, promised, hasScans, hasComments, firstLongRow }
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
  throw reader.error(`${describeWidth(reader, layout)}: ${MEND_ADVICE}`, start)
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
 * Says what to do about a row that may have slipped, unless the options vouch for it. If the row
 * has a gap that could hold a blank cell, `columns` vouches for it only together with `delimiter`.
 */
function slipAdvice(reader: Cells, { axes }: Layout, start: number, job: ReadJob) {
  const hasGap = /(^|\s)\s/.test(reader.text(start, reader.ends[Math.max(...axes)]))
  if (hasGap && !(job.columns && job.delimiter)) return 'mend the row'
  return !job.columns && MEND_ADVICE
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

/**
 * Returns whether the last three columns can be a colour, and warns if not. Besides bytes, that may
 * be fractions or 16 bits, but a last number that alone exceeds 255 is likelier another value.
 */
function checkColor(reader: Cells, width: number, start: number, job: ReadJob): boolean {
  const red = reader.quickNumberOf(width - 3)
  const green = reader.quickNumberOf(width - 2)
  const blue = reader.quickNumberOf(width - 1)
  const full = Number.isInteger(red + green + blue) ? (red > 255 || green > 255 ? 65_535 : 255) : 1
  if (!(Math.min(red, green, blue) < 0 || Math.max(red, green, blue) > full)) return true
  const cause = `took ${red}, ${green}, ${blue} for a colour, as PTS has there, but it is not one`
  job.warn(`line ${lineNumber(reader.bytes, start)}: ${cause}: set the \`names\` option`)
  return false
}

function slowCoordinate(reader: Cells, layout: Layout, axis: number, start: number): number {
  const column = layout.axes[axis]
  const value = reader.numberOf(column)
  if (value !== undefined) return value
  const text = reader.textOf(column)
  const expected = `expected a number for ${'xyz'[axis]} in column ${column + 1}`
  let advice = text && column === 0 && !layout.names ? `: if it is a label, ${COLUMNS_ADVICE}` : ''
  if (isNumberInAnyDialect(text)) advice = ': the `decimal` option says which mark is which'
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

/** Refuses a last row that holds a spreadsheet's column totals, since it is not a point. */
function checkForTotal(reader: Cells, layout: Layout, spans: Uint32Array, positions: Float64Array) {
  const [{ start, cells }] = sample(reader.bytes, layout.delimiter, spans.at(-2))
  if (!cells.some((cell) => /^(grand )?(totals?|sum|summe|gesamt)\W*$/i.test(cell))) return
  const last = positions.length - 3
  let sum = 0
  for (let at = 0; at < last; at += 3) sum += positions[at]
  if (!(Math.abs(sum - positions[last]) <= 1e-3 * Math.abs(sum))) return
  const advice = `remove it, or to keep it ${COLUMNS_ADVICE}`
  throw reader.error(`this looks like a row of totals: ${advice}`, start)
}
