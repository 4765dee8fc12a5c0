import { Cells } from '../search/cells.js'
import {
  checkInteger,
  checkNumber,
  checkOptions,
  checkPositive,
  outOfRange,
} from '../values/checks.js'
import { allFinite, distance, MAX_DIMENSIONS, reachOf } from '../values/coordinates.js'
import { type Inspect, type InspectOptions, inspectCollection } from '../values/inspect.js'
import { type Point, type PointLike, pointAt, requirePoint } from '../values/point.js'
import { checkDimensions } from '../values/points.js'
import { PointMap } from './point-map.js'

/** What `SpatialHash` takes. */
export interface SpatialHashOptions {
  /** The side of a cell. Queries are fastest when it is one to two times their usual radius. */
  cellSize: number
  /** Coordinates per position, from 1 to 1,024. By default the first position decides. */
  dimensions?: number | undefined
}

/** What `SpatialHash.nearest` takes. */
export interface NearestOptions {
  /** The most items to return; 1 by default. */
  count?: number | undefined
  /** Items further away than this are left out; none are by default. */
  maxDistance?: number | undefined
}

// Scratch space for a query's centre and its box.
const origin = new Float64Array(MAX_DIMENSIONS)
const low = new Float64Array(MAX_DIMENSIONS)
const high = new Float64Array(MAX_DIMENSIONS)

/**
 * A changing index of items at finite positions. Items compare as `Map` keys do. Bounds are
 * inclusive, and results come in insertion order unless said otherwise. A query costs the cells it
 * touches plus the items in them, and never much more than a scan of all items.
 */
export class SpatialHash<Item> implements Iterable<[Item, Point]> {
  /** The side of a cell. */
  readonly cellSize: number
  /** Each item's slot, in insertion order. Slots ascend in that order too. */
  readonly #slots = new Map<Item, number>()
  /** By slot. */
  #items: (Item | undefined)[] = []
  #grid: Cells

  /** An empty index. O(1). */
  constructor(options: SpatialHashOptions) {
    const { cellSize, dimensions } = checkOptions(options, ['cellSize', 'dimensions'])
    this.cellSize = checkPositive('cellSize', cellSize)
    this.#grid = new Cells(this.cellSize, checkDimensions(dimensions))
  }

  /** The number of items. O(1). */
  get size(): number {
    return this.#slots.size
  }

  /** Coordinates per position: `undefined` until an option or a position settles it. */
  get dimensions(): number | undefined {
    return this.#grid.dimensions || undefined
  }

  /** Inserts an item at the end of the order, or moves it and keeps its place. Amortised O(1). */
  set(item: Item, position: PointLike): this {
    const dimensions = this.#readFinite('position', position, origin)
    const slot = this.#slots.get(item)
    if (slot !== undefined) {
      this.#grid.move(slot, origin)
      return this
    }
    const cells = this.dimensions ? this.#grid : new Cells(this.cellSize, dimensions)
    this.#slots.set(item, this.#items.length)
    try {
      cells.append(origin, 0)
    } catch (error) {
      this.#slots.delete(item)
      throw error
    }
    this.#grid = cells
    this.#items.push(item)
    return this
  }

  /** The item's position, or `undefined`. O(1). */
  get(item: Item): Point | undefined {
    const slot = this.#slots.get(item)
    return slot === undefined ? undefined : this.#positionAt(slot)
  }

  /** Whether the item is present. O(1). */
  has(item: Item): boolean {
    return this.#slots.has(item)
  }

