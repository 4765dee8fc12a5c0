/**
 * The query planner. It answers a search from the grid, the forest or a scan, and decides when to
 * build the first two. Work is counted in steps: one step is a look at one cell or at one point.
 *
 * | action           | trigger                                                    | cost       |
 * |------------------|------------------------------------------------------------|------------|
 * | build the grid   | a search finds none, and there are more than a few points  | O(n)       |
 * | rebuild the grid | queries have wasted that cost because the points changed,  | O(n)       |
 * |                  | or the store has outgrown the grid's buckets               |            |
 * | narrow the cells | lookups have wasted that cost in crowded cells             | O(n)       |
 * | build the forest | searches have wasted that cost for want of a forest        | O(n log n) |
 * | drop the forest  | many points have come or moved since it was last searched  | O(1)       |
 * | drop both        | the store has renumbered its entries                       | O(1)       |
 *
 * Every rebuild is paid for by as much waste or growth, so building is a bounded share of all work.
 * On a million points, leaving out the rebuild, the narrowing, the dropping of the forest or the
 * skipping of a failing grid each makes some workload several times slower.
 *
 * No answer depends on these choices. If memory runs out, the planner drops both and scans.
 */

import { GAVE_UP, offerAll, type Search } from './candidates.js'
import type { Lookups } from './cell-lists.js'
import { type CellShape, fitShape, guessShape, isAlike, narrowShape } from './cell-shape.js'
import { Forest } from './forest.js'
import { CellGrid } from './grid.js'
import { MOST_CELLS } from './lattice.js'
import type { PointStore } from './store.js'

/** Up to this many points are scanned, because a scan then costs no more than a search of a grid. */
export const MOST_TO_SCAN = 16
// The costs below are in steps. Each is within a factor of two of the time that it takes on 200,000
// uniform 3-D points, divided by the time of one step. The planner needs no more precision.
/** The cost of any build however few the points are, mostly for sampling and allocating. */
const FIXED_BUILD_STEPS = 1024
/** The cost of building the grid, for each point. */
const GRID_BUILD_STEPS = 8
/** The cost of building the forest, for each point. */
const FOREST_BUILD_STEPS = 24
/** The cost of a search of the forest, and what each result adds to that. */
const FOREST_SEARCH_STEPS = 192
const FOREST_RESULT_STEPS = 16

export class Planner {
  readonly #points: PointStore
  /**
   * A planner serves either lookups within a tolerance, and then has this, or queries of any
   * radius.
   */
  readonly #lookups: Lookups | undefined
  readonly #cellSize: number | undefined
  #shape: CellShape | undefined
  #grid: CellGrid | undefined
  #forest: Forest | undefined
  /** How many points have come or gone since the cells were chosen. A move counts as both. */
  #changes = 0
  /** The steps that a rebuilt grid would have saved so far. */
  #gridWaste = 0
  /** The steps that a forest would have saved so far. */
  #forestWaste = 0
  /** After the grid gives up for the k-th time in a row, the next k - 1 searches skip it. */
  #failuresInRow = 0
  #searchesToSkip = 0

