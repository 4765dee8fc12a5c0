import { allocate } from '../table/allocate.js'
import { HOLE } from '../table/holes.js'
import { allFinite, distance, sameCoordinates } from '../values/coordinates.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { GAVE_UP } from './candidates.js'
import { nearestSearch } from './nearest-search.js'
import { MOST_TO_SCAN, Planner } from './planner.js'
import type { Ball, Box, NearestQuery } from './queries.js'
import { ballSearch, boxSearch } from './region-search.js'
import { PointStore } from './store.js'

/** Calls the user's filter on an entry. */
export type Accept = (entry: number) => unknown

export interface IndexOptions {
  /** The distance within which `earliest` and `hasMatch` look. It is 0 by default. */
  readonly tolerance?: number | undefined
  /**
   * The side of the cells for queries. By default it is chosen from the points, and again as they
   * change.
   */
  readonly cellSize?: number | undefined
}

/**
 * Stores points by entry, and finds the ones near a place. Entries are numbered in insertion order,
 * and a removed one leaves a hole until `compact`.
 *
 * A lookup asks for a point that matches within the tolerance. A query asks for the points in a
 * ball or a box, or for the nearest ones, and never finds a point that is not finite.
 *
 * Only making room can fail, and that happens before anything is changed.
 */
export class NeighborIndex {
  readonly dimensions: number
  readonly #tolerance: number
  readonly #cellSize: number | undefined
  #points: PointStore
  /**
   * Lookups and queries need cells of different sizes, so each has a planner. Both are made on
   * first use.
   */
  #forLookups: Planner | undefined
  #forQueries: Planner | undefined
  /** Changes whenever an entry comes, goes, moves or is renumbered. */
  #revision = 0

  /** It starts empty, or takes over `points`. */
  constructor(dimensions: number, options: IndexOptions = {}, points = new PointStore(dimensions)) {
    this.dimensions = dimensions
    this.#tolerance = options.tolerance ?? 0
    this.#cellSize = options.cellSize
    this.#points = points
  }

  /** An index whose entry `i` is a copy of point `i`. O(n). */
  static from(points: FlatPoints, options?: IndexOptions): NeighborIndex {
    const { count, dimensions } = points
    const coordinates = allocate(Float64Array, count * dimensions)
    copyPoints(points, 0, count, coordinates)
    return new NeighborIndex(dimensions, options, new PointStore(dimensions, coordinates))
  }

  get size(): number {
    return this.#points.size
  }

  /** The entry that the next point will get. */
  get end(): number {
    return this.#points.end
  }

  /** Entry `e` starts at `e * dimensions`. Growth and compaction replace the array. */
  get coordinates(): Float64Array {
    return this.#points.coordinates
  }

  /** Marks the removed entries, as `holes.ts` describes. Compaction clears or replaces the array. */
  get holes(): Uint8Array {
    return this.#points.holes
  }

  /** The present side of the cells for queries. */
  get cellSize(): number {
    return this.#cellSize ?? this.#queries().cellWidth()
  }

  /** Makes room, so that the next `count` appends cannot fail. */
  reserve(count: number): void {
    const points = this.#points
    if (points.end + count <= points.capacity) return
    points.grow(points.end + count)
    this.#forLookups?.storeGrew()
    this.#forQueries?.storeGrew()
  }

  /** Adds the point at `source[at]`, and returns its entry. Amortised O(1). */
  append(source: Float64Array, at: number): number {
    this.reserve(1)
    const points = this.#points
    const entry = points.end++
    points.size++
    points.write(entry, source, at)
    this.#forLookups?.add(entry)
    this.#forQueries?.add(entry)
    this.#revision++
    return entry
  }

  remove(entry: number): void {
    this.#forLookups?.remove(entry)
    this.#forQueries?.remove(entry)
    this.#points.holes[entry] = HOLE
    this.#points.size--
    this.#revision++
  }

  move(entry: number, source: Float64Array, at: number): void {
    this.#forLookups?.remove(entry)
    this.#forQueries?.remove(entry)
    this.#points.write(entry, source, at)
    this.#forLookups?.add(entry)
    this.#forQueries?.add(entry)
    this.#revision++
  }

  /** Closes the holes, which renumbers the entries after them, and leaves room for `capacity`. O(n). */
  compact(capacity: number): void {
    this.#points.compact(capacity)
    this.#forLookups?.reset()
    this.#forQueries?.reset()
    this.#revision++
  }

  clear(): void {
    this.#points = new PointStore(this.dimensions)
    this.#forLookups = this.#forQueries = undefined
    this.#revision++
  }

