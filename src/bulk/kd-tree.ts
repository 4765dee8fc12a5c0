import { distance } from '../values/coordinates.js'

const LEAF_SIZE = 16

/**
 * Finds nearest points where a grid cannot, because one tolerance spans too many of them. Node `n`
 * has the children `2n` and `2n + 1`, which split its run of `entries` in half.
 */
export class KdTree {
  readonly #coordinates: Float64Array
  readonly #dimensions: number
  readonly #entries: Uint32Array
  /** For each node, the lowest corner of its points and then the highest. */
  readonly #boxes: Float64Array
  readonly #corner: Float64Array
  #best = -1
  #bestDistance = 0

  /** Takes over `entries`, which must be finite points in `coordinates`, and reorders it. */
  constructor(coordinates: Float64Array, dimensions: number, entries: Uint32Array) {
    this.#coordinates = coordinates
    this.#dimensions = dimensions
    this.#entries = entries
    let nodes = 2
    for (let size = entries.length; size > LEAF_SIZE; size = Math.ceil(size / 2)) nodes *= 2
    this.#boxes = new Float64Array(nodes * 2 * dimensions)
    this.#corner = new Float64Array(dimensions)
    this.#build(1, 0, entries.length)
  }

  /** The nearest entry within `tolerance` (the lowest, on a tie), or -1. Any, unless `nearest`. */
  search(source: Float64Array, at: number, tolerance: number, nearest: boolean): number {
    this.#best = -1
    this.#bestDistance = tolerance
    this.#visit(1, 0, this.#entries.length, source, at, nearest)
    return this.#best
  }

  #build(node: number, start: number, end: number): void {
    const coordinates = this.#coordinates
    const dimensions = this.#dimensions
    const entries = this.#entries
    const boxes = this.#boxes
    let widest = 0
    let widestExtent = 0
    for (let axis = 0; axis < dimensions; axis++) {
      let low = Infinity
      let high = -Infinity
      for (let i = start; i < end; i++) {
        const x = coordinates[entries[i] * dimensions + axis]
        if (x < low) low = x
        if (x > high) high = x
      }
      boxes[2 * node * dimensions + axis] = low
      boxes[(2 * node + 1) * dimensions + axis] = high
      if (high - low > widestExtent) [widest, widestExtent] = [axis, high - low]
    }
    if (end - start <= LEAF_SIZE) return
    const middle = (start + end) >>> 1
    this.#partition(start, end - 1, middle, widest)
    this.#build(2 * node, start, middle)
    this.#build(2 * node + 1, middle, end)
  }

  /** Quickselect: moves the smaller coordinates before `middle`, and the larger from it on. */
  #partition(first: number, last: number, middle: number, axis: number): void {
    const coordinates = this.#coordinates
    const dimensions = this.#dimensions
    const entries = this.#entries
    for (let left = first, right = last; left < right; ) {
      const pick = left + Math.floor(Math.random() * (right - left + 1))
      const pivot = coordinates[entries[pick] * dimensions + axis]
      let i = left
      let j = right
      while (i <= j) {
        while (coordinates[entries[i] * dimensions + axis] < pivot) i++
        while (coordinates[entries[j] * dimensions + axis] > pivot) j--
        if (i > j) break
        const entry = entries[i]
        entries[i++] = entries[j]
        entries[j--] = entry
      }
      if (middle <= j) right = j
      else if (middle >= i) left = i
      else return
    }
  }

  #visit(
    node: number,
    start: number,
    end: number,
    source: Float64Array,
    at: number,
    nearest: boolean,
  ): void {
    if (end - start <= LEAF_SIZE) {
      const coordinates = this.#coordinates
      const dimensions = this.#dimensions
      const entries = this.#entries
      for (let i = start; i < end; i++) {
        const entry = entries[i]
        const apart = distance(coordinates, entry * dimensions, source, at, dimensions)
        if (!beats(entry, apart, this.#best, this.#bestDistance)) continue
        this.#best = entry
        this.#bestDistance = apart
      }
      return
    }
    const middle = (start + end) >>> 1
    const toLeft = this.#distanceToBox(2 * node, source, at)
    const toRight = this.#distanceToBox(2 * node + 1, source, at)
    for (let turn = 0, left = toLeft <= toRight; turn < 2; turn++, left = !left) {
      if ((left ? toLeft : toRight) > this.#bestDistance || (!nearest && this.#best >= 0)) return
      if (left) this.#visit(2 * node, start, middle, source, at, nearest)
      else this.#visit(2 * node + 1, middle, end, source, at, nearest)
    }
  }

  /** No point in the box is nearer than this, since `distance` grows with every difference. */
  #distanceToBox(node: number, source: Float64Array, at: number): number {
    const boxes = this.#boxes
    const corner = this.#corner
    const dimensions = this.#dimensions
    for (let axis = 0; axis < dimensions; axis++) {
      const x = source[at + axis]
      const low = boxes[2 * node * dimensions + axis]
      const high = boxes[(2 * node + 1) * dimensions + axis]
      corner[axis] = Math.max(low, Math.min(x, high))
    }
    return distance(corner, 0, source, at, dimensions)
  }
}

/** Whether an entry at `apart` displaces the best so far. With none yet, that is the tolerance. */
export function beats(entry: number, apart: number, best: number, bestDistance: number): boolean {
  return apart < bestDistance || (apart === bestDistance && (best < 0 || entry < best))
}