  /** Removes an item, and says whether it was there. The rest keep their order. Amortised O(1). */
  delete(item: Item): boolean {
    if (!this.#slots.has(item)) return false
    if (this.#items.length > 2 * this.size + 16) this.#compact()
    const slot = this.#slots.get(item) as number
    this.#grid.remove(slot)
    this.#items[slot] = undefined
    return this.#slots.delete(item)
  }

  /** Removes every item. The dimensions stay. O(1). */
  clear(): void {
    this.#grid = new Cells(this.cellSize, this.#grid.dimensions)
    this.#items = []
    this.#slots.clear()
  }

  /** `[item, position]` for each item, in insertion order. It follows changes as a `Map`'s does. */
  *[Symbol.iterator](): IterableIterator<[Item, Point]> {
    for (const [item, slot] of this.#slots) yield [item, this.#positionAt(slot)]
  }

  /** The items at most `radius` from `center`. */
  within(center: PointLike, radius: number): Item[] {
    this.#readFinite('center', center, origin)
    return this.#itemsAt(this.#slotsWithin(checkDistance('radius', radius), -1))
  }

  /** The items from `min` to `max` on every axis. A bound may be infinite. */
  inBox(min: PointLike, max: PointLike): Item[] {
    const dimensions = requirePoint('min', min, low, this.dimensions)
    requirePoint('max', max, high, dimensions)
    for (let axis = 0; axis < dimensions; axis++) {
      if (Number.isNaN(low[axis])) throw outOfRange(`min[${axis}]`, 'a bound', Number.NaN)
      if (Number.isNaN(high[axis])) throw outOfRange(`max[${axis}]`, 'a bound', Number.NaN)
    }
    const { positions } = this.#grid
    const found = this.#grid.select(low, high, (slot) => {
      for (let axis = 0; axis < dimensions; axis++) {
        const x = positions[slot * dimensions + axis]
        if (x < low[axis] || x > high[axis]) return false
      }
      return true
    })
    return this.#itemsAt(found)
  }

  /** The closest items, nearest first. Ties come in insertion order. */
  nearest(position: PointLike, options?: NearestOptions): Item[] {
    const { count = 1, maxDistance = Infinity } = checkOptions(options, ['count', 'maxDistance'])
    this.#readFinite('position', position, origin)
    if (count !== Infinity) checkInteger('count', count, 0, Number.MAX_SAFE_INTEGER)
    checkDistance('maxDistance', maxDistance)
    let radius = Math.min(this.cellSize / 2, maxDistance)
    let found = this.#slotsWithin(radius, -1)
    while (found.length < count && radius < maxDistance) {
      // Once a search would scan everything anyway, let that scan be the last.
      radius = Math.min(Math.max(2 * radius, this.cellSize), maxDistance)
      this.#setBox(radius)
      if (this.#grid.needsScan(low, high)) radius = maxDistance
      found = this.#slotsWithin(radius, -1)
    }
    return this.#itemsAt(smallest(found, count, (slot) => this.#distanceAt(slot)))
  }

  /** Each pair at most `radius` apart, once, earlier item first. Costs one `within` per item. */
  pairs(radius: number): [Item, Item][] {
    checkDistance('radius', radius)
    const { positions, dimensions } = this.#grid
    const pairs: [Item, Item][] = []
    for (const [item, slot] of this.#slots) {
      for (let axis = 0; axis < dimensions; axis++)
        origin[axis] = positions[slot * dimensions + axis]
      for (const later of this.#slotsWithin(radius, slot))
        pairs.push([item, this.#items[later] as Item])
    }
    return pairs
  }

  /** A new map from each occupied cell, `Math.floor(x / cellSize)` per axis, to its items. O(n). */
  cells(): PointMap<Item[]> {
    const cellOf = (item: Item): Point => this.#grid.cellAt(this.#slots.get(item) as number)
    return PointMap.groupBy(this.#slots.keys(), cellOf, { dimensions: this.dimensions })
  }

  /** `'SpatialHash'` */
  get [Symbol.toStringTag](): string {
    return 'SpatialHash'
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number | null,
    options: InspectOptions,
    inspect: Inspect,
  ): string {
    return inspectCollection(this, depth, options, inspect)
  }

  #readFinite(name: string, position: PointLike, out: Float64Array): number {
    const dimensions = requirePoint(name, position, out, this.#grid.dimensions)
    if (allFinite(out, 0, dimensions)) return dimensions
    throw outOfRange(name, 'finite coordinates', [...out.subarray(0, dimensions)])
  }

  #positionAt(slot: number): Point {
    const { positions, dimensions } = this.#grid
    return pointAt(positions, slot * dimensions, dimensions)
  }

  #distanceAt(slot: number): number {
    const { positions, dimensions } = this.#grid
    return distance(positions, slot * dimensions, origin, 0, dimensions)
  }

  #itemsAt(slots: number[]): Item[] {
    return slots.map((slot) => this.#items[slot] as Item)
  }

  #setBox(radius: number): void {
    const reach = reachOf(radius)
    for (let axis = 0; axis < this.#grid.dimensions; axis++) {
      low[axis] = origin[axis] - reach
      high[axis] = origin[axis] + reach
    }
  }

  /** The slots above `after` that lie within `radius` of `origin`, ascending. */
  #slotsWithin(radius: number, after: number): number[] {
    this.#setBox(radius)
    return this.#grid.select(low, high, (slot) => slot > after && this.#distanceAt(slot) <= radius)
  }

  /** Closes the gaps that deleted items left among the slots. */
  #compact(): void {
    const { positions, dimensions } = this.#grid
    const cells = new Cells(this.cellSize, dimensions)
    for (const slot of this.#slots.values()) cells.append(positions, slot * dimensions)
    this.#items = [...this.#slots.keys()]
    this.#grid = cells
    for (const [slot, item] of this.#items.entries()) this.#slots.set(item as Item, slot)
  }
}

function checkDistance(name: string, value: number): number {
  return checkNumber(name, value, 'a number, 0 or more', (n) => n >= 0)
}

/** The `count` values that score lowest, in order, and ties as they came. O(n log count). */
function smallest(values: number[], count: number, scoreOf: (value: number) => number): number[] {
  let best: { value: number; score: number }[] = []
  let cutoff = Number.NaN
  const prune = (): void => {
    best = best.sort((a, b) => a.score - b.score || 0).slice(0, count)
    cutoff = best.at(-1)?.score ?? 0
  }
  for (const value of values) {
    const score = scoreOf(value)
    if (score >= cutoff) continue
    if (best.push({ value, score }) > 2 * count) prune()
  }
  prune()
  return best.map(({ value }) => value)
}
