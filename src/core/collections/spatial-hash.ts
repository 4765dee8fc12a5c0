import { type Accept, NeighborIndex } from '../search/neighbor-index.js'
import {
  checkDistance,
  type NearestOptions,
  type RegionOptions,
  readBall,
  readBox,
  readFilter,
  readNearest,
  readPosition,
} from '../search/queries.js'
import { iterate } from '../table/cursor.js'
import { checkOptions, checkPositive, outOfRange } from '../values/checks.js'
import { allFinite, MAX_DIMENSIONS } from '../values/coordinates.js'
import { showEntries } from '../values/entries-property.js'
import { type Inspect, type InspectOptions, inspectCollection } from '../values/inspect.js'
import type { LiveIterator } from '../values/keys.js'
import { type Point, type PointLike, pointAt } from '../values/point.js'
import {
  checkDimensions,
  isFlat,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
} from '../values/points.js'
import { PointMap } from './point-map.js'
import { Items } from './spatial-hash-items.js'

/** What `SpatialHash` takes. */
export interface SpatialHashOptions {
  /** The side of a cell. By default it is chosen from the items, and again as they change. */
  cellSize?: number | undefined
  /** Coordinates per position, from 1 to 1,024. By default the first position decides. */
  dimensions?: number | undefined
}

const scratch = new Float64Array(MAX_DIMENSIONS)

/**
 * A changing index of items at finite positions. Items compare as `Map` keys do. Bounds are
 * inclusive, and results come in insertion order unless said otherwise. Amortised, a query costs
 * O(1) and its results where items are evenly spread, and about O(log n) where they are not.
 */
export class SpatialHash<Item> implements Iterable<[Item, Point]> {
  readonly #cellSize: number | undefined
  #items = new Items<Item>()
  /** Its entries are those of the items. It is empty, with 0 dimensions, until they are settled. */
  #index: NeighborIndex

  /** An empty index. O(1). */
  constructor(options?: SpatialHashOptions) {
    const { cellSize, dimensions } = checkOptions(options, ['cellSize', 'dimensions'])
    this.#cellSize = cellSize === undefined ? undefined : checkPositive('cellSize', cellSize)
    this.#index = new NeighborIndex(checkDimensions(dimensions), { cellSize })
    showEntries(this)
  }

  /** An index of the numbers from 0 up, in that order, with item `i` at point `i`. O(n). */
  static from(points: Points, options?: SpatialHashOptions & Layout): SpatialHash<number> {
    const { cellSize, dimensions, stride, offset } = checkOptions(options, [
      ...LAYOUT_OPTIONS,
      'cellSize',
    ])
    const grid = new SpatialHash<number>({ cellSize, dimensions })
    const flat = readPoints('points', points, { dimensions, stride, offset })
    if (flat.count === 0 && !isFlat(points)) return grid
    const index = NeighborIndex.from(flat, { cellSize })
    checkAllFinite(index)
    grid.#index = index
    grid.#items = new Items(flat.count)
    return grid
  }

  /** The number of items. O(1). */
  get size(): number {
    return this.#index.size
  }

  /** Coordinates per position: `undefined` until an option or a position settles it. */
  get dimensions(): number | undefined {
    return this.#index.dimensions || undefined
  }

  /** The side of a cell: the option, or else the present choice, which a change or a query may revise. */
  get cellSize(): number {
    return this.#index.cellSize
  }

