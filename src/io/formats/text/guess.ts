/** Finds the header and the points that one delimiter gives in a table's first rows. */

import { FormatError } from '../../errors.js'
import type { ReadJob } from '../../source.js'
import { QUOTE } from '../bytes/text.js'
import { Cells, isCount, isLabel, isNumberInAnyDialect as isNumber } from './cells.js'
import { isUnit, namedAxes, requestedAxes } from './columns.js'
import { cellsToFill, isListName, namesIn, namesInComment } from './header.js'

export interface Row {
  start: number
  end: number
  isComment: boolean
  /** A comment's whole line. */
  text?: string
  cells: string[]
  quoted: boolean[]
  /** The number of cells, with any empty ones at the end. */
  slots: number
}

/** A table's first rows, as one delimiter splits them, and the columns that the user asked for. */
export type Sample = Pick<ReadJob, 'columns'> & { delimiter: string; rows: Row[] }

export interface Guess extends Sample {
  header?: Row
  names?: string[]
  /** Whether the coordinates were found by their names in the header. */
  isNamed: boolean
  axes: number[]
  /** The error to throw if this guess is taken, because two columns have one axis's name. */
  ambiguity?: FormatError
  data: Row[]
  /** The rows in `data` that are points, including those with a blank coordinate. */
  points: Row[]
  /** The number of names, or without a header the most cells in a point's row. */
  width: number
  /** Where the header and the titles end. */
  start: number
}

const SAMPLE_ROWS = 200
const SAMPLE_CELLS = 100_000
/** How many consecutive comments to keep. Only the last few can be the header. */
const SAMPLE_COMMENTS = 8

/** Splits the rows that start at an offset with one delimiter, skipping empty rows. */
export function sample(bytes: Uint8Array, delimiter: string, offset = 0): Row[] {
  const reader = new Cells(bytes, { delimiter }, offset)
  const rows: Row[] = []
  let comments = 0
  for (let taken = 0, seen = 0; taken < SAMPLE_ROWS && seen < SAMPLE_CELLS && !reader.atEnd(); ) {
    const start = reader.at
    const isComment = reader.atComment()
    reader.readRow(isComment)
    if (reader.width === 0) continue
    const cells = Array.from({ length: reader.width }, (_, cell) => reader.textOf(cell).trim())
    const text = isComment ? reader.text(start) : undefined
    const quoted = cells.map((_, cell) => bytes[reader.starts[cell]] === QUOTE)
    rows.push({ start, end: reader.at, isComment, text, cells, quoted, slots: reader.slots })
    const mayBeData = !isComment || (isLabel(cells[0]) && cells.filter(isNumber).length >= 2)
    comments = mayBeData ? 0 : comments + 1
    if (comments > SAMPLE_COMMENTS) rows.splice(-SAMPLE_COMMENTS - 1, 1)
    if (!mayBeData) continue
    taken++
    seen += cells.length
  }
  return rows
}

export const coordinatesIn = ({ cells }: Row, axes: number[]): string[] =>
  axes.map((column) => cells[column] ?? '')

const isSkipped = (row: Row, axes: number[]): boolean =>
  row.isComment && (axes.includes(0) || !isLabel(row.cells[0]))

export const isData = (row: Row, axes: number[]): boolean =>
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

export const widthOf = (rows: Row[]): number => Math.max(0, ...rows.map(({ slots }) => slots))

/** Whether a row has more cells than there are names, and they are not trailing text or a list. */
export function hasUnnamedCells({ names, data }: Guess): boolean {
  if (!names || isListName(names.at(-1))) return false
  const ends = data.map(({ cells }) => cells.slice(names.length - 1, names.length + 1))
  return ends.some((cells) => cells.length > 1 && cells.every((cell) => !cell || isNumber(cell)))
}

/** Between spaces, a name of two words, such as `Point ID`, gives more names than cells. */
export const isUnfilled = ({ delimiter, names = [], data }: Guess): boolean =>
  delimiter === ' ' && data.length > 0 && widthOf(data) < cellsToFill(names)

/** Without names, the coordinates are the first three columns, or two if the table has no z. */
function leadingAxes(first: Row, rows: Row[]): number[] {
  const below = rows.filter((row) => row.start > first.start && !row.isComment)
  const withZ = below.filter((row) => isData(row, [0, 1, 2])).length
  const lacksItsZ = first.slots > 2 ? withZ > 0 : 2 * withZ > below.length
  return first.cells.length > 2 || lacksItsZ ? [0, 1, 2] : [0, 1]
}

export const guess = (table: Sample): Guess => withRowNames(guessAsWritten(table))

