/** How the whole numbers of a record stand for coordinates, or for scaled extra bytes. */

/** A value is a number of steps of `scale`, from `offset`. */
export interface Grid {
  scale: number
  offset: number
  /**
   * Set where a unit is a whole number of steps, and so is the offset. The value is then one
   * division of whole numbers. That gives the float64 that its decimal text parses to, whatever
   * the offset, where `steps * scale + offset` would be rounded three times.
   */
  decimal?: { perUnit: number; origin: number }
}

/** Two ways to compute one number differ by no more than this part of it. */
export const ROUNDING = 4 * Number.EPSILON

/** An offset near zero may be what was left of a difference, and err by this part of a step. */
const STRAY_STEP = 1e-9

/** With any 32-bit number of steps added, the sum is still exact. */
const MAX_ORIGIN = 2 ** 50

/** The whole number that a value is, but for rounding in numbers of the given size. */
export function wholeNumber(value: number, size = Math.abs(value)): number | undefined {
  const whole = Math.round(value) + 0
  return Math.abs(value - whole) <= Math.max(ROUNDING * size, STRAY_STEP) ? whole : undefined
}

export function gridOf(scale: number, offset: number, usesProduct = false): Grid {
  if (usesProduct) return { scale, offset }
  const perUnit = wholeNumber(1 / scale) ?? 0
  const origin = wholeNumber(offset * perUnit) ?? Infinity
  const isDecimal = perUnit > 0 && Math.abs(origin) <= MAX_ORIGIN
  return isDecimal ? { scale, offset, decimal: { perUnit, origin } } : { scale, offset }
}

export function valueAt(steps: number, { scale, offset, decimal }: Grid): number {
  return decimal ? (steps + decimal.origin) / decimal.perUnit : steps * scale + offset
}

/** The number of steps to the nearest spot on the grid. */
export function stepsTo(value: number, { scale, offset, decimal }: Grid): number {
  if (decimal) return Math.round(value * decimal.perUnit) - decimal.origin
  return Math.round((value - offset) / scale)
}

export const sameGrid = (a: Grid, b: Grid): boolean => a.scale === b.scale && a.offset === b.offset
