/**
 * Chooses a table's delimiter. The one that fits best is taken, and if another fits too and gives
 * other coordinates, the user is told.
 */

import { quote } from '../../errors.js'
import type { ReadJob } from '../../source.js'
import { lineNumber } from '../bytes/scanner.js'
import { isNumberInAnyDialect as isNumber } from './cells.js'
import { namedAxes } from './columns.js'
import { guessWithNames } from './given-names.js'
import { coordinatesIn, type Guess, guess, isData, isUnfilled, type Row, sample } from './guess.js'
import { namesIn } from './header.js'

/** The delimiters to try, with their names. Of those that rank equally, the earliest is taken. */
const DELIMITERS = new Map([
  ['\t', 'tabs'],
  [';', 'semicolons'],
  ['|', 'bars'],
  [',', 'commas'],
  [' ', 'spaces'],
])
/** A header that names the coordinates counts for more than one row of data. */
const HEADER_SCORE = 1.5

/** Whether no coordinate is blank. */
const isComplete = ({ points, axes }: Guess): boolean => points.every((row) => isData(row, axes))

const hasSpacedNumbers = ({ points, axes }: Guess): boolean =>
  points.some((row) => coordinatesIn(row, axes).join().includes(' '))

/** Whether the header separates its names with the delimiter of the data. */
const hasOwnHeader = ({ header, names, delimiter }: Guess): boolean =>
  header !== undefined && namesIn(header.cells, delimiter).join('\n') === names?.join('\n')

/** A comment proves nothing, since it need not use the delimiter of the data. */
const isProvenByHeader = (found: Guess): boolean => hasOwnHeader(found) && !found.header?.isComment

/**
 * Whether the format implies the delimiter. CSV is no reason to cut `1,5 200,5` at its commas,
 * unless that gives no more cells than the header has names.
 */
function isImplied(found: Guess, { format }: ReadJob): boolean {
  const { delimiter, isNamed, points, width } = found
  if (format === 'tsv') return delimiter === '\t'
  const fitsNames = isNamed && points.every(({ cells }) => cells.length <= width)
  return format === 'csv' && delimiter === ',' && (fitsNames || !hasSpacedNumbers(found))
}

export function chooseDelimiter(bytes: Uint8Array, job: ReadJob): Guess {
  const guessWith = (delimiter: string, rows = sample(bytes, delimiter)): Guess => {
    const table = { delimiter, rows, columns: job.columns }
    return job.names ? guessWithNames(table, [...job.names]) : guess(table)
  }
  if (job.delimiter) return guessWith(job.delimiter)
  const guesses = [...DELIMITERS.keys()].map((delimiter) => guessWith(delimiter))
  // Spaces find an x in `X Offset`, so they yield to a delimiter that fits such a header whole.
  const fitted = guesses.filter((found) => found.header && !found.isNamed && isComplete(found))
  const starts = fitted.map(({ header }) => header?.start)
  const [best, ...others] = guesses
    .filter((found) => !isUnfilled(found) || !starts.includes(found.header?.start))
    .map((found) => ({ found, merits: meritsOf(found, job) }))
    .sort((a, b) => b.merits.map((merit, i) => merit - a.merits[i]).find(Boolean) ?? 0)
    .map(({ found }) => found)
  // If runs of tabs line up the columns, the spaces may be inside the cells.
  if (best.delimiter === ' ') others.push(guessWith('\t', sample(bytes, '\t').map(withoutBlanks)))

  for (const other of others) {
    const row = disputedRow(best, other, job)
    if (!row) continue
    const [taken, rival] = [best, other].map(({ delimiter }) => DELIMITERS.get(delimiter))
    const coordinates = coordinatesIn(row, other.axes).map(quote).join(', ')
    const doubt = `split the cells at ${taken}, but ${rival} fit too and give ${coordinates}`
    job.warn(`line ${lineNumber(bytes, row.start)}: ${doubt}: set the \`delimiter\` option`)
    break
  }
  return best
}

function withoutBlanks(row: Row): Row {
  const cells = row.cells.filter((cell, column) => cell || column === row.cells.length - 1)
  return { ...row, cells, slots: cells.length }
}

