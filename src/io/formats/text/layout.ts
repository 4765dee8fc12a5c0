/**
 * Finds a table's delimiter, number format and coordinate columns, and reports what is ambiguous.
 */

import { FormatError, quote } from '../../errors.js'
import type { ReadJob } from '../../source.js'
import { lineNumber } from '../bytes/scanner.js'
import { type Dialect, isNumberInAnyDialect as isNumber, numberIn } from './cells.js'
import { COLUMNS_ADVICE, findPrefixedAxes, namedAxes } from './columns.js'
import { bestGuess, type Guess, type Row } from './guess.js'
import { isListName, namesInComment } from './header.js'

export interface Layout extends Dialect {
  /** The columns of x and y, and of z if there is one. */
  axes: number[]
  /** The names in the header. It is absent if the table has no header. */
  names?: string[]
  /** The number of columns. */
  width: number
  /** Whether the last column is a list, which may take any number of cells, including none. */
  endsInList: boolean
  /** The first column after the coordinates that has no number in the first row. */
  firstTextColumn: number
  /**
   * In a space-separated table, the last column of numbers before the text, unless it is a
   * coordinate. Text in that column shows that a number is missing and the later cells have slipped
   * to the left.
   */
  lastNumberColumn?: number
  /** The rows above the data that are not its header. */
  titles: Row[]
  /** The byte offset at which the data starts. */
  start: number
  /** A generous guess at the number of rows, so that their arrays need not grow. */
  expectedRows: number
}

/** Prefixes a message with a row's line number. */
type Locate = (row: Row, cause: string) => string

/** Whether a row is a single whole number, which states how many points follow. */
export const isCount = (cells: string[]): boolean => cells.length === 1 && /^\d+$/.test(cells[0])

export function findLayout(bytes: Uint8Array, job: ReadJob): Layout {
  const guess = bestGuess(bytes, job)
  const { delimiter, rows, header, names, axes, data, start } = guess
  const at: Locate = (row, cause) => `line ${lineNumber(bytes, row.start)}: ${cause}`
  if (axes instanceof FormatError) throw axes
  if (guess.score === 0) checkIsEmpty(bytes, guess, at, job)

  const endsInList =
    names !== undefined && isListName(names.at(-1)) && !axes.includes(names.length - 1)
  const width = endsInList ? names.length : Math.max(widthOf(guess), axes.length)
  const titles = rows.filter((row) => row.start < start && row !== header)
  if (!names || !namedAxes(names)) checkTitles(titles, width, delimiter, at, job)
  if (header && !job.columns) checkHeader(header, guess, axes, at, job)
  if (!job.columns && !namedAxes(names ?? []))
    warnOfLikelierAxes(header ?? titles.at(-1), guess, at, job)

  let firstTextColumn = Math.max(...axes) + 1
  while (isNumber(data[0]?.cells[firstTextColumn])) firstTextColumn++
  const sampledBytes = Math.max((data.at(-1)?.end ?? 0) - start, 16 * data.length, 1)
  return {
    delimiter: guess.score === 0 ? ' ' : delimiter,
    ...findNumberFormat(data, axes, delimiter, job),
    axes,
    names,
    width,
    endsInList,
    firstTextColumn,
    lastNumberColumn: delimiter === ' ' && !job.columns ? lastNumberColumn(guess, axes) : undefined,
    titles,
    start,
    expectedRows: Math.ceil((1.25 * data.length * (bytes.length - start)) / sampledBytes),
  }
}

/**
 * Takes the number of columns from the first row. Its trailing blanks count only if some row fills
 * them.
 */
function widthOf({ delimiter, header, names = [], data }: Guess): number {
  const isSplitAlike = delimiter !== ' ' && header !== undefined && header.slots >= names.length
  const first = isSplitAlike ? header : data.at(0)
  const widest = Math.max(0, ...data.map(({ cells }) => cells.length))
  return Math.max(names.length, Math.min(first?.slots ?? 0, widest))
}

/**
 * Finds `Layout.lastNumberColumn` from the median row. Without a header, only rows with text count.
 */
function lastNumberColumn({ names, data }: Guess, axes: number[]): number | undefined {
  const firstOther = Math.max(...axes) + 1
  const ends = data.flatMap(({ cells }) => {
    const text = cells.findIndex((cell, column) => column >= firstOther && !isNumber(cell))
    if (names) return Math.min(text < 0 ? cells.length : text, names.length - 1)
    return text < 0 ? [] : text
  })
  const end = ends.sort((a, b) => a - b)[ends.length >> 1]
  return end > firstOther ? end - 1 : undefined
}

