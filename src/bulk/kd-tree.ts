import { distance } from '../values/coordinates.js'

const LEAF_SIZE = 16

/** Gives the entry that matches the point at `source[at]`, or -1. */
export type Search = (source: Float64Array, at: number) => number

/**
 * Nearest-point search in about O(log n), however many points lie within the tolerance. The search
 * gives the nearest entry in reach (the lowest, on a tie), or any of them unless `nearest` is set.
 *
 * It takes over `entries`, which must be finite points in `coordinates`. Node `n` has the children
 * `2n` and `2n + 1`, which split its run of `entries` in half.
 */
export function kdTree(
  coordinates: Float64Array,
  dimensions: number,
  entries: Uint32Array,
  tolerance: number,
  nearest: boolean,
): Search {
  let nodes = 2
  for (let size = entries.length; size > LEAF_SIZE; size = Math.ceil(size / 2)) nodes *= 2
  /** The corners of the box around each node's points. */
  const lows = new Float64Array(nodes * dimensions)
  const highs = new Float64Array(nodes * dimensions)
  const corner = new Float64Array(dimensions)
  let best = -1
  let bestDistance = tolerance

  function build(node: number, start: number, end: number): void {
    let widest = 0
    for (let axis = 0, at = node * dimensions; axis < dimensions; axis++) {
      let low = Infinity
      let high = -Infinity
      for (let i = start; i < end; i++) {
        const x = coordinates[entries[i] * dimensions + axis]
        if (x < low) low = x
        if (x > high) high = x
      }
      lows[at + axis] = low
      highs[at + axis] = high
      if (high - low > highs[at + widest] - lows[at + widest]) widest = axis
    }
    if (end - start <= LEAF_SIZE) return
    const middle = (start + end) >>> 1
    partition(start, end - 1, middle, widest)
    build(2 * node, start, middle)
    build(2 * node + 1, middle, end)
  }

  /** Quickselect: moves the smaller coordinates before `middle`, and the larger from it on. */
  function partition(first: number, last: number, middle: number, axis: number): void {
    const pick = first + Math.floor(Math.random() * (last - first + 1))
    const pivot = coordinates[entries[pick] * dimensions + axis]
    let i = first
    let j = last
    while (i <= j) {
      while (coordinates[entries[i] * dimensions + axis] < pivot) i++
      while (coordinates[entries[j] * dimensions + axis] > pivot) j--
      if (i > j) break
      const entry = entries[i]
      entries[i++] = entries[j]
      entries[j--] = entry
    }
    if (middle <= j) partition(first, j, middle, axis)
    else if (middle >= i) partition(i, last, middle, axis)
  }

  /** No point in the box is nearer than this, since `distance` grows with every difference. */
  function distanceToBox(node: number, source: Float64Array, at: number): number {
    for (let axis = 0, box = node * dimensions; axis < dimensions; axis++) {
      corner[axis] = Math.max(lows[box + axis], Math.min(source[at + axis], highs[box + axis]))
    }
    return distance(corner, 0, source, at, dimensions)
  }

  function visit(node: number, start: number, end: number, source: Float64Array, at: number): void {
    if (end - start <= LEAF_SIZE) {
      for (let i = start; i < end; i++) {
        const apart = distance(coordinates, entries[i] * dimensions, source, at, dimensions)
        if (!beats(entries[i], apart, best, bestDistance)) continue
        best = entries[i]
        bestDistance = apart
      }
      return
    }
    const middle = (start + end) >>> 1
    const toLeft = distanceToBox(2 * node, source, at)
    const toRight = distanceToBox(2 * node + 1, source, at)
    for (let turn = 0, left = toLeft <= toRight; turn < 2; turn++, left = !left) {
      if ((left ? toLeft : toRight) > bestDistance || (!nearest && best >= 0)) return
      if (left) visit(2 * node, start, middle, source, at)
      else visit(2 * node + 1, middle, end, source, at)
    }
  }

  build(1, 0, entries.length)
  return (source, at) => {
    best = -1
    bestDistance = tolerance
    visit(1, 0, entries.length, source, at)
    return best
  }
}

/** Whether an entry at `apart` displaces the best so far. With none yet, that is the tolerance. */
export function beats(entry: number, apart: number, best: number, bestDistance: number): boolean {
  return apart < bestDistance || (apart === bestDistance && (best < 0 || entry < best))
}
