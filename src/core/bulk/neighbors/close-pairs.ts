import type { Remap } from '../../kernel/source.js'
import { sortRun } from '../../search/sort.js'
import type { VertexAttribute } from '../../values/attributes.js'
import { checkOptions } from '../../values/checks.js'
import { LAYOUT_OPTIONS, type Layout, type Points, readPoints } from '../../values/points.js'
import { requireTolerance } from '../options.js'
import { accumulate, countUses } from '../remap.js'
import { findDistinct, linkCopies } from './distinct.js'
import { allocateOrExplain } from './large-result.js'
import { checkPairCount, listPairs, readMaxPairs } from './list-pairs.js'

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
  const maxPairs = readMaxPairs(checked.maxPairs)
  const distinct = findDistinct(readPoints('points', points, checked))

  const { count, pairs: links } =
    tolerance > 0
      ? listPairs(undefined, distinct.points, tolerance, maxPairs)
      : { count: 0, pairs: new Uint32Array(0) }
  const total = Math.max(count, countPairs(links, distinct))
  checkPairCount(total, maxPairs, 'Use cluster to group the points without listing their pairs')
  const pairs = allocateOrExplain(Uint32Array, 2 * total, 'tolerance')
  writeSorted(pairs, links, distinct)
  return pairs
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
  accumulate(cursors)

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
