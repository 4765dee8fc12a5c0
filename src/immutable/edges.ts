import { type EdgeEntries, type EdgeKeyOf, EdgeMap } from '../core/collections/edge-map.js'
import type { EdgeOptions } from '../core/collections/edge-options.js'
import { EdgeSet, type FlatPairs } from '../core/collections/edge-set.js'
import {
  checkLayout,
  isEdgeList,
  layoutUnlessCallback,
  listPairs,
} from '../core/edges/edge-batches.js'
import { checkFlag, wrongType } from '../core/values/checks.js'
import type {
  Edge,
  EdgeJSON,
  EdgeKey,
  EdgeList,
  StoredVertex,
  Vertex,
  VertexLike,
} from '../core/values/edge.js'
import { flagEach } from '../core/values/keys.js'
import type { Point } from '../core/values/point.js'
import type { Layout } from '../core/values/points.js'
import { EdgeSpace, farEntries, graphOf, withoutVertex } from './edge-space.js'
import { checkExact, type KeySpace, readOption } from './key-spaces.js'
import { stateOf, withState } from './persistent.js'
import { PersistentMap } from './persistent-map.js'
import { PersistentSet } from './persistent-set.js'

function edgeSpace<T extends StoredVertex>(options: EdgeOptions | undefined): KeySpace<Edge<T>> {
  const directed = checkFlag('directed', readOption(options, 'directed'))
  return new EdgeSpace(directed) as KeySpace<Edge> as KeySpace<Edge<T>>
}

class ImmutableEdgeSetBase<T extends StoredVertex> extends PersistentSet<
  EdgeKey<T>,
  Edge<T>,
  EdgeList<T> | FlatPairs<T>
> {
  constructor(edges?: EdgeList<T> | null, options?: EdgeOptions) {
    super(edgeSpace(options), edges as Iterable<EdgeKey<T>>)
  }

  /** Whether the order of the ends counts. */
  get directed(): boolean {
    return (stateOf(this).space as KeySpace<Edge> as EdgeSpace).directed
  }

  /**
   * The vertices one edge away (successors, if directed), in the order of those edges. O(degree), once
   * the first call about a vertex has indexed all edges in O(n log n).
   */
  neighbors(vertex: VertexLike<T>): T[] {
    return graphOf(stateOf(this)).farEnds(vertex, 'leaving') as T[]
  }

  /** As `neighbors`, against the direction if there is one. O(degree). */
  predecessors(vertex: VertexLike<T>): T[] {
    return graphOf(stateOf(this)).farEnds(vertex, 'arriving') as T[]
  }

  /** The length of `neighbors(vertex)`. O(log n), once the edges have been indexed. */
  degree(vertex: VertexLike<T>): number {
    return graphOf(stateOf(this)).degree(vertex)
  }

  /** The edges at a vertex, either way, in insertion order. O(degree). */
  edgesOf(vertex: VertexLike<T>): Edge<T>[] {
    return graphOf(stateOf(this)).edgesOf(vertex) as Edge<T>[]
  }

  /** Whether any edge ends at the vertex. O(log n), once the edges have been indexed. */
  hasVertex(vertex: VertexLike<T>): boolean {
    return graphOf(stateOf(this)).getVertex(vertex) !== undefined
  }

  /** The stored vertex that equals `vertex`, or `undefined`. Costs as `hasVertex` does. */
  getVertex(vertex: VertexLike<T>): T | undefined {
    return graphOf(stateOf(this)).getVertex(vertex) as T | undefined
  }

  /**
   * Returns the collection without the edges at a vertex. The other edges keep their order.
   * O(degree × log n).
   */
  deleteVertex(vertex: VertexLike<T>): this {
    return withState(this, withoutVertex(stateOf(this), vertex))
  }

  /** The ends of the edges, each once, in first-seen order. O(n). */
  vertices(): T[] {
    return new EdgeSet<T>(this.keys()).vertices()
  }

  /**
   * Returns the set with a list of edges, or those of a flat array, added in order. Reads them as
   * `EdgeSet.addEach` does. O(m log n).
   */
  addEach(edges: EdgeList<T> | FlatPairs<T>, layout?: Layout): this
  /** The same for a flat array with no layout. This form fits as a callback of `forEach` or `map`. */
  addEach(pairs: FlatPairs<T>): this
  addEach(edges: unknown, given?: Layout, ...further: unknown[]): this {
    const layout = checkLayout(layoutUnlessCallback(given, further))
    const list = isEdgeList(edges) ? edges : listPairs('pairs', edges, layout)
    // `union` would read a `Map` by its keys, where a list's edges are its entries.
    return this.union({ [Symbol.iterator]: () => list[Symbol.iterator]() } as EdgeList<T>)
  }

  /** Returns 1 where an edge of a flat array is present. O(m log n). */
  hasEach(pairs: FlatPairs<T>, layout?: Layout): Uint8Array
  /** The same with no layout. This form fits as a callback of `forEach` or `map`. */
  hasEach(pairs: FlatPairs<T>): Uint8Array
  hasEach(pairs: unknown, layout?: Layout, ...further: unknown[]): Uint8Array {
    if (Array.isArray(pairs) && isEdgeList(pairs))
      throw wrongType('pairs', 'a flat array of numbers', pairs)
    const listed = listPairs('pairs', pairs, layoutUnlessCallback(layout, further))
    return flagEach(listed, (pair) => this.has(pair as never))
  }

  /** The edges as pairs, in order. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): EdgeJSON<T>[] {
    return Array.from(this, (key) => key.toJSON())
  }

  /** `'ImmutableEdgeSet'` */
  get [Symbol.toStringTag](): string {
    return 'ImmutableEdgeSet'
  }
}

