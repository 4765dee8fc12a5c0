import { allocate, enlarge } from '../table/allocate.js'
import { BATCH } from '../table/buckets.js'
import { skipHoles } from '../table/holes.js'
import { allFinite } from '../values/coordinates.js'

/**
 * Up to this many entries the store grows fourfold, because each allocation then costs more than
 * the spare memory.
 */
const SMALL = 512

/**
 * The first of 8, 32, 128, 512, 768, 1024, 1536... that holds `count`. Past 512, at most a third is
 * spare.
 */
function capacityFor(count: number): number {
  let capacity = 8
  while (capacity < count && capacity < SMALL) capacity *= 4
  while (2 * capacity < count) capacity *= 2
  return count <= capacity ? capacity : capacity * (count <= 1.5 * capacity ? 1.5 : 2)
}

/**
 * The coordinates of points, by entry. Entries are numbered in insertion order, and a removed one
 * leaves a hole.
 */
export class PointStore {
  readonly dimensions: number
  /** Entry `e` starts at `e * dimensions`. */
  coordinates: Float64Array
  /** By entry: 0 if it is live, as in a table. */
  holes: Uint8Array
  size: number
  /** The entry that the next point will get. */
  end: number

  /** Takes over `coordinates`, which must be full of points. */
  constructor(dimensions: number, coordinates: Float64Array = new Float64Array(0)) {
    this.dimensions = dimensions
    this.coordinates = coordinates
    this.size = this.end = (coordinates.length / dimensions) | 0
    this.holes = allocate(Uint8Array, this.end)
  }

  get capacity(): number {
    return this.holes.length
  }

  /** Whether a query can find the entry: it is live, and finite. */
  isFindable(entry: number): boolean {
    const { coordinates, dimensions } = this
    return this.holes[entry] === 0 && allFinite(coordinates, entry * dimensions, dimensions)
  }

  /** Makes room for `count` entries in all, or fails and changes nothing. */
  grow(count: number): void {
    const capacity = capacityFor(count)
    const holes = enlarge(this.holes, capacity)
    this.coordinates = enlarge(this.coordinates, capacity * this.dimensions)
    this.holes = holes
  }

  write(entry: number, source: Float64Array, at: number): void {
    const { coordinates, dimensions } = this
    const start = entry * dimensions
    for (let axis = 0; axis < dimensions; axis++) coordinates[start + axis] = source[at + axis]
  }

  /** Copies the points of the first `count` of `entries` to the start of `out`. */
  gather(entries: Int32Array, count: number, out: Float64Array): void {
    const { coordinates, dimensions } = this
    // It copies one axis at a time, in batches that stay in the cache. In a loop this short, more
    // cache misses overlap.
    for (let first = 0; first < count; first += BATCH) {
      const end = Math.min(first + BATCH, count)
      for (let axis = 0; axis < dimensions; axis++) {
        for (let i = first; i < end; i++)
          out[i * dimensions + axis] = coordinates[entries[i] * dimensions + axis]
      }
    }
  }

  /** Closes the holes, and keeps room for just `capacity` entries if memory allows. */
  compact(capacity: number): void {
    const { coordinates, dimensions, holes, size } = this
    for (let entry = 0, to = 0; entry < this.end; entry++) {
      if (holes[entry] === 0) this.write(to++, coordinates, entry * dimensions)
    }
    holes.fill(0, 0, this.end)
    this.end = size
    if (capacity === this.capacity) return
    try {
      const noHoles = allocate(Uint8Array, capacity)
      this.coordinates = enlarge(coordinates.subarray(0, size * dimensions), capacity * dimensions)
      this.holes = noHoles
    } catch {
      // Out of memory: the present arrays still serve.
    }
  }

  /** A copy with no holes. */
  clone(): PointStore {
    const { coordinates, dimensions, holes, size, end } = this
    const copy = new PointStore(dimensions, allocate(Float64Array, size * dimensions))
    for (let entry = -1, to = 0; to < size; to++) {
      entry = skipHoles(holes, entry + 1, end)
      copy.write(to, coordinates, entry * dimensions)
    }
    return copy
  }
}
