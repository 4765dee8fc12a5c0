import { runKernel } from '../../kernel/run.js'
import { sourceOf } from '../../kernel/source.js'
import { listPairsInTree, type PairList, treeJob } from '../../kernel/tree-jobs.js'
import { NeighborIndex } from '../../search/neighbor-index.js'
import { checkInteger } from '../../values/checks.js'
import type { FlatPoints } from '../../values/points.js'
import { loadFinite } from '../each-point.js'
import { allocateOrExplain } from './large-result.js'

/**
 * Lists the pairs of finite points within `radius`: of a query and a target, or with no `queries`, of
 * two targets. The targets must be distinct. It stores the first `mostStored` pairs, and goes on counting
 * until it has more than `mostCounted`. The pairs may lie in the kernel's memory until its next job.
 */
export function listPairs(
  queries: FlatPoints | undefined,
  targets: FlatPoints,
  radius: number,
  mostCounted: number,
  mostStored = mostCounted,
): PairList {
  const job = { ...treeJob(targets, radius), queries: queries && sourceOf(queries) }
  const listed = runKernel(job, (kernel) => listPairsInTree(kernel, job, mostCounted, mostStored))
  if (listed) return listed

  const index = NeighborIndex.from(targets)
  const center = new Float64Array(targets.dimensions)
  const centers = queries ?? targets
  let pairs = new Uint32Array(64)
  let count = 0
  for (let i = 0; i < centers.count && count <= mostCounted; i++) {
    if (!loadFinite(centers, i, center)) continue
    for (const j of index.within({ center, radius })) {
      if ((!queries && j <= i) || ++count > mostStored) continue
      if (2 * count > pairs.length) {
        const larger = allocateOrExplain(
          Uint32Array,
          2 * pairs.length,
          queries ? 'radius' : 'tolerance',
        )
        larger.set(pairs)
        pairs = larger
      }
      pairs[2 * count - 2] = i
      pairs[2 * count - 1] = j
    }
  }
  return { count, pairs: pairs.subarray(0, 2 * Math.min(count, mostStored)) }
}

export function readMaxPairs(maxPairs = 1e8): number {
  if (maxPairs === Infinity) return maxPairs
  return checkInteger('maxPairs', maxPairs, 0, Number.MAX_SAFE_INTEGER)
}

export function checkPairCount(count: number, maxPairs: number, advice: string): void {
  if (count <= maxPairs) return
  throw new RangeError(
    `maxPairs: expected at most ${maxPairs} pairs, got more. ${advice}, or raise maxPairs`,
  )
}
