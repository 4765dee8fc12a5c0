/** How finely a file states its positions. Only LAS declares that, so others are judged by a sample. */

import { gridOf } from '../../formats/las/grid.js'
import type { Source } from '../../source.js'

export interface Rounding {
  /** Files with the same grid round a point alike. Text has one if its decimals are fixed. */
  grid?: string
  /** How far rounding may have moved a point. */
  radius: number
  /** Whether larger values are rounded more, so that a few points may have moved much the most. */
  isUneven: boolean
}

const SAMPLE_SIZE = 256
/** A value so many times the sample's upper quantile, as a mark for no data is, tells nothing. */
const STRAY = { times: 10, quantile: 1 / 32 }
/** So many values will not all end in 0 by chance. */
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
    return { grid: axes.join(), radius: Math.hypot(...scale) / 2, isUneven: false }
  }
  const samples = [0, 1, 2].map((axis) => sampleOf(positions, axis))
  if (positions instanceof Float32Array) {
    const steps = samples.map(({ largest }) => 2 ** (Math.floor(Math.log2(largest)) - 23))
    return { grid: 'float32', radius: Math.hypot(...steps) / 2, isUneven: true }
  }

  const isFixed = samples.every(hasFixedDecimals)
  const own = samples.map((sample) => decimalStep(sample, isFixed))
  // An axis that tells nothing, such as a flat z, was presumably written as the others were.
  const told = own.filter((step) => step > 0)
  const steps = own.map((step) => step || (told.length > 0 ? Math.min(...told) : 0))
  const grid = isFixed ? steps.join() : undefined
  return { grid, radius: Math.hypot(...steps) / 2, isUneven: !isFixed }
}

/** An axis whose coordinates are decimals is named as one of text is. */
function lasAxis(scale: number, offset: number): string {
  const { decimal } = gridOf(scale, offset)
  return decimal ? `${1 / decimal.perUnit}` : `${scale} from ${offset}`
}

/** The sizes of the values on one axis, but for strays. */
interface Sample {
  /** Descending, distinct and above 0. */
  magnitudes: number[]
  /** Of all the values, sampled or not. */
  largest: number
}

function sampleOf(positions: Source['positions'], axis: number): Sample {
  const stride = 3 * Math.ceil(positions.length / 3 / SAMPLE_SIZE)
  const sample = new Set<number>()
  for (let at = axis; at < positions.length; at += stride) sample.add(Math.abs(positions[at]))
  const sizes = [...sample].filter((size) => size > 0 && size < Infinity).sort((a, b) => b - a)
  const limit = STRAY.times * (sizes[Math.floor(sizes.length * STRAY.quantile)] ?? 0)
  let largest = 0
  for (let at = axis; at < positions.length; at += 3) {
    const size = Math.abs(positions[at])
    if (size > largest && size < limit) largest = size
  }
  return { magnitudes: sizes.filter((size) => size < limit), largest }
}

/** Otherwise digits are counted from the first, and the largest values have the widest step. */
function hasFixedDecimals({ magnitudes }: Sample): boolean {
  const { digits, lastPlace } = digitsOf(magnitudes.slice(0, TELLING_VALUES))
  return digits < FULL_DIGITS && digitsOf(magnitudes.slice(-TELLING_VALUES)).lastPlace >= lastPlace
}

/** The place of the last digit that is written, or 0 for values that look exact. */
function decimalStep({ magnitudes, largest }: Sample, isFixed: boolean): number {
  const { digits, lastPlace } = digitsOf(magnitudes.slice(0, TELLING_VALUES))
  if (digits >= FULL_DIGITS) return ARITHMETIC_ERROR * largest
  if (digits < LEAST_DIGITS[lastPlace < 0 ? 'fraction' : 'whole']) return 0
  return Number(`1e${isFixed ? lastPlace : Math.floor(Math.log10(largest)) - digits + 1}`)
}

/** The most digits that any of the values has, and the least power of ten that any ends in. */
function digitsOf(values: number[]): { digits: number; lastPlace: number } {
  let digits = 0
  let lastPlace = Infinity
  for (const value of values) {
    const [mantissa, exponent] = value.toExponential().split('e')
    const own = mantissa.replace('.', '').length
    digits = Math.max(digits, own)
    lastPlace = Math.min(lastPlace, Number(exponent) - own + 1)
  }
  return { digits, lastPlace }
}
