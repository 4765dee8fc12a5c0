import { allocate } from '../table/allocate.js'
import { HOLE } from '../table/holes.js'
import { allFinite, reachOf } from '../values/coordinates.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { Aids } from './aids.js'
import { nearestSearch } from './nearest-search.js'
import { collect, earliestEqual, earliestNear, rank } from './planner.js'
import type { Ball, Box, NearestQuery } from './queries.js'
import { ballSearch, boxSearch } from './region-search.js'
import { PointStore } from './store.js'

/** Calls the user's filter on an entry. */
export type Accept = (entry: number) => unknown

export interface IndexOptions {
  /** How near `earliest` looks; 0 by default. */
  readonly tolerance?: number | undefined
  /** By default it is chosen from the points, and again as they change. */
  readonly cellSize?: number | undefined
}

/**
 * Points by entry number, and the ones near a place. Entries are numbered in the order they came,
 * and a removed one leaves a hole until `compact`. Points that are not finite are never found by a
 * query. Only making room can fail, and that comes before the first write.
 */
export class NeighborIndex {
  readonly dimensions: number
  readonly #tolerance: number
  readonly #cellSize: number | undefined
  #points!: PointStore
  #aids!: Aids
  /** Changes whenever an entry comes, goes, moves or is renumbered. */
  #revision = 0

  constructor(dimensions: number, { tolerance = 0, cellSize }: IndexOptions = {}) {
    this.dimensions = dimensions
    this.#tolerance = tolerance
    this.#cellSize = cellSize
    this.clear()
  }

  /** An index whose entry `i` is a copy of point `i`, ready for queries. O(n). */
  static from(points: FlatPoints, options?: IndexOptions): NeighborIndex {
    const { count, dimensions } = points
    const coordinates = allocate(Float64Array, count * dimensions)
    copyPoints(points, 0, count, coordinates)
    return NeighborIndex.around(coordinates, dimensions, options)
  }

  /** As `from`, but it takes over the array. */
  static around(
    coordinates: Float64Array,
    dimensions: number,
    options?: IndexOptions,
  ): NeighborIndex {
    const index = new NeighborIndex(dimensions, options)
    index.#adopt(new PointStore(dimensions, coordinates))
    index.#aids.grid('sorted')
    return index
  }

  get size(): number {
    return this.#points.size
  }

  /** The next entry. */
  get end(): number {
    return this.#points.end
  }

  /** Entry `e` starts at `e * dimensions`. Growth and compaction replace the array. */
  get coordinates(): Float64Array {
    return this.#points.coordinates
  }

  /** The side of a cell, for now. */
  get cellSize(): number {
    return this.#cellSize ?? this.#aids.freshShape().width
  }

  /** After this, `count` appends cannot fail. */
  reserve(count: number): void {
    const points = this.#points
    if (points.end + count <= points.capacity) return
    points.grow(points.end + count)
    this.#aids.storeGrew()
  }

  /** Adds the point at `source[at]`, and returns its entry. Amortised O(1). */
  append(source: Float64Array, at: number): number {
    this.reserve(1)
    const points = this.#points
    const entry = points.end++
    points.size++
    points.write(entry, source, at)
    this.#aids.add(entry)
    this.#revision++
    return entry
  }

  remove(entry: number): void {
    this.#aids.remove(entry)
    this.#points.holes[entry] = HOLE
    this.#points.size--
    this.#revision++
  }

  move(entry: number, source: Float64Array, at: number): void {
    this.#aids.remove(entry)
    this.#points.write(entry, source, at)
    this.#aids.add(entry)
    this.#revision++
  }

  /** Closes the holes, which renumbers the entries after them, and leaves room for `capacity`. O(n). */
  compact(capacity: number): void {
    this.#points.compact(capacity)
    this.#aids.reset()
    this.#revision++
  }

  clear(): void {
    this.#adopt(new PointStore(this.dimensions))
  }

  /** A copy with no holes. O(n). */
  clone(): NeighborIndex {
    const options = { tolerance: this.#tolerance, cellSize: this.#cellSize }
    const copy = new NeighborIndex(this.dimensions, options)
    copy.#adopt(this.#points.clone())
    return copy
  }

  /**
   * The lowest entry within the tolerance of the point at `source[at]`, or -1. A point that is not
   * finite matches only an equal one.
   */
  earliest(source: Float64Array, at: number): number {
    return allFinite(source, at, this.dimensions)
      ? earliestNear(this.#aids, source, at)
      : earliestEqual(this.#aids, source, at)
  }

  /** The nearest entry, or any, within `maxDistance` of the finite point at `source[at]`, or -1. */
  closest(source: Float64Array, at: number, maxDistance: number, goal: 'nearest' | 'any'): number {
    const search = nearestSearch.start(source, at, this.dimensions, 1, goal)
    rank(this.#aids, search, maxDistance)
    return search.best
  }

  /** The entries in a ball, ascending. */
  within({ center, radius }: Ball, accept?: Accept): number[] {
    if (radius === Infinity) {
      const corner = (x: number): Float64Array => new Float64Array(this.dimensions).fill(x)
      return this.inBox({ min: corner(-Infinity), max: corner(Infinity) }, accept)
    }
    const search = ballSearch.start(center, this.dimensions, radius)
    collect(this.#aids, search, center, center, reachOf(radius))
    return this.#filter(search.finish(this.end), accept)
  }

  /** The entries in a box, ascending. */
  inBox({ min, max }: Box, accept?: Accept): number[] {
    for (let axis = 0; axis < this.dimensions; axis++) if (min[axis] > max[axis]) return []
    const search = boxSearch.start(min, max, this.dimensions)
    collect(this.#aids, search, min, max, 0)
    return this.#filter(search.finish(this.end), accept)
  }

  /**
   * The nearest entries that `accept` passes: the nearest first, and then the earliest. It is user
   * code, so it runs between searches and never during one, on each entry at most once.
   */
  nearest(query: NearestQuery, accept?: Accept): number[] {
    const { count, maxDistance } = query
    if (count === 0 || this.size === 0) return []
    if (!accept) return this.#nearest(query.center, count, maxDistance)
    const center = query.center.slice(0, this.dimensions)
    const accepted: number[] = []
    for (let seen = 0, wanted = 2 * count; ; wanted *= 4) {
      const entries = this.#nearest(center, wanted, maxDistance)
      for (; seen < entries.length; seen++) {
        const passes = this.#passes(entries[seen], accept)
        if (passes && accepted.push(entries[seen]) === count) return accepted
      }
      if (entries.length < wanted) return accepted
    }
  }

  #filter(entries: number[], accept: Accept | undefined): number[] {
    return accept ? entries.filter((entry) => this.#passes(entry, accept)) : entries
  }

  #passes(entry: number, accept: Accept): unknown {
    const revision = this.#revision
    const verdict = accept(entry)
    if (this.#revision === revision) return verdict
    throw new TypeError('A collection must not be changed by the filter of its own query')
  }

  #adopt(points: PointStore): void {
    this.#points = points
    this.#aids = new Aids(points, this.#tolerance, this.#cellSize)
    this.#revision++
  }

  #nearest(center: Float64Array, count: number, maxDistance: number): number[] {
    const search = nearestSearch.start(
      center,
      0,
      this.dimensions,
      Math.min(count, this.size),
      'nearest',
    )
    rank(this.#aids, search, maxDistance)
    return search.finish()
  }
}
