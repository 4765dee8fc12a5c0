import { enlarge } from '../table/allocate.js'
import { distance } from '../values/coordinates.js'
import {
  center,
  distanceToBox,
  marginOf,
  type Search,
  type Slots,
  setCenter,
  squareTo,
} from './candidates.js'
import { toAscending } from './sort.js'

/** Searches share this array until their results outgrow it. */
const USUAL_ROOM = new Int32Array(4096)

/** Collects every entry in a region. */
abstract class RegionSearch {
  low: Float64Array = center
  high: Float64Array = center
  radius = 0
  readonly enough: number = Infinity
  /** With this guess, the grid may take about 1,000 steps before it hands over to a forest. */
  readonly expectedSize = 48
  size = 0
  protected dimensions = 0
  #found: Int32Array = USUAL_ROOM

  restart(): void {
    this.size = 0
  }

  /** Returns the entries, ascending. All of them are below `end`. */
  finish(end: number): number[] {
    const found = this.#found
    this.#found = USUAL_ROOM
    return toAscending(found, this.size, end)
  }

  /** Returns the array of results, enlarged if necessary to take `count` more. */
  protected roomFor(count: number): Int32Array {
    const needed = this.size + count
    if (needed > this.#found.length) this.#found = enlarge(this.#found, 2 * needed)
    return this.#found
  }
}

class BallSearch extends RegionSearch implements Search {
  #margin = 0

  /** Starts a search. The radius must be finite. */
  start(source: Float64Array, dimensions: number, radius: number): this {
    setCenter(source, 0, dimensions)
    this.dimensions = dimensions
    this.radius = radius
    this.#margin = marginOf(radius * radius)
    return this
  }

  offer({ coordinates, entries }: Slots, start: number, end: number): void {
    const { dimensions } = this
    const x = center[0]
    const y = center[1]
    const z = center[2]
    const radius = this.radius
    const limit = radius * radius
    const margin = this.#margin
    const found = this.roomFor(end - start)
    let { size } = this
    for (let slot = start, at = start * dimensions; slot < end; slot++, at += dimensions) {
      const square = squareTo(x, y, z, coordinates, at, dimensions)
      // The entry is always written, but counted only if it is inside. A branch would be
      // mispredicted.
      found[size] = entries[slot]
      if (Math.abs(square - limit) > margin) size = (size + +(square < limit)) | 0
      else if (distance(coordinates, at, center, 0, dimensions) <= radius) size++
    }
    this.size = size
  }

  distanceToBox(corners: Float64Array, at: number): number {
    return distanceToBox(corners, at, this.dimensions)
  }

  wants(apart: number): boolean {
    return apart <= this.radius
  }
}

class BoxSearch extends RegionSearch implements Search {
  /** Starts a search. A bound may be infinite. */
  start(min: Float64Array, max: Float64Array, dimensions: number): this {
    this.dimensions = dimensions
    this.low = min
    this.high = max
    return this
  }

  offer({ coordinates, entries }: Slots, start: number, end: number): void {
    const { dimensions } = this
    const min = this.low
    const max = this.high
    const found = this.roomFor(end - start)
    let { size } = this
    for (let slot = start; slot < end; slot++) {
      let isInside = 1
      for (let axis = 0; axis < dimensions; axis++) {
        const x = coordinates[slot * dimensions + axis]
        isInside &= +(x >= min[axis]) & +(x <= max[axis]) & +Number.isFinite(x)
      }
      found[size] = entries[slot]
      size += isInside
    }
    this.size = size
  }

  /** 0 if the boxes overlap, and otherwise `Infinity`. */
  distanceToBox(corners: Float64Array, at: number): number {
    const { dimensions } = this
    for (let axis = 0; axis < dimensions; axis++) {
      if (corners[at + axis] > this.high[axis]) return Infinity
      if (corners[at + dimensions + axis] < this.low[axis]) return Infinity
    }
    return 0
  }

  wants(apart: number): boolean {
    return apart === 0
  }
}

export const ballSearch: BallSearch = new BallSearch()
export const boxSearch: BoxSearch = new BoxSearch()
