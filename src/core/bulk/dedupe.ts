import type { Remap } from '../kernel/source.js'
import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkOptions, outOfRange, wrongType } from '../values/checks.js'
import { allocateResult, gatherPoints } from '../values/gather.js'
import { EXACT, readMatching } from '../values/matching.js'
import { type FlatPoints, type Points, readPoints } from '../values/points.js'
import { centroids } from './centroids.js'
import type { Fresh } from './gather.js'
import { MATCH_OPTIONS, type MatchOptions } from './options.js'
import { centrality, type Priority, readPriority, remapByPriority } from './priority.js'
import { countUses, remapPoints } from './remap.js'

/** What {@link dedupe} returns. */
export interface Deduped<A extends NumberArray = NumberArray> extends Remap {
  /** The kept points, flat and packed. */
  points: A
  /** Coordinates per point. */
  dimensions: number
  /** How many input points each kept point stands for. */
  counts: Uint32Array
}

/** The options of {@link dedupeIndices}. */
export interface DedupeIndicesOptions extends MatchOptions {
  /**
   * Which of the matching points to keep: the first (the default), the last, or the one nearest to
   * the centre of its voxel. `'central'` needs the `voxel` option.
   */
  keep?: 'first' | 'last' | 'central' | undefined
  /**
   * A number for each point. Of the points that match, the one with the highest number is kept. The
   * earlier point wins a tie, and NaN ranks last. It cannot be combined with a `keep` other than
   * `'first'`.
   */
  priority?: NumberArray | readonly number[] | undefined
}

/** The options of {@link dedupe}. */
export interface DedupeOptions extends Omit<DedupeIndicesOptions, 'keep'> {
  /**
   * Which of the matching points to keep, as in {@link dedupeIndices}. With `voxel` or `tolerance`
   * it may also be `'centroid'`, which returns the mean of each group that `'first'` would make.
   */
  keep?: DedupeIndicesOptions['keep'] | 'centroid'
}

/**
 * The type of array in which the points of an input `P` come back: the same type for a typed array,
 * `Float64Array` for other points, and any typed array for an attribute.
 */
export type ArrayOf<P> = P extends NumberArray
  ? Fresh<P>
  : [P] extends [Points]
    ? Float64Array<ArrayBuffer>
    : Fresh<NumberArray>

type Keep = NonNullable<DedupeOptions['keep']>

const DEDUPE_OPTIONS = [...MATCH_OPTIONS, 'keep', 'priority'] as const
const KEEP_A_POINT: readonly Keep[] = ['first', 'last', 'central']
const KEEP_ANY: readonly Keep[] = [...KEEP_A_POINT, 'centroid']

/**
 * Finds which points to keep so that no two of them match, without copying the points. It goes
 * through the points in order and keeps each one that matches no point kept so far. With
 * `tolerance`, `inverse` names the first kept point within that distance. O(n).
 *
 * @example
 * ```ts
 * const { index, inverse } = dedupeIndices([[1, 2], [3, 4], [1, 2]])
 * // index is [0, 1], and inverse is [0, 1, 0]
 * ```
 */
export function dedupeIndices(
  points: Points | VertexAttribute,
  options?: DedupeIndicesOptions,
): Remap {
  return findSurvivors(points, options, KEEP_A_POINT).remap
}

/**
 * Removes duplicate points. It returns the kept points in input order, how many inputs each stands
 * for, and the same `index` and `inverse` as {@link dedupeIndices}. O(n).
 *
 * @example
 * ```ts
 * const scan = new Float32Array([0, 0, 0, 5, 5, 5, 0, 0, 0.001])
 * const { points, counts } = dedupe(scan, { tolerance: 0.01 })
 * // points is [0, 0, 0, 5, 5, 5], and counts is [2, 1]
 * ```
 */
export function dedupe<P extends Points | VertexAttribute>(
  points: P,
  options?: DedupeIndicesOptions,
): Deduped<ArrayOf<P>>
export function dedupe<P extends Points | VertexAttribute>(
  points: P,
  options?: DedupeOptions,
): Deduped<ArrayOf<P> | (P extends Float32Array ? never : Float64Array<ArrayBuffer>)>
export function dedupe(points: Points | VertexAttribute, options?: DedupeOptions): Deduped {
  const { flat, keep, remap } = findSurvivors(points, options, KEEP_ANY)
  const { index, inverse } = remap
  const counts = countUses(remap)
  const kept =
    keep === 'centroid'
      ? asFloatsLike(flat, centroids(flat, index, inverse, counts))
      : gatherPoints(flat, index, allocateResult(flat, index.length))
  return { points: kept, dimensions: flat.dimensions, index, inverse, counts }
}

function findSurvivors(
  points: Points | VertexAttribute,
  options: DedupeOptions | undefined,
  rules: readonly Keep[],
) {
  const checked = checkOptions(options, DEDUPE_OPTIONS)
  const matching = readMatching(checked)
  const { keep = 'first', priority: given } = checked
  if (!rules.includes(keep)) {
    const expected = `one of ${rules.map((rule) => `"${rule}"`).join(', ')}`
    throw (typeof keep === 'string' ? outOfRange : wrongType)('keep', expected, keep)
  }
  if (given !== undefined && keep !== 'first') {
    throw wrongType('keep', '"first" or none, beside a priority', keep)
  }
  if (keep === 'central' && !matching.voxel) {
    throw wrongType('voxel', 'a size, for keep: "central"', undefined)
  }
  if (keep === 'centroid' && matching === EXACT) {
    throw wrongType('voxel', 'a size or else a tolerance, for keep: "centroid"', undefined)
  }

  const flat = readPoints('points', points, checked)
  let priority: Priority | undefined
  if (given !== undefined) priority = readPriority(given, flat.count)
  else if (keep === 'central') priority = centrality(flat, matching.voxel)
  else if (keep === 'last') priority = keep
  const remap = priority ? remapByPriority(flat, matching, priority) : remapPoints(flat, matching)
  return { flat, keep, remap }
}

/** Means come back in the input's type of float, or as float64 if the input holds integers. */
function asFloatsLike(points: FlatPoints, means: Float64Array): NumberArray {
  if (!points.isDecoded && !/^Float(16|32)/.test(points.array[Symbol.toStringTag])) return means
  const narrow = allocateResult(points, means.length / points.dimensions)
  narrow.set(means)
  return narrow
}
