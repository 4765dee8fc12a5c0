/** What a query is looking for, apart from how the grid, the tree or a scan comes by candidates. */

import { distance, MAX_DIMENSIONS } from '../values/coordinates.js'
import type { PointStore } from './store.js'

export interface Search {
  /** Considers a live entry, which is offered at most once. */
  offer(entry: number): void
  /** No point in the box at `corners[at]`, low corner then high, is nearer than this. */
  distanceToBox(corners: Float64Array, at: number): number
  /** Whether an entry at that distance or further, with that number or higher, could be of use. */
  wants(apart: number, entry: number): boolean
}

const closest = new Float64Array(MAX_DIMENSIONS)

/** It bounds the distance to all in the box, since `distance` grows with every difference. */
function distanceToBox(
  center: Float64Array,
  centerAt: number,
  corners: Float64Array,
  at: number,
  dimensions: number,
): number {
  for (let axis = 0; axis < dimensions; axis++) {
    const x = Math.min(center[centerAt + axis], corners[at + dimensions + axis])
    closest[axis] = Math.max(x, corners[at + axis])
  }
  return distance(closest, 0, center, centerAt, dimensions)
}

/** Every entry within a finite radius. */
export class BallSearch implements Search {
  readonly found: number[] = []
  readonly #points: PointStore
  readonly #center: Float64Array
  readonly #radius: number

  constructor(points: PointStore, center: Float64Array, radius: number) {
    this.#points = points
    this.#center = center
    this.#radius = radius
  }

  offer(entry: number): void {
    const { coordinates, dimensions } = this.#points
    const apart = distance(coordinates, entry * dimensions, this.#center, 0, dimensions)
    if (apart <= this.#radius) this.found.push(entry)
  }

  distanceToBox(corners: Float64Array, at: number): number {
    return distanceToBox(this.#center, 0, corners, at, this.#points.dimensions)
  }

  wants(apart: number): boolean {
    return apart <= this.#radius
  }
}

/** Every finite entry in a box, whose bounds may be infinite. */
export class BoxSearch implements Search {
  readonly found: number[] = []
  readonly #points: PointStore
  readonly #min: Float64Array
  readonly #max: Float64Array

  constructor(points: PointStore, min: Float64Array, max: Float64Array) {
    this.#points = points
    this.#min = min
    this.#max = max
  }

  offer(entry: number): void {
    const { coordinates, dimensions } = this.#points
    for (let axis = 0; axis < dimensions; axis++) {
      const x = coordinates[entry * dimensions + axis]
      if (x < this.#min[axis] || x > this.#max[axis] || !Number.isFinite(x)) return
    }
    this.found.push(entry)
  }

  /** 0 if the boxes meet, and otherwise as far as can be. */
  distanceToBox(corners: Float64Array, at: number): number {
    const { dimensions } = this.#points
    for (let axis = 0; axis < dimensions; axis++) {
      if (corners[at + axis] > this.#max[axis]) return Infinity
      if (corners[at + dimensions + axis] < this.#min[axis]) return Infinity
    }
    return 0
  }

  wants(apart: number): boolean {
    return apart === 0
  }
}

/** Higher than any entry. */
export const NO_ENTRY: number = 2 ** 31 - 1

/** The `count` nearest entries within a distance, and the earliest on a tie. */
export class NearestSearch implements Search {
  readonly center: Float64Array
  readonly at: number
  readonly count: number
  /** An entry must come before this distance and entry: the worst of the best, once there are enough. */
  limit: number
  #limitEntry = NO_ENTRY
  readonly #points: PointStore
  readonly #tie: number
  /** The best so far, as a heap with the worst on top. */
  readonly #entries: number[] = []
  readonly #distances: number[] = []
  #size = 0

  /** Distances up to `tie` count as the same. */
  constructor(
    points: PointStore,
    center: Float64Array,
    at: number,
    count: number,
    maxDistance: number,
    tie = 0,
  ) {
    this.#points = points
    this.center = center
    this.at = at
    this.count = count
    this.limit = maxDistance
    this.#tie = tie
  }

  get isFull(): boolean {
    return this.#size === this.count
  }

  /** Forgets the entries, so that they can be offered again, but not how near they were. */
  restart(): void {
    this.#size = 0
    this.#limitEntry = NO_ENTRY
  }

  offer(entry: number): void {
    const { coordinates, dimensions } = this.#points
    const exact = distance(coordinates, entry * dimensions, this.center, this.at, dimensions)
    if (exact > this.limit) return
    const apart = Math.max(exact, this.#tie)
    if (!this.wants(apart, entry)) return
    if (apart === Infinity && !this.#points.isFindable(entry)) return
    if (this.isFull) this.#sink(apart, entry)
    else this.#rise(apart, entry)
    if (!this.isFull) return
    this.limit = this.#distances[0]
    this.#limitEntry = this.#entries[0]
  }

  distanceToBox(corners: Float64Array, at: number): number {
    const apart = distanceToBox(this.center, this.at, corners, at, this.#points.dimensions)
    return Math.max(apart, this.#tie)
  }

  wants(apart: number, entry: number): boolean {
    return apart < this.limit || (apart === this.limit && entry < this.#limitEntry)
  }

  /** The entries, best first. This ends the search. */
  finish(): number[] {
    const entries = this.#entries
    entries.length = this.#size
    while (this.#size > 1) {
      const worst = entries[0]
      const last = --this.#size
      this.#sink(this.#distances[last], entries[last])
      entries[last] = worst
    }
    return entries
  }

  /** Adds an entry at the bottom of the heap, and lets it rise past all that are better. */
  #rise(apart: number, entry: number): void {
    let place = this.#size++
    while (place > 0) {
      const parent = (place - 1) >> 1
      if (this.#isWorse(parent, apart, entry)) break
      this.#put(place, this.#distances[parent], this.#entries[parent])
      place = parent
    }
    this.#put(place, apart, entry)
  }

  /** Puts an entry in place of the worst, and lets it sink past all that are worse. */
  #sink(apart: number, entry: number): void {
    const entries = this.#entries
    const distances = this.#distances
    let place = 0
    for (let child = 1; child < this.#size; child = 2 * place + 1) {
      if (child + 1 < this.#size && this.#isWorse(child + 1, distances[child], entries[child]))
        child++
      if (!this.#isWorse(child, apart, entry)) break
      this.#put(place, distances[child], entries[child])
      place = child
    }
    this.#put(place, apart, entry)
  }

  #isWorse(place: number, apart: number, entry: number): boolean {
    const placed = this.#distances[place]
    return placed > apart || (placed === apart && this.#entries[place] > entry)
  }

  #put(place: number, apart: number, entry: number): void {
    this.#distances[place] = apart
    this.#entries[place] = entry
  }
}
