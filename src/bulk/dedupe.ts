import { allocateLike, type NumberArray } from '../values/arrays.js'
import { checkOptions, outOfRange, wrongType } from '../values/checks.js'
import { type Points, readPoints } from '../values/points.js'
import { type Fresh, gatherPoints } from './gather.js'
import type { Remap } from './numbering.js'
import { MATCH_OPTIONS, type MatchOptions, readMatching } from './options.js'
import { countUses, remapPoints } from './remap.js'
import { centroids } from './voxels.js'

/** What {@link dedupe} returns. */
export interface Deduped<A extends NumberArray = NumberArray> extends Remap {
  /** The kept points, flat and packed. */
  points: A
  /** Coordinates per point. */
  dimensions: number
  /** How many inputs each kept point stands for. */
  counts: Uint32Array
}

/** What {@link dedupe} takes. */
export interface DedupeOptions extends MatchOptions {
  /** With `voxel`: keep each cell's first point (the default), or the mean of its points. */
  keep?: 'first' | 'centroid' | undefined
}

/** The array that results from input `P` come in: its own kind, or else `Float64Array`. */
export type ArrayOf<P> = P extends NumberArray ? Fresh<P> : Float64Array<ArrayBuffer>

/**
 * Finds the points that match no earlier kept one, in first-seen order, without copying them. With
 * `tolerance`, `inverse` names the earliest kept point in reach. O(n).
 */
export function dedupeIndices(points: Points, options?: MatchOptions): Remap {
  const checked = checkOptions(options, MATCH_OPTIONS)
  const matching = readMatching(checked)
  return remapPoints(readPoints('points', points, checked), matching)
}

/** As {@link dedupeIndices}, and also gives the kept points and their counts. O(n). */
export function dedupe<P extends Points>(
  points: P,
  options?: DedupeOptions & { keep?: 'first' | undefined },
): Deduped<ArrayOf<P>>
export function dedupe<P extends Points>(
  points: P,
  options?: DedupeOptions,
): Deduped<ArrayOf<P> | (P extends Float32Array ? never : Float64Array<ArrayBuffer>)>
export function dedupe(points: Points, options?: DedupeOptions): Deduped {
  const checked = checkOptions(options, [...MATCH_OPTIONS, 'keep'])
  const matching = readMatching(checked)
  const { keep = 'first' } = checked
  if (keep !== 'first' && keep !== 'centroid') {
    throw (typeof keep === 'string' ? outOfRange : wrongType)('keep', '"first" or "centroid"', keep)
  }
  if (keep === 'centroid' && !matching.voxel)
    throw wrongType('voxel', 'a size, to keep centroids', undefined)

  const flat = readPoints('points', points, checked)
  const { index, inverse } = remapPoints(flat, matching)
  const counts = countUses({ index, inverse })
  const kept =
    keep === 'first'
      ? gatherPoints(flat, index)
      : asFloatsLike(flat.array, centroids(flat, index, inverse, counts))
  return { points: kept, dimensions: flat.dimensions, index, inverse, counts }
}

function asFloatsLike(array: NumberArray, values: Float64Array): NumberArray {
  if (!/^Float(16|32)/.test(array[Symbol.toStringTag])) return values
  const narrow = allocateLike(array, values.length)
  narrow.set(values)
  return narrow
}
