/** Finds a table's columns and where its data starts, and reports what is ambiguous. */

import { FormatError, quote } from '../../errors.js'
import type { ReadJob } from '../../source.js'
import { lineNumber } from '../bytes/scanner.js'
import { TAB } from '../bytes/text.js'
import { type Dialect, isCount, isNumberInAnyDialect as isNumber } from './cells.js'
import { COLUMNS_ADVICE, hasRareAxes, namedAxes, otherHeights } from './columns.js'
import { checkNamesFit } from './given-names.js'
import { type Guess, isData, type Row } from './guess.js'
import { isListName } from './header.js'
import { chooseNumberFormat } from './number-format.js'

export interface Layout extends Dialect {
  /** The columns of x and y, and of z if there is one. */
  axes: number[]
  /** The names in the `names` option or in the header. It is absent if there are neither. */
  names?: string[]
  /** The number of columns. */
  width: number
  /** Whether the last column is a list, which may take any number of cells, including none. */
  endsInList: boolean
  /** The first column after the coordinates that has no number in the first row. */
  firstTextColumn: number
  /** The most cells that a sampled row has before its text. A shorter row may lack a number. */
  numbersWidth: number
  /** Whether most sampled rows start with text. A short row that does not may lack its label. */
  startsWithLabel: boolean
  /**
   * In a space-separated table, the last column of numbers before the text, unless it is a
   * coordinate. Text in that column shows that a number is missing and the later cells have slipped
   * to the left.
   */
  lastNumberColumn?: number
  /** The rows above the data that are not its header. */
  titles: Row[]
  /** The title that is a number alone, which may count the points. */
  countRow?: Row
  /** The byte offset at which the data starts. */
  start: number
  /** A generous guess at the number of rows, so that their arrays need not grow. */
  expectedRows: number
}

/** Prefixes a message with the line number of a row, if there is one. */
type Locate = (row: Row | undefined, cause: string) => string

export function findLayout(bytes: Uint8Array, guess: Guess, job: ReadJob): Layout {
  const { delimiter, rows, header, names, axes, data, start } = guess
  const at: Locate = (row, cause) =>
    row ? `line ${lineNumber(bytes, row.start)}: ${cause}` : cause
  if (guess.ambiguity) throw guess.ambiguity
  if (job.names) checkNamesFit(guess)
  const isEmpty = !guess.isNamed && data.length === 0
  if (isEmpty) checkIsEmpty(bytes, guess, at, job)

  const endsInList =
    names !== undefined && isListName(names.at(-1)) && !axes.includes(names.length - 1)
  const width = endsInList ? names.length : Math.max(countColumns(guess), axes.length)
  const titles = rows.filter((row) => row.start < start && row !== header)
  if (!header || !namedAxes(names ?? [])) checkTitles(titles, width, delimiter, at, job)
  if (!header && delimiter === ' ') checkFirstRow(bytes, guess, at, job)
  if (names && !job.columns) checkHeader(guess, at, job)

  const sampledBytes = Math.max((data.at(-1)?.end ?? 0) - start, 16 * data.length, 1)
  return {
    ...chooseNumberFormat(guess, job),
    delimiter: isEmpty ? ' ' : delimiter,
    axes,
    names,
    width,
    endsInList,
    firstTextColumn: firstTextColumn(data.at(0), axes),
    numbersWidth: Math.max(0, ...data.map((row) => firstTextColumn(row, axes))),
    startsWithLabel: 2 * data.filter(({ cells }) => !isNumber(cells[0])).length >= data.length,
    lastNumberColumn: delimiter === ' ' ? lastNumberColumn(guess) : undefined,
    titles,
    countRow: titles.findLast((row) => !row.isComment && isCount(row.cells)),
    start,
    expectedRows: Math.ceil((1.25 * data.length * (bytes.length - start)) / sampledBytes),
  }
}

/**
 * Takes the number of columns from the first row. Its trailing blanks count only if some row fills
 * them. Longer rows under names such as `xcoord` have always been read, so they stay allowed.
 */