class ImmutableEdgeMapBase<T extends StoredVertex, V> extends PersistentMap<
  EdgeKey<T>,
  Edge<T>,
  V
> {
  constructor(entries?: EdgeEntries<T, V> | null, options?: EdgeOptions) {
    super(edgeSpace(options), entries)
  }

  static groupBy<Item, End extends Vertex>(
    items: Iterable<Item>,
    keyOf: EdgeKeyOf<Item, End>,
    options?: EdgeOptions,
  ): ImmutableEdgeMap<StoredVertex<End>, Item[]> {
    return new ImmutableEdgeMap<StoredVertex<End>, Item[]>(
      EdgeMap.groupBy(items, keyOf, checkExact(options)),
      options,
    )
  }

  /** Whether the order of the ends counts. */
  get directed(): boolean {
    return (stateOf(this).space as KeySpace<Edge> as EdgeSpace).directed
  }

  /**
   * The vertices one edge away (successors, if directed), in the order of those edges. O(degree), once
   * the first call about a vertex has indexed all edges in O(n log n).
   */
  neighbors(vertex: VertexLike<T>): T[] {
    return graphOf(stateOf(this)).farEnds(vertex, 'leaving') as T[]
  }

  /** As `neighbors`, against the direction if there is one. O(degree). */
  predecessors(vertex: VertexLike<T>): T[] {
    return graphOf(stateOf(this)).farEnds(vertex, 'arriving') as T[]
  }

  /** Each of the `neighbors` with the value of the edge that leads to it. O(degree log n). */
  neighborEntries(vertex: VertexLike<T>): [T, V][] {
    return farEntries(stateOf(this), vertex, 'leaving')
  }

  /** Each of the `predecessors` with the value of the edge that leads from it. O(degree log n). */
  predecessorEntries(vertex: VertexLike<T>): [T, V][] {
    return farEntries(stateOf(this), vertex, 'arriving')
  }

  /** The length of `neighbors(vertex)`. O(log n), once the edges have been indexed. */
  degree(vertex: VertexLike<T>): number {
    return graphOf(stateOf(this)).degree(vertex)
  }

  /** The entries of the edges at a vertex, either way, in insertion order. O(degree log n). */
  edgesOf(vertex: VertexLike<T>): [Edge<T>, V][] {
    const edges = graphOf(stateOf(this)).edgesOf(vertex) as Edge<T>[]
    return edges.map((key) => [key, this.get(key) as V])
  }

  /** Whether any edge ends at the vertex. O(log n), once the edges have been indexed. */
  hasVertex(vertex: VertexLike<T>): boolean {
    return graphOf(stateOf(this)).getVertex(vertex) !== undefined
  }

  /** The stored vertex that equals `vertex`, or `undefined`. Costs as `hasVertex` does. */
  getVertex(vertex: VertexLike<T>): T | undefined {
    return graphOf(stateOf(this)).getVertex(vertex) as T | undefined
  }

  /**
   * Returns the collection without the edges at a vertex. The other edges keep their order.
   * O(degree × log n).
   */
  deleteVertex(vertex: VertexLike<T>): this {
    return withState(this, withoutVertex(stateOf(this), vertex))
  }

  /** The ends of the edges, each once, in first-seen order. O(n). */
  vertices(): T[] {
    return new EdgeSet<T>(this.keys()).vertices()
  }

  /** The entries in order, with keys as pairs. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): [EdgeJSON<T>, V][] {
    return Array.from(this, ([key, value]) => [key.toJSON(), value])
  }

  /** `'ImmutableEdgeMap'` */
  get [Symbol.toStringTag](): string {
    return 'ImmutableEdgeMap'
  }
}

