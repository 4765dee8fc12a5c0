/** Tells the user when the columns that were taken as coordinates are a guess. */

import type { ReadJob } from '../../source.js'
import { isCount, isNumberInAnyDialect as isNumber } from './cells.js'
import { COLUMNS_ADVICE, namedAxes, requestedAxes } from './columns.js'
import { type Guess, hasUnnamedCells, isData, isUnfilled } from './guess.js'
import { namesIn, namesInComment } from './header.js'

/** Warns of a doubtful choice. Returns a description of any other choice that no name supports. */
export function reportColumns(guess: Guess, positions: Float64Array, { columns, warn }: ReadJob) {
  if (positions.length === 0 || (columns && requestedAxes([], columns))) return undefined
  const isNamed = columns || namedAxes(guess.names ?? [])
  const doubt = doubtOfNames(guess, positions) || (!isNamed && doubtOfOrder(guess, positions))
  const taken = guess.axes.map((column, axis) => `${column + 1} for ${'xyz'[axis]}`).join(', ')
  const point = positions.subarray(0, guess.axes.length).join(', ')
  const choice = `took column ${taken}, so the first point is (${point})`
  if (doubt) warn(`${doubt}; ${choice}: ${COLUMNS_ADVICE}, by number`)
  return doubt || isNamed ? undefined : choice
}

const isFraction = (value: number): boolean => value > Math.floor(value)

/** Says why the header may have been missed, or its names may not stand above their columns. */
function doubtOfNames(guess: Guess, positions: Float64Array): string | false {
  const { header, names = [], data, axes } = guess
  const numbersColumns = !header && data[0].cells.every((cell, column) => cell === `${column}`)
  if (numbersColumns && positions.some(isFraction)) {
    return 'the first row may be a header that numbers the columns, and should then start with #'
  }
  const areFirst = Math.max(...axes) < axes.length
  if (isUnfilled(guess) && !areFirst) return 'there are more names than a row has cells'
  // An index with no name pushes the last cell past the names, where text would pass for a note.
  const shifted = axes.map((column) => column + 1)
  const mostCells = areFirst ? Infinity : names.length + 1
  const isLong = data.every(({ slots }) => slots > names.length && slots <= mostCells)
  const hasIndex = isLong && data.every((row) => /^\d+$/.test(row.cells[0]) && isData(row, shifted))
  const lacksNames =
    hasUnnamedCells(guess) || (!!guess.names && hasIndex && positions.some(isFraction))
  return lacksNames && 'the rows have more cells than the header has names'
}

/** Says why the first columns may not be the coordinates. */
function doubtOfOrder(guess: Guess, positions: Float64Array): string | false {
  const { data, axes, header, names = namesAboveData(guess) } = guess
  const named = namedAxes(names)
  if (Array.isArray(named) && isData(data[0], named) && named.join() !== axes.join()) {
    return 'there are more names than a row has cells'
  }
  // R's row names come before the first axis, and do not count as a column.
  const width = Math.max(names.length, data[0].cells.length) - axes[0]
  if (names.length > 0 && !named && width > 3) return 'the header names no x and y'
  for (let at = 0; at < positions.length; at += 3) if (isFraction(positions[at])) return false
  const hasSpareNumber = !header && data.some((row) => row.cells.filter(isNumber).length > 3)
  // With no number to spare, it takes an x that grows with the rows, beside a measured y and z.
  const step = (positions[positions.length - 3] - positions[0]) / (positions.length / 3 - 1)
  const isMeasured = (axis: number) => data.some((_, row) => isFraction(positions[3 * row + axis]))
  const countsUp = data.length > 2 && step > 0.5 && step < 2 && isMeasured(1) && isMeasured(2)
  return (hasSpareNumber || countsUp) && 'x has only whole numbers, as if it numbered the points'
}

/** Returns the words of a comment or a title that may be a header, though not read as one. */
function namesAboveData({ rows, start, delimiter, data }: Guess): string[] {
  const above = rows.filter((row) => row.start < start && !isCount(row.cells))
  for (const row of above.filter((row, i) => !row.isComment || i === above.length - 1).reverse()) {
    const names = namesInComment(row.text) ?? namesIn(row.cells, delimiter)
    const lack = data[0].cells.length - names.length
    const isShort = !row.isComment && names.length > 2 && (lack === 1 || delimiter !== ' ')
    if (((lack === 0 || isShort) && !names.some(isNumber)) || namedAxes(names)) return names
  }
  return []
}
