import { reachOf } from '../values/coordinates.js'
import { GAVE_UP, type Search } from './candidates.js'
import { CellLists, type Lookups } from './cell-lists.js'
import type { CellShape } from './cell-shape.js'
import { Lattice } from './lattice.js'
import { SortedCells } from './sorted-cells.js'
import type { PointStore } from './store.js'

/** In cell widths. In well-fitted cells, a ball of this radius holds a point nine times in ten. */
const FIRST_RADIUS = 0.55
/** Each further ball has this many times the radius, which is four times the volume in 3-D. */
const RADIUS_GROWTH = 1.6

/**
 * Points filed by cell. A grid for queries starts with all its finite points in `SortedCells`, which
 * are quickest to read, and puts those that come or move later in `CellLists`. A grid for lookups
 * within a tolerance expects a change after most lookups, so it has only the lists.
 */
export class CellGrid {
  lists: CellLists | undefined
  #sorted: SortedCells | undefined
  readonly #points: PointStore
  readonly #lattice: Lattice
  readonly #lookups: Lookups | undefined

  constructor(points: PointStore, shape: CellShape, lookups: Lookups | undefined) {
    this.#points = points
    this.#lattice = new Lattice(shape)
    this.#lookups = lookups
    this.#sorted = lookups ? undefined : new SortedCells(points, this.#lattice)
    if (this.#sorted?.size === points.size) return
    for (let entry = 0; entry < points.end; entry++) {
      if (points.holes[entry] === 0 && !(this.#sorted && points.isFindable(entry))) this.add(entry)
    }
  }

  add(entry: number): void {
    this.lists ??= new CellLists(this.#points, this.#lattice, this.#lookups)
    this.lists.add(entry)
  }

  remove(entry: number): void {
    if (!this.#sorted?.remove(entry)) this.lists?.remove(entry)
    else if (this.#sorted.size === 0) this.#sorted = undefined
  }

  /**
   * Offers the search every point that it could want, and returns the steps that this took, or
   * `GAVE_UP` if it would take more than about `limit`. A search for the nearest few points starts
   * with a small ball, and tries larger ones until one holds enough.
   */
  search(search: Search, limit: number): number {
    const { enough } = search
    let radius = enough === Infinity ? Infinity : this.#firstRadius(enough)
    for (let total = 0; total < limit; radius *= RADIUS_GROWTH) {
      radius = Math.min(radius, search.radius)
      search.restart(radius)
      const block = this.#lattice.cover(search.low, search.high, reachOf(radius), limit)
      if (!block) break
      const listed = this.lists?.size ? this.lists.search(search, block, limit) : 0
      if (listed === GAVE_UP) break
      const sorted = this.#sorted ? this.#sorted.search(search, block, limit) : 0
      if (sorted === GAVE_UP) break
      total += block.rowCount * block.columnCount + listed + sorted
      if (search.size === enough || radius === search.radius) return total
    }
    return GAVE_UP
  }

  #firstRadius(count: number): number {
    const { width, axes } = this.#lattice.shape
    return FIRST_RADIUS * width * (count === 1 ? 1 : count ** (1 / axes.length))
  }
}