  /** A copy with no holes. O(n). */
  clone(): NeighborIndex {
    const options = { tolerance: this.#tolerance, cellSize: this.#cellSize }
    return new NeighborIndex(this.dimensions, options, this.#points.clone())
  }

  /**
   * The lowest entry within the tolerance of the point at `source[at]`, or -1. A point that is not
   * finite matches only an equal one.
   */
  earliest(source: Float64Array, at: number): number {
    return this.#lookUp(source, at, 'earliest')
  }

  /** Whether `earliest` would find an entry. It is quicker, since it stops at the first match. */
  hasMatch(source: Float64Array, at: number): boolean {
    return this.#lookUp(source, at, 'any') >= 0
  }

  /** Warms the cache for lookups of the first `count` points of `source`. */
  prefetch(source: Float64Array, count: number): void {
    this.#lookups().grid()?.lists?.prefetch(source, count)
  }

  /** The nearest entry, or any, within `maxDistance` of the finite point at `source[at]`, or -1. */
  closest(
    source: Float64Array,
    at: number,
    maxDistance: number,
    preference: 'nearest' | 'any',
  ): number {
    const search = nearestSearch.start(source, at, this.dimensions, 1, maxDistance, preference)
    this.#queries().run(search)
    return search.best
  }

  /** The entries in a ball, ascending. */
  within({ center, radius }: Ball, accept?: Accept): number[] {
    if (radius === Infinity) {
      const corner = (x: number): Float64Array => new Float64Array(this.dimensions).fill(x)
      return this.inBox({ min: corner(-Infinity), max: corner(Infinity) }, accept)
    }
    const search = ballSearch.start(center, this.dimensions, radius)
    this.#plannerFor(radius).run(search)
    return this.#filter(search.finish(this.end), accept)
  }

  /** The entries in a box, ascending. */
  inBox({ min, max }: Box, accept?: Accept): number[] {
    for (let axis = 0; axis < this.dimensions; axis++) if (min[axis] > max[axis]) return []
    const search = boxSearch.start(min, max, this.dimensions)
    this.#queries().run(search)
    return this.#filter(search.finish(this.end), accept)
  }

  /**
   * The nearest entries that `accept` passes, nearest first and then earliest first. `accept` runs
   * user code, so it is called between searches and never during one. It sees each entry at most
   * once.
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

  #lookups(): Planner {
    this.#forLookups ??= new Planner(this.#points, this.#tolerance, undefined)
    return this.#forLookups
  }

  #queries(): Planner {
    this.#forQueries ??= new Planner(this.#points, undefined, this.#cellSize)
    return this.#forQueries
  }

  /** The cells for lookups serve any query that stays within the tolerance, which saves a second grid. */
  #plannerFor(radius: number): Planner {
    return this.#tolerance > 0 && radius <= this.#tolerance ? this.#lookups() : this.#queries()
  }

  #lookUp(source: Float64Array, at: number, preference: 'earliest' | 'any'): number {
    if (this.end <= MOST_TO_SCAN) return this.#earliestAmong(undefined, source, at)
    const planner = this.#lookups()
    if (!allFinite(source, at, this.dimensions)) {
      return this.#earliestAmong(planner.grid()?.lists?.sharingHashWith(source, at), source, at)
    }
    const entry = planner.lookUp(source, at, preference === 'any')
    if (entry !== GAVE_UP) return entry
    const search = nearestSearch.start(source, at, this.dimensions, 1, this.#tolerance, preference)
    planner.run(search)
    return search.best
  }

  /** The earliest match among the `candidates`, or among all entries if there is no such list. */
  #earliestAmong(candidates: number[] | undefined, source: Float64Array, at: number): number {
    const { coordinates, dimensions, holes, end } = this.#points
    let earliest = end
    for (let i = (candidates?.length ?? end) - 1; i >= 0; i--) {
      const entry = candidates?.[i] ?? i
      const start = entry * dimensions
      if (entry > earliest || holes[entry] !== 0) continue
      if (
        distance(coordinates, start, source, at, dimensions) <= this.#tolerance ||
        sameCoordinates(coordinates, start, source, at, dimensions)
      ) {
        earliest = entry
      }
    }
    return earliest < end ? earliest : -1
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

  #nearest(center: Float64Array, count: number, maxDistance: number): number[] {
    const search = nearestSearch.start(
      center,
      0,
      this.dimensions,
      Math.min(count, this.size),
      maxDistance,
      'nearest',
    )
    this.#plannerFor(maxDistance).run(search)
    return search.finish()
  }
}
