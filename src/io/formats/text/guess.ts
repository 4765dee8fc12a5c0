/** Guesses a table's delimiter and header, by trying each delimiter on its first rows. */

import type { Format } from '../../cloud.js'
import { FormatError } from '../../errors.js'
import type { ReadJob } from '../../source.js'
import { Cells, isLabel, isNumberInAnyDialect as isNumber } from './cells.js'
import { isUnit, namedAxes, requestedAxes } from './columns.js'
import { isListName, namesIn, namesInComment } from './header.js'

export interface Row {
  start: number
  end: number
  isComment: boolean
  /** A comment's whole line. */
  text?: string
  cells: string[]
  /** The number of cells, with any empty ones at the end. */
  slots: number
}

export interface Guess {
  delimiter: string
  rows: Row[]
  header?: Row
  names?: string[]
  /**
   * The coordinate columns, or an error if the header is ambiguous. It is thrown only if this guess
   * wins.
   */
  axes: number[] | FormatError
  data: Row[]
  /** Where the header and the titles end. */
  start: number
  /** How many of the rows in `data` are points, counting those with a blank coordinate. */
  pointRows: number
  /** How well the delimiter explains the rows: 0 if not at all. */
  score: number
}

/** The delimiters to try. If several explain the rows equally well, the earliest wins. */
const DELIMITERS = ['\t', ';', '|', ',', ' ']
/** A header that names the coordinates counts for more than one row of data. */
const HEADER_SCORE = 1.5
const SAMPLE_ROWS = 200
const SAMPLE_CELLS = 100_000
/** How many consecutive comments to keep. Only the last few can be the header. */
const SAMPLE_COMMENTS = 8

const FORMAT_DELIMITERS: Partial<Record<Format, string>> = { csv: ',', tsv: '\t' }

/**
 * Chooses the delimiter. One that the header states comes first, then the one of the file's format,
 * and only then the one that explains the most rows. Otherwise spaces would beat tabs wherever a
 * cell is blank, and the cells after it would slip into its place.
 */
export function bestGuess(bytes: Uint8Array, { delimiter, columns, format }: ReadJob): Guess {
  const stated = delimiter ?? (format && FORMAT_DELIMITERS[format])
  const guesses = (delimiter ? [delimiter] : DELIMITERS).map((candidate) =>
    guess(sample(bytes, candidate), candidate, columns, candidate === stated),
  )
  const ranks = [
    guesses.filter(isStatedByHeader),
    guesses.filter((found) => found.delimiter === stated && fitsSomeRow(found)),
  ]
  const finalists = ranks.find((rank) => rank.length > 0) ?? guesses
  return finalists.reduce((best, next) => (next.score > best.score ? next : best))
}

/** Whether the header's names are separated by the delimiter, and some row of data is too. */
function isStatedByHeader(found: Guess): boolean {
  const { delimiter, header, names } = found
  if (delimiter === ' ' || !header || header.cells.length !== names?.length) return false
  return namedAxes(names) !== undefined && fitsSomeRow(found)
}

const fitsSomeRow = ({ pointRows }: Guess): boolean => pointRows > 0

/** Splits the first rows of a table with one delimiter, skipping empty rows. */
function sample(bytes: Uint8Array, delimiter: string): Row[] {
  const reader = new Cells(bytes, { delimiter })
  const rows: Row[] = []
  let comments = 0
  for (let taken = 0, seen = 0; taken < SAMPLE_ROWS && seen < SAMPLE_CELLS && !reader.atEnd(); ) {
    const start = reader.at
    const isComment = reader.atComment()
    reader.readRow(isComment)
    if (reader.width === 0) continue
    const cells = Array.from({ length: reader.width }, (_, cell) => reader.textOf(cell).trim())
    const text = isComment ? reader.text(start) : undefined
    rows.push({ start, end: reader.at, isComment, text, cells, slots: reader.slots })
    const mayBeData = !isComment || (isLabel(cells[0]) && cells.filter(isNumber).length >= 2)
    comments = mayBeData ? 0 : comments + 1
    if (comments > SAMPLE_COMMENTS) rows.splice(-SAMPLE_COMMENTS - 1, 1)
    if (!mayBeData) continue
    taken++
    seen += cells.length
  }
  return rows
}

const isSkipped = (row: Row, axes: number[]): boolean =>
  row.isComment && (axes.includes(0) || !isLabel(row.cells[0]))

const isData = (row: Row, axes: number[]): boolean =>
  !isSkipped(row, axes) && axes.every((column) => isNumber(row.cells[column]))

/**
 * Whether a row is a point, although some of its coordinates may be blank. Such a row must be
 * refused, not skipped as a title. A row of more than `width` cells is not one: its empty cells are
 * padding, as when two tabs align a column.
 */
function isPoint(row: Row, axes: number[], width: number): boolean {
  const { cells, slots } = row
  if (isData(row, axes)) return true
  if (isSkipped(row, axes) || cells.length < 2 || slots > width) return false
  return cells.some(isNumber) && axes.every((column) => !cells[column] || isNumber(cells[column]))
}

