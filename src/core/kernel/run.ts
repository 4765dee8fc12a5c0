import { hashInt32 } from '../hash/hashes.js'
import { acquireKernel, type Kernel, releaseKernel } from './load.js'
import { type Goal, WINDOW, WINDOW_AT } from './protocol.js'
import type { PointSource } from './source.js'

/** With fewer points than this, JavaScript finishes before the kernel has been set up. */
const FEWEST_POINTS = 64
/** The kernel's memory cannot hold this many points. Below it, sums of counts fit in 32 bits. */
const TOO_MANY_POINTS = 2 ** 28

/**
 * The kernel squares distances without rescaling them, so it takes only tolerances whose squares
 * neither underflow nor overflow.
 */
const SMALLEST_TOLERANCE = 1e-130
export const LARGEST_TOLERANCE = 1e130

/** The points that the kernel stores, and optionally queries to look up among them. */
export interface KernelJob {
  readonly points: PointSource
  readonly queries?: PointSource
  /** It is 0 if points must be equal. */
  readonly tolerance: number
  readonly goal: Goal
}

export function suitsKernel({ points, queries, tolerance }: KernelJob): boolean {
  return (
    points.count + (queries?.count ?? 0) >= FEWEST_POINTS &&
    points.count < TOO_MANY_POINTS &&
    (points.dimensions === 2 || points.dimensions === 3) &&
    (tolerance === 0 || (tolerance >= SMALLEST_TOLERANCE && tolerance <= LARGEST_TOLERANCE))
  )
}

/**
 * Calls `work` with a kernel that is set up for the job, and returns its result. Returns
 * `undefined` if the job does not suit the kernel, if the kernel cannot run, or if `work` gives up.
 */
export function runKernel<J extends KernelJob, Result>(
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

/**
 * Returns the view into which the host writes a window of points. Starting a table or a tree may
 * grow the memory, which detaches older views, so call this afterwards.
 */
export function windowOf(kernel: Kernel, job: KernelJob): Float32Array | Float64Array {
  const Floats = isFloat32(job) ? Float32Array : Float64Array
  return new Floats(kernel.memory.buffer, WINDOW_AT, 3 * WINDOW)
}

function isFloat32({ points, queries }: KernelJob): boolean {
  return points.float32 && (queries?.float32 ?? true)
}
