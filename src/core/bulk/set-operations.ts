import { sourceOf } from '../kernel/source.js'
import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkOptions, wrongType } from '../values/checks.js'
import { allocateResult, gatherPoints } from '../values/gather.js'
import { EXACT, type Matching, readMatching } from '../values/matching.js'
import type { FlatPoints, Points } from '../values/points.js'
import type { ArrayOf } from './dedupe.js'
import { lookUpEqual } from './equal.js'
import { matchPoints } from './match.js'
import { MATCH_OPTIONS, type MatchOptions, readOperands } from './options.js'
import { remapPoints } from './remap.js'

/** What the four set operations return. */
export interface Selection<A extends NumberArray = NumberArray> {
  /** The chosen points, flat and packed, with exact repeats dropped. */
  points: A
  /** Coordinates per point. */
  dimensions: number
  /** Each point's input position, as if `b` were appended to `a`. It ascends. */
  index: Uint32Array
}

/**
 * The type of array in which the points of two inputs come back: their own type if both have the
 * same, and otherwise `Float64Array`.
 */
export type SharedArray<A, B> = [ArrayOf<A>, ArrayOf<B>] extends [ArrayOf<B>, ArrayOf<A>]
  ? ArrayOf<A>
  : Extract<ArrayOf<A>, ArrayOf<B>> | Float64Array<ArrayBuffer>

/**
 * Returns the points of `a` that match a point of `b`, in order and without exact repeats. It costs
 * about the same as {@link match}.
 *
 * @example
 * ```ts
 * intersection([[0, 0], [5, 5]], [[5, 5.1]], { tolerance: 0.5 }).points // [5, 5]
 * ```
 */
export function intersection<
  A extends Points | VertexAttribute,
  B extends Points | VertexAttribute,
>(a: A, b: B, options?: MatchOptions): Selection<SharedArray<A, B>> {
  return combine(a, b, options, 'matched', 'none') as never
}

/**
 * Returns the points of `a` that match no point of `b`, in order and without exact repeats. It
 * costs about the same as {@link match}.
 *
 * @example
 * ```ts
 * difference([[0, 0], [5, 5]], [[5, 5.1]], { tolerance: 0.5 }).points // [0, 0]
 * ```
 */
export function difference<A extends Points | VertexAttribute, B extends Points | VertexAttribute>(
  a: A,
  b: B,
  options?: MatchOptions,
): Selection<SharedArray<A, B>> {
  return combine(a, b, options, 'unmatched', 'none') as never
}

/**
 * Returns the points of `a`, followed by the points of `b` that match no point of `a`, without
 * exact repeats. It costs about the same as {@link match}.
 */
export function union<A extends Points | VertexAttribute, B extends Points | VertexAttribute>(
  a: A,
  b: B,
  options?: MatchOptions,
): Selection<SharedArray<A, B>> {
  return combine(a, b, options, 'all', 'unmatched') as never
}

/**
 * Returns the points of `a` that match no point of `b`, followed by the points of `b` that match no
 * point of `a`, without exact repeats. It costs about twice as much as {@link match}.
 */
export function symmetricDifference<
  A extends Points | VertexAttribute,
  B extends Points | VertexAttribute,
>(a: A, b: B, options?: MatchOptions): Selection<SharedArray<A, B>> {
  return combine(a, b, options, 'unmatched', 'unmatched') as never
}

/** Which of one input's distinct points go into the result. */
type Choice = 'all' | 'matched' | 'unmatched' | 'none'

function combine(
  first: Points | VertexAttribute,
  second: Points | VertexAttribute,
  options: MatchOptions | undefined,
  fromA: Choice,
  fromB: Choice,
): Selection {
  // A third set has no enumerable properties, so it would pass for empty options and be left out.
  if (typeof options === 'object' && options !== null && Symbol.iterator in options) {
    throw wrongType('options', 'an object of options, not a third input', options)
  }
  const checked = checkOptions(options, MATCH_OPTIONS)
  const matching = readMatching(checked)
  const [a, b] = readOperands(['a', 'b'], first, second, checked)
  const ofA = choose(a, b, matching, fromA)
  const ofB = choose(b, a, matching, fromB)
  const { dimensions } = a
  const count = ofA.length + ofB.length

  const [typeOfA, typeOfB] = [a, b].map((input) => allocateResult(input, 0)[Symbol.toStringTag])
  const points =
    typeOfA === typeOfB ? allocateResult(a, count) : new Float64Array(count * dimensions)
  gatherPoints(a, ofA, points)
  gatherPoints(b, ofB, points.subarray(ofA.length * dimensions))
  const index = new Uint32Array(count)
  index.set(ofA)
  for (let i = 0; i < ofB.length; i++) index[ofA.length + i] = a.count + ofB[i]
  return { points, dimensions, index }
}

function choose(
  points: FlatPoints,
  others: FlatPoints,
  matching: Matching,
  choice: Choice,
): Uint32Array {
  if (choice === 'none') return new Uint32Array(0)
  if (choice === 'all') return remapPoints(points, EXACT).index
  const isExact = matching.tolerance === 0 && matching.voxel === 0
  const { index, matched } = isExact
    ? markEqual(points, others)
    : markMatching(points, others, matching)
  const wanted = choice === 'matched' ? 1 : 0
  let count = 0
  for (let k = 0; k < index.length; k++) {
    index[count] = index[k]
    count += +(matched[k] === wanted)
  }
  return index.subarray(0, count)
}

/** The positions of the distinct points, and 1 for each of them that has a match. */
interface Marked {
  index: Uint32Array
  matched: Uint8Array
}

/** Marks exact matches. One hash table both drops the repeats and finds the matches. */
function markEqual(points: FlatPoints, others: FlatPoints): Marked {
  const { index, found } = lookUpEqual(sourceOf(others), sourceOf(points))
  // A miss is -1, so it marks a spare element at the front. That saves a branch.
  const marks = new Uint8Array(1 + index.length)
  for (let i = 0; i < found.length; i++) marks[1 + found[i]] = 1
  return { index, matched: marks.subarray(1) }
}

function markMatching(points: FlatPoints, others: FlatPoints, matching: Matching): Marked {
  const { index } = remapPoints(points, EXACT)
  const found = matchPoints(points, others, matching, false)
  const matched = new Uint8Array(index.length)
  for (let k = 0; k < index.length; k++) matched[k] = +(found[index[k]] >= 0)
  return { index, matched }
}
