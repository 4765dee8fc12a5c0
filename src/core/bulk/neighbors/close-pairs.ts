import { runKernel } from '../../kernel/run.js'
import type { Remap } from '../../kernel/source.js'
import { listPairsInTree, treeJob } from '../../kernel/tree-jobs.js'
import { NeighborIndex } from '../../search/neighbor-index.js'
import { sortRun } from '../../search/sort.js'
import type { VertexAttribute } from '../../values/attributes.js'
import { checkInteger, checkOptions } from '../../values/checks.js'
import {
  type FlatPoints,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
} from '../../values/points.js'
import { loadFinite } from '../each-point.js'
import { requireTolerance } from '../options.js'
import { countUses } from '../remap.js'
import { findDistinct, linkCopies } from './distinct.js'
import { allocateOrExplain } from './large-result.js'

/** The options of {@link closePairs}. */
export interface ClosePairsOptions extends Layout {
  /** Two points are a pair if their distance is at most this. With 0, they must be equal. */
  tolerance: number
  /** The call throws if there are more pairs than this; 100 million by default, which is 800 MB. */
  maxPairs?: number | undefined
}

const OPTIONS = ['tolerance', 'maxPairs', ...LAYOUT_OPTIONS] as const

/**
 * Lists every pair of points that lie within `tolerance` of each other. The result is flat: it holds
 * the two positions `i < j` of each pair, sorted by `i` and then by `j`. A point that is not finite
 * pairs only with an equal one. O(n log n), plus sorting each point's pairs.
 *
 * @example
 * ```ts
 * closePairs([[0, 0], [5, 5], [0, 1], [1, 1]], { tolerance: 1 }) // [0, 2, 2, 3]
 * ```
 * @throws `RangeError` if there are more than `maxPairs` pairs.
 */
export function closePairs(
  points: Points | VertexAttribute,
  options: ClosePairsOptions,
): Uint32Array {
  const checked = checkOptions(options, OPTIONS)
  const tolerance = requireTolerance(checked.tolerance)
  const { maxPairs = 1e8 } = checked
  if (maxPairs !== Infinity) checkInteger('maxPairs', maxPairs, 0, Number.MAX_SAFE_INTEGER)
  const distinct = findDistinct(readPoints('points', points, checked))

  const links = tolerance > 0 ? listPairs(distinct.points, tolerance, maxPairs) : new Uint32Array(0)
  const total = countPairs(links, distinct)
  if (total > maxPairs) {
    throw new RangeError(
      `maxPairs: expected at most ${maxPairs} pairs, got more. Use cluster to group the points without listing their pairs, or raise maxPairs`,
    )
  }
  const pairs = allocateOrExplain(Uint32Array, 2 * total, 'tolerance')
  writeSorted(pairs, links, distinct)
  return pairs
}

/**
 * Lists the pairs of finite points within `tolerance`, flat and in no order. It stops once it has more
 * than `most`. The result may be a view of the kernel's memory, which the next job overwrites.
 */
function listPairs(points: FlatPoints, tolerance: number, most: number): Uint32Array {
  const listed = runKernel(treeJob(points, tolerance), (kernel, job) =>
    listPairsInTree(kernel, job, most),
  )
  if (listed) return listed

  const index = NeighborIndex.from(points)
  const center = new Float64Array(points.dimensions)
  let pairs = new Uint32Array(64)
  let length = 0
  for (let i = 0; i < points.count && length <= 2 * most; i++) {
    if (!loadFinite(points, i, center)) continue
    for (const j of index.within({ center, radius: tolerance })) {
      if (j <= i) continue
      if (length === pairs.length) {
        const larger = allocateOrExplain(Uint32Array, 2 * length, 'tolerance')
        larger.set(pairs)
        pairs = larger
      }
      pairs[length++] = i
      pairs[length++] = j
    }
  }
  return pairs.subarray(0, length)
}

/** Counts the pairs of input points, given the close pairs of distinct points in `links`. */
function countPairs(links: Uint32Array, distinct: Remap): number {
  const copies = countUses(distinct)
  let total = 0
  for (let i = 0; i < copies.length; i++) total += (copies[i] * (copies[i] - 1)) / 2
  for (let at = 0; at < links.length; at += 2) total += copies[links[at]] * copies[links[at + 1]]
  return total
}

/** Visits the pairs that `countPairs` counts, each with `i < j`. */
function forEachPair(
  links: Uint32Array,
  firstCopy: Uint32Array,
  nextCopy: Int32Array,
  visit: (i: number, j: number) => void,
): void {
  for (let i = 0; i < nextCopy.length; i++) {
    for (let j = nextCopy[i]; j >= 0; j = nextCopy[j]) visit(i, j)
  }
  for (let at = 0; at < links.length; at += 2) {
    for (let i = firstCopy[links[at]]; i >= 0; i = nextCopy[i]) {
      for (let j = firstCopy[links[at + 1]]; j >= 0; j = nextCopy[j]) {
        visit(Math.min(i, j), Math.max(i, j))
      }
    }
  }
}

/** Fills `pairs` by a counting sort on `i`, followed by a sort of the partners `j` of each `i`. */
function writeSorted(pairs: Uint32Array, links: Uint32Array, distinct: Remap): void {
  const nextCopy = linkCopies(distinct)
  const cursors = new Uint32Array(nextCopy.length + 1)
  forEachPair(links, distinct.index, nextCopy, (i) => cursors[i + 1]++)
  for (let i = 1; i < cursors.length; i++) cursors[i] += cursors[i - 1]

  // The partners wait in the second half of the result. Writing never overtakes reading there.
  const partners = pairs.subarray(pairs.length / 2)
  forEachPair(links, distinct.index, nextCopy, (i, j) => {
    partners[cursors[i]++] = j
  })
  for (let i = 0, pair = 0; i < nextCopy.length; i++) {
    sortRun(partners, pair, cursors[i])
    for (; pair < cursors[i]; pair++) {
      pairs[2 * pair] = i
      pairs[2 * pair + 1] = partners[pair]
    }
  }
}
