import { type CellShape, fitShape, guessShape, isAlike, narrowShape } from './cell-shape.js'
import { Forest } from './forest.js'
import { Grid, type GridLayout } from './grid.js'
import { MOST_CELLS } from './lattice.js'
import type { PointStore } from './store.js'

// Work is counted in steps: a look at one cell or at one point. A build also pays for holes and spare
// room, which can far outnumber the points where the user has asked for a capacity.

/** So few points are scanned sooner than they are filed. */
const FEW_POINTS = 16
/** A lookup that takes no more is not worth accounting for. */
const FEW_STEPS = 3
/** What it takes to choose cells, and for each point to file it again. */
const STEPS_TO_FIT = 1024
const STEPS_TO_FILE = 4
/** A change takes a point out of the sorted cells, which undoes what sorting saves on this many. */
const STEPS_PER_CHANGE = 8
/** What it takes for each point to plant the forest, to search it, and for each point it finds. */
const STEPS_TO_PLANT = 24
const STEPS_TO_SEARCH = 192
const STEPS_PER_RESULT = 16
/** When the grid gives up, it has wasted about what this many answers save. */
const TRUST_PER_FAILURE = 2
const MOST_TRUST = 64
/** A grid that has lost all trust gets one query in this many, to win it back. */
const RETRY_EVERY = 32

/** Steps that some remedy would have saved. */
class Waste {
  #steps = 0

  /** Steps may be negative, where the remedy would have done worse or been undone. */
  add(steps: number): this {
    this.#steps = Math.max(this.#steps + steps, 0)
    return this
  }

  /** Whether it has come to `cost`. The count then starts again. */
  pays(cost: number): boolean {
    if (this.#steps <= cost) return false
    this.#steps = 0
    return true
  }
}

/**
 * Keeps a grid and a forest in step with a store. Each is built, or rebuilt, when queries have wasted
 * about what that costs, so building is a bounded share of the work. No answer depends on them:
 * where memory runs out they are dropped, and nothing here fails.
 */
export class Aids {
  readonly points: PointStore
  readonly tolerance: number
  readonly #cellSize: number | undefined
  #shape: CellShape | undefined
  #grid: Grid | undefined
  #forest: Forest | undefined
  #changesSinceFit: number
  /** Rises when the grid answers, and falls when it hands over to the forest. */
  #trust = MOST_TRUST
  readonly #inPoorCells = new Waste()
  readonly #inCrowdedCells = new Waste()
  readonly #inLists = new Waste()
  readonly #withoutForest = new Waste()

  constructor(points: PointStore, tolerance: number, cellSize: number | undefined) {
    this.points = points
    this.tolerance = tolerance
    this.#cellSize = cellSize
    this.#changesSinceFit = points.size
  }

  /** The cells that the grid has or would be given, chosen again if many points have changed. */
  freshShape(): CellShape {
    if (!this.#shape || this.#isShapeStale()) return this.#adopt(this.#fit())
    return this.#shape
  }

  /** Hears of an entry whose coordinates have been written. */
  add(entry: number): void {
    this.#noteChange()
    try {
      this.#grid?.add(entry)
      this.#forest?.add(entry)
    } catch (error) {
      this.#doWithout(error)
    }
  }

  /** Hears of an entry that is about to go or to move. */
  remove(entry: number): void {
    this.#noteChange()
    try {
      this.#grid?.remove(entry)
      this.#forest?.remove(entry)
    } catch (error) {
      this.#doWithout(error)
    }
  }

  /** Hears that the store has a new capacity, and drops what cannot follow. */
  storeGrew(): void {
    this.#fellForest()
    this.#attempt(() => {
      if (this.#grid?.lists?.grow() === false) this.#grid = undefined
    })
  }

  /** Drops both, as it must when entries are renumbered. */
  reset(): void {
    this.#grid = undefined
    this.#fellForest()
  }

