import { allocate, enlarge } from '../table/allocate.js'
import { allFinite } from '../values/coordinates.js'

const MIN_CAPACITY = 4

/** The first of 4, 6, 8, 12, 16, 24... that holds `count`: at most a third is ever spare. */
function capacityFor(count: number): number {
  let capacity = MIN_CAPACITY
  while (2 * capacity < count) capacity *= 2
  return count <= capacity ? capacity : capacity * (count <= 1.5 * capacity ? 1.5 : 2)
}

/** Points by entry, numbered in the order they came. A removed one leaves a hole. */
export class PointStore {
  readonly dimensions: number
  /** Entry `e` starts at `e * dimensions`. */
  coordinates: Float64Array
  /** 1 for each removed entry. */
  holes: Uint8Array
  size: number
  /** The next entry. */
  end: number

  /** Takes over `coordinates`, which are all points. */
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

  /** Copies the points of the first `count` of `entries`, side by side. */
  gather(entries: Int32Array, count: number, out: Float64Array): void {
    const { coordinates, dimensions } = this
    for (let i = 0, to = 0; i < count; i++) {
      const start = entries[i] * dimensions
      for (let axis = 0; axis < dimensions; axis++) out[to++] = coordinates[start + axis]
    }
  }

  /** Closes the holes, and gives memory back if most of it is then unused. It cannot fail. */
  compact(): void {
    const { coordinates, dimensions, holes, size } = this
    for (let entry = 0, to = 0; entry < this.end; entry++) {
      if (holes[entry] === 0) this.write(to++, coordinates, entry * dimensions)
    }
    holes.fill(0, 0, this.end)
    this.end = size
    const capacity = capacityFor(2 * size)
    if (capacity >= this.capacity) return
    try {
      const fewerHoles = allocate(Uint8Array, capacity)
      this.coordinates = enlarge(coordinates.subarray(0, size * dimensions), capacity * dimensions)
      this.holes = fewerHoles
    } catch {
      // Out of memory: the larger arrays still serve.
    }
  }

  /** A copy with no holes. */
  clone(): PointStore {
    const { coordinates, dimensions, holes } = this
    const copy = new PointStore(dimensions, allocate(Float64Array, this.size * dimensions))
    for (let entry = 0, to = 0; entry < this.end; entry++) {
      if (holes[entry] === 0) copy.write(to++, coordinates, entry * dimensions)
    }
    return copy
  }
}
