import { allocate } from '../table/allocate.js'
import { allFinite, distance, reachOf, sameCoordinates } from '../values/coordinates.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { Finder } from './finder.js'
import { type Grid, gathered, TOO_MANY } from './grid.js'
import type { Ball, Box, NearestQuery } from './queries.js'
import { BallSearch, BoxSearch, NearestSearch, NO_ENTRY } from './searches.js'
import { PointStore } from './store.js'

export interface IndexOptions {
  /** How near `earliest` looks; 0 by default. */
  readonly tolerance?: number | undefined
  /** By default it is chosen from the points, and again as they change. */
  readonly cellSize?: number | undefined
}

/** In cells: a ball this large holds a point nine times in ten, where the cells fit. */
const FIRST_RADIUS = 0.7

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
  #finder!: Finder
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
    const index = new NeighborIndex(dimensions, options)
    index.#adopt(new PointStore(dimensions, coordinates))
    index.#finder.grid()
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
    return this.#cellSize ?? this.#finder.shape.width
  }

  isLive(entry: number): boolean {
    return this.#points.holes[entry] === 0
  }

  /** After this, `count` appends cannot fail. */
  reserve(count: number): void {
    const points = this.#points
    if (points.end + count <= points.capacity) return
    points.grow(points.end + count)
    this.#finder.reset()
  }

  /** Adds the point at `source[at]`, and returns its entry. Amortised O(1). */
  append(source: Float64Array, at: number): number {
    this.reserve(1)
    const points = this.#points
    const entry = points.end++
    points.size++
    points.write(entry, source, at)
    this.#finder.add(entry)
    this.#revision++
    return entry
  }

  remove(entry: number): void {
    this.#finder.remove(entry)
    this.#points.holes[entry] = 1
    this.#points.size--
    this.#revision++
  }

  move(entry: number, source: Float64Array, at: number): void {
    this.#finder.remove(entry)
    this.#points.write(entry, source, at)
    this.#finder.add(entry)
    this.#revision++
  }

  /** Closes the holes, which renumbers the entries after them. O(n). */
  compact(): void {
    if (this.size === this.end) return
    this.#points.compact()
    this.#finder.reset()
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
    const { coordinates, dimensions } = this.#points
    if (!allFinite(source, at, dimensions)) return this.#earliestEqual(source, at)
    const finder = this.#finder
    const tolerance = this.#tolerance
    const grid = finder.trustedGrid()
    const count = grid?.gather(source, source, at, reachOf(tolerance), finder.stepLimit(1))
    if (!grid || count === undefined || count === TOO_MANY) {
      const search = new NearestSearch(this.#points, source, at, 1, tolerance, tolerance)
      finder.searchWithoutGrid(search, () => 1)
      return search.finish()[0] ?? -1
    }
    let earliest = NO_ENTRY
    for (let i = 0; i < count; i++) {
      const entry = gathered[i]
      if (entry > earliest) continue
      if (distance(coordinates, entry * dimensions, source, at, dimensions) <= tolerance)
        earliest = entry
    }
    finder.gridAnswered(grid.cellsVisited + count, 1)
    return earliest === NO_ENTRY ? -1 : earliest
  }

  /** The entries in a ball, ascending. */
  within({ center, radius }: Ball): number[] {
    if (radius === Infinity) {
      const corner = (x: number): Float64Array => new Float64Array(this.dimensions).fill(x)
      return this.inBox({ min: corner(-Infinity), max: corner(Infinity) })
    }
    const search = new BallSearch(this.#points, center, radius)
    return this.#collect(search, center, center, reachOf(radius))
  }

  /** The entries in a box, ascending. */
  inBox({ min, max }: Box): number[] {
    for (let axis = 0; axis < this.dimensions; axis++) if (min[axis] > max[axis]) return []
    return this.#collect(new BoxSearch(this.#points, min, max), min, max, 0)
  }

  /**
   * The nearest entries that `accept` passes: the nearest first, and then the earliest. It is user
   * code, so it runs between searches and never during one, on each entry at most once.
   */
  nearest(query: NearestQuery, accept?: (entry: number) => unknown): number[] {
    const { count, maxDistance } = query
    if (count === 0) return []
    if (!accept) return this.#nearest(query.center, 0, count, maxDistance)
    const center = query.center.slice(0, this.dimensions)
    const revision = this.#revision
    const accepted: number[] = []
    for (let seen = 0, wanted = 2 * count; ; wanted *= 4) {
      const entries = this.#nearest(center, 0, wanted, maxDistance)
      for (; seen < entries.length; seen++) {
        const passes = accept(entries[seen])
        if (this.#revision !== revision)
          throw new TypeError('A collection must not be changed by the filter of its own query')
        if (passes && accepted.push(entries[seen]) === count) return accepted
      }
      if (entries.length < wanted) return accepted
    }
  }

  #adopt(points: PointStore): void {
    this.#points = points
    this.#finder = new Finder(points, this.#tolerance, this.#cellSize)
    this.#revision++
  }

  #earliestEqual(source: Float64Array, at: number): number {
    const { coordinates, dimensions, end } = this.#points
    const isEqual = (entry: number): boolean =>
      sameCoordinates(coordinates, entry * dimensions, source, at, dimensions)
    const grid = this.#finder.grid()
    if (grid) return grid.lowestBeside(source, at, isEqual)
    for (let entry = 0; entry < end; entry++) if (this.isLive(entry) && isEqual(entry)) return entry
    return -1
  }

  #collect(
    search: BallSearch | BoxSearch,
    low: Float64Array,
    high: Float64Array,
    reach: number,
  ): number[] {
    const finder = this.#finder
    const { found } = search
    const grid = finder.trustedGrid()
    const count = grid ? grid.gather(low, high, 0, reach, finder.stepLimit(8)) : TOO_MANY
    if (!grid || count === TOO_MANY) {
      finder.searchWithoutGrid(search, () => found.length)
    } else {
      for (let i = 0; i < count; i++) search.offer(gathered[i])
      finder.gridAnswered(grid.cellsVisited + count, found.length)
    }
    return sortAscending(found)
  }

  #nearest(center: Float64Array, at: number, count: number, maxDistance: number): number[] {
    const search = new NearestSearch(this.#points, center, at, count, maxDistance)
    const grid = count < this.size ? this.#finder.trustedGrid() : undefined
    if (!grid || !this.#widenInGrid(search, grid))
      this.#finder.searchWithoutGrid(search, () => Math.min(count, this.size))
    return search.finish()
  }

  /** Looks in ever larger boxes, until one holds all that could be better. False if it gives up. */
  #widenInGrid(search: NearestSearch, grid: Grid): boolean {
    const { center, at, count } = search
    const { width, axes } = grid.shape
    const limit = this.#finder.stepLimit(count)
    let radius = FIRST_RADIUS * width * (count === 1 ? 1 : count ** (1 / axes.length))
    for (let steps = 0; steps < limit; ) {
      radius = Math.min(radius, search.limit)
      const candidates = grid.gather(center, center, at, reachOf(radius), limit)
      if (candidates === TOO_MANY) break
      for (let i = 0; i < candidates; i++) search.offer(gathered[i])
      steps += grid.cellsVisited + candidates
      if (search.limit <= radius) {
        this.#finder.gridAnswered(steps, count)
        return true
      }
      search.restart()
      radius *= 2
    }
    return false
  }
}

/** Most results are a handful of entries, which an insertion sort orders soonest. */
function sortAscending(values: number[]): number[] {
  if (values.length > 32) return Array.from(new Int32Array(values).sort())
  for (let i = 1; i < values.length; i++) {
    const value = values[i]
    let j = i
    for (; j > 0 && values[j - 1] > value; j--) values[j] = values[j - 1]
    values[j] = value
  }
  return values
}