function guessAsWritten(table: Sample): Guess {
  const { rows, delimiter, columns } = table
  const numbered = columns && requestedAxes([], columns)
  const ownAxes = ({ cells }: Row): number[] =>
    numbered ?? [0, 1, 2].slice(0, Math.max(cells.length, 2))
  const complete = rows.filter((row) => isData(row, ownAxes(row)))
  const candidates = complete.length > 0 ? rows.slice(0, rows.indexOf(complete[0])) : rows

  for (const header of numbered ? [] : candidates.toReversed()) {
    const names = namesIn(header.cells, delimiter)
    const found = guessUnderComment(header, names, table) ?? guessUnder(header, names, table)
    if (found) return found
  }
  // Rows may leave out their last cells, so a row of names may be the only one of full width.
  const nameRows = candidates.filter(({ cells }) => cells.every((cell) => cell && !isNumber(cell)))
  const width = widthOf(complete.length > 0 ? [...complete, ...nameRows.slice(-1)] : rows)
  const first = rows.findIndex((row) => isPoint(row, ownAxes(row), width))
  if (first < 0 || (columns && !numbered)) {
    const start = rows.at(-1)?.end ?? 0
    return { ...table, isNamed: false, axes: [0, 1, 2], data: [], points: [], width, start }
  }

  // No row names the coordinates. The row just above the data is still a header if it has a name
  // for each column.
  const axes = numbered ?? leadingAxes(rows[first], rows)
  const data = rows.slice(first).filter((row) => !isSkipped(row, axes))
  const last = first > 0 ? rows[first - 1] : undefined
  const names = last && (numbered || !last.isComment) ? namesIn(last.cells, delimiter) : []
  const spare = names.length - data[0].cells.length
  const isHeader = (delimiter === ' ' ? spare === 0 : spare >= 0) && !names.some(isNumber)
  const points = data.filter((row) => isPoint(row, axes, width))
  return {
    ...table,
    ...(isHeader && { header: last, names }),
    isNamed: false,
    axes,
    data,
    points,
    width: isHeader ? names.length : widthOf(points),
    start: data[0].start,
  }
}

/** R starts each row with its name in quotes, and leaves that column out of the header. */
export function withRowNames(found: Guess): Guess {
  const { rows, isNamed, ambiguity } = found
  const header = found.header ?? rows[rows.findIndex(({ cells }) => cells.some(isNumber)) - 1]
  if (!header || ambiguity || (found.columns && !isNamed)) return found
  const names = ['', ...(found.names ?? header.cells)]
  const axes = isNamed ? found.axes : [0, 1, 2].slice(0, Math.max(header.cells.length, 2))
  const columns = found.columns ?? axes.map((column) => column + 2)
  const shifted = guessUnder(header, names, { ...found, columns })
  // R quotes its header but never a number. An unquoted `id` is taken to name the first cell.
  if (!shifted || (!header.quoted[0] && !axes.includes(0))) return found
  const mayHaveName = ({ slots, quoted }: Row): boolean =>
    slots === names.length && quoted[0] && !shifted.axes.some((column) => quoted[column])
  const isFull = (row: Row): boolean => row.cells.length === row.slots && isData(row, shifted.axes)
  return shifted.data.every(mayHaveName) && shifted.data.some(isFull) ? shifted : found
}

/**
 * Tries a comment as the header, split by its own delimiter. The first row must fill its names. Any
 * point will do if they do not start with x, since to ignore them would then give other coordinates.
 */
function guessUnderComment(header: Row, plain: string[], table: Sample) {
  const names = namesInComment(header.text)
  if (!names || names.join('\n') === plain.join('\n')) return undefined
  const found = guessUnder(header, names, table)
  if (!found || found.data.length === 0) return found
  const { axes, data } = found
  const filled = widthOf(data.filter((row, i) => i === 0 || (axes[0] > 0 && isData(row, axes))))
  return filled < cellsToFill(names) ? undefined : found
}

/** Tries one row as the header. Returns undefined unless its names include the coordinates. */
export function guessUnder(header: Row, names: string[], table: Sample): Guess | undefined {
  const { rows, delimiter, columns } = table
  const named = columns ? requestedAxes(names, columns) : namedAxes(names)
  if (!named) return undefined
  const [axes, ambiguity] = named instanceof FormatError ? [[0, 1], named] : [named]
  const below = rows.filter((row) => row.start > header.start && !isSkipped(row, axes))
  const isUnitRow = ({ cells }: Row): boolean =>
    !cells.some(isNumber) && axes.every((column) => isUnit(cells[column]))
  // A row of units, and then a count of the points, may come before the data.
  let skipped = below.length > 0 && isUnitRow(below[0]) ? 1 : 0
  if (isCount(below[skipped]?.cells ?? [])) skipped++
  const data = below.slice(skipped)

  // A sentence may mention x and y. It is told from a header by having more words than the data has
  // cells.
  const width = data.find(({ cells }) => cells.some(isNumber))?.slots ?? names.length
  const isSentence =
    names.length > 3 && width <= 3 && !(axes.length === width && axes.every((c) => c < width))
  if (delimiter === ' ' && isSentence && widthOf(data) !== names.length) return undefined

  const widest = widthOf([header, ...data.filter((row) => isData(row, axes))])
  return {
    ...table,
    header,
    names,
    isNamed: true,
    axes,
    ambiguity,
    data,
    points: data.filter((row) => isPoint(row, axes, Math.max(widest, names.length))),
    width: names.length,
    start: (below[skipped - 1] ?? header).end,
  }
}
