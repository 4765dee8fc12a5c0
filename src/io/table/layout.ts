/** Works out, from a table's first rows, how it is spelled and where its header and data are. */

import { lineNumber } from '../bytes/scanner.js'
import { FormatError, quote } from '../errors.js'
import type { ReadJob } from '../source.js'
import { Cells, type Dialect, numberIn } from './cells.js'
import { ADVICE, isUnit, namedAxes, namesAnAxis, requestedAxes } from './columns.js'

export interface Layout extends Dialect {
  /** The columns of x, y and maybe z. */
  axes: number[]
  /** Absent without a header. */
  names?: string[]
  /** The number of columns. */
  width: number
  /** The column from which the first row is free text, or else its width. */
  wordsFrom: number
  /** The rows above the data that are not its header. */
  titles: Row[]
  /** Where the data starts. */
  start: number
  /** A generous guess at the number of rows, so that their arrays need not grow. */
  expectedRows: number
}

export interface Row {
  start: number
  end: number
  isComment: boolean
  cells: string[]
}

/** In order of preference, where several read the same number of rows. */
const DELIMITERS = ['\t', ';', '|', ',', ' ']
const SAMPLE_ROWS = 200
const SAMPLE_CELLS = 100_000

/** Whether a text is a number in any dialect. */
const isNumber = (text = ''): boolean =>
  (['.', ','] as const).some(
    (decimal) => numberIn(text, { delimiter: ' ', decimal, isGrouped: true }) !== undefined,
  )

/** The first rows that are not empty. Of a run of comments only the last, a header maybe, is kept. */
function sample(bytes: Uint8Array, delimiter: string): Row[] {
  const reader = new Cells(bytes, { delimiter })
  const rows: Row[] = []
  for (let seen = 0; rows.length < SAMPLE_ROWS && seen < SAMPLE_CELLS && !reader.atEnd(); ) {
    const start = reader.at
    const isComment = reader.atComment()
    reader.readRow()
    if (reader.width === 0) continue
    if (
      isComment &&
      rows.at(-1)?.isComment &&
      !namesIn(rows.at(-1) as Row, delimiter).some(namesAnAxis)
    ) {
      rows.pop()
    }
    const cells = Array.from({ length: reader.width }, (_, cell) => reader.textOf(cell).trim())
    rows.push({ start, end: reader.at, isComment, cells })
    if (!isComment) seen += reader.width
  }
  return rows
}

