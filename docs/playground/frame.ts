/**
 * The coordinate frame of the picture. A GPU computes in float32, whose steps at survey coordinates
 * are half a metre wide. So the points are first centred on the origin and scaled, in float64.
 */

import type { Cloud } from 'pointset/io'

export type Positions = Cloud['positions']

export interface Frame {
  /** The centre of the box that the first view shows, in the files' coordinates. */
  centre: number[]
  /** For each axis, how many of the files' units make one unit of the picture. */
  units: number[]
  /** The size of the box in the picture, where its diagonal is 1. */
  size: number[]
  /** The size of the files in the unit of a tolerance, which sets the range of the slider. */
  extent: number
  /** Whether outliers were left outside the box. */
  hasOutliers: boolean
  /** Whether x and y are drawn as longitude and latitude. */
  inDegrees: boolean
  upAxis: 1 | 2
}

/** The lowest and the highest value on each axis. */
type Bounds = [low: number, high: number][]

const AXES = [0, 1, 2]
const SAMPLE_SIZE = 10_000
/** The fraction of the points, at each end of an axis, that may be outliers. */
const OUTLIER_FRACTION = 0.005
/** Outliers are left outside the box if they would make it this many times as large. */
const OUTLIER_STRETCH = 20
const METRES_PER_DEGREE = 111_000
/** A cloud that is this many times as tall as it is wide probably has degrees for x and y. */
const DEGREES_ASPECT = 100

export const isFiniteAt = (positions: Positions, i: number): boolean =>
  Number.isFinite(positions[3 * i]) &&
  Number.isFinite(positions[3 * i + 1]) &&
  Number.isFinite(positions[3 * i + 2])

export function countNonFinite({ positions, count }: Cloud): number {
  let total = 0
  for (let i = 0; i < count; i++) if (!isFiniteAt(positions, i)) total++
  return total
}

export function frameOf(clouds: Cloud[]): Frame {
  const whole = boundsOf(clouds)
  const trimmed = trimmedBoundsOf(clouds)
  const inDegrees = areDegrees(clouds, trimmed)
  const stretch = inDegrees ? metresPerUnit(trimmed) : [1, 1, 1]
  const sidesOf = (bounds: Bounds) => spansOf(bounds).map((span, axis) => span * stretch[axis])
  const [wholeDiagonal, trimmedDiagonal] = [whole, trimmed].map((bounds) =>
    Math.hypot(...sidesOf(bounds)),
  )
  const hasOutliers = trimmedDiagonal > 0 && wholeDiagonal > OUTLIER_STRETCH * trimmedDiagonal
  const bounds = hasOutliers ? trimmed : whole
  const measured = hasOutliers ? trimmedDiagonal : wholeDiagonal
  // A single point has no size, and the size of a cloud of huge numbers can overflow.
  const diagonal = measured > 0 && measured < Infinity ? measured : 1
  return {
    centre: bounds.map(([low, high]) => low / 2 + high / 2 || 0),
    units: stretch.map((factor) => diagonal / factor),
    size: sidesOf(bounds).map((side) => Math.min(side / diagonal, 1)),
    extent: inDegrees ? diagonal / METRES_PER_DEGREE : diagonal,
    hasOutliers,
    inDegrees,
    upAxis: clouds[0].format === 'obj' ? 1 : 2,
  }
}

/** Converts point `i` of `positions` to the frame, and stores it as point `at` of `out`. */
export function place(
  { centre, units }: Frame,
  positions: Positions,
  i: number,
  out: Float32Array,
  at: number,
): void {
  for (let axis = 0; axis < 3; axis++) {
    out[3 * at + axis] = (positions[3 * i + axis] - centre[axis]) / units[axis]
  }
}

const spansOf = (bounds: Bounds): number[] => bounds.map(([low, high]) => Math.max(high - low, 0))

/** Most formats cannot state their units, so the shape of the cloud counts as evidence too. */
function areDegrees(clouds: Cloud[], bounds: Bounds): boolean {
  const isWithin = (axis: number, limit: number) =>
    bounds[axis].every((value) => Math.abs(value) <= limit)
  if (!isWithin(0, 360) || !isWithin(1, 90)) return false
  const [x, y, z] = spansOf(bounds)
  const isNeedle = x > 0 && y > 0 && z > DEGREES_ASPECT * Math.hypot(x, y)
  return isNeedle || clouds.some((cloud) => cloud.inDegrees)
}

/** A degree of longitude gets shorter towards the poles. Heights are taken to be metres. */
function metresPerUnit([, [south, north]]: Bounds): number[] {
  const latitude = ((south + north) / 2) * (Math.PI / 180)
  return [METRES_PER_DEGREE * Math.cos(latitude), METRES_PER_DEGREE, 1]
}

function boundsOf(clouds: Cloud[]): Bounds {
  const bounds: Bounds = AXES.map(() => [Infinity, -Infinity])
  for (const { positions, count } of clouds) {
    for (let i = 0; i < count; i++) {
      if (!isFiniteAt(positions, i)) continue
      for (let axis = 0; axis < 3; axis++) {
        const value = positions[3 * i + axis]
        if (value < bounds[axis][0]) bounds[axis][0] = value
        if (value > bounds[axis][1]) bounds[axis][1] = value
      }
    }
  }
  return bounds
}

/** Estimates the bounds without the outliers, from a sample of each cloud. */
function trimmedBoundsOf(clouds: Cloud[]): Bounds {
  const values = AXES.map((): number[] => [])
  for (const { positions, count } of clouds) {
    for (let k = 0; k < SAMPLE_SIZE; k++) {
      const i = Math.floor((k * count) / SAMPLE_SIZE)
      if (!isFiniteAt(positions, i)) continue
      for (const axis of AXES) values[axis].push(positions[3 * i + axis])
    }
  }
  return values.map((list) => {
    const sorted = Float64Array.from(list).sort()
    const outliers = Math.floor(OUTLIER_FRACTION * sorted.length)
    return [sorted.at(outliers) ?? 0, sorted.at(-1 - outliers) ?? 0]
  })
}