  constructor(points: PointStore, tolerance: number | undefined, cellSize: number | undefined) {
    this.#points = points
    this.#lookups =
      tolerance === undefined
        ? undefined
        : { tolerance, recordCrowding: (extraSteps) => this.#recordGridWaste(extraSteps) }
    this.#cellSize = cellSize
  }

  /** Offers the search every point that it could want, by the cheapest means. */
  run(search: Search): void {
    const points = this.#points
    const withoutGrid = this.#forest ? forestSteps(search.expectedSize) : points.size
    const grid = this.#gridToTry()
    const gridSteps = grid ? grid.search(search, Math.min(withoutGrid, MOST_CELLS)) : GAVE_UP
    const gaveUp = gridSteps === GAVE_UP
    if (gaveUp) {
      search.restart(search.radius)
      if (this.#forest) this.#buildForest()
      if (this.#forest) this.#forest.search(search)
      else offerAll(search, points)
      if (grid && this.#forest) this.#searchesToSkip = this.#failuresInRow++
    } else {
      this.#failuresInRow = 0
    }

    const steps = gaveUp ? withoutGrid : gridSteps
    if (!this.#forest) this.#recordForestWaste(steps - forestSteps(search.size))
    if (this.#changes > 0) {
      // A rebuild would help as far as the points have changed since the last one.
      this.#recordGridWaste(steps * Math.min(this.#changes / (points.size + 1), 1))
    } else if (gaveUp && this.#grid && this.#lookups) {
      this.#recordGridWaste(steps)
    }
  }

  /**
   * The short path for a lookup within the tolerance: the earliest matching entry, or any one, or -1.
   * Returns `GAVE_UP` where the caller has to `run` a search instead.
   */
  lookUp(source: Float64Array, at: number, anyWillDo: boolean): number {
    const lists = this.#grid?.lists
    if (!lists || this.#searchesToSkip > 0) return GAVE_UP
    const entry = lists.lookUp(source, at, anyWillDo, forestSteps(1))
    if (entry !== GAVE_UP) this.#failuresInRow = 0
    return entry
  }

  /** The grid, which is built now if there is none. There is none for very few points. */
  grid(): CellGrid | undefined {
    if (!this.#grid && this.#points.end > MOST_TO_SCAN) this.#buildGrid()
    return this.#grid
  }

  /** The side of the cells that queries use. They are chosen again if many points have changed. */
  cellWidth(): number {
    if (this.#shape && 4 * this.#changes <= this.#points.size) return this.#shape.width
    this.#grid = undefined
    return this.#chooseShape().width
  }

  /** Files a new or moved entry. Its coordinates must have been written. */
  add(entry: number): void {
    this.#recordChange()
    try {
      this.#grid?.add(entry)
      this.#forest?.add(entry)
    } catch (error) {
      this.#recoverFrom(error)
    }
    if (this.#forest && this.#isStale(this.#forest)) this.#forest = undefined
  }

  /** Takes out an entry, which must still have its old coordinates. */
  remove(entry: number): void {
    this.#recordChange()
    try {
      this.#grid?.remove(entry)
      this.#forest?.remove(entry)
    } catch (error) {
      this.#recoverFrom(error)
    }
  }

  /** Adapts the grid and the forest to the store's new capacity. */
  storeGrew(): void {
    this.#attempt(() => {
      this.#forest?.grow()
      if (this.#grid?.lists?.grow() === false) this.#grid = undefined
    })
  }

  /** Drops the grid and the forest. Call it when entries are renumbered. */
  reset(): void {
    this.#grid = this.#forest = undefined
    this.#failuresInRow = this.#searchesToSkip = 0
  }

  #gridToTry(): CellGrid | undefined {
    if (this.#searchesToSkip === 0) return this.grid()
    this.#searchesToSkip = this.#forest ? this.#searchesToSkip - 1 : 0
    return undefined
  }

  #recordChange(): void {
    if (this.#lookups) return
    this.#changes++
    // A rebuild is worth little while points keep changing, since each change takes a point out of
    // the sorted cells again. So a change cancels as much waste as it costs to sort one point, and
    // the grid is rebuilt only when queries outweigh changes.
    this.#gridWaste = Math.max(this.#gridWaste - GRID_BUILD_STEPS, 0)
  }

  /**
   * Whether catching up would cost over a quarter as much as a new forest. In a large capacity a new
   * one is dear, so the forest must outlast more changes.
   */
  #isStale({ backlog }: Forest): boolean {
    return 4 * FOREST_BUILD_STEPS * backlog > this.#costToBuild(FOREST_BUILD_STEPS)
  }

  /** Arrays are allocated for the whole capacity, which a user may have set far above the size. */
  #costToBuild(stepsPerPoint: number): number {
    return FIXED_BUILD_STEPS + stepsPerPoint * this.#points.size + this.#points.capacity
  }

  #recordGridWaste(steps: number): void {
    this.#gridWaste = Math.max(this.#gridWaste + steps, 0)
    if (this.#gridWaste > this.#costToBuild(GRID_BUILD_STEPS)) this.#replaceGrid()
  }

  #recordForestWaste(steps: number): void {
    this.#forestWaste = Math.max(this.#forestWaste + steps, 0)
    if (this.#forestWaste <= this.#costToBuild(FOREST_BUILD_STEPS)) return
    this.#forestWaste = 0
    this.#buildForest()
  }

  /** Drops the grid, so that the next search builds a better one. */
  #replaceGrid(): void {
    const shape = this.#shape
    this.#gridWaste = 0
    this.#attempt(() => {
      if (this.#lookups && shape) {
        const narrower = narrowShape(this.#points, this.#lookups.tolerance, shape)
        if (isAlike(narrower, shape)) return
        this.#shape = narrower
      }
      this.#grid = undefined
      this.#failuresInRow = this.#searchesToSkip = 0
    })
  }

  /**
   * Cells for lookups are kept until they prove crowded. Cells for queries are fitted to the points
   * again if any have changed.
   */
  #chooseShape(): CellShape {
    const points = this.#points
    if (this.#lookups) this.#shape ??= guessShape(points.dimensions, this.#lookups.tolerance)
    else if (!this.#shape || this.#changes > 0) this.#shape = fitShape(points, 0, this.#cellSize)
    this.#changes = 0
    return this.#shape
  }

  #buildGrid(): void {
    this.#attempt(() => {
      this.#grid = new CellGrid(this.#points, this.#chooseShape(), this.#lookups)
    })
  }

  /** Builds the forest, or brings it up to date. */
  #buildForest(): void {
    this.#attempt(() => {
      this.#forest ??= new Forest(this.#points)
      this.#forest.update()
    })
  }

  #attempt(build: () => void): void {
    try {
      build()
    } catch (error) {
      this.#recoverFrom(error)
    }
  }

  /** A failed allocation is a `RangeError`, and may leave the grid or the forest half changed. */
  #recoverFrom(error: unknown): void {
    this.reset()
    if (!(error instanceof RangeError)) throw error
  }
}

function forestSteps(results: number): number {
  return FOREST_SEARCH_STEPS + FOREST_RESULT_STEPS * results
}
