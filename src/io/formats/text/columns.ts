/** Finds the coordinates among the names of a table's header. */

import { FormatError, quote } from '../../errors.js'

const GEOGRAPHIC = [/^(longitude|long|lon|lng)$/, /^(latitude|lat)$/]
/** Names for x and y, by system. The first system outranks the others. */
const PLANES = [
  [/^x$/, /^y$/],
  [/^(eastings?|east|e|rechtswert)$/, /^(northings?|north|n|hochwert)$/],
  GEOGRAPHIC,
]
/** Names for z, best first. */
const HEIGHTS = [/^z$/, /^(elevation|elev|ele)$/, /^(altitude|alt)$/, /^(height|höhe|hoehe|h)$/]

const UNIT = /^(m|mm|cm|km|ft|usft|in|feet|metres?|meters?|deg|degrees?|°)$/
const FILLER = /^(points?|pos|position|coords?|coordinates?|utm)$/

/** A name without its case, unit and filler: `X [m]`, `x_coord` and `POINT_X` are all `x`. */
function coreOf(name: string): string {
  const words = name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[([].*/, '')
    .split(/[\s_./:-]+/)
  return words.filter((word) => word && !UNIT.test(word) && !FILLER.test(word)).join(' ')
}

/** Whether the columns taken as x and y are longitude and latitude, in either order. */
export function areDegrees(x = '', y = ''): boolean {
  return GEOGRAPHIC.every((pattern) => pattern.test(coreOf(x)) || pattern.test(coreOf(y)))
}

/** Whether a cell belongs to a row of units, or to a rule, under a header. */
export const isUnit = (text = ''): boolean =>
  UNIT.test(text.toLowerCase().replace(/^[([]|[)\]]$/g, '')) || /^[-=_]+$/.test(text)

export const ADVICE = 'set the `columns` option to the x, y and z columns'

/**
 * The columns that a row names as x, y and maybe z. Undefined if it does not name both x and y, and
 * an error, for the caller to throw, if it names them in more than one way.
 */
export function namedAxes(names: string[]): number[] | FormatError | undefined {
  const cores = names.map(coreOf)
  const matching = (pattern: RegExp): number[] => {
    const columns = cores.flatMap((core, column) => (pattern.test(core) ? [column] : []))
    // A plain `x` outranks `x_m`.
    const plain = columns.filter((column) => names[column].toLowerCase() === cores[column])
    return plain.length > 0 ? plain : columns
  }
  const planes = PLANES.map((patterns) => patterns.map(matching))
  const named = planes.filter((plane) => plane.every((columns) => columns.length > 0))
  if (named.length === 0) return undefined

  const height = HEIGHTS.map(matching).find((columns) => columns.length > 0)
  const rivals = named[0] === planes[0] ? [named[0]] : named
  const axes = [0, 1].map((axis) => rivals.flatMap((plane) => plane[axis]))
  if (height) axes.push(height)
  const axis = axes.findIndex((columns) => columns.length > 1)
  if (axis < 0) return axes.flat()
  const choices = axes[axis].map((column) => quote(names[column])).join(' and ')
  return new FormatError(`both ${choices} could be ${'xyz'[axis]}: ${ADVICE}`)
}

/** Where the first three names such as `tx ty tz` start, other than those of a normal. Else -1. */
export function stemmedAxesAt(names: string[]): number {
  const lower = names.map((name) => name.toLowerCase())
  return lower.findIndex((name, column) => {
    const stem = name.slice(0, -1)
    const isTriple = [...'xyz'].every((axis, i) => lower[column + i] === stem + axis)
    return isTriple && !/^n(orm(al)?)?_?$/.test(stem)
  })
}

/** The columns that the user asked for, if the row has all the names among them. */
export function requestedAxes(names: string[], columns: readonly (string | number)[]) {
  const axes = columns.map((column) => {
    if (typeof column === 'number') return column - 1
    const exact = names.indexOf(column)
    return exact >= 0 ? exact : names.findIndex((n) => n.toLowerCase() === column.toLowerCase())
  })
  return axes.includes(-1) ? undefined : axes
}
