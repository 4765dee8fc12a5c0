import { type CellShape, fitShape, guessShape } from './cell-shape.js'
import { Forest } from './forest.js'
import { Grid, MOST_STEPS } from './grid.js'
import type { Search } from './searches.js'
import type { PointStore } from './store.js'

// Work is counted in steps: a look at one cell or at one point.

/** So few points are scanned sooner than they are filed. */
const FEW_POINTS = 16
/** What a lookup takes in cells that could be no better. */
const LEAST_STEPS = 4
/** What it takes to choose cells, and for each point to file it again. */
const STEPS_TO_FIT = 2048
const STEPS_TO_FILE = 2
/** What it takes for each point to plant the forest, to search it, and for each point it finds. */
const STEPS_TO_PLANT = 24
const STEPS_TO_SEARCH = 128
const STEPS_PER_RESULT = 16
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

  /** Hears of an entry whose coordinates have been written. */
  add(entry: number): void {
    this.#changesSinceFit++
    this.#grid?.add(entry)
    this.#activeForest()?.add(entry)
  }

  /** Hears of an entry that is about to go or to move. */
  remove(entry: number): void {
    this.#changesSinceFit++
    this.#grid?.remove(entry)
    this.#activeForest()?.remove(entry)
  }

  /** Drops the aids, once entries have been renumbered or have outgrown them. */
  reset(): void {
    this.#grid = this.#forest = undefined
  }

  /** The grid, unless there are too few points for one. */
  grid(): Grid | undefined {
    if (!this.#grid && this.#points.size > FEW_POINTS) {
      this.#grid = ifMemoryAllows(() => new Grid(this.#points, this.shape))
    }
    return this.#grid
  }

  /** The grid, unless it has been handing most queries over to the forest. */
  trustedGrid(): Grid | undefined {
    if (this.#trust > 0 || !this.#forest) return this.grid()
    if (--this.#trust < -RETRY_EVERY) this.#trust = 1
    return undefined
  }

  /** How many cells, and how many points, the grid may look at in search of `results` points. */
  stepLimit(results: number): number {
    const instead = this.#forest ? STEPS_TO_SEARCH + STEPS_PER_RESULT * results : this.#points.end
    return Math.min(instead, MOST_STEPS)
  }

  /** Accounts for a query that the grid has answered. */
  gridAnswered(steps: number, results: number): void {
    if (this.#trust < MOST_TRUST) this.#trust++
    this.#account(steps, results)
  }

  /** Answers a query that the grid has not, and says how many steps that took. */
  searchWithoutGrid(search: Search, results: () => number): void {
    const { holes, end } = this.#points
    const forest = this.#forest
    if (forest) {
      if (this.#trust > 0) this.#trust = Math.max(this.#trust - FAILURE_COST, 0)
      ifMemoryAllows(() => forest.plant())
      forest.search(search)
    } else {
      for (let entry = 0; entry < end; entry++) if (holes[entry] === 0) search.offer(entry)
    }
    this.#account(forest ? STEPS_TO_SEARCH : end, results())
  }

  #account(steps: number, results: number): void {
    const { size } = this.#points
    const saving = steps - STEPS_TO_SEARCH - STEPS_PER_RESULT * results
    this.#gridWaste = Math.max(this.#gridWaste + steps - LEAST_STEPS, 0)
    this.#forestSavings = Math.max(this.#forestSavings + saving, 0)
    if (this.#gridWaste > STEPS_TO_FIT + STEPS_TO_FILE * size) this.#refit()
    if (this.#forestSavings > STEPS_TO_PLANT * size) {
      this.#forestSavings = 0
      this.#forest ??= ifMemoryAllows(() => new Forest(this.#points))
    }
  }

  #refit(): void {
    this.#gridWaste = 0
    if (!this.#grid || !this.#isShapeStale()) return
    const shape = this.#fit()
    if (isAlike(shape, this.#grid.shape)) return
    this.#shape = shape
    this.#grid = undefined
    this.#trust = MOST_TRUST
  }

  #fit(): CellShape {
    this.#changesSinceFit = 0
    return fitShape(this.#points, this.#tolerance, this.#cellSize)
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

function isAlike(a: CellShape, b: CellShape): boolean {
  const sameAxes = a.axes.length === b.axes.length && a.axes.every((axis) => b.axes.includes(axis))
  return sameAxes && Math.abs(Math.log2(a.width / b.width)) * a.axes.length < 1
}

function ifMemoryAllows<T>(build: () => T): T | undefined {
  try {
    return build()
  } catch (error) {
    if (error instanceof RangeError) return undefined
    throw error
  }
}
