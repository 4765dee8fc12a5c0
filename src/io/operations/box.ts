/** Axis-aligned bounding boxes in three dimensions. */

export interface Box {
  min: number[]
  max: number[]
}

const EMPTY: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] }

export const isEmptyBox = ({ min, max }: Box): boolean => min[0] > max[0]

/** The box that meets every box with a point in it. */
export const ALL_OF_SPACE: Box = { min: EMPTY.max, max: EMPTY.min }

/**
 * Returns the smallest box around the points, one of which starts every `stride` values. A point
 * with a NaN or an infinite coordinate is left out.
 */
export function boxAround(values: Float32Array | Float64Array, stride = 3): Box {
  let [minX, minY, minZ] = EMPTY.min
  let [maxX, maxY, maxZ] = EMPTY.max
  for (let at = 0; at < values.length; at += stride) {
    const x = values[at]
    const y = values[at + 1]
    const z = values[at + 2]
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) continue
    if (x < minX) minX = x
    if (x > maxX) maxX = x
    if (y < minY) minY = y
    if (y > maxY) maxY = y
    if (z < minZ) minZ = z
    if (z > maxZ) maxZ = z
  }
  return { min: [minX, minY, minZ], max: [maxX, maxY, maxZ] }
}

export function joinBoxes(boxes: Box[]): Box {
  const join = (a: Box, b: Box): Box => ({
    min: a.min.map((low, axis) => Math.min(low, b.min[axis])),
    max: a.max.map((high, axis) => Math.max(high, b.max[axis])),
  })
  return boxes.reduce(join, EMPTY)
}

/**
 * Whether a point of one box may lie within the tolerance of a point of the other.
 *
 * This must never miss a match. A computed distance is at least the rounded difference on any one
 * axis, and rounding preserves order, so `low - high <= tolerance` is safe. The form
 * `low <= high + tolerance` rounds differently, and is not.
 */
export const boxesMeet = (a: Box, b: Box, tolerance: number): boolean =>
  a.min.every(
    (low, axis) => low - b.max[axis] <= tolerance && b.min[axis] - a.max[axis] <= tolerance,
  )
