// What stays the same from the start of a job to its end.

export let hasZ = false
export let isFloat32 = false
/** 0 where points must be equal. */
export let tolerance: f64 = 0
export let pointBytes: u32 = 0
export let recordBytes: u32 = 0

export function describeJob(dimensions: u32, float32: bool, within: f64): void {
  hasZ = dimensions === 3
  isFloat32 = float32
  tolerance = within
  pointBytes = dimensions * (float32 ? 4 : 8)
  recordBytes = within === 0 ? pointBytes : float32 ? 16 : 28
}
