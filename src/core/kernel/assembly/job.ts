// The settings of the current job.

import { Goal } from '../protocol'

export let goal: Goal = Goal.Earliest
export let hasZ = false
export let isFloat32 = false
/** It is 0 if points must be equal. */
export let tolerance: f64 = 0
export let pointBytes: u32 = 0
/**
 * The hash seed. It is odd, and it is random so that no input can be slow on every run. Only tests
 * pass 0, which makes all keys collide.
 */
export let seed: u32 = 0

export function describeJob(
  dimensions: u32,
  float32: bool,
  within: f64,
  wanted: Goal,
  randomBits: u32,
): void {
  goal = wanted
  hasZ = dimensions === 3
  isFloat32 = float32
  tolerance = within
  pointBytes = dimensions * (float32 ? 4 : 8)
  seed = randomBits | <u32>(randomBits !== 0)
}
