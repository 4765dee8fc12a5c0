import { checkDistance } from '../../search/queries.js'
import { sortRun } from '../../search/sort.js'
import type { VertexAttribute } from '../../values/attributes.js'
import { checkOptions } from '../../values/checks.js'
import { LAYOUT_OPTIONS, type Layout, type Points } from '../../values/points.js'
import { readOperands } from '../options.js'
import { accumulate, countUses } from '../remap.js'
import { findDistinct, linkCopies } from './distinct.js'
import { allocateOrExplain } from './large-result.js'
import { checkPairCount, listPairs, readMaxPairs } from './list-pairs.js'

const ADVICE = 'Use a smaller radius, or fewer queries at a time'

/** The first search stores at most this many pairs for each input point, and only counts the rest. */
const TRUSTED_PAIRS = 32

/**
 * Finds all the targets within `radius` of each query. Equal targets are all listed. Points that are
 * not finite find nothing and are never found. O((n + m) log m) for n queries and m targets, plus
 * sorting each query's targets.
 *
 * @example
 * ```ts
 * const { offsets, index } = neighborsWithin([[0, 0], [9, 9]], [[1, 0], [0, 0]], { radius: 1 })
 * // offsets is [0, 2, 2], and index is [0, 1]
 * ```
 * @throws `RangeError` if there are more than `maxPairs` pairs of a query and a target.
 */
export function neighborsWithin(
  queries: Points | VertexAttribute,
  targets: Points | VertexAttribute,
  options: Layout & {
    /** A target is found if its distance is at most this. It may be 0 or `Infinity`. */
    radius: number
    /** The call throws if it finds more than this in all; 100 million by default, which is 400 MB. */
    maxPairs?: number | undefined
  },
): {
  /** The targets of query `q` lie from `offsets[q]` up to `offsets[q + 1]`. */
  offsets: Uint32Array
  /** The position of each among the targets. Those of one query ascend. */
  index: Uint32Array
} {
  const checked = checkOptions(options, ['radius', 'maxPairs', ...LAYOUT_OPTIONS])
  const radius = checkDistance('radius', checked.radius as number)
  // An offset has 32 bits.
  const maxPairs = Math.min(readMaxPairs(checked.maxPairs), 2 ** 32 - 1)
  const [from, to] = readOperands(['queries', 'targets'], queries, targets, checked)
  const distinct = findDistinct(to)

  // A link pairs a query with a distinct target. If there are very many, a first search counts them.
  const room = TRUSTED_PAIRS * (from.count + to.count)
  const { count, pairs } = listPairs(from, distinct.points, radius, maxPairs, room)
  checkPairCount(count, maxPairs, ADVICE)
  const links = count <= room ? pairs : listPairs(from, distinct.points, radius, count).pairs

  // If no two targets are equal, skipping their copies saves three cache misses for each link.
  const hasCopies = distinct.points !== to
  const copies = hasCopies && countUses(distinct)
  const offsets = new Uint32Array(from.count + 1)
  for (let at = 0; at < links.length; at += 2)
    offsets[links[at]] += copies ? copies[links[at + 1]] : 1
  // Adding up the counts puts each offset at the end of its list. Filling moves it back to the start.
  const total = accumulate(offsets)
  checkPairCount(total, maxPairs, ADVICE)
  const index = allocateOrExplain(Uint32Array, total, 'radius')
  const nextCopy = hasCopies && linkCopies(distinct)
  for (let at = 0; at < links.length; at += 2) {
    if (!nextCopy) index[--offsets[links[at]]] = links[at + 1]
    else
      for (let target = distinct.index[links[at + 1]]; target >= 0; target = nextCopy[target])
        index[--offsets[links[at]]] = target
  }
  for (let query = 0; query < from.count; query++)
    sortRun(index, offsets[query], offsets[query + 1])
  return { offsets, index }
}
