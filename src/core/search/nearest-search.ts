import { allFinite, distance } from '../values/coordinates.js'
import {
  center,
  distanceToBox,
  isSafeSquare,
  marginOf,
  type Search,
  type Slots,
  setCenter,
  squareTo,
} from './candidates.js'

/** A number higher than any entry, which V8 still stores as a small integer. */
export const NO_ENTRY: number = 2 ** 30 - 1

/** Which of the entries within the radius a search is after. */
export type Preference = 'nearest' | 'earliest' | 'any'

/** A limit below every distance, which ends the search. */
const NOTHING_MORE = -Number.MIN_VALUE
/**
 * Searches for up to this many results share two small arrays. For more, allocating is a small part
 * of the work.
 */
const USUAL_COUNT = 256
const usualEntries = new Int32Array(USUAL_COUNT)
const usualDistances = new Float64Array(USUAL_COUNT)

/**
 * Finds the best few entries within a radius. Of two that are equally near, the earlier is better.
 */
export class NearestSearch implements Search {
  readonly low: Float64Array = center
  readonly high: Float64Array = center
  radius = Infinity
  enough = Infinity
  /** The most results that it keeps. */
  expectedSize = 0
  size = 0
  #dimensions = 0
  #preference: Preference = 'nearest'
  /** Distances up to this one count as equal, so that the earliest entry wins among them. */
  #tie = 0
  /**
   * A candidate must be better than this distance and entry. Once the heap is full, they are those
   * of its worst.
   */
  #limit = Infinity
  #limitEntry = NO_ENTRY
  /** The best entries so far, in a heap with the worst on top. */
  #entries: Int32Array = usualEntries
  #distances: Float64Array = usualDistances

  /** Starts a search around the point at `source[at]`. `count` must be finite and above 0. */
  start(
    source: Float64Array,
    at: number,
    dimensions: number,
    count: number,
    radius: number,
    preference: Preference,
  ): this {
    if (count > USUAL_COUNT) {
      this.#entries = new Int32Array(count)
      this.#distances = new Float64Array(count)
    }
    setCenter(source, at, dimensions)
    this.#dimensions = dimensions
    this.radius = radius
    this.expectedSize = count
    // The earliest entry may lie anywhere within the radius, so a smaller ball is never enough.
    this.enough = preference === 'earliest' ? Infinity : count
    this.#preference = preference
    return this
  }

  restart(radius: number): void {
    this.size = 0
    this.#tie = this.#preference === 'earliest' ? radius : 0
    this.#limit = radius
    this.#limitEntry = NO_ENTRY
  }

  /** What a search for one entry has found, or -1. */
  get best(): number {
    return this.size === 0 ? -1 : this.#entries[0]
  }

  offer({ coordinates, entries }: Slots, start: number, end: number): void {
    const dimensions = this.#dimensions
    const x = center[0]
    const y = center[1]
    const z = center[2]
    let bound = this.#bound()
    for (let slot = start, at = start * dimensions; slot < end; slot++, at += dimensions) {
      const square = squareTo(x, y, z, coordinates, at, dimensions)
      if (square > bound) continue
      const isSafe = isSafeSquare(square)
      if (!isSafe && !allFinite(coordinates, at, dimensions)) continue
      const apart = isSafe ? Math.sqrt(square) : distance(coordinates, at, center, 0, dimensions)
      this.#consider(Math.max(apart, this.#tie), entries[slot])
      bound = this.#bound()
    }
  }

  distanceToBox(corners: Float64Array, at: number): number {
    const apart = distanceToBox(corners, at, this.#dimensions)
    return this.#tie > 0 ? Math.max(apart, this.#tie) : apart
  }

  wants(apart: number, entry: number): boolean {
    return apart < this.#limit || (apart === this.#limit && entry < this.#limitEntry)
  }

  /** Returns the entries, best first. */
  finish(): number[] {
    const ranked = new Array<number>(this.size)
    while (this.size > 0) {
      const last = --this.size
      ranked[last] = this.#entries[0]
      this.#sink(this.#distances[last], this.#entries[last])
    }
    this.#entries = usualEntries
    this.#distances = usualDistances
    return ranked
  }

  /** A squared distance above this one cannot be of use. */
  #bound(): number {
    const square = this.#limit * this.#limit
    return square + marginOf(square)
  }

  #consider(apart: number, entry: number): void {
    if (!this.wants(apart, entry)) return
    if (this.size < this.expectedSize) this.#rise(apart, entry)
    else this.#sink(apart, entry)
    if (this.size < this.expectedSize) return
    this.#limit = this.#preference === 'any' ? NOTHING_MORE : this.#distances[0]
    this.#limitEntry = this.#entries[0]
  }

  /** Adds an entry at the bottom of the heap, and lets it rise past all that are better. */
  #rise(apart: number, entry: number): void {
    let place = this.size++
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
    for (let child = 1; child < this.size; child = 2 * place + 1) {
      if (child + 1 < this.size && this.#isWorse(child + 1, distances[child], entries[child]))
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

export const nearestSearch: NearestSearch = new NearestSearch()
