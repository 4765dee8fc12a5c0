import type { Kernel } from './load.js'
import { WINDOW } from './protocol.js'
import { windowOf } from './run.js'
import type { LookupJob } from './table-jobs.js'

/** The tree sorts this many queries at a time, or as many as it has targets if that is more. */
const FEWEST_IN_A_ROUND = 1 << 16

/**
 * For each query, its target's position, -1 or `UNDECIDED`. The targets must be distinct. Undefined if
 * none of them is finite, or memory cannot hold them.
 */
export function lookUpInTree(kernel: Kernel, job: LookupJob): Int32Array | undefined {
  const { points: targets, queries } = job
  const round = Math.min(queries.count, Math.max(targets.count, FEWEST_IN_A_ROUND))
  const answersAt = kernel.startTree(targets.count, round) >>> 0
  if (answersAt === 0) return undefined
  const window = windowOf(kernel, job)
  for (let first = 0; first < targets.count; first += WINDOW) {
    const count = Math.min(WINDOW, targets.count - first)
    targets.load(first, count, window)
    kernel.addTargets(count, first)
  }
  if (!kernel.buildTree()) return undefined

  const found = new Int32Array(queries.count)
  for (let start = 0; start < queries.count; start += round) {
    const length = Math.min(round, queries.count - start)
    for (let first = 0; first < length; first += WINDOW) {
      const count = Math.min(WINDOW, length - first)
      queries.load(start + first, count, window)
      kernel.addQueries(count, first)
    }
    kernel.answer()
    found.set(new Int32Array(kernel.memory.buffer, answersAt, length), start)
  }
  return found
}