/**
 * A persistent `EdgeSet`. Each change returns a new set, and leaves the old one as it was.
 *
 * @example
 * ```ts
 * const roads = new ImmutableEdgeSet([['a', 'b']])
 * roads.add(['b', 'c']).neighbors('b') // ['a', 'c']
 * ```
 */
export interface ImmutableEdgeSet<T extends StoredVertex = StoredVertex>
  extends ImmutableEdgeSetBase<T> {}

/** Makes a persistent set of edges, compared by their ends. Adds `edges` in order. O(n log n). */
export const ImmutableEdgeSet: {
  new (edges: readonly never[], options?: EdgeOptions): ImmutableEdgeSet
  new (edges: EdgeList<number>, options?: EdgeOptions): ImmutableEdgeSet<number>
  new (edges: EdgeList<string>, options?: EdgeOptions): ImmutableEdgeSet<string>
  new (edges: EdgeList<Point>, options?: EdgeOptions): ImmutableEdgeSet<Point>
  new <T extends StoredVertex = StoredVertex>(
    edges?: EdgeList<NoInfer<T>> | null,
    options?: EdgeOptions,
  ): ImmutableEdgeSet<T>
} = class<T extends StoredVertex> extends ImmutableEdgeSetBase<T> {}

/** A persistent `EdgeMap`. Each change returns a new map, and leaves the old one as it was. */
export interface ImmutableEdgeMap<T extends StoredVertex = StoredVertex, V = unknown>
  extends ImmutableEdgeMapBase<T, V> {}

/** Makes a persistent map whose keys are edges. Sets `entries` in order. O(n log n). */
export const ImmutableEdgeMap: {
  new (entries: readonly never[], options?: EdgeOptions): ImmutableEdgeMap
  new <V>(entries: EdgeEntries<number, V>, options?: EdgeOptions): ImmutableEdgeMap<number, V>
  new <V>(entries: EdgeEntries<string, V>, options?: EdgeOptions): ImmutableEdgeMap<string, V>
  new <V>(entries: EdgeEntries<Point, V>, options?: EdgeOptions): ImmutableEdgeMap<Point, V>
  new <T extends StoredVertex = StoredVertex, V = unknown>(
    entries?: EdgeEntries<NoInfer<T>, V> | null,
    options?: EdgeOptions,
  ): ImmutableEdgeMap<T, V>
  /** Groups items by an edge. Groups, and the items in each, are in first-seen order. O(n log n). */
  groupBy: typeof ImmutableEdgeMapBase.groupBy
} = class<T extends StoredVertex, V> extends ImmutableEdgeMapBase<T, V> {}
