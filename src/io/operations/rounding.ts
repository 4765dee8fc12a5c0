/** How finely a file states its positions. Only LAS declares that, so others are judged by a sample. */

import { gridOf } from '../formats/las/grid.js'
import type { Source } from '../source.js'

export interface Rounding {
  /** Files with the same grid round a point alike. Full float64 has none: each sum rounds its way. */
  grid?: string
  /** How far rounding may have moved a point. */
  radius: number
}

const SAMPLE_SIZE = 256
/** Where digits are counted from the first, the largest values have the fewest decimals. */
const TELLING_VALUES = 12
/** A value with this many digits was never cut short. */
const FULL_DIGITS = 16
/** What a few operations in float64 may lose, as a part of the value. */
const ARITHMETIC_ERROR = 8 * Number.EPSILON
/** Values with fewer digits, such as 0.5 or 120, are meant exactly. */
const LEAST_DIGITS = { fraction: 2, whole: 4 }

export function roundingOf({ positions, scale, offset }: Source): Rounding {
  if (scale && offset) {
    const axes = scale.map((step, axis) => lasAxis(step, offset[axis]))
    return { grid: axes.join(), radius: Math.hypot(...scale) / 2 }
  }
  const samples = [0, 1, 2].map((axis) => largestOf(positions, axis))
  if (positions instanceof Float32Array) {
    const steps = samples.map(([largest = 0]) => 2 ** (Math.floor(Math.log2(largest)) - 23))
    return { grid: 'float32', radius: Math.hypot(...steps) / 2 }
  }

  const axes = samples.map(decimalStep)
  // An axis that tells nothing, such as a flat z, was presumably written as the others were.
  const told = axes.flatMap(({ step }) => step || [])
  const steps = axes.map(({ step }) => step || (told.length > 0 ? Math.min(...told) : 0))
  const isFull = axes.some((axis) => axis.isFull)
  return { grid: isFull ? undefined : steps.join(), radius: Math.hypot(...steps) / 2 }
}

/** An axis whose coordinates are decimals is named as one of text is. */
function lasAxis(scale: number, offset: number): string {
  const { decimal } = gridOf(scale, offset)
  return decimal ? `${1 / decimal.perUnit}` : `${scale} from ${offset}`
}

/** The largest magnitudes in a sample, descending, distinct, finite and above 0. */
function largestOf(positions: Source['positions'], axis: number): number[] {
  const stride = 3 * Math.ceil(positions.length / 3 / SAMPLE_SIZE)
  const sample = new Set<number>()
  for (let at = axis; at < positions.length; at += stride) sample.add(Math.abs(positions[at]))
  const magnitudes = [...sample].filter((value) => value > 0 && value < Infinity)
  return magnitudes.sort((a, b) => b - a).slice(0, TELLING_VALUES)
}

/** The place of the last digit that is written, or 0 for values that look exact. */
function decimalStep(values: number[]): { step: number; isFull: boolean } {
  let mostDigits = 0
  let lastPlace = Infinity
  for (const value of values) {
    const [mantissa, exponent] = value.toExponential().split('e')
    const digits = mantissa.replace('.', '').length
    mostDigits = Math.max(mostDigits, digits)
    lastPlace = Math.min(lastPlace, Number(exponent) - digits + 1)
  }
  if (mostDigits >= FULL_DIGITS) return { step: ARITHMETIC_ERROR * values[0], isFull: true }
  const isRounded = mostDigits >= LEAST_DIGITS[lastPlace < 0 ? 'fraction' : 'whole']
  return { step: isRounded ? Number(`1e${lastPlace}`) : 0, isFull: false }
}
