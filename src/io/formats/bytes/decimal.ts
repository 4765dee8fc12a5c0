/**
 * Converts between decimal digits and floats exactly, without making strings in the common case.
 */

export const ZERO = 48
export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9

/** The powers of ten that float64 holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))

/**
 * Returns the upper half of a number's bits (Veltkamp's split). Two such halves multiply exactly.
 */
function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1)
  return scaled - (scaled - value)
}

/** Returns the exact rounding error of `a * b` (Dekker's algorithm). */
function productError(a: number, b: number): number {
  const aHigh = upperHalf(a)
  const bHigh = upperHalf(b)
  const aLow = a - aHigh
  const bLow = b - bHigh
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow
}

/**
 * Divides the digits from `start` to `end` by 10^`places`, skipping any decimal mark. It handles
 * the 16 to 19 digits of a float64 printed in full, which are too many for an exact float64
 * integer. Returns NaN if it cannot be sure that the result is correctly rounded.
 */
export function longDecimal(bytes: Uint8Array, start: number, end: number, places: number): number {
  let high = 0
  let low = 0
  let lowDigits = 0
  for (let at = start; at < end; at++) {
    if (!isDigit(bytes[at])) continue
    if (high < 1e14) high = high * 10 + (bytes[at] - ZERO)
    else if (++lowDigits <= 4) low = low * 10 + (bytes[at] - ZERO)
  }
  if (lowDigits > 4 || places < 0 || places >= POWERS_OF_TEN.length) return Number.NaN

  // The integer is exactly `upper + lower`.
  const upper = high * POWERS_OF_TEN[lowDigits]
  const lower = productError(high, POWERS_OF_TEN[lowDigits]) + low
  const divisor = POWERS_OF_TEN[places]
  const quotient = upper / divisor
  const remainder = upper - quotient * divisor - productError(quotient, divisor)
  // The correction has a tiny rounding error. The result is safe if a much larger error in either
  // direction would round to the same float64.
  const correction = (remainder + lower) / divisor
  const nearest = quotient + correction * (1 + 1e-12)
  return nearest === quotient + correction * (1 - 1e-12) ? nearest : Number.NaN
}

/**
 * Whether a number could be a float32 that was printed with this many digits. 0.1 could be, and
 * 5400000.01 could not. Exact float32 values, NaN and the infinities also count.
 */
export function spellsFloat32(value: number): boolean {
  const single = Math.fround(value)
  if (single === value || Number.isNaN(value)) return true
  // Fast path: most values are short decimals, whose last digit can be found without a string.
  const size = Math.abs(value)
  for (let places = 0; places <= 15 && size * POWERS_OF_TEN[places] < 1e10; places++) {
    const power = POWERS_OF_TEN[places]
    if (Math.round(size * power) / power !== size) continue
    if (Math.abs(single - value) * power < 0.499) return true
    break
  }
  const digits = value.toExponential().replace(/e.*|\D/g, '').length
  if (Number(single.toPrecision(digits)) === value) return true
  // When a float32 lies halfway between two decimals, JavaScript rounds up but C rounds to even.
  const longer = single.toExponential(digits)
  const isHalfway = /5e/.test(longer) && Number(longer) === single
  return isHalfway && Number(longer.replace(/\.?5e/, 'e')) === value
}
