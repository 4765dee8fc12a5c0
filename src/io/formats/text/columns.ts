/** Finds the coordinates among the names of a table's header. */

import { FormatError, quote } from '../../errors.js'

const GEOGRAPHIC = [/^(longitude|long|lon|lng)$/, /^(latitude|lat)$/]
/** The names for x and y in each kind of coordinates. Plain `x` and `y` take priority. */
const PLANES = [
  [/^x$/, /^y$/],
  [/^(eastings?|east|e|rechtswert)$/, /^(northings?|north|n|hochwert)$/],
  GEOGRAPHIC,
]
/** Names for z, best first. */
const HEIGHTS = [/^z$/, /^(elevation|elev|ele)$/, /^(altitude|alt)$/, /^(height|höhe|hoehe|h)$/]
const RARE_AXIS = /^([xyz]) ?(coord|location)$/

/** A longer name that may also be z, such as `Ortho Height`, unless it has one of the later words. */
const HEIGHT_WORD = /elev|altitude|height|höhe|hoehe|\b(alt|hgt|ht)\b/
const NOT_Z_WORD = /antenn|instrument|target|err|accura|precision|sigma|\b(rod|pole|rms|sd|std)\b/

const UNIT = /^(m|mm|cm|km|ft|usft|in|feet|metres?|meters?|deg|degrees?|°)$/
const FILLER = /^(points?|pos|position|coords?|coordinates?|utm)$/

/**
 * Normalises a name by removing case, units and filler. `X [m]`, `x_coord` and `POINT_X` give `x`.
 */
function normalizedName(name: string): string {
  const words = name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[([].*/, '')
    .split(/[\s_./:-]+/)
  return words.filter((word) => word && !UNIT.test(word) && !FILLER.test(word)).join(' ')
}

/** Normalises a header. `xcoord`, `X Location` and `Points:0` give `x`, unless a usual name does. */
function coresOf(names: string[]): string[] {
  const cores = names.map(normalizedName)
  const has = (pattern: RegExp): boolean => cores.some((core) => pattern.test(core))
  const lacking = PLANES.some((plane) => plane.every(has)) ? (HEIGHTS.some(has) ? '' : 'z') : 'xyz'
  return cores.map((core, column) => {
    const axis = /^points[:_]\d$/i.test(names[column])
      ? 'xyz'[Number(core)]
      : RARE_AXIS.exec(core)?.[1]
    return axis && lacking.includes(axis) ? axis : core
  })
}

export const hasRareAxes = (names: string[]): boolean =>
  coresOf(names).some((core, column) => core !== normalizedName(names[column]))

/** Whether the columns taken as x and y are longitude and latitude, in either order. */
export function areDegrees(x = '', y = ''): boolean {
  return GEOGRAPHIC.every(
    (pattern) => pattern.test(normalizedName(x)) || pattern.test(normalizedName(y)),
  )
}

/**
 * Whether a cell is a unit such as `[m]`, or a line of dashes, as found in a row under a header.
 */
export const isUnit = (text = ''): boolean =>
  UNIT.test(text.toLowerCase().replace(/^[([]|[)\]]$/g, '')) || /^[-=_]+$/.test(text)

export const COLUMNS_ADVICE = 'set the `columns` option to the x, y and z columns'

/**
 * Returns the columns that a header names as x, y and optionally z, or undefined if it lacks x or
 * y. If the names are ambiguous, it returns an error for the caller to throw.
 */
export function namedAxes(names: string[]): number[] | FormatError | undefined {
  const cores = coresOf(names)
  const matching = (pattern: RegExp): number[] => {
    const columns = cores.flatMap((core, column) => (pattern.test(core) ? [column] : []))
    // A plain `x` takes priority over `x_m`.
    const plain = columns.filter((column) => names[column].toLowerCase() === cores[column])
    return plain.length > 0 ? plain : columns
  }
  const planes = PLANES.map((patterns) => patterns.map(matching))
  const named = planes.filter((plane) => plane.every((columns) => columns.length > 0))
  if (named.length === 0) return undefined

  const height = HEIGHTS.map(matching).find((columns) => columns.length > 0)
  const candidates = named[0] === planes[0] ? [named[0]] : named
  const axes = [0, 1].map((axis) => candidates.flatMap((plane) => plane[axis]))
  if (height) axes.push(height)
  const axis = axes.findIndex((columns) => columns.length > 1)
  if (axis < 0) return axes.flat()
  const choices = axes[axis].map((column) => quote(names[column])).join(' and ')
  return new FormatError(`both ${choices} could be ${'xyz'[axis]}: ${COLUMNS_ADVICE}`)
}

/** Returns the other columns whose names could mean z. A column that is called `z` has none. */
export function otherHeights(names: string[], axes: number[]): number[] {
  const cores = coresOf(names)
  if (axes.length < 3 || cores[axes[2]] === 'z') return []
  return cores.flatMap((core, column) => {
    const isHeight = HEIGHTS.some((pattern) => pattern.test(core)) || HEIGHT_WORD.test(core)
    const isOther =
      !axes.includes(column) && !NOT_Z_WORD.test(names[column].toLowerCase().replaceAll('_', ' '))
    return isHeight && isOther ? [column] : []
  })
}

/**
 * Returns the columns that the user asked for, or undefined if a requested name is not in `names`.
 */
export function requestedAxes(names: string[], columns: readonly (string | number)[]) {
  const axes = columns.map((column) => {
    if (typeof column === 'number') return column - 1
    const exact = names.indexOf(column)
    return exact >= 0 ? exact : names.findIndex((n) => n.toLowerCase() === column.toLowerCase())
  })
  return axes.includes(-1) ? undefined : axes
}
