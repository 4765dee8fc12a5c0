import { type Accept, NeighborIndex } from '../search/neighbor-index.js'
import {
  checkDistance,
  type NearestOptions,
  type RegionArgument,
  readBall,
  readBox,
  readFilter,
  readNearest,
  readPosition,
} from '../search/queries.js'
import { iterate } from '../table/cursor.js'
import type { VertexAttribute } from '../values/attributes.js'
import {
  checkFlag,
  checkFunction,
  checkOptions,
  checkPositive,
  outOfRange,
  wrongType,
} from '../values/checks.js'
import { allFinite, MAX_DIMENSIONS } from '../values/coordinates.js'
import { showEntries } from '../values/entries-property.js'
import { type Inspect, type InspectOptions, inspectCollection } from '../values/inspect.js'
import type { LiveIterator } from '../values/keys.js'
import { showOptions } from '../values/option-properties.js'
import { type Point, type PointLike, pointAt } from '../values/point.js'
import {
  checkDimensions,
  isFlat,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
} from '../values/points.js'
import { Sealed } from '../values/sealed.js'
import { PointMap } from './point-map.js'
import { Items } from './spatial-hash-items.js'

/** The options of a `SpatialHash`. */
export interface SpatialHashOptions {
  /** The side of a cell. By default it is chosen from the items, and again as they change. */
  cellSize?: number | undefined
  /** Coordinates per position, from 1 to 1,024. By default the first position decides. */
  dimensions?: number | undefined
  /**
   * Whether to read only x and y from every point, so that 2-D and 3-D points can be mixed. The
   * positions are then 2-D points. A flat array of points needs a `stride`. False by default.
   */
  ignoreZ?: boolean | undefined
}

/** The options as they were given, and the items. */
class State<Item> {
  readonly cellSize: number | undefined
  readonly ignoresZ: boolean
  items: Items<Item>

  constructor(cellSize: number | undefined, ignoresZ: boolean, items: Items<Item>) {
    this.cellSize = cellSize
    this.ignoresZ = ignoresZ
    this.items = items
  }

  /** 0 until they are known. */
  get dimensions(): number {
    return this.items.index.dimensions
  }
}

const STATE: unique symbol = Symbol.for('pointset.spatialHash')

const scratch = new Float64Array(MAX_DIMENSIONS)

// biome-ignore lint/correctness/noUnusedVariables: merging needs the type parameters of the class
export interface SpatialHash<Item> {
  /**
   * The side of a cell. Without the option, it is chosen from the items, and a change or a query may
   * revise it. Assigning to it does not change the index.
   */
  cellSize: number
}

