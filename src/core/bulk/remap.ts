import { type PointSource, type Remap, sourceOf } from '../kernel/source.js'
import { type Matching, toCells } from '../values/matching.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { numberEqual } from './equal.js'
import { numberWithin } from './neighbors/within.js'

/** Returns keys that are equal when their points match: the points themselves, or their voxels. */
export function keysOf(points: FlatPoints, voxel: number): PointSource {
  if (voxel === 0) return sourceOf(points)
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

export function remapPoints(points: FlatPoints, { tolerance, voxel }: Matching): Remap {
  return tolerance > 0 ? numberWithin(points, tolerance) : numberEqual(keysOf(points, voxel))
}

export function countUses({ index, inverse }: Remap): Uint32Array {
  const counts = new Uint32Array(index.length)
  for (let i = 0; i < inverse.length; i++) counts[inverse[i]]++
  return counts
}

/** Replaces counts with their running totals. Returns the sum, which is exact even if they overflow. */
export function accumulate(counts: Uint32Array): number {
  let total = 0
  for (let i = 0; i < counts.length; i++) counts[i] = total += counts[i]
  return total
}

/** Replaces each number `n`, in place, with `table[n]`. */
export function renumber(numbers: Uint32Array, table: Uint32Array): Uint32Array {
  for (let i = 0; i < numbers.length; i++) numbers[i] = table[numbers[i]]
  return numbers
}

/** Joins two steps, where `second` groups the points that `first` kept. It reuses their arrays. */
export function composeRemaps(first: Remap, second: Remap): Remap {
  return {
    index: renumber(second.index, first.index),
    inverse: renumber(first.inverse, second.inverse),
  }
}