  /** Inserts an item at the end of the order, or moves it and keeps its place. Amortised O(1). */
  set(item: Item, position: PointLike): this {
    const dimensions = readPosition(this, 'position', position, scratch)
    const entry = this.#items.find(item)
    if (entry >= 0) {
      this.#index.move(entry, scratch, 0)
      return this
    }
    const index = this.dimensions
      ? this.#index
      : new NeighborIndex(dimensions, { cellSize: this.#cellSize })
    index.reserve(1)
    this.#items.append(item)
    index.append(scratch, 0)
    this.#index = index
    return this
  }

  /** The item's position, or `undefined`. O(1). */
  get(item: Item): Point | undefined {
    const entry = this.#items.find(item)
    return entry < 0 ? undefined : this.#positionAt(entry)
  }

  /** Whether the item is present. O(1). */
  has(item: Item): boolean {
    return this.#items.find(item) >= 0
  }

  /** Removes an item, and says whether it was there. The rest keep their order. Amortised O(1). */
  delete(item: Item): boolean {
    let entry = this.#items.find(item)
    if (entry < 0) return false
    if (this.#index.end > 2 * this.size + 16) {
      this.#items.compact()
      this.#index.compact(2 * this.size)
      entry = this.#items.find(item)
    }
    this.#items.remove(entry)
    this.#index.remove(entry)
    return true
  }

  /** Removes every item. The dimensions stay. O(1). */
  clear(): void {
    this.#index.clear()
    this.#items.clear()
  }

  /** `[item, position]` for each item, in insertion order. It follows changes as a `Map`'s does. */
  [Symbol.iterator](): LiveIterator<[Item, Point]> {
    const items = this.#items
    return iterate(items, (entry) => [items.at(entry), this.#positionAt(entry)])
  }

  /** The items at most `radius` from `center`. */
  within(
    center: PointLike,
    radius: number,
    options?: RegionOptions<(item: Item) => unknown>,
  ): Item[] {
    const accept = this.#acceptBy(readFilter(options))
    const ball = readBall(this, center, radius)
    return this.#items.allAt(this.#index.within(ball, accept))
  }

  /** The items from `min` to `max` on every axis. A bound may be infinite. */
  inBox(min: PointLike, max: PointLike, options?: RegionOptions<(item: Item) => unknown>): Item[] {
    const accept = this.#acceptBy(readFilter(options))
    const box = readBox(this, min, max)
    return this.#items.allAt(this.#index.inBox(box, accept))
  }

  /** The closest items that pass `filter`, nearest first. Ties come in insertion order. */
  nearest(position: PointLike, options?: NearestOptions<(item: Item) => unknown>): Item[] {
    const query = readNearest(this, position, options)
    return this.#items.allAt(this.#index.nearest(query, this.#acceptBy(query.filter)))
  }

  /** Each pair at most `radius` apart, once, earlier item first. Costs one `within` per item. */
  pairs(radius: number): [Item, Item][] {
    checkDistance('radius', radius)
    const items = this.#items
    const { coordinates, dimensions } = this.#index
    const pairs: [Item, Item][] = []
    for (let entry = items.first; entry < items.end; entry = items.nextLive(entry + 1)) {
      for (let axis = 0; axis < dimensions; axis++)
        scratch[axis] = coordinates[entry * dimensions + axis]
      for (const other of this.#index.within({ center: scratch, radius })) {
        if (other > entry) pairs.push([items.at(entry), items.at(other)])
      }
    }
    return pairs
  }

  /** A new map from each occupied cell, `Math.floor(x / cellSize)` per axis, to its items. O(n). */
  cells(): PointMap<Item[]> {
    const { cellSize, dimensions } = this
    const cells = new PointMap<Item[]>(null, { dimensions })
    for (const [item, position] of this) {
      const cell = position.toArray().map((x) => Math.floor(x / cellSize))
      cells.getOrInsertComputed(cell, () => []).push(item)
    }
    return cells
  }

  /** `[item, coordinates]` for each item, in insertion order. O(n). */
  toJSON(): [Item, number[]][] {
    return Array.from(this, ([item, position]) => [item, position.toArray()])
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

  #acceptBy(filter: ((item: Item) => unknown) | undefined): Accept | undefined {
    return filter && ((entry) => filter(this.#items.at(entry)))
  }

  #positionAt(entry: number): Point {
    const { coordinates, dimensions } = this.#index
    return pointAt(coordinates, entry * dimensions, dimensions)
  }
}

function checkAllFinite({ coordinates, dimensions, end }: NeighborIndex): void {
  for (let entry = 0, at = 0; entry < end; entry++, at += dimensions) {
    if (allFinite(coordinates, at, dimensions)) continue
    const position = [...coordinates.subarray(at, at + dimensions)]
    throw outOfRange(`points[${entry}]`, 'finite coordinates', position)
  }
}
