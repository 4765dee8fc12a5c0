import { hashCoordinates, hashInt32 } from '../hash/hashes.js'
import { finish, mix, mixNumber, SEED } from '../hash/mix.js'
import { allocate } from '../table/allocate.js'
import { bucketCountFor, roundCapacity } from '../table/buckets.js'
import { allFinite, reachOf } from '../values/coordinates.js'
import type { FlatPoints } from '../values/points.js'

/** Cell widths, in tolerances. Wide cells mean few to visit; narrow ones, few points in each. */
const WIDEST = 32
const NARROWEST = 2

/**
 * Narrows down which points can lie within a tolerance of another. It may offer too many, since
 * cells that hash alike share a list, but never too few: a coordinate's cell is a rounded function
 * that never decreases, so the cells of `x - reach` and `x + reach` bracket every cell in reach.
 *
 * The grid counts the candidates it offers, and `isCrowded` tells when narrower cells would pay.
 */
export class Grid {
  /** The points' coordinates, by entry. The owner may swap in a longer array. */
  coordinates: Float64Array
  size = 0
  /** Filled by `search`. */
  readonly candidates: number[] = []

  readonly #dimensions: number
  readonly #reach: number
  /** All axes, the best spread first. Narrow cells use fewer of them, to bound the cells visited. */
  readonly #axes: number[]
  #width = WIDEST
  /** Each list's latest entry, and each entry's predecessor, plus one so that 0 ends a list. */
  #heads: Int32Array = new Int32Array(1)
  #links: Int32Array = new Int32Array(0)
  #debt = 0
  readonly #states: number[] = []

  constructor(coordinates: Float64Array, dimensions: number, tolerance: number, axes: number[]) {
    this.coordinates = coordinates
    this.#dimensions = dimensions
    this.#reach = reachOf(tolerance)
    this.#axes = axes
  }

  /** Adds the entries up to `size`, whose coordinates must be in place. */
  extendTo(size: number): void {
    if (size > this.#links.length) this.#rebuild(size)
    const { coordinates } = this
    const heads = this.#heads
    const links = this.#links
    const dimensions = this.#dimensions
    for (let entry = this.size; entry < size; entry++) {
      this.#hashCells(coordinates, entry * dimensions, 0)
      const slot = finish(this.#states[0]) & (heads.length - 1)
      links[entry] = heads[slot]
      heads[slot] = entry + 1
    }
    this.size = size
  }

  /** Fills `candidates` for a point, and returns how many there are. */
  search(source: Float64Array, at: number): number {
    const { candidates } = this
    const heads = this.#heads
    const links = this.#links
    const states = this.#states
    const cells = this.#hashCells(source, at, this.#reach)
    let count = 0
    for (let cell = 0; cell < cells; cell++) {
      const head = heads[finish(states[cell]) & (heads.length - 1)]
      for (let link = head; link !== 0; link = links[link - 1]) candidates[count++] = link - 1
    }
    const allowance = this.#width === NARROWEST ? 8 * cells : 2 * cells
    this.#debt = Math.max(0, this.#debt + count - allowance)
    return count
  }

  /** Whether searches have by now wasted more than a rebuild would cost. */
  get isCrowded(): boolean {
    return this.#debt > 2 * this.size + 1024
  }

  /** Halves the cells, unless they are as narrow as they go. */
  narrow(): boolean {
    this.#debt = 0
    if (this.#width === NARROWEST) return false
    this.#width /= 2
    this.#rebuild(this.size)
    return true
  }

  #rebuild(capacity: number): void {
    const { size } = this
    this.#heads = allocate(Int32Array, bucketCountFor(capacity))
    this.#links = allocate(Int32Array, roundCapacity(capacity))
    this.size = 0
    this.extendTo(size)
  }

  /** Leaves in `states` an unfinished hash for each cell within `reach`, and returns how many. */
  #hashCells(source: Float64Array, at: number, reach: number): number {
    const states = this.#states
    const axes = this.#axes
    const dimensions = this.#dimensions
    // A point that is not finite matches only an equal one, so it has a cell of its own.
    if (!allFinite(source, at, dimensions)) {
      states[0] = hashCoordinates(source, at, dimensions)
      return 1
    }
    const cellSize = this.#width * this.#reach
    const axisCount = Math.min(axes.length, Math.max(3, this.#width / 2))
    let count = 1
    states[0] = SEED
    for (let i = 0; i < axisCount; i++) {
      const x = source[at + axes[i]]
      // Out here floats lie more than `reach` apart, so only an equal coordinate can match.
      const isFar = Math.abs(x) > this.#reach * 2 ** 53
      const low = isFar ? x : cellOf(Math.max(x - reach, -Number.MAX_VALUE), cellSize, i)
      const high = isFar ? x : cellOf(Math.min(x + reach, Number.MAX_VALUE), cellSize, i)
      const before = count
      for (let step = 1; step <= high - low; step++) {
        for (let k = 0; k < before; k++) states[count++] = mixCell(states[k], low + step)
      }
      for (let k = 0; k < before; k++) states[k] = mixCell(states[k], low)
    }
    return count
  }
}

/** Each axis has its borders shifted differently, away from the round numbers that data favours. */
function cellOf(x: number, cellSize: number, axis: number): number {
  return Math.floor(x / cellSize + (0.7 - 0.1459 * axis))
}

function mixCell(state: number, cell: number): number {
  return mix(mixNumber(state, cell), 0)
}

/** The axes in order of how many cells a sample of the points occupies along each. */
export function rankAxes(points: FlatPoints, tolerance: number): number[] {
  const { array, count, dimensions, stride, offset } = points
  const axes = Array.from({ length: dimensions }, (_, axis) => axis)
  if (dimensions <= 3) return axes
  const samples = Math.min(count, 512)
  const spreads = axes.map((axis) => {
    const values = new Float64Array(samples).map((_, i) => {
      return array[offset + ((hashInt32(i) >>> 0) % count) * stride + axis]
    })
    let spread = 0
    let last = -Infinity
    for (const value of values.sort()) {
      if (value - last > 2 * tolerance) {
        spread++
        last = value
      }
    }
    return spread
  })
  return axes.sort((a, b) => spreads[b] - spreads[a])
}
