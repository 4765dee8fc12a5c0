/**
 * Converts between a record's stored integers and the coordinates or scaled values that they mean.
 */

/** The values that a LAS field can hold: `steps * scale + offset`, for a whole number of steps. */
export interface Grid {
  scale: number
  offset: number
  /**
   * Set if both 1 and the offset are whole numbers of steps. A value can then be computed with a
   * single division of integers, which gives exactly the float64 that its decimal text parses to.
   * In contrast, `steps * scale + offset` is rounded three times, and depends on the offset.
   */
  decimal?: { perUnit: number; origin: number }
}

/** The largest relative difference between two ways of computing the same number in float64. */
export const ROUNDING = 4 * Number.EPSILON

/**
 * The error allowed in a value near zero, in steps. An offset may be the result of a subtraction.
 */
const ZERO_TOLERANCE = 1e-9

/** The largest offset, in steps, to which any 32-bit number of steps can be added exactly. */
const MAX_ORIGIN = 2 ** 50

/**
 * Returns the nearest integer if `value` differs from it only by the rounding error of numbers as
 * large as `size`. Otherwise returns undefined.
 */
export function wholeNumber(value: number, size = Math.abs(value)): number | undefined {
  const whole = Math.round(value) + 0
  return Math.abs(value - whole) <= Math.max(ROUNDING * size, ZERO_TOLERANCE) ? whole : undefined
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

/** Returns the number of steps to the grid value that is nearest to `value`. */
export function stepsTo(value: number, { scale, offset, decimal }: Grid): number {
  if (decimal) return Math.round(value * decimal.perUnit) - decimal.origin
  return Math.round((value - offset) / scale)
}

export const sameGrid = (a: Grid, b: Grid): boolean => a.scale === b.scale && a.offset === b.offset
