/** Applies the `names` option, which stands in for a table's header. */

import { FormatError } from '../../errors.js'
import { isCount, isNumberInAnyDialect as isNumber } from './cells.js'
import { namedAxes, requestedAxes } from './columns.js'
import type { Guess, Sample } from './guess.js'
import { guess, guessUnder, hasUnnamedCells, widthOf, withRowNames } from './guess.js'
import { cellsToFill } from './header.js'

export function guessWithNames({ rows, delimiter, columns }: Sample, names: string[]): Guess {
  const leading = [0, 1, 2].slice(0, names.length)
  const axes = columns ? requestedAxes(names, columns) : (namedAxes(names) ?? leading)
  if (!axes) throw new FormatError('a name in the `columns` option is not in the `names` option')
  if (axes instanceof FormatError) throw axes
  const numbered = { rows, delimiter, columns: axes.map((column) => column + 1) }
  // The table's own header, if it has one, still shows where the data starts.
  const own = guess({ rows, delimiter })
  const isOnlyHeader = rows.length === 1 && !rows[0].cells.some(isNumber) && rows[0].slots > 1
  const header = own.isNamed ? own.header : isOnlyHeader && rows[0]
  const found = (header && guessUnder(header, names, numbered)) || guess(numbered)
  const isNamed = found.isNamed || found.data.length > 0
  return withRowNames({ ...found, columns, axes, names, isNamed, width: names.length })
}

export function checkNamesFit(found: Guess): void {
  const { names = [], header, data, rows, delimiter, isNamed } = found
  // Rows may leave out their last cells, which only the table's own header then shows.
  const width = widthOf(header && delimiter !== ' ' ? [header, ...data] : data)
  const fits = width >= cellsToFill(names) && !hasUnnamedCells(found)
  const isEmpty = isNamed || rows.every((row) => row.isComment || isCount(row.cells))
  if (data.length > 0 ? fits : isEmpty) return
  const cells = data.length > 0 ? `rows of ${width} cells` : 'any row'
  throw new FormatError(`the ${names.length} names in the \`names\` option do not fit ${cells}`)
}