  /** The grid, unless there are too few points for one. A new one gets `layout`. */
  grid(layout: GridLayout): Grid | undefined {
    if (!this.#grid && this.points.end > FEW_POINTS) this.#buildGrid(layout)
    return this.#grid
  }

  /** The grid, unless it has been handing most queries over to the forest. */
  trustedGrid(layout: GridLayout): Grid | undefined {
    if (this.#trust > 0 || !this.#forest) return this.grid(layout)
    if (--this.#trust < -RETRY_EVERY) this.#trust = 1
    return undefined
  }

  /** The forest, ready for a search, if one has been worth planting. */
  forest(): Forest | undefined {
    if (this.#forest) this.#plant()
    return this.#forest
  }

  /** How many cells, and how many points, the grid may look at in search of `results` points. */
  stepLimit(results: number): number {
    const instead = this.#forest ? STEPS_TO_SEARCH + STEPS_PER_RESULT * results : this.points.end
    return Math.min(instead, MOST_CELLS)
  }

  /** Accounts for a search that the grid has answered. */
  gridAnswered(grid: Grid, steps: number, results: number): void {
    if (this.#trust < MOST_TRUST) this.#trust++
    if (this.#inLists.add(grid.listSteps).pays(this.#costToRefile())) this.#buildGrid('sorted')
    grid.listSteps = 0
    this.#considerRefitting(steps)
    this.#considerPlanting(steps, results)
  }

  /** Accounts for a search that the forest or a scan has answered. */
  gridFailed(results: number): void {
    const steps = this.#forest ? STEPS_TO_SEARCH : this.points.end
    if (this.#forest && this.#trust > 0) this.#trust = Math.max(this.#trust - TRUST_PER_FAILURE, 0)
    this.#considerRefitting(steps)
    this.#considerPlanting(steps, results)
  }

  /** Accounts for a lookup within the tolerance, which met `candidates` in `cells` of the lists. */
  listsAnswered(cells: number, candidates: number): void {
    if (this.#trust < MOST_TRUST) this.#trust++
    if (cells + candidates <= FEW_STEPS) return
    this.#considerPlanting(cells + candidates, 1)
    this.listsHeld(candidates - 2 * cells)
  }

  /** Narrows the cells once lookups have met enough points `inExcess`. */
  listsHeld(inExcess: number): void {
    if (!this.#inCrowdedCells.add(inExcess).pays(this.#costToRefile())) return
    this.#attempt(() => this.#adopt(narrowShape(this.points, this.tolerance, this.#shapeToBuild())))
    // Other queries may want wider cells again, however little has changed.
    this.#changesSinceFit = this.points.size
    this.#inPoorCells.add(-Infinity)
  }

  #considerRefitting(steps: number): void {
    if (this.#inPoorCells.add(steps).pays(this.#costToRefile()))
      this.#attempt(() => this.freshShape())
  }

  #considerPlanting(steps: number, results: number): void {
    const waste = this.#withoutForest.add(steps - STEPS_TO_SEARCH - STEPS_PER_RESULT * results)
    if (waste.pays(STEPS_TO_PLANT * this.points.size + this.points.capacity)) this.#plant()
  }

  #costToRefile(): number {
    return STEPS_TO_FIT + STEPS_TO_FILE * this.points.capacity
  }

  #isShapeStale(): boolean {
    return this.#changesSinceFit > this.points.size / 4
  }

  #fit(): CellShape {
    this.#changesSinceFit = 0
    return fitShape(this.points, this.tolerance, this.#cellSize)
  }

  /** Returns the shape that holds from now on. */
  #adopt(shape: CellShape): CellShape {
    if (this.#shape && isAlike(shape, this.#shape)) return this.#shape
    this.#shape = shape
    this.#grid = undefined
    this.#trust = MOST_TRUST
    return shape
  }

  /** A tolerance suggests cells, which stand until they prove poor. */
  #shapeToBuild(): CellShape {
    if (this.tolerance === 0) return this.freshShape()
    this.#shape ??= guessShape(this.points.dimensions, this.tolerance)
    return this.#shape
  }

  #noteChange(): void {
    this.#changesSinceFit++
    this.#inLists.add(-STEPS_PER_CHANGE)
    if (this.#forest?.isNeglected) this.#forest = undefined
  }

  #buildGrid(layout: GridLayout): void {
    this.#grid = undefined
    this.#attempt(() => {
      this.#grid = new Grid(this.points, this.#shapeToBuild(), layout)
    })
  }

  #plant(): void {
    this.#attempt(() => {
      this.#forest ??= new Forest(this.points)
      this.#forest.plant()
    })
  }

  #attempt(build: () => unknown): void {
    try {
      build()
    } catch (error) {
      this.#doWithout(error)
    }
  }

  /** A forest that was in use has shown its worth, and the next query plants it again. */
  #fellForest(): void {
    if (this.#forest) this.#withoutForest.add(Infinity)
    this.#forest = undefined
  }

  /** Memory has run out, and either aid may be half changed. */
  #doWithout(error: unknown): void {
    this.#grid = this.#forest = undefined
    if (!(error instanceof RangeError)) throw error
  }
}
