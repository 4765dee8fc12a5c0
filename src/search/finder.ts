import { distance, reachOf, sameCoordinates } from '../values/coordinates.js'
import { gathered, TOO_MANY } from './cell-lists.js'
import { type CellShape, fitShape, guessShape, isAlike } from './cell-shape.js'
import { Forest } from './forest.js'
import { Grid, type GridLayout } from './grid.js'
import { MOST_CELLS } from './lattice.js'
import { type NearestSearch, NO_ENTRY, nearestSearch } from './nearest-search.js'
import { center, offerAll, type Search } from './search.js'
import type { PointStore } from './store.js'

// Work is counted in steps: a look at one cell or at one point.

/** So few points are scanned sooner than they are filed. */
const FEW_POINTS = 16
/** What a lookup takes in cells that could be no better. */
const LEAST_STEPS = 4
/** What it takes to choose cells, and for each point to file it again. */
const STEPS_TO_FIT = 2048
const STEPS_TO_FILE = 4
/** What it takes for each point to plant the forest, to search it, and for each point it finds. */
const STEPS_TO_PLANT = 24
const STEPS_TO_SEARCH = 128
const STEPS_PER_RESULT = 16
/** How many results the grid may expect of a ball or a box. */
const USUAL_RESULTS = 32
/** A change takes a point out of the sorted cells, which undoes what sorting saves on this many. */
const STEPS_PER_CHANGE = 4
/** A failure of the grid wastes about what this many successes save. */
const FAILURE_COST = 3
const MOST_TRUST = 64
/** A grid that has lost all trust gets one query in this many, to win it back. */
const RETRY_EVERY = 32

/**
 * Finds the candidates for a query by the cheapest means: the grid, else the forest, else a scan.
 * Each aid is built, or rebuilt, only when queries have wasted about what that costs. No answer
 * depends on them, so where memory runs out, a query does without.
 */
export class Finder {
  readonly #points: PointStore
  readonly #tolerance: number
  readonly #cellSize: number | undefined
  #shape: CellShape | undefined
  #grid: Grid | undefined
  #forest: Forest | undefined
  #changesSinceFit: number
  /** The steps that better cells might have saved. */
  #gridWaste = 0
  /** The steps that sorted cells would have sped up. */
  #sortSavings = 0
  /** The steps that a forest would have saved. */
  #forestSavings = 0
  /** Rises when the grid answers, and falls when it hands over to the forest. */
  #trust = MOST_TRUST

  constructor(points: PointStore, tolerance: number, cellSize: number | undefined) {
    this.#points = points
    this.#tolerance = tolerance
    this.#cellSize = cellSize
    this.#changesSinceFit = points.size
  }

