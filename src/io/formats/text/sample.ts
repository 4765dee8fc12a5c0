/**
 * Tries each delimiter on a table's first rows, and finds the header and the data that it gives.
 */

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
  /** An error if the header is ambiguous, to be thrown only if this guess is the best. */
  axes: number[] | FormatError
  data: Row[]
  /** Where the header and the titles end. */
  start: number
  /** How well the delimiter explains the rows: 0 if not at all. */
  score: number
}

/** In order of preference, where several read the same number of rows. */
const DELIMITERS = ['\t', ';', '|', ',', ' ']
const SAMPLE_ROWS = 200
const SAMPLE_CELLS = 100_000
/** Of a run of comments only the last few are kept, since one of them may be the header. */
const SAMPLE_COMMENTS = 8

export function bestGuess(bytes: Uint8Array, { delimiter, columns }: ReadJob): Guess {
  return (delimiter ? [delimiter] : DELIMITERS)
    .map((candidate) => guess(sample(bytes, candidate), candidate, columns))
    .reduce((best, next) => (next.score > best.score ? next : best))
}

/** The first rows that are not empty. */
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

function guess(rows: Row[], delimiter: string, columns: ReadJob['columns']): Guess {
  const numbered = columns && requestedAxes([], columns)
  const plainAxes = ({ cells }: Row): number[] =>
    numbered ?? [0, 1, 2].slice(0, Math.max(cells.length, 2))
  const first = rows.findIndex((row) => isData(row, plainAxes(row)))
  const above = first < 0 ? rows : rows.slice(0, first)

  for (const header of numbered ? [] : above.toReversed()) {
    const names = namesIn(header.cells, delimiter)
    const found =
      guessUnderComment(header, names, rows, delimiter, columns) ??
      guessUnder(header, names, rows, delimiter, columns)
    if (found) return found
  }
  if (first < 0 || (columns && !numbered)) {
    return { delimiter, rows, axes: [0, 1, 2], data: [], start: rows.at(-1)?.end ?? 0, score: 0 }
  }

  // The row just above the data is a header, though of unknown names, if it has one for each
  // column.
  const axes = plainAxes(rows[first])
  const data = rows.slice(first).filter((row) => !isSkipped(row, axes))
  const last = above.at(-1)
  const names = last && (numbered || !last.isComment) ? namesIn(last.cells, delimiter) : []
  const spare = names.length - data[0].cells.length
  const isHeader = (delimiter === ' ' ? spare === 0 : spare >= 0) && !names.some(isNumber)
  const score = data.filter((row) => isData(row, axes)).length
  return {
    delimiter,
    rows,
    ...(isHeader && { header: last, names }),
    axes,
    data,
    start: data[0].start,
    score,
  }
}

/** Undefined unless a comment, split in its own way, has names that the first row of data fills. */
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
  // Where there is no data to tell them apart, the comment's own delimiter is the better one.
  return { ...found, score: found.score - 0.25 }
}

/** Undefined unless the names include the coordinates. */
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
  // Between spaces, a sentence may mention x and y, but it has more words than a point has numbers.
  const width = below.find(({ cells }) => cells.some(isNumber))?.slots ?? names.length
  const isSentence =
    names.length > 3 && width <= 3 && !(tried.length === width && tried.every((c) => c < width))
  if (delimiter === ' ' && isSentence) return undefined

  const next = below.at(0)
  const hasUnits = next && !next.cells.some(isNumber) && tried.every((c) => isUnit(next.cells[c]))
  const data = hasUnits ? below.slice(1) : below
  const score = 1.5 + data.filter((row) => isData(row, tried)).length
  return {
    delimiter,
    rows,
    header,
    names,
    axes,
    data,
    start: (hasUnits ? next : header).end,
    score,
  }
}
