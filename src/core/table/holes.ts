/**
 * A table marks its deleted entries, the holes, in a `Uint8Array`. A live entry has 0. A hole has
 * some k above 0, which promises that a run of at least `2 ** (k - 1)` holes starts there. A walk
 * crosses such a run in one step.
 */

export const HOLE = 1

/**
 * Returns the first live entry from `entry` on. It merges neighbouring runs as it passes them,
 * which makes it amortised O(log n).
 */
export function skipHoles(holes: Uint8Array, entry: number, end: number): number {
  let at = entry
  while (at < end && holes[at] !== 0) {
    const next = at + (1 << (holes[at] - 1))
    if (next < end && holes[next] >= holes[at]) holes[at]++
    at = next
  }
  return at
}