  /** The cells that the grid has, or would be given. */
  get shape(): CellShape {
    if (!this.#grid && this.#tolerance > 0)
      this.#shape ??= guessShape(this.#points.dimensions, this.#tolerance)
    else if (!this.#shape || (!this.#grid && this.#isShapeStale())) this.#shape = this.#fit()
    return this.#shape
  }

  /** Builds the grid that queries want, ahead of the first. */
  prepare(): void {
    this.#builtGrid('sorted')
  }

  /** Hears of an entry whose coordinates have been written. */
  add(entry: number): void {
    this.#noteChange()
    try {
      this.#grid?.add(entry)
      this.#activeForest()?.add(entry)
    } catch (error) {
      this.#doWithout(error)
    }
  }

  /** Hears of an entry that is about to go or to move. */
  remove(entry: number): void {
    this.#noteChange()
    try {
      this.#grid?.remove(entry)
      this.#activeForest()?.remove(entry)
    } catch (error) {
      this.#doWithout(error)
    }
  }

  /** Drops the aids, once entries have been renumbered or have outgrown them. */
  reset(): void {
    this.#grid = this.#forest = undefined
  }

  /** Offers every point within `reach` of a box. */
  collect(search: Search, low: Float64Array, high: Float64Array, reach: number): void {
    const grid = this.#trustedGrid('sorted')
    const steps = grid
      ? grid.search(search, low, high, reach, this.#stepLimit(USUAL_RESULTS))
      : TOO_MANY
    this.#settle(search, steps)
  }

  /** Offers every point that could be among the nearest. */
  rank(search: NearestSearch, maxDistance: number): void {
    const grid = this.#trustedGrid('sorted')
    const steps = grid ? grid.widen(search, maxDistance, this.#stepLimit(search.count)) : TOO_MANY
    if (steps === TOO_MANY) search.lookWithin(maxDistance)
    this.#settle(search, steps)
  }

  /** The lowest entry within the tolerance of a finite point, or -1. */
  earliestNear(source: Float64Array, at: number): number {
    const { coordinates, dimensions } = this.#points
    const tolerance = this.#tolerance
    const grid = this.#trustedGrid('lists')
    if (!grid?.lists || grid.sorted) return this.#searchForEarliest(source, at, grid)

    // A set that is only added to has lists alone, and most of its lookups find one point or none.
    const { lattice, lists } = grid
    const limit = this.#stepLimit(1)
    const isCovered = lattice.cover(source, source, at, reachOf(tolerance), limit)
    const count = isCovered ? lists.gather(limit) : TOO_MANY
    if (count === TOO_MANY) return this.#searchForEarliest(source, at, undefined)
    let earliest = NO_ENTRY
    for (let i = 0; i < count; i++) {
      const entry = gathered[i]
      if (distance(coordinates, entry * dimensions, source, at, dimensions) <= tolerance)
        earliest = Math.min(earliest, entry)
    }
    this.#credit(lattice.rowCount * lattice.columnCount + count, 1)
    return earliest === NO_ENTRY ? -1 : earliest
  }

  /** The lowest entry that equals a point that is not finite, or -1. */
  earliestEqual(source: Float64Array, at: number): number {
    const { coordinates, dimensions, holes, end } = this.#points
    const grid = this.#builtGrid('lists')
    const entries = grid ? (grid.lists?.sharingHashWith(source, at) ?? []) : Array(end).keys()
    let earliest = NO_ENTRY
    for (const entry of entries) {
      if (
        holes[entry] === 0 &&
        sameCoordinates(coordinates, entry * dimensions, source, at, dimensions)
      )
        earliest = Math.min(earliest, entry)
    }
    return earliest === NO_ENTRY ? -1 : earliest
  }

  #searchForEarliest(source: Float64Array, at: number, grid: Grid | undefined): number {
    const tolerance = this.#tolerance
    const search = nearestSearch.start(source, at, this.#points.dimensions, 1, 'earliest')
    search.lookWithin(tolerance)
    const steps = grid?.search(search, center, center, reachOf(tolerance), this.#stepLimit(1))
    this.#settle(search, steps ?? TOO_MANY)
    return search.best
  }

  /** The grid, unless there are too few points for one. */
  #builtGrid(layout: GridLayout): Grid | undefined {
    if (!this.#grid && this.#points.size > FEW_POINTS) this.#buildGrid(layout)
    return this.#grid
  }

  #buildGrid(layout: GridLayout): void {
    this.#sortSavings = 0
    try {
      this.#grid = new Grid(this.#points, this.shape, layout)
    } catch (error) {
      this.#doWithout(error)
    }
  }

  /** The grid, unless it has been handing most queries over to the forest. */
  #trustedGrid(layout: GridLayout): Grid | undefined {
    if (this.#trust > 0 || !this.#forest) return this.#builtGrid(layout)
    if (--this.#trust < -RETRY_EVERY) this.#trust = 1
    return undefined
  }

  /** How many cells, and how many points, the grid may look at in search of `results` points. */
  #stepLimit(results: number): number {
    const instead = this.#forest ? STEPS_TO_SEARCH + STEPS_PER_RESULT * results : this.#points.end
    return Math.min(instead, MOST_CELLS)
  }

  /** Finishes a search on which the grid took `steps`, or gave up. */
  #settle(search: Search, steps: number): void {
    if (steps !== TOO_MANY) {
      this.#credit(steps, search.size)
      this.#considerSorting()
      return
    }
    const forest = this.#forest && this.#plantedForest()
    if (forest) forest.search(search)
    else offerAll(search, this.#points)
    if (forest && this.#trust > 0) this.#trust = Math.max(this.#trust - FAILURE_COST, 0)
    this.#account(forest ? STEPS_TO_SEARCH : this.#points.end, search.size)
  }

  #credit(steps: number, results: number): void {
    if (this.#trust < MOST_TRUST) this.#trust++
    if (steps > LEAST_STEPS) this.#account(steps, results)
  }

  #considerSorting(): void {
    const grid = this.#grid
    if (!grid?.listSteps) return
    this.#sortSavings = Math.max(this.#sortSavings, 0) + grid.listSteps
    grid.listSteps = 0
    if (this.#sortSavings > STEPS_TO_FILE * this.#points.size) this.#buildGrid('sorted')
  }

  #plantedForest(): Forest | undefined {
    try {
      this.#forest ??= new Forest(this.#points)
      this.#forest.plant()
    } catch (error) {
      this.#doWithout(error)
    }
    return this.#forest
  }

  /** Memory has run out, and an aid may be half changed. */
  #doWithout(error: unknown): void {
    this.reset()
    if (!(error instanceof RangeError)) throw error
  }

  #account(steps: number, results: number): void {
    const { size } = this.#points
    const saving = steps - STEPS_TO_SEARCH - STEPS_PER_RESULT * results
    this.#gridWaste = Math.max(this.#gridWaste + steps - LEAST_STEPS, 0)
    this.#forestSavings = Math.max(this.#forestSavings + saving, 0)
    if (this.#gridWaste > STEPS_TO_FIT + STEPS_TO_FILE * size) this.#refit()
    if (this.#forestSavings > STEPS_TO_PLANT * size) {
      this.#forestSavings = 0
      this.#plantedForest()
    }
  }

  #refit(): void {
    this.#gridWaste = 0
    if (!this.#grid || !this.#isShapeStale()) return
    const shape = this.#fit()
    if (isAlike(shape, this.#grid.lattice.shape)) return
    this.#shape = shape
    this.#grid = undefined
    this.#trust = MOST_TRUST
  }

  #fit(): CellShape {
    this.#changesSinceFit = 0
    return fitShape(this.#points, this.#tolerance, this.#cellSize)
  }

  #noteChange(): void {
    this.#changesSinceFit++
    if (this.#sortSavings > 0) this.#sortSavings -= STEPS_PER_CHANGE
  }

  #isShapeStale(): boolean {
    return this.#changesSinceFit > this.#points.size / 4
  }

  /** The forest, which goes once its upkeep between two searches nears the cost of a new one. */
  #activeForest(): Forest | undefined {
    if (this.#forest && this.#forest.changesUnsearched > FEW_POINTS + this.#points.size / 4)
      this.#forest = undefined
    return this.#forest
  }
}
