import type { FlatPoints } from '../values/points.js'
import { openExact } from './exact.js'
import { openNear } from './near.js'
import { firstPositions, type Numbering, type Source, sourceOf } from './numbering.js'
import type { Matching } from './options.js'
import { voxelSource } from './voxels.js'

/** Which inputs were kept, and which kept one stands for each input. */
export interface Remap {
  /** `index[k]` is the input position of kept item `k`. It ascends. */
  index: Uint32Array
  /** `inverse[i]` is the kept item that stands for input `i`. */
  inverse: Uint32Array
}

/** The keys whose equality is the match: the points themselves, or their voxels. */
export function keysOf(points: FlatPoints, voxel: number): Source {
  return voxel > 0 ? voxelSource(points, voxel) : sourceOf(points)
}

export function remapPoints(points: FlatPoints, { tolerance, voxel }: Matching): Remap {
  const keys = keysOf(points, voxel)
  return tolerance > 0 ? remap(keys, openNear(points, tolerance)) : remap(keys)
}

export function remap(
  source: Source,
  numbering: Numbering = openExact(source.count, [source]),
): Remap {
  const inverse = new Uint32Array(numbering.insert(source).buffer)
  const index = firstPositions(inverse, numbering.size)
  numbering.close()
  return { index, inverse }
}

export function countUses({ index, inverse }: Remap): Uint32Array {
  const counts = new Uint32Array(index.length)
  for (let i = 0; i < inverse.length; i++) counts[inverse[i]]++
  return counts
}
