// What stays the same from the start of a job to its end.

// Which record within a tolerance a point wants. With the first, points merge as they are inserted.
// With the others every inserted point is kept, and only lookups search.
export const EARLIEST = 0
export const NEAREST = 1
export const ANY = 2

export let goal = EARLIEST
export let hasZ = false
export let isFloat32 = false
/** 0 where points must be equal. */
export let tolerance: f64 = 0
export let pointBytes: u32 = 0
export let recordBytes: u32 = 0

export function describeJob(dimensions: u32, float32: bool, within: f64, wanted: i32): void {
  goal = wanted
  hasZ = dimensions === 3
  isFloat32 = float32
  tolerance = within
  pointBytes = dimensions * (float32 ? 4 : 8)
  recordBytes = within === 0 ? pointBytes : float32 ? 16 : 28
}
