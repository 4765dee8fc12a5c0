/**
 * Estimates how coarsely a file has rounded its positions. LAS declares that in its header. Other
 * formats are judged from a sample of their coordinates.
 */

import { gridOf } from '../../formats/las/grid.js'
import type { Source } from '../../source.js'

export interface Rounding {
  /** Names the grid that points were rounded to. Text has one only if it has fixed decimals. */
  grid?: string
  /** How far rounding may have moved a point. */
  radius: number
  /**
   * Whether larger values are rounded more coarsely, so that a few points may have moved far more
   * than the rest.
   */
  isUneven: boolean
}

const SAMPLE_SIZE = 256
/**
 * A value is an outlier, such as a no-data marker, if it is `times` larger than the value at the
 * sample's top `quantile`. Outliers are ignored.
 */
const OUTLIER = { times: 10, quantile: 1 / 32 }
/**
 * How many values are inspected for their digits: enough that they will not all end in 0 by chance.
 */
const INSPECTED_VALUES = 12
/** A value with this many digits was written at full precision. */
const FULL_DIGITS = 16
/** The relative error that a few float64 operations may cause. */
const ARITHMETIC_ERROR = 8 * Number.EPSILON
/** Values with fewer significant digits than this, such as 0.5 or 120, are taken to be exact. */
const MIN_ROUNDED_DIGITS = { fraction: 2, whole: 4 }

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
  // If an axis shows no step, as a flat z does, assume that it was written like the others.
  const knownSteps = own.filter((step) => step > 0)
  const steps = own.map((step) => step || (knownSteps.length > 0 ? Math.min(...knownSteps) : 0))
  const grid = isFixed ? steps.join() : undefined
  return { grid, radius: Math.hypot(...steps) / 2, isUneven: !isFixed }
}

/** Names an axis's grid. A decimal grid gets the same name as text with the same step. */
function lasAxis(scale: number, offset: number): string {
  const { decimal } = gridOf(scale, offset)
  return decimal ? `${1 / decimal.perUnit}` : `${scale} from ${offset}`
}

/** The absolute values on one axis, without outliers. */
interface Sample {
  /** Descending, distinct and above 0. */
  magnitudes: number[]
  /** The largest among all the values, sampled or not. */
  largest: number
}

function sampleOf(positions: Source['positions'], axis: number): Sample {
  const stride = 3 * Math.ceil(positions.length / 3 / SAMPLE_SIZE)
  const sample = new Set<number>()
  for (let at = axis; at < positions.length; at += stride) sample.add(Math.abs(positions[at]))
  const sizes = [...sample].filter((size) => size > 0 && size < Infinity).sort((a, b) => b - a)
  const limit = OUTLIER.times * (sizes[Math.floor(sizes.length * OUTLIER.quantile)] ?? 0)
  let largest = 0
  for (let at = axis; at < positions.length; at += 3) {
    const size = Math.abs(positions[at])
    if (size > largest && size < limit) largest = size
  }
  return { magnitudes: sizes.filter((size) => size < limit), largest }
}

/**
 * Whether small and large values end at the same decimal place. If not, the file has a fixed number
 * of significant digits, and its largest values have the widest step.
 */
function hasFixedDecimals({ magnitudes }: Sample): boolean {
  const { digits, lastPlace } = digitsOf(magnitudes.slice(0, INSPECTED_VALUES))
  return (
    digits < FULL_DIGITS && digitsOf(magnitudes.slice(-INSPECTED_VALUES)).lastPlace >= lastPlace
  )
}

/** The value of one unit in the last digit that is written, or 0 if the values look exact. */
function decimalStep({ magnitudes, largest }: Sample, isFixed: boolean): number {
  const { digits, lastPlace } = digitsOf(magnitudes.slice(0, INSPECTED_VALUES))
  if (digits >= FULL_DIGITS) return ARITHMETIC_ERROR * largest
  if (digits < MIN_ROUNDED_DIGITS[lastPlace < 0 ? 'fraction' : 'whole']) return 0
  return Number(`1e${isFixed ? lastPlace : Math.floor(Math.log10(largest)) - digits + 1}`)
}

/** The most significant digits that any value has, and the lowest decimal place that any uses. */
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
