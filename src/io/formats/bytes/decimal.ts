/** Decimal digits to the nearest float64, without making a string of them. */

export const ZERO = 48
export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9

/** The powers of ten that float64 holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))

/** The upper half of a number's bits, by Veltkamp's split. Two such halves multiply exactly. */
function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1)
  return scaled - (scaled - value)
}

/** Exactly what rounding takes from `a * b` (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = upperHalf(a)
  const bHigh = upperHalf(b)
  const aLow = a - aHigh
  const bLow = b - bHigh
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow
}

/**
 * The digits from `start` to `end`, skipping a decimal mark, over 10^`places`. It serves the 16 to
 * 19 digits of a float64 written in full, which float64 cannot hold as an integer. NaN if it cannot
 * be sure of the rounding.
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
  // The correction has been rounded twice. If far more than that changes nothing, it did no harm.
  const correction = (remainder + lower) / divisor
  const nearest = quotient + correction * (1 + 1e-12)
  return nearest === quotient + correction * (1 - 1e-12) ? nearest : Number.NaN
}

/**
 * Whether a number is some float32, rounded to the digits that it has: 0.1 is, and 5400000.01 is
 * not. So is every float32 itself, and whatever is not finite.
 */
export function spellsFloat32(value: number): boolean {
  const single = Math.fround(value)
  if (single === value || Number.isNaN(value)) return true
  // Nearly every value is a short decimal, whose last place shows without making a string.
  const size = Math.abs(value)
  for (let places = 0; places <= 15 && size * POWERS_OF_TEN[places] < 1e10; places++) {
    const power = POWERS_OF_TEN[places]
    if (Math.round(size * power) / power !== size) continue
    if (Math.abs(single - value) * power < 0.499) return true
    break
  }
  const digits = value.toExponential().replace(/e.*|\D/g, '').length
  if (Number(single.toPrecision(digits)) === value) return true
  // A float32 halfway between two decimals is rounded up here, but to the even one in C.
  const longer = single.toExponential(digits)
  const isHalfway = /5e/.test(longer) && Number(longer) === single
  return isHalfway && Number(longer.replace(/\.?5e/, 'e')) === value
}
