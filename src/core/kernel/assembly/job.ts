// What stays the same from the start of a job to its end.

import { Goal } from '../protocol'

export let goal: Goal = Goal.Earliest
export let hasZ = false
export let isFloat32 = false
/** 0 where points must be equal. */
export let tolerance: f64 = 0
export let pointBytes: u32 = 0
/** Random and odd, so that no input is slow on every run. Only tests give 0: all keys then collide. */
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
