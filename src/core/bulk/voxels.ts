import type { Source } from '../kernel/source.js'
import { toCells } from '../values/matching.js'
import { copyPoints, type FlatPoints } from '../values/points.js'

/** Each point as its cell, so that sharing a voxel is plain equality. */
export function voxelSource(points: FlatPoints, voxel: number): Source {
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
