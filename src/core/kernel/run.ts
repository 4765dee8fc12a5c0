import { hashInt32 } from '../hash/hashes.js'
import { acquireKernel, type Kernel, releaseKernel } from './load.js'
import { type Goal, WINDOW, WINDOW_AT } from './protocol.js'
import type { Source } from './source.js'

/** With fewer points, a call is over before the kernel could pay for itself. */
const FEWEST_POINTS = 64
/** No memory holds this many, and sums of such counts stay within 32 bits. */
const TOO_MANY_POINTS = 2 ** 28

/** The kernel never rescales a distance, which is right while a tolerance's square is in range. */
const SMALLEST_TOLERANCE = 1e-130
export const LARGEST_TOLERANCE = 1e130

/** Points to keep, and maybe others to look up among them. */
export interface Job {
  readonly points: Source
  readonly queries?: Source
  /** 0 where points must be equal. */
  readonly tolerance: number
  readonly goal: Goal
}

export function suitsKernel({ points, queries, tolerance }: Job): boolean {
  return (
    points.count + (queries?.count ?? 0) >= FEWEST_POINTS &&
    points.count < TOO_MANY_POINTS &&
    (points.dimensions === 2 || points.dimensions === 3) &&
    (tolerance === 0 || (tolerance >= SMALLEST_TOLERANCE && tolerance <= LARGEST_TOLERANCE))
  )
}

/**
 * Lends `work` a kernel that knows the job. Undefined if the kernel has no path for the job or cannot
 * run, or if `work` gives up.
 */
export function runKernel<J extends Job, Result>(
  job: J,
  work: (kernel: Kernel, job: J) => Result | undefined,
): Result | undefined {
  const kernel = suitsKernel(job) ? acquireKernel() : undefined
  if (!kernel) return undefined
  try {
    kernel.describeJob(job.points.dimensions, isFloat32(job), job.tolerance, job.goal, hashInt32(0))
    return work(kernel, job)
  } finally {
    releaseKernel(kernel)
  }
}

/** Where the job's points go in. Starting a table or a tree may move the memory, so ask after it. */
export function windowOf(kernel: Kernel, job: Job): Float32Array | Float64Array {
  const Floats = isFloat32(job) ? Float32Array : Float64Array
  return new Floats(kernel.memory.buffer, WINDOW_AT, 3 * WINDOW)
}

function isFloat32({ points, queries }: Job): boolean {
  return points.float32 && (queries?.float32 ?? true)
}