function countColumns({ delimiter, header, names = [], data }: Guess): number {
  const isSplitAlike = delimiter !== ' ' && header !== undefined && header.slots >= names.length
  const first = isSplitAlike && !hasRareAxes(names) ? header : data.at(0)
  const widest = Math.max(0, ...data.map(({ cells }) => cells.length))
  return Math.max(names.length, Math.min(first?.slots ?? 0, widest))
}

function firstTextColumn(row: Row | undefined, axes: number[]): number {
  let column = Math.max(...axes) + 1
  while (isNumber(row?.cells[column])) column++
  return column
}

/**
 * Finds `Layout.lastNumberColumn` from the median row. Without a header, only rows with text count.
 */
function lastNumberColumn({ names, data, axes }: Guess): number | undefined {
  const ends = data.flatMap((row) => {
    const text = firstTextColumn(row, axes)
    if (names) return Math.min(text, names.length - 1)
    return text < row.cells.length ? text : []
  })
  const end = ends.sort((a, b) => a - b)[ends.length >> 1]
  return end > Math.max(...axes) + 1 ? end - 1 : undefined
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
      const mayHaveLabel = !job.columns && !job.names && cells.slice(1, 3).every(isNumber)
      const advice = `${mayHaveLabel ? COLUMNS_ADVICE : 'mend it'}, or start it with # if it is a title`
      throw new FormatError(at(row, `${text} is not a row of coordinates: ${advice}`))
    }
    const isLikeData = numbers > 1 || isNumber(cells[0]) || (numbers > 0 && cells.length === width)
    if (isLikeData || /^[-+]?[\d.]+[,;\t][-+\d]/.test(cells[0])) {
      job.warn(at(row, `took ${text} for a title`))
    }
  }
}

/** Warns if a first row of whole numbers is unlike all the others. It may be a date: `2024 12 05`. */
function checkFirstRow(bytes: Uint8Array, { data, axes }: Guess, at: Locate, job: ReadJob): void {
  const [first, ...others] = data
  if (others.length === 0 || !isData(first, axes)) return
  if (!first.cells.every((cell) => /^\d+$/.test(cell))) return
  const hasTabs = ({ start, end }: Row): boolean => bytes.subarray(start, end).includes(TAB)
  const doubt = at(first, `took ${quote(first.cells.join(' '))} for a point, but the other rows`)
  const advice = 'start it with # if it is a title, or set the'
  if (!job.delimiter && others.every((row) => hasTabs(row) !== hasTabs(first))) {
    job.warn(`${doubt} have another delimiter: ${advice} \`delimiter\` option`)
  } else if (!job.columns && others.length > 1 && others.every((row) => row.slots > first.slots)) {
    job.warn(`${doubt} have more cells: ${advice} \`columns\` option`)
  }
}

function checkHeader(guess: Guess, at: Locate, job: ReadJob): void {
  const { header, names = [], axes, data } = guess
  const stray = names.find(
    (name, column) => /^[xyz]$/i.test(name) && axes['xyz'.indexOf(name.toLowerCase())] !== column,
  )
  if (stray && !namedAxes(names)) {
    const cause = `the header names ${quote(stray)}, but not both x and y`
    throw new FormatError(at(header, `${cause}: ${COLUMNS_ADVICE}`))
  }
  // A first column with no name is an index.
  const numbers = data.at(0)?.cells.filter((cell, i) => isNumber(cell) && (i > 0 || names[0])) ?? []
  if (axes.length === 2 && numbers.length > 2) {
    job.warn(at(header, 'no column is named as z, so z is 0; the `columns` option can choose one'))
  }
  const z = axes[2]
  const rivals = otherHeights(names, axes).filter((column) =>
    data.some(({ cells }) => isNumber(cells[column]) && cells[column] !== cells[z]),
  )
  if (namedAxes(names) && rivals.length > 0) {
    const others = rivals.map((column) => quote(names[column])).join(' or ')
    job.warn(at(header, `took ${quote(names[z])} for z, and not ${others}: ${COLUMNS_ADVICE}`))
  }
}
