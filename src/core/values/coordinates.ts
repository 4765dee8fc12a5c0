/** The one definition of equality and of distance, for points that lie in flat arrays. */

export const MAX_DIMENSIONS = 1024

/** Compares as a built-in `Set` does: -0 equals 0, and NaN equals NaN. */
export function sameNumber(a: number, b: number): boolean {
  // biome-ignore lint/suspicious/noSelfCompare: short enough that V8 always inlines it
  return a === b || (a !== a && b !== b)
}

export function sameCoordinates(
  a: Float64Array,
  aAt: number,
  b: Float64Array,
  bAt: number,
  dimensions: number,
): boolean {
  for (let axis = 0; axis < dimensions; axis++) {
    if (!sameNumber(a[aAt + axis], b[bAt + axis])) return false
  }
  return true
}

export function allFinite(array: Float64Array, at: number, dimensions: number): boolean {
  for (let axis = 0; axis < dimensions; axis++) {
    if (!Number.isFinite(array[at + axis])) return false
  }
  return true
}

/** Below this, a sum of squares may have lost digits to underflow. */
const SMALLEST_SAFE_SUM = 1e-280

/**
 * Returns the Euclidean distance, with the squares summed in axis order. Searches rely on it never
 * being less than the difference along any one axis.
 */
export function distance(
  a: Float64Array,
  aAt: number,
  b: Float64Array,
  bAt: number,
  dimensions: number,
): number {
  let sum = 0
  for (let axis = 0; axis < dimensions; axis++) {
    const difference = a[aAt + axis] - b[bAt + axis]
    sum += difference * difference
  }
  if (sum >= SMALLEST_SAFE_SUM && sum < Infinity) return Math.sqrt(sum)

  // Scaling by a power of two moves the exponents into range and changes no digit.
  const scale = sum < 1 ? 2 ** 600 : 2 ** -600
  sum = 0
  for (let axis = 0; axis < dimensions; axis++) {
    const difference = (a[aAt + axis] - b[bAt + axis]) * scale
    sum += difference * difference
  }
  return Math.sqrt(sum) / scale
}

/**
 * Returns how far apart along one axis two points within `radius` can be. That is a little more
 * than `radius`, because `distance` rounds their difference.
 */
export function reachOf(radius: number): number {
  return radius * (1 + 2 ** -50)
}
