import * as graph from '../edges/graph.js'
import type { Edge, EdgeJSON, EdgeKey, StoredVertex, Vertex, VertexLike } from '../values/edge.js'
import type { Point } from '../values/point.js'
import type { Sealed } from '../values/sealed.js'
import { TABLE, WRAP } from './collection.js'
import { type EdgeOptions, type EdgeTableOf, edgeTable } from './edge-options.js'
import { groupInto, KeyedMap, pairAt, setAll } from './keyed-map.js'
import { type MatchingProperties, showMatching } from './matching-properties.js'

/** What an `EdgeMap` is built from. */
export type EdgeEntries<T extends StoredVertex, V> = Iterable<readonly [EdgeKey<T>, V]>

/** Gives the edge that an item is grouped by. */
export type EdgeKeyOf<Item, End extends Vertex> = (
  item: Item,
  index: number,
) => Edge<End & StoredVertex> | readonly [End, End]

// biome-ignore lint/correctness/noUnusedVariables: merging needs the type parameters of the class
interface EdgeMapBase<T extends StoredVertex, V> extends MatchingProperties {}

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `showMatching` defines the interface's members
class EdgeMapBase<T extends StoredVertex, V> extends KeyedMap<
  EdgeKey<T>,
  Edge<T>,
  V,
  EdgeMap<T, V>
> {
  /** @internal */
  declare readonly [TABLE]: Sealed<EdgeTableOf<T>>

  static {
    showMatching(EdgeMapBase.prototype)
  }

  constructor(entries?: EdgeEntries<T, V> | null, options?: EdgeOptions) {
    super(edgeTable<T>(options))
    setAll(this, entries, EdgeMapBase.prototype.set)
  }

  static groupBy<Item, End extends Vertex>(
    items: Iterable<Item>,
    keyOf: EdgeKeyOf<Item, End>,
    options?: EdgeOptions,
  ): EdgeMap<StoredVertex<End>, Item[]> {
    return groupInto(new EdgeMap<StoredVertex<End>, Item[]>(null, options), items, keyOf as never)
  }

  /** Whether the order of the ends counts. */
  get directed(): boolean {
    return this[TABLE].content.directed
  }

  /**
   * Returns the vertices one edge away, in the order of those edges. If edges are directed, only
   * edges that leave `vertex` count. O(degree), after any edges that were added since the last call
   * about a vertex have been indexed.
   */
  neighbors(vertex: VertexLike<T>): T[] {
    return graph.neighbors(this[TABLE].content, vertex, graph.LEAVING) as T[]
  }

  /** Does what `neighbors` does, but follows directed edges backwards. O(degree). */
  predecessors(vertex: VertexLike<T>): T[] {
    return graph.neighbors(this[TABLE].content, vertex, graph.ARRIVING) as T[]
  }

  /**
   * Returns each of the `neighbors` with the value of the edge that leads to it. O(degree).
   *
   * @example
   * ```ts
   * new EdgeMap([[['Oslo', 'Bergen'], 463]]).neighborEntries('Bergen') // [['Oslo', 463]]
   * ```
   */
  neighborEntries(vertex: VertexLike<T>): [T, V][] {
    return graph.neighborEntries(this[TABLE].content, vertex, graph.LEAVING) as [T, V][]
  }

  /** Returns each of the `predecessors` with the value of the edge that leads from it. O(degree). */
  predecessorEntries(vertex: VertexLike<T>): [T, V][] {
    return graph.neighborEntries(this[TABLE].content, vertex, graph.ARRIVING) as [T, V][]
  }

  /**
   * Returns the number of `neighbors`. A self-loop counts once. O(1), once the edges are indexed.
   */
  degree(vertex: VertexLike<T>): number {
    return graph.degree(this[TABLE].content, vertex)
  }

  /** Returns the entries of the edges at a vertex, in either direction and in order. O(degree). */
  edgesOf(vertex: VertexLike<T>): [Edge<T>, V][] {
    return graph
      .entriesAt(this[TABLE].content, vertex)
      .map((entry) => pairAt<Edge<T>, V>(this[TABLE].content, entry))
  }

  /** Returns whether any edge ends at the vertex. O(1), once the edges are indexed. */
  hasVertex(vertex: VertexLike<T>): boolean {
    return graph.oldestEnd(this[TABLE].content, vertex) >= 0
  }

  /**
   * Returns the stored vertex that `vertex` matches, or `undefined`. O(1), once edges are indexed.
   */
  getVertex(vertex: VertexLike<T>): T | undefined {
    return graph.getVertex(this[TABLE].content, vertex) as T | undefined
  }

  /** Removes the edges at a vertex, and returns how many there were. O(degree). */
  deleteVertex(vertex: VertexLike<T>): number {
    return graph.deleteVertex(this[TABLE].content, vertex)
  }

  /** Returns each vertex that has an edge, in the order first seen. O(n). */
  vertices(): T[] {
    return graph.vertices(this[TABLE].content) as T[]
  }

  /** Returns the entries, with keys as pairs. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): [EdgeJSON<T>, V][] {
    return Array.from(this, ([key, value]) => [key.toJSON(), value])
  }

  /** `'EdgeMap'` */
  get [Symbol.toStringTag](): string {
    return 'EdgeMap'
  }

  /** @internal */
  [WRAP](table: EdgeTableOf<T>): EdgeMap<T, V> {
    return new EdgeMap<T, V>(null, table)
  }
}

/**
 * A map from edges between vertices of type `T`, which are numbers, strings or points. It accepts
 * an `Edge` or a pair, and yields `Edge`s. By default, the order of the ends does not count.
 *
 * @example
 * ```ts
 * const distances = new EdgeMap([[['Oslo', 'Bergen'], 463]])
 * distances.get(['Bergen', 'Oslo']) // 463
 * ```
 */
export interface EdgeMap<T extends StoredVertex = StoredVertex, V = unknown>
  extends EdgeMapBase<T, V> {}

/** Makes a map whose keys are edges, compared by their ends. Sets `entries` in order. O(n). */
export const EdgeMap: {
  // The overloads infer `T`, which a class's constructor could not.
  new (entries: readonly never[], options?: EdgeOptions): EdgeMap
  new <V>(entries: EdgeEntries<number, V>, options?: EdgeOptions): EdgeMap<number, V>
  new <V>(entries: EdgeEntries<string, V>, options?: EdgeOptions): EdgeMap<string, V>
  new <V>(entries: EdgeEntries<Point, V>, options?: EdgeOptions): EdgeMap<Point, V>
  new <T extends StoredVertex = StoredVertex, V = unknown>(
    entries?: EdgeEntries<NoInfer<T>, V> | null,
    options?: EdgeOptions,
  ): EdgeMap<T, V>
  /** Groups items by an edge. Groups, and the items in each, are in first-seen order. O(n). */
  groupBy: typeof EdgeMapBase.groupBy
} = class<T extends StoredVertex, V> extends EdgeMapBase<T, V> {}