/** A row as a header: without a comment's mark, and between spaces without units in brackets. */
function namesIn({ cells }: Row, delimiter: string): string[] {
  const names = [cells[0].replace(/^(#+|\/\/|%)\s*(?=.)|^(#+|\/\/|%)$/, ''), ...cells.slice(1)]
  return delimiter === ' ' ? names.filter((name) => !/^([([].*)?$/.test(name)) : names
}

interface Guess {
  delimiter: string
  rows: Row[]
  header?: Row
  axes: number[] | FormatError
  /** The rows from the first one of data on. */
  data: Row[]
  /** How well the delimiter explains the sample. */
  score: number
}

function guess(bytes: Uint8Array, delimiter: string, { columns }: ReadJob): Guess {
  const rows = sample(bytes, delimiter)
  const byNumber = columns && requestedAxes([], columns)
  const plainAxes = ({ cells }: Row): number[] =>
    byNumber ?? (cells.length > 2 ? [0, 1, 2] : [0, 1])
  const isData = (row: Row, axes = plainAxes(row)): boolean =>
    !row.isComment && axes.every((column) => isNumber(row.cells[column]))
  const scoreOf = (data: Row[], axes?: number[]) => data.filter((row) => isData(row, axes)).length

  const firstPlain = rows.findIndex((row) => isData(row))
  const above = firstPlain < 0 ? rows : rows.slice(0, firstPlain)
  for (const header of byNumber ? [] : above.toReversed()) {
    const names = namesIn(header, delimiter)
    const axes = columns ? requestedAxes(names, columns) : namedAxes(names)
    if (!axes) continue
    const below = rows.slice(rows.indexOf(header) + 1).filter((row) => !row.isComment)
    // Between spaces, a sentence may mention x and y. A header has about a name for each column.
    const width = below.find(({ cells }) => cells.some(isNumber))?.cells.length ?? names.length
    if (delimiter === ' ' && names.length > width && width <= 3 && names.length > 3) continue
    const data = below[0]?.cells.every((cell) => !cell || isUnit(cell)) ? below.slice(1) : below
    const score = 1.5 + scoreOf(data, axes instanceof FormatError ? undefined : axes)
    return { delimiter, rows, header, axes, data, score }
  }

  if (firstPlain < 0 || (columns && !byNumber))
    return { delimiter, rows, axes: [], data: [], score: 0 }
  const data = rows.slice(firstPlain).filter((row) => !row.isComment)
  const last = above.at(-1)
  const names = last ? namesIn(last, delimiter) : []
  const isHeader =
    (delimiter === ' '
      ? names.length === data[0].cells.length
      : names.length >= data[0].cells.length) &&
    !names.some(isNumber) &&
    !(last?.isComment && !byNumber)
  const header = isHeader ? last : undefined
  return { delimiter, rows, header, axes: plainAxes(data[0]), data, score: scoreOf(data) }
}

export function findLayout(bytes: Uint8Array, job: ReadJob): Layout {
  if (bytes.subarray(0, 1024).includes(0)) {
    throw new FormatError(
      'binary data of no known kind: if the `format` option is right, it is damaged',
    )
  }
  const guesses = (job.delimiter ? [job.delimiter] : DELIMITERS).map((d) => guess(bytes, d, job))
  const { delimiter, rows, header, axes, data, score } = guesses.reduce((best, next) =>
    next.score > best.score ? next : best,
  )
  const at = (row: Row, cause: string): string => `line ${lineNumber(bytes, row.start)}: ${cause}`
  const start = data[0]?.start ?? bytes.length
  const titles = rows.filter((row) => row.start < start && row !== header)
  if (axes instanceof FormatError) throw axes

  if (score === 0) {
    const unread = rows.filter(({ isComment, cells }) => !isComment && cells.join() !== '0')
    if (unread.length === 0)
      return {
        delimiter: ' ',
        axes: [0, 1, 2],
        width: 3,
        wordsFrom: 3,
        titles,
        start,
        expectedRows: 0,
      }
    const named = job.columns?.filter((column) => typeof column === 'string').map(quote)
    if (named?.length) throw new FormatError(`no header names the columns ${named.join(', ')}`)
    const row = unread.find(({ cells }) => /\d/.test(cells.join())) ?? unread[0]
    const cause = `no coordinates in ${quote(row.cells.join(delimiter))}`
    throw new FormatError(
      at(row, `${cause}: ${ADVICE}, or the \`delimiter\` option or the \`format\` option`),
    )
  }

  const names = header && namesIn(header, delimiter)
  const width = Math.max(
    names?.length ?? 0,
    names && delimiter !== ' ' ? 0 : (data[0]?.cells.length ?? 0),
  )
  for (const row of titles) {
    const numbers = row.isComment ? [] : row.cells.filter(isNumber)
    // A damaged first row must not pass for a title.
    const isLikeData = row.cells.length <= width && 2 * numbers.length > row.cells.length
    if (isLikeData && !isCount(row.cells) && !(header && row.start < header.start)) {
      const cause = `${quote(row.cells.join(delimiter))} is not a row of coordinates`
      throw new FormatError(at(row, `${cause}: mend it, or start it with # if it is a title`))
    }
    if (numbers.length > 0 && !isCount(row.cells) && !header) {
      job.warn(at(row, `took ${quote(row.cells.join(delimiter))} for a title`))
    }
  }
  if (header && names && !job.columns) checkHeader(names, axes, (cause) => at(header, cause), job)
  const spelling = findSpelling(data, axes, delimiter, job)
  const lastAxis = Math.max(...axes)
  let wordsFrom = lastAxis + 1
  while (isNumber(data[0]?.cells[wordsFrom])) wordsFrom++
  const sampled = Math.max((data.at(-1)?.end ?? 0) - start, 16 * data.length, 1)
  const expectedRows = Math.ceil((1.25 * data.length * (bytes.length - start)) / sampled)
  return { delimiter, ...spelling, axes, names, width, wordsFrom, titles, start, expectedRows }
}

/** A row that only says how many points follow. */
export const isCount = (cells: string[]): boolean => cells.length === 1 && /^\d+$/.test(cells[0])

function checkHeader(names: string[], axes: number[], at: (cause: string) => string, job: ReadJob) {
  const stray = names.find(
    (name, column) => /^[xyz]$/i.test(name) && axes['xyz'.indexOf(name.toLowerCase())] !== column,
  )
  if (stray && !namedAxes(names)) {
    throw new FormatError(at(`the header names ${quote(stray)} but not both x and y: ${ADVICE}`))
  }
  if (axes.length === 2 && names.length > 2) {
    job.warn(at('no column is named as z, so z is 0; the `columns` option can choose one'))
  }
}

/** The simplest spelling of numbers that reads the most coordinates. */
function findSpelling(data: Row[], axes: number[], delimiter: string, job: ReadJob) {
  if (job.decimal) return { decimal: job.decimal, isGrouped: true }
  const texts = data.flatMap(({ cells }) => axes.map((column) => cells[column] ?? ''))
  if (!texts.some((text) => /[.,]|\d['’\s]\d/.test(text))) return {}
  const countRead = (spelling: Omit<Dialect, 'delimiter'>): number =>
    texts.filter((text) => numberIn(text, { delimiter, ...spelling }) !== undefined).length
  // One mark alone may be a decimal mark. Only two marks, or a space, prove that digits are grouped.
  const isGrouped = texts.some((text) => /\d[.,]\d+[.,]\d|\d['’\s]\d/.test(text) && isNumber(text))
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