/** Called when no coordinates were found. Throws unless the table really has no points. */
function checkIsEmpty(bytes: Uint8Array, { rows, delimiter }: Guess, at: Locate, job: ReadJob) {
  const unread = rows.filter(({ isComment }) => !isComment)
  if (unread.length === 0 || (unread.length === 1 && isCount(unread[0].cells))) return
  if (bytes.subarray(0, 1024).includes(0)) {
    throw new FormatError('binary data that is cut, or of no known format: set the `format` option')
  }
  const named = job.columns?.filter((column) => typeof column === 'string').map(quote)
  if (named?.length) throw new FormatError(`no header names the columns ${named.join(', ')}`)
  const row = unread.find(({ cells }) => /\d/.test(cells.join())) ?? unread[0]
  const flags = 'set the `columns` option, the `delimiter` option or the `format` option'
  throw new FormatError(at(row, `no coordinates in ${quote(row.cells.join(delimiter))}: ${flags}`))
}

/** Checks that no title looks like data, so that a damaged first row is not silently skipped. */
function checkTitles(titles: Row[], width: number, delimiter: string, at: Locate, job: ReadJob) {
  for (const row of titles) {
    const { cells, isComment } = row
    if (isComment || isCount(cells)) continue
    const numbers = cells.filter(isNumber).length
    const text = quote(cells.join(delimiter))
    if (cells.length <= width && 2 * numbers > cells.length) {
      const advice = 'mend it, or start it with # if it is a title'
      throw new FormatError(at(row, `${text} is not a row of coordinates: ${advice}`))
    }
    const isLikeData = numbers > 1 || isNumber(cells[0]) || (numbers > 0 && cells.length === width)
    if (isLikeData || /^[-+]?[\d.]+[,;\t][-+\d]/.test(cells[0])) {
      job.warn(at(row, `took ${text} for a title`))
    }
  }
}

function checkHeader(header: Row, guess: Guess, axes: number[], at: Locate, job: ReadJob): void {
  const { names = [] } = guess
  const stray = names.find(
    (name, column) => /^[xyz]$/i.test(name) && axes['xyz'.indexOf(name.toLowerCase())] !== column,
  )
  if (stray && !namedAxes(names)) {
    throw new FormatError(
      at(header, `the header names ${quote(stray)}, but not both x and y: ${COLUMNS_ADVICE}`),
    )
  }
  if (axes.length === 2 && (guess.data.at(0)?.cells.filter(isNumber).length ?? 0) > 2) {
    job.warn(at(header, 'no column is named as z, so z is 0; the `columns` option can choose one'))
  }
}

/**
 * Warns if the first columns were taken as coordinates, but names such as `time tx ty tz` suggest
 * others.
 */
function warnOfLikelierAxes(row: Row | undefined, guess: Guess, at: Locate, job: ReadJob): void {
  const names = guess.names ?? namesInComment(row?.text) ?? []
  const column = findPrefixedAxes(names)
  if (!row || column <= 0 || names.length !== guess.data.at(0)?.cells.length) return
  job.warn(
    at(row, `took ${quote(names[0])} for x, and not ${quote(names[column])}: ${COLUMNS_ADVICE}`),
  )
}

/**
 * Chooses the decimal mark and grouping that parse the most coordinates, preferring the simplest.
 */
function findNumberFormat(data: Row[], axes: number[], delimiter: string, job: ReadJob) {
  if (job.decimal) return { decimal: job.decimal, isGrouped: true }
  const texts = data.flatMap(({ cells }) => axes.map((column) => cells[column] ?? ''))
  if (!texts.some((text) => /[.,]|\d['’\s]\d/.test(text))) return {}
  const countRead = (spelling: Omit<Dialect, 'delimiter'>): number =>
    texts.filter((text) => numberIn(text, { delimiter, ...spelling }) !== undefined).length
  // One mark alone may be a decimal mark. Only two marks, or a space, prove that digits are
  // grouped.
  const isGrouped = texts.some(
    (text) => /\d[.,]\d{3}[.,]\d|\d['’\s]\d/.test(text) && isNumber(text),
  )
  const [point, comma] = (['.', ','] as const).map((decimal) => ({ decimal, isGrouped }))
  if (countRead(point) >= countRead(comma)) return point
  if (delimiter !== ';' && countRead({ decimal: '.', isGrouped: true }) === countRead(comma)) {
    const example = quote(texts.find((text) => text.includes(',')) ?? '')
    const doubt = `the comma in ${example} may mark decimals or thousands`
    if (delimiter === ',') throw new FormatError(`${doubt}: set the \`decimal\` option`)
    job.warn(`${doubt}; took decimals, which the \`decimal\` option can change`)
  }
  return comma
}