const widthOf = (rows: Row[]): number => Math.max(0, ...rows.map(({ slots }) => slots))

/** Without names, the coordinates are the first three columns, or two if the table has no z. */
function leadingAxes(first: Row, rows: Row[]): number[] {
  const below = rows.filter((row) => row.start > first.start && !row.isComment)
  const withZ = below.filter((row) => isData(row, [0, 1, 2])).length
  const lacksItsZ = first.slots > 2 ? withZ > 0 : 2 * withZ > below.length
  return first.cells.length > 2 || lacksItsZ ? [0, 1, 2] : [0, 1]
}

/**
 * Finds the header and the data that one delimiter gives. `isStated` says that the user or the
 * file's format has named this delimiter.
 */
function guess(
  rows: Row[],
  delimiter: string,
  columns: ReadJob['columns'],
  isStated: boolean,
): Guess {
  const numbered = columns && requestedAxes([], columns)
  const ownAxes = ({ cells }: Row): number[] =>
    numbered ?? [0, 1, 2].slice(0, Math.max(cells.length, 2))
  const complete = rows.filter((row) => isData(row, ownAxes(row)))
  const width = widthOf(isStated && complete.length === 0 ? rows : complete)
  const candidates = complete.length > 0 ? rows.slice(0, rows.indexOf(complete[0])) : rows

  for (const header of numbered ? [] : candidates.toReversed()) {
    const names = namesIn(header.cells, delimiter)
    const found =
      guessUnderComment(header, names, rows, delimiter, columns) ??
      guessUnder(header, names, rows, delimiter, columns)
    if (found) return found
  }
  const first = rows.findIndex((row) => isPoint(row, ownAxes(row), width))
  if (first < 0 || (columns && !numbered)) {
    const start = rows.at(-1)?.end ?? 0
    return { delimiter, rows, axes: [0, 1, 2], data: [], start, pointRows: 0, score: 0 }
  }

  // No row names the coordinates. The row just above the data is still a header if it has a name
  // for each column.
  const axes = numbered ?? leadingAxes(rows[first], rows)
  const data = rows.slice(first).filter((row) => !isSkipped(row, axes))
  const last = first > 0 ? rows[first - 1] : undefined
  const names = last && (numbered || !last.isComment) ? namesIn(last.cells, delimiter) : []
  const spare = names.length - data[0].cells.length
  const isHeader = (delimiter === ' ' ? spare === 0 : spare >= 0) && !names.some(isNumber)
  const pointRows = data.filter((row) => isPoint(row, axes, width)).length
  return {
    delimiter,
    rows,
    ...(isHeader && { header: last, names }),
    axes,
    data,
    start: data[0].start,
    pointRows,
    score: pointRows,
  }
}

/**
 * Tries a comment as the header, split by its own delimiter. The first data row must fill its
 * names.
 */
function guessUnderComment(
  header: Row,
  plain: string[],
  rows: Row[],
  delimiter: string,
  columns: ReadJob['columns'],
) {
  const names = namesInComment(header.text)
  if (!names || names.join('\n') === plain.join('\n')) return undefined
  const found = guessUnder(header, names, rows, delimiter, columns)
  const filled = found?.data.at(0)?.slots ?? Infinity
  if (!found || filled < names.length - Number(isListName(names.at(-1)))) return undefined
  // On a tie, prefer the guess whose delimiter is the one that the comment itself uses.
  return { ...found, score: found.score - 0.25 }
}

/** Tries one row as the header. Returns undefined unless its names include the coordinates. */
function guessUnder(
  header: Row,
  names: string[],
  rows: Row[],
  delimiter: string,
  columns: ReadJob['columns'],
): Guess | undefined {
  const axes = columns ? requestedAxes(names, columns) : namedAxes(names)
  if (!axes) return undefined
  const tried = axes instanceof FormatError ? [0, 1] : axes
  const below = rows.filter((row) => row.start > header.start && !isSkipped(row, tried))
  // A sentence may mention x and y. It is told from a header by having more words than the data has
  // cells.
  const width = below.find(({ cells }) => cells.some(isNumber))?.slots ?? names.length
  const isSentence =
    names.length > 3 && width <= 3 && !(tried.length === width && tried.every((c) => c < width))
  if (delimiter === ' ' && isSentence) return undefined

  const next = below.at(0)
  const hasUnits = next && !next.cells.some(isNumber) && tried.every((c) => isUnit(next.cells[c]))
  const data = hasUnits ? below.slice(1) : below
  const pointRows = data.filter((row) => isPoint(row, tried, header.slots)).length
  return {
    delimiter,
    rows,
    header,
    names,
    axes,
    data,
    start: (hasUnits ? next : header).end,
    pointRows,
    score: HEADER_SCORE + pointRows,
  }
}
