import { hashInt32 } from '../hash/hashes.js'
import { acquireKernel, releaseKernel } from './load.js'
import type { Numbering, Source } from './source.js'

/** Points per call into the kernel. Their entries start its memory, and the points follow. */
const WINDOW = 4096
/** With fewer points, a call is over before the kernel could pay for itself. */
const FEWEST_POINTS = 64
/** The buckets start out sized for this many points, which then show how many are to be expected. */
const SAMPLE = 16384

// Which point within a tolerance is wanted, as in `kernel/job.ts`. With the first, points merge as
// they are inserted. With the others they must be distinct, are all kept, and the queries match.
export const EARLIEST = 0
export const NEAREST = 1
export const ANY = 2

/** Undefined if the kernel has no path for these points, no room for them, or cannot run. */
export function runKernel(
  source: Source,
  queries: Source,
  tolerance: number,
  goal: number,
): Numbering | undefined {
  const { count: total, dimensions } = source
  const float32 = source.float32 && queries.float32
  if (total < FEWEST_POINTS || total >= 2 ** 28 || dimensions < 2 || dimensions > 3) return
  // The kernel never rescales a distance, which is right while a tolerance's square is in range.
  if (tolerance !== 0 && (tolerance < 1e-130 || tolerance > 1e130)) return
  const kernel = acquireKernel()
  const positionsAt = kernel?.start(
    total,
    dimensions,
    float32,
    tolerance,
    goal,
    hashInt32(0),
    hashInt32(1),
  )
  if (!kernel || !positionsAt) return

  const { buffer } = kernel.memory
  const window = new (float32 ? Float32Array : Float64Array)(buffer, 4 * WINDOW, 3 * WINDOW)
  const inverse = new Uint32Array(total)
  let size = 0
  let capacity = 0
  for (let first = 0; first < total; first += WINDOW) {
    const count = Math.min(WINDOW, total - first)
    if (size + count > capacity) {
      // Supposes that new points will keep coming at the rate seen so far, and leaves room to spare.
      const expected = first ? size * Math.max((1.75 * total) / first, 2) + WINDOW : SAMPLE
      capacity = Math.min(Math.ceil(expected), size + total - first)
      kernel.resize(capacity)
    }
    source.load(first, count, window)
    size = kernel.visit(count, first)
    inverse.set(new Uint32Array(buffer, 0, count), first)
  }

  const found = new Int32Array(queries.count)
  for (let first = 0; first < found.length; first += WINDOW) {
    const count = Math.min(WINDOW, found.length - first)
    queries.load(first, count, window)
    if (kernel.visit(count, -WINDOW) < 0) {
      releaseKernel(kernel)
      return
    }
    found.set(new Int32Array(buffer, 0, count), first)
  }

  const index = new Uint32Array(buffer, positionsAt >>> 0, size).slice()
  releaseKernel(kernel)
  return { index, inverse, found }
}