/** Measures how well a delimiter fits. Each merit counts only if those before it are equal. */
function meritsOf(found: Guess, job: ReadJob): number[] {
  const { delimiter, names = [], isNamed, axes, data, points, width } = found
  const implied = isImplied(found, job)
  // If nothing else speaks for a delimiter, rows that all lack a coordinate do not either.
  const hasSupport = isNamed || points.some((row) => implied || isData(row, axes))
  const isInHeader = hasOwnHeader(found) && (isNamed || (delimiter !== ' ' && !!namedAxes(names)))
  const fitsEveryRow = points.length > 0 && points.length === data.length
  const isClean = isComplete(found) && !skipsNumbers(found)
  const isStated = isNamed || ((implied || isInHeader) && isClean)
  const isTooLong = ({ cells }: Row): boolean =>
    isNamed && delimiter !== ' ' && cells.length > width
  const merits = {
    // Numbers that are cut at their spaces may fill a header by chance, so the extension comes first.
    isImpliedAroundSpacedNumbers: implied && isClean && fitsEveryRow && hasSpacedNumbers(found),
    isStatedAndFitsEveryRow: isStated && fitsEveryRow,
    rowsExplained: points.length + (isNamed ? HEADER_SCORE : 0),
    keepsCellsWhole: keepsCellsWhole(found),
    fewRowsRefused: points.filter((row) => !isTooLong(row)).length - data.length,
    cutsNoDecimals: !cutsDecimals(found),
    hasNoPadding: !hasPadding(found),
    regularRows: regularRows(found, job).length,
    isInHeaderOrImplied: isInHeader || implied,
  }
  return Object.values(merits).map((merit) => (hasSupport ? Number(merit) : 0))
}

/**
 * Whether a blank coordinate is more likely a repeated tab, since its row is longer than a complete
 * one. This matters under a comment with another delimiter, which does not show how tabs are used.
 */
function hasPadding(found: Guess): boolean {
  const { delimiter, isNamed, points, axes } = found
  if (delimiter !== '\t' || !isNamed || hasOwnHeader(found)) return false
  const shortest = Math.min(...points.filter((row) => isData(row, axes)).map(({ slots }) => slots))
  return points.some((row) => row.slots > shortest && !isData(row, axes))
}

/** Whether a row that this delimiter splits, with a number in it, is left above the data. */
const skipsNumbers = ({ rows, start }: Guess): boolean =>
  rows.some(
    (row) =>
      row.start < start && !row.isComment && row.cells.length > 1 && row.cells.some(isNumber),
  )

/** Whether a point has a space inside any of its first cells. */
const hasSpace = ({ points }: Guess, columns: number): boolean =>
  points.some(({ cells }) => cells.slice(0, columns).join().includes(' '))

/** Whether tabs keep together what spaces would cut before the last coordinate, as in `P 1⇥2⇥3`. */
const keepsCellsWhole = (found: Guess): boolean =>
  found.delimiter === '\t' && hasSpace(found, Math.max(...found.axes) + 1) && isComplete(found)

/** Whether the commas look like decimal marks, as in `100,125 200,250`: only x has no space. */
const cutsDecimals = (found: Guess): boolean =>
  found.delimiter === ',' && hasSpacedNumbers(found) && !hasSpace(found, found.axes[0] + 1)

/** Returns the points whose rows have the table's shape, or differ from it as that table may. */
function regularRows(found: Guess, job: ReadJob): Row[] {
  const { delimiter, header, isNamed, axes, points, width } = found
  // A gap between two names shows that the delimiter is repeated as padding.
  const gap = isNamed && header ? header.cells.indexOf('', 1) : -1
  // Otherwise a short row is as a spreadsheet writes it, without the empty cells at its end.
  const mayBeShort = delimiter !== ' ' && header !== undefined && gap < 0
  return points.filter((row) => {
    const { cells, slots } = row
    if (job.columns && !isNamed && delimiter !== ' ' && isData(row, axes)) return true
    if (cells[gap] && !isData(row, axes)) return false
    // Between spaces, text in the last column may have any number of words.
    if (cells.length > width) return delimiter === ' ' && !isNumber(cells[width - 1])
    return slots >= width || (mayBeShort && axes.every((column) => column < slots))
  })
}

/** Finds a row for which another delimiter fits too, and gives another point than the best. */
function disputedRow(best: Guess, other: Guess, job: ReadJob): Row | undefined {
  if (best.isNamed && !other.isNamed && isProvenByHeader(best)) return undefined
  const rows = cutsDecimals(best) ? other.points : regularRows(other, job)
  const hasAxes = (row: Row): boolean => isData(row, other.axes)
  // However few rows the other fits, none of its points may pass for a title in silence.
  const title = !best.isNamed && rows.find((row) => row.start < best.start && hasAxes(row))
  if (title) return title

  // A table may leave z blank throughout, but not x or y.
  const hasPlane = other.axes.slice(0, 2).every((column) => rows.some(({ cells }) => cells[column]))
  if (!hasPlane) return undefined
  // Beside a delimiter that gives every coordinate, spaces are taken to be part of the cells.
  const isTsv = best.delimiter === '\t' && job.format === 'tsv'
  const isBeyondDoubt = isProvenByHeader(best) || isTsv || !hasSpacedNumbers(best)
  if (other.delimiter === ' ' && isBeyondDoubt && isComplete(best)) return undefined
  const fits =
    rows.length >= regularRows(best, job).length ||
    other.points.filter(hasAxes).length >= best.points.length
  if (!fits) return undefined
  const pointIn = (row: Row, { axes }: Guess): string => coordinatesIn(row, axes).join('\n')
  const taken = new Map(best.points.map((row) => [row.start, pointIn(row, best)]))
  return rows.find((row) => taken.has(row.start) && taken.get(row.start) !== pointIn(row, other))
}
