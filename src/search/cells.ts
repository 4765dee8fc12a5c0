import { enlarge } from '../table/allocate.js'
import { PointTable } from '../table/point-table.js'
import { MAX_DIMENSIONS, sameCoordinates } from '../values/coordinates.js'
import { type Point, pointAt } from '../values/point.js'

const NONE = -1
const REMOVED = -2
/** About how many slots a scan gets through in the time of one cell's lookup. */
const SLOTS_PER_LOOKUP = 8

const cell = new Float64Array(MAX_DIMENSIONS)
const otherCell = new Float64Array(MAX_DIMENSIONS)
const lastCell = new Float64Array(MAX_DIMENSIONS)

/** Positions in numbered slots, filed by cell. Each cell's slots form a list, linked both ways. */
export class Cells {
  readonly dimensions: number
  positions: Float64Array = new Float64Array(0)
  readonly #cellSize: number
  /** Occupied cells, each with the first slot of its list as its value. */
  readonly #table: PointTable
  #next: Int32Array = new Int32Array(0)
  #previous: Int32Array = new Int32Array(0)
  #slotCount = 0

  constructor(cellSize: number, dimensions: number) {
    this.#cellSize = cellSize
    this.dimensions = dimensions
    this.#table = new PointTable(dimensions)
    this.#table.values = []
  }

  get #heads(): number[] {
    return this.#table.values as number[]
  }

  /** Puts a position into the next slot. */
  append(source: Float64Array, at: number): void {
    if (this.#slotCount === this.#next.length) this.#grow()
    this.#open(this.#cellOf(source, at, cell))
    this.#write(this.#slotCount, source, at)
    this.#link(this.#slotCount++)
  }

  move(slot: number, position: Float64Array): void {
    this.#cellOf(position, 0, cell)
    this.#cellOf(this.positions, slot * this.dimensions, otherCell)
    if (!sameCoordinates(cell, 0, otherCell, 0, this.dimensions)) {
      this.#open(cell)
      this.remove(slot)
      this.#link(slot)
    }
    this.#write(slot, position, 0)
  }

  remove(slot: number): void {
    const next = this.#next
    const previous = this.#previous
    const table = this.#table
    if (previous[slot] === NONE) {
      const entry = table.visit(
        this.#cellOf(this.positions, slot * this.dimensions, otherCell),
        0,
        false,
      )
      if (next[slot] === NONE) table.remove(entry)
      else this.#heads[entry] = next[slot]
    } else {
      next[previous[slot]] = next[slot]
    }
    if (next[slot] !== NONE) previous[next[slot]] = previous[slot]
    previous[slot] = REMOVED
  }

  cellAt(slot: number): Point {
    return pointAt(this.#cellOf(this.positions, slot * this.dimensions, cell), 0, this.dimensions)
  }

  /** Whether the box has too many cells to visit, or cells too far out to count by ones. */
  needsScan(low: Float64Array, high: Float64Array): boolean {
    this.#cellOf(low, 0, otherCell)
    this.#cellOf(high, 0, lastCell)
    let count = 1
    for (let axis = 0; axis < this.dimensions; axis++) {
      if (!Number.isSafeInteger(otherCell[axis]) || !Number.isSafeInteger(lastCell[axis]))
        return true
      count *= Math.max(lastCell[axis] - otherCell[axis], 0) + 1
    }
    return count * SLOTS_PER_LOOKUP > this.#slotCount
  }

  /** The slots that `accepts` passes, ascending. It must refuse all that lie outside the box. */
  select(low: Float64Array, high: Float64Array, accepts: (slot: number) => boolean): number[] {
    const found = this.needsScan(low, high) ? undefined : this.#walk(accepts)
    return found ?? this.#scan(accepts)
  }

  /** Visits the cells from `otherCell` to `lastCell`. Gives up once a scan would beat the sort. */
  #walk(accepts: (slot: number) => boolean): number[] | undefined {
    const { dimensions } = this
    const next = this.#next
    const table = this.#table
    const heads = this.#heads
    const found: number[] = []
    for (let axis = 0; axis < dimensions; axis++) cell[axis] = otherCell[axis]
    for (let axis = 0; axis < dimensions; ) {
      const entry = table.visit(cell, 0, false)
      for (let slot = entry < 0 ? NONE : heads[entry]; slot !== NONE; slot = next[slot]) {
        if (accepts(slot) && found.push(slot) > 16 + this.#slotCount / 32) return undefined
      }
      // On to the next cell, as an odometer turns.
      for (axis = 0; axis < dimensions && ++cell[axis] > lastCell[axis]; axis++)
        cell[axis] = otherCell[axis]
    }
    return sortAscending(found)
  }

  #scan(accepts: (slot: number) => boolean): number[] {
    const found: number[] = []
    for (let slot = 0; slot < this.#slotCount; slot++) {
      if (this.#previous[slot] !== REMOVED && accepts(slot)) found.push(slot)
    }
    return found
  }

  #cellOf(source: Float64Array, at: number, out: Float64Array): Float64Array {
    for (let axis = 0; axis < this.dimensions; axis++)
      out[axis] = Math.floor(source[at + axis] / this.#cellSize)
    return out
  }

  /** Makes sure that the cell has a list. It can fail, so it comes before any other change. */
  #open(key: Float64Array): void {
    if (this.#table.visit(key, 0, true) === this.#heads.length) this.#heads.push(NONE)
  }

  /** Puts a slot at the front of the list of `cell`, which is open. */
  #link(slot: number): void {
    const entry = this.#table.visit(cell, 0, false)
    const head = this.#heads[entry]
    this.#next[slot] = head
    this.#previous[slot] = NONE
    if (head !== NONE) this.#previous[head] = slot
    this.#heads[entry] = slot
  }

  #write(slot: number, source: Float64Array, at: number): void {
    const { positions, dimensions } = this
    for (let axis = 0; axis < dimensions; axis++)
      positions[slot * dimensions + axis] = source[at + axis]
  }

  #grow(): void {
    const capacity = 2 * this.#slotCount || 16
    const positions = enlarge(this.positions, capacity * this.dimensions)
    const previous = enlarge(this.#previous, capacity)
    this.#next = enlarge(this.#next, capacity)
    this.#previous = previous
    this.positions = positions
  }
}

/** Most results are a handful of slots, which an insertion sort orders soonest. */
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
