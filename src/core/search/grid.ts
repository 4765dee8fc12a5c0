import { reachOf } from '../values/coordinates.js'
import { center, offerEntries, type Search } from './candidates.js'
import { CellLists, gathered, TOO_MANY } from './cell-lists.js'
import type { CellShape } from './cell-shape.js'
import { Lattice } from './lattice.js'
import type { NearestSearch } from './nearest-search.js'
import { SortedCells } from './sorted-cells.js'
import type { PointStore } from './store.js'

/** In cells: a ball this large holds a point nine times in ten, where the cells fit. */
const FIRST_RADIUS = 0.55
const WIDENING = 1.6

export type GridLayout = 'sorted' | 'lists'

/**
 * Points filed by cell: sorted, where queries read them soonest, and in lists if they have come or
 * moved since. A grid that mostly changes has lists alone. Work is counted in steps, each a look at
 * one cell or at one point.
 */
export class Grid {
  readonly lattice: Lattice
  sorted: SortedCells | undefined
  lists: CellLists | undefined
  /** How many points searches have taken from the lists. */
  listSteps = 0
  readonly #points: PointStore

  constructor(points: PointStore, shape: CellShape, layout: GridLayout) {
    this.#points = points
    this.lattice = new Lattice(shape)
    this.sorted = layout === 'sorted' ? new SortedCells(points, this.lattice) : undefined
    if (this.sorted?.size === points.size) return
    for (let entry = 0; entry < points.end; entry++) {
      if (points.holes[entry] === 0 && !(this.sorted && points.isFindable(entry))) this.add(entry)
    }
  }

  add(entry: number): void {
    this.lists ??= new CellLists(this.#points, this.lattice)
    this.lists.add(entry)
  }

  remove(entry: number): void {
    if (!this.sorted?.remove(entry)) this.lists?.remove(entry)
    else if (this.sorted.size === 0) this.sorted = undefined
  }

  /**
   * Offers every point within `reach` of a box, and returns the steps that it took. If the cells or
   * their points outnumber `limit`, it offers none and returns `TOO_MANY`.
   */
  search(
    search: Search,
    low: Float64Array,
    high: Float64Array,
    reach: number,
    limit: number,
  ): number {
    const { lattice, lists, sorted } = this
    if (!lattice.cover(low, high, 0, reach, limit)) return TOO_MANY
    const listed = lists?.size ? lists.gather(limit) : 0
    if (listed === TOO_MANY) return TOO_MANY
    const inRuns = sorted ? sorted.search(search, limit) : 0
    if (inRuns === TOO_MANY) return TOO_MANY
    if (listed > 0) offerEntries(search, this.#points, gathered, listed)
    this.listSteps += listed
    return lattice.rowCount * lattice.columnCount + listed + inRuns
  }

  /** Looks in ever larger balls, until one holds enough. Returns the steps, or `TOO_MANY`. */
  widen(search: NearestSearch, maxDistance: number, limit: number): number {
    const { count } = search
    const { width, axes } = this.lattice.shape
    let radius = FIRST_RADIUS * width * (count === 1 ? 1 : count ** (1 / axes.length))
    for (let total = 0; total < limit; radius *= WIDENING) {
      radius = Math.min(radius, maxDistance)
      const steps = this.search(search.lookWithin(radius), center, center, reachOf(radius), limit)
      if (steps === TOO_MANY) break
      total += steps
      if (search.size === count || radius === maxDistance) return total
    }
    return TOO_MANY
  }
}
