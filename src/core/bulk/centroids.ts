import { type FlatPoints, toFloat64 } from '../values/points.js'

/**
 * Returns the mean of each group of points. It sums offsets from the group's first point, not the
 * coordinates themselves. That keeps the precision of large survey coordinates, cannot overflow,
 * and gives equal points back unchanged.
 */
export function centroids(
  points: FlatPoints,
  index: Uint32Array,
  inverse: Uint32Array,
  counts: Uint32Array,
): Float64Array {
  const { dimensions } = points
  const coordinates = toFloat64(points)
  const means = new Float64Array(index.length * dimensions)
  for (let axis = 0; axis < dimensions; axis++) {
    for (let i = 0; i < inverse.length; i++) {
      const group = inverse[i]
      const offset =
        coordinates[i * dimensions + axis] - coordinates[index[group] * dimensions + axis]
      means[group * dimensions + axis] += offset / counts[group]
    }
    for (let group = 0; group < index.length; group++) {
      const origin = coordinates[index[group] * dimensions + axis]
      const mean = means[group * dimensions + axis]
      means[group * dimensions + axis] = mean ? origin + mean : origin
    }
  }
  return means
}