/**
 * A map from items to positions that also finds the items near a place. Items compare as `Map` keys
 * do, and positions are finite points. Bounds are inclusive, and results come in insertion order
 * unless a method says otherwise. Besides its results, a query costs amortised O(1) where items are
 * evenly spread, and about O(log n) where they are not.
 *
 * @example
 * ```ts
 * const grid = new SpatialHash<string>().set('a', [0, 0]).set('b', [3, 4]).set('c', [50, 50])
 * grid.within([0, 0], 5) // ['a', 'b']
 * ```
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `showOptions` defines the interface's member
export class SpatialHash<Item> implements Iterable<[Item, Point]> {
  /** @internal */
  declare readonly [STATE]: Sealed<State<Item>>

  static {
    showOptions(SpatialHash.prototype, ['cellSize'], (grid) => grid[STATE].content.items.index)
  }

  /** Makes an empty index, which finds items by their positions as they move. O(1). */
  constructor(options?: SpatialHashOptions) {
    refuseEntries(options)
    const { cellSize, dimensions, ignoreZ } = checkOptions(options, [
      'cellSize',
      'dimensions',
      'ignoreZ',
    ])
    if (cellSize !== undefined) checkPositive('cellSize', cellSize)
    const ignoresZ = checkFlag('ignoreZ', ignoreZ)
    const index = new NeighborIndex(checkDimensions(dimensions, ignoresZ), { cellSize })
    this[STATE] = new Sealed(new State(cellSize, ignoresZ, new Items<Item>(index)))
    showEntries(this)
  }

  /**
   * Indexes a list or a flat array of points. The items are the numbers from 0 up, and item `i` lies
   * at point `i`. O(n).
   *
   * @example
   * ```ts
   * SpatialHash.from(new Float32Array([0, 0, 0, 5, 5, 5])).nearest([4, 4, 4]) // [1]
   * ```
   */
  static from(
    points: Points | VertexAttribute,
    options?: SpatialHashOptions & Layout,
  ): SpatialHash<number> {
    const { cellSize, ignoreZ, dimensions, stride, offset } = checkOptions(options, [
      ...LAYOUT_OPTIONS,
      'cellSize',
      'ignoreZ',
    ])
    const grid = new SpatialHash<number>({ cellSize, ignoreZ, dimensions })
    const flat = readPoints('points', points, { dimensions, stride, offset }, ignoreZ)
    if (flat.count === 0 && !isFlat(points)) return grid
    const index = NeighborIndex.from(flat, { cellSize })
    checkAllFinite(index)
    grid[STATE].content.items = new Items(index, flat.count)
    return grid
  }

  /** The number of items. O(1). */
  get size(): number {
    return this[STATE].content.items.index.size
  }

  /** Coordinates per position. It is `undefined` until the option or the first position sets it. */
  get dimensions(): number | undefined {
    return this[STATE].content.items.index.dimensions || undefined
  }

  /** Inserts an item at the end of the order, or moves it and keeps its place. Amortised O(1). */
  set(item: Item, position: PointLike): this {
    const dimensions = readPosition(this[STATE].content, 'position', position, scratch)
    const { cellSize, items } = this[STATE].content
    const entry = items.find(item)
    if (entry >= 0) {
      items.index.move(entry, scratch, 0)
      return this
    }
    const index = this.dimensions ? items.index : new NeighborIndex(dimensions, { cellSize })
    index.reserve(1)
    items.append(item)
    index.append(scratch, 0)
    items.index = index
    return this
  }

  /** Returns the item's position, or `undefined`. O(1). */
  get(item: Item): Point | undefined {
    const { items } = this[STATE].content
    const entry = items.find(item)
    return entry < 0 ? undefined : positionAt(items, entry)
  }

  /** Says whether the item is present. O(1). */
  has(item: Item): boolean {
    return this[STATE].content.items.find(item) >= 0
  }

  /** Removes an item, and says whether it was there. The rest keep their order. Amortised O(1). */
  delete(item: Item): boolean {
    const { items } = this[STATE].content
    let entry = items.find(item)
    if (entry < 0) return false
    if (items.end > 2 * items.index.size + 16) {
      items.compact()
      entry = items.find(item)
    }
    items.remove(entry)
    return true
  }

  /** Removes every item, and keeps the dimensions. O(1). */
  clear(): void {
    this[STATE].content.items.clear()
  }

  /** Returns a copy with the same items, positions, order and options. O(n). */
  clone(): SpatialHash<Item> {
    const { cellSize, ignoresZ, items } = this[STATE].content
    const copy = new SpatialHash<Item>({ cellSize, ignoreZ: ignoresZ })
    copy[STATE].content.items = items.clone()
    return copy
  }

  /** Iterates over the items in insertion order. It follows changes as a `Map`'s iterators do. */
  keys(): LiveIterator<Item> {
    const { items } = this[STATE].content
    return iterate(items, (entry) => items.at(entry))
  }

  /** Iterates over the positions, in the insertion order of their items. */
  values(): LiveIterator<Point> {
    const { items } = this[STATE].content
    return iterate(items, (entry) => positionAt(items, entry))
  }

  /** Iterates over `[item, position]` pairs, in insertion order. */
  entries(): LiveIterator<[Item, Point]> {
    return iteratePairs(this[STATE].content.items)
  }

  /** Does what `entries` does. */
  [Symbol.iterator](): LiveIterator<[Item, Point]> {
    return iteratePairs(this[STATE].content.items)
  }

  /** Calls `callback` with each position and its item, in insertion order. O(n). */
  forEach(callback: (position: Point, item: Item, grid: this) => void, thisArg?: unknown): void {
    checkFunction('callback', callback)
    for (const [item, position] of this) callback.call(thisArg, position, item, this)
  }

  /** Returns the items that lie at most `radius` from `center`. */
  within(
    center: PointLike,
    radius: number,
    options?: RegionArgument<(item: Item) => unknown>,
  ): Item[] {
    const filter = readFilter(options)
    const ball = readBall(this[STATE].content, center, radius)
    const { items } = this[STATE].content
    return items.allAt(items.index.within(ball, filter && acceptBy(filter, items)))
  }

  /** Returns the items that lie from `min` to `max` on every axis. A bound may be infinite. */
  inBox(min: PointLike, max: PointLike, options?: RegionArgument<(item: Item) => unknown>): Item[] {
    const filter = readFilter(options)
    const box = readBox(this[STATE].content, min, max)
    const { items } = this[STATE].content
    return items.allAt(items.index.inBox(box, filter && acceptBy(filter, items)))
  }

  /**
   * Returns the closest items, nearest first. Ties come in insertion order. It costs amortised
   * O(`count`) where items are evenly spread, and about O(`count` + log n) where they are not, plus
   * sorting the results.
   */
  nearest(position: PointLike, options?: NearestOptions<(item: Item) => unknown>): Item[] {
    const query = readNearest(this[STATE].content, position, options)
    const { items } = this[STATE].content
    return items.allAt(items.index.nearest(query, query.filter && acceptBy(query.filter, items)))
  }

  /**
   * Returns each pair of items at most `radius` apart, once, with the earlier item first. It costs
   * one `within` for each item.
   */
  pairs(radius: number): [Item, Item][] {
    checkDistance('radius', radius)
    const { items } = this[STATE].content
    const { coordinates, dimensions } = items.index
    const pairs: [Item, Item][] = []
    for (let entry = items.first; entry < items.end; entry = items.nextLive(entry + 1)) {
      for (let axis = 0; axis < dimensions; axis++)
        scratch[axis] = coordinates[entry * dimensions + axis]
      for (const other of items.index.within({ center: scratch, radius })) {
        if (other > entry) pairs.push([items.at(entry), items.at(other)])
      }
    }
    return pairs
  }

  /** Groups the items by their cell, which is `Math.floor(x / cellSize)` on each axis. O(n). */
  cells(): PointMap<Item[]> {
    const { cellSize } = this[STATE].content.items.index
    const ignoreZ = this[STATE].content.ignoresZ
    const cells = new PointMap<Item[]>(null, { dimensions: this.dimensions, ignoreZ })
    for (const [item, position] of this) {
      const cell = position.toArray().map((x) => Math.floor(x / cellSize))
      cells.getOrInsertComputed(cell, () => []).push(item)
    }
    return cells
  }

  /** Returns `[item, coordinates]` for each item, in insertion order. O(n). */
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
}

