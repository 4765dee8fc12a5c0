/**
 * The frame that the view draws in. A GPU has only float32, whose steps at survey coordinates are
 * half a metre wide, so points are moved to the origin first, in float64.
 */

const SAMPLE_SIZE = 10_000
/** The share of the points, at each end of an axis, that may be strays. */
const STRAYS = 0.005
/** Strays are left outside the frame if they would make it this many times as large. */
const STRETCH = 20

export const isFiniteAt = (positions, i) =>
  Number.isFinite(positions[3 * i]) &&
  Number.isFinite(positions[3 * i + 1]) &&
  Number.isFinite(positions[3 * i + 2])

export function countNonFinite({ positions, count }) {
  let total = 0
  for (let i = 0; i < count; i++) if (!isFiniteAt(positions, i)) total++
  return total
}

/** The box to show: its `centre`, its diagonal `extent`, and its `size` in units of that. */
export function frameOf(clouds) {
  const whole = boundsOf(clouds)
  const main = mainBoundsOf(clouds)
  const hasStrays = diagonalOf(main) > 0 && diagonalOf(whole) > STRETCH * diagonalOf(main)
  const bounds = hasStrays ? main : whole
  const diagonal = diagonalOf(bounds)
  const extent = diagonal > 0 && diagonal < Infinity ? diagonal : 1
  return {
    centre: bounds.map(([low, high]) => low / 2 + high / 2 || 0),
    size: bounds.map(([low, high]) => Math.min(Math.max(high - low, 0) / extent, 1)),
    extent,
    hasStrays,
    upAxis: clouds[0].format === 'obj' ? 1 : 2,
  }
}

const diagonalOf = (bounds) => Math.hypot(...bounds.map(([low, high]) => high - low))

function boundsOf(clouds) {
  const bounds = [0, 1, 2].map(() => [Infinity, -Infinity])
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

/** The bounds of all but the strays, from a sample of each cloud. */
function mainBoundsOf(clouds) {
  const values = [[], [], []]
  for (const { positions, count } of clouds) {
    for (let k = 0; k < SAMPLE_SIZE; k++) {
      const i = Math.floor((k * count) / SAMPLE_SIZE)
      if (!isFiniteAt(positions, i)) continue
      for (let axis = 0; axis < 3; axis++) values[axis].push(positions[3 * i + axis])
    }
  }
  return values.map((list) => {
    const sorted = Float64Array.from(list).sort()
    const strays = Math.floor(STRAYS * sorted.length)
    return [sorted.at(strays), sorted.at(-1 - strays)]
  })
}

/** Writes point `i`, in the frame, as point `at` of `out`. */
export function place({ centre, extent }, positions, i, out, at) {
  for (let axis = 0; axis < 3; axis++) {
    out[3 * at + axis] = (positions[3 * i + axis] - centre[axis]) / extent
  }
}
