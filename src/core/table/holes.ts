/**
 * A table marks its deleted entries in a `Uint8Array`. A live entry has 0. A hole has k above 0,
 * and then starts a run of at least `2 ** (k - 1)` holes, which a walk crosses in one step.
 */

export const HOLE = 1

/** The first entry from `entry` on that is no hole. Amortised O(log n), as runs merge on the way. */
export function skipHoles(holes: Uint8Array, entry: number, end: number): number {
  let at = entry
  while (at < end && holes[at] !== 0) {
    const next = at + (1 << (holes[at] - 1))
    if (next < end && holes[next] >= holes[at]) holes[at]++
    at = next
  }
  return at
}