/** A `Map` would pass for empty options. An empty one is let through, since nothing is lost. */
function refuseEntries(options: unknown): void {
  if (typeof options !== 'object' || options === null || !(Symbol.iterator in options)) return
  if ('size' in options && options.size === 0) return
  const { message } = wrongType('options', 'an object of options', options)
  throw new TypeError(
    `${message}; to add entries, write for (const [item, position] of entries) grid.set(item, position)`,
  )
}

function positionAt({ index }: Items<unknown>, entry: number): Point {
  return pointAt(index.coordinates, entry * index.dimensions, index.dimensions)
}

function iteratePairs<Item>(items: Items<Item>): LiveIterator<[Item, Point]> {
  return iterate(items, (entry) => [items.at(entry), positionAt(items, entry)])
}

function acceptBy<Item>(filter: (item: Item) => unknown, items: Items<Item>): Accept {
  return (entry) => filter(items.at(entry))
}

function checkAllFinite({ coordinates, dimensions, end }: NeighborIndex): void {
  for (let entry = 0, at = 0; entry < end; entry++, at += dimensions) {
    if (allFinite(coordinates, at, dimensions)) continue
    const position = [...coordinates.subarray(at, at + dimensions)]
    throw outOfRange(`points[${entry}]`, 'finite coordinates', position)
  }
}
