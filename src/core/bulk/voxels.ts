import type { PointSource } from '../kernel/source.js'
import { toCells } from '../values/matching.js'
import { copyPoints, type FlatPoints } from '../values/points.js'

/** Replaces each point with its voxel's coordinates, so points in one voxel become equal. */
export function voxelSource(points: FlatPoints, voxel: number): PointSource {
  const { dimensions } = points
  return {
    count: points.count,
    dimensions,
    float32: false,
    load(first, count, window) {
      copyPoints(points, first, count, window)
      toCells(window as Float64Array, count, dimensions, voxel)
    },
  }
}
