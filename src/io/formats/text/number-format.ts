/**
 * Chooses a table's decimal mark. The one that reads the most coordinates is taken, and if the other
 * fits too and gives other coordinates, the user is told.
 */

import { FormatError, quote } from '../../errors.js'
import type { ReadJob } from '../../source.js'
import { type Dialect, isNumberInAnyDialect as isNumber, MARKS, numberIn } from './cells.js'
import { coordinatesIn, type Guess, type Row } from './guess.js'

const countNumbers = (texts: string[], dialect: Dialect): number =>
  texts.filter((text) => numberIn(text, dialect) !== undefined).length

export function chooseNumberFormat({ delimiter, data, axes }: Guess, job: ReadJob): Dialect {
  if (job.decimal) return { delimiter, decimal: job.decimal, isGrouped: true }
  const texts = data.flatMap((row) => coordinatesIn(row, axes))
  if (!texts.some((text) => /[.,]|\d['’\s]\d/.test(text))) return { delimiter }
  // One mark alone may be a decimal mark. Only two marks, or a space, prove that digits are
  // grouped.
  const isGrouped = texts.some(
    (text) => /\d[.,]\d{3}[.,]\d|\d['’\s]\d/.test(text) && isNumber(text),
  )
  const [point, comma] = MARKS.map((decimal) => ({ delimiter, decimal, isGrouped }))
  const lead = countNumbers(texts, point) - countNumbers(texts, comma)
  const hasOnlyCommas = texts.join('').includes(',') && !texts.join('').includes('.')
  const dialect = lead < 0 || (lead === 0 && hasOnlyCommas) ? comma : point
  checkDecimalMark(data, axes, dialect, job)
  return dialect
}

/**
 * Tells the user if a mark that is read as a decimal mark could as well separate thousands. The
 * other columns count as evidence too.
 */
export function checkDecimalMark(rows: Row[], axes: number[], taken: Dialect, job: ReadJob): void {
  const { delimiter } = taken
  const texts = rows
    .flatMap((row) => coordinatesIn(row, axes))
    .filter((text) => numberIn(text, taken) !== undefined)
  const cells = rows.flatMap((row) => row.cells)
  for (const decimal of MARKS) {
    const other = { delimiter, decimal, isGrouped: true }
    if (countNumbers(texts, other) < texts.length) continue
    const disputed = texts.find((text) => !Object.is(numberIn(text, other), numberIn(text, taken)))
    if (!disputed) continue
    const mark = decimal === '.' ? ',' : '.'
    const lead = countNumbers(cells, other) - countNumbers(cells, { ...other, decimal: mark })
    // Countless tables have three digits after a decimal point. So a point is in doubt only where
    // something suggests decimal commas: semicolons, or a number in another column.
    if (lead < 0 || (lead === 0 && mark === '.' && delimiter !== ';')) continue
    const doubt = `the ${mark === ',' ? 'comma' : 'point'} in ${quote(disputed)} may mark decimals or thousands`
    if (delimiter === ',' && taken.decimal === ',') {
      throw new FormatError(`${doubt}: set the \`decimal\` option`)
    }
    job.warn(`${doubt}; took decimals, which the \`decimal\` option can change`)
  }
}
