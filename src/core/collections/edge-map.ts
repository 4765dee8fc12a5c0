import * as graph from '../table/graph.js'
import type { Edge, EdgeJSON, EdgeKey, StoredVertex, Vertex, VertexLike } from '../values/edge.js'
import { optionsOf } from '../values/matching.js'
import type { Point } from '../values/point.js'
import { WRAP } from './collection.js'
import { type EdgeOptions, type EdgeTableOf, edgeTable } from './edge-options.js'
import { groupInto, KeyedMap, pairAt, setAll } from './keyed-map.js'

/** What an `EdgeMap` is built from. */
export type EdgeEntries<T extends StoredVertex, V> = Iterable<readonly [EdgeKey<T>, V]>

/** Gives the edge that an item is grouped by. */
export type EdgeKeyOf<Item, End extends Vertex> = (
  item: Item,
  index: number,
) => Edge<End & StoredVertex> | readonly [End, End]

class EdgeMapBase<T extends StoredVertex, V> extends KeyedMap<
  EdgeKey<T>,
  Edge<T>,
  V,
  EdgeMap<T, V>
> {
  readonly #table: EdgeTableOf<T>

  constructor(entries?: EdgeEntries<T, V> | null, options?: EdgeOptions) {
    const table = edgeTable<T>(options)
    super(table)
    this.#table = table
    setAll(this, entries, EdgeMapBase.prototype.set)
  }

  /** Groups items by an edge. Groups, and the items in each, are in first-seen order. O(n). */
  static groupBy<Item, End extends Vertex>(
    items: Iterable<Item>,
    keyOf: EdgeKeyOf<Item, End>,
    options?: EdgeOptions,
  ): EdgeMap<StoredVertex<End>, Item[]> {
    return groupInto(new EdgeMap<StoredVertex<End>, Item[]>(null, options), items, keyOf as never)
  }

  /** Whether the order of the ends counts. */
  get directed(): boolean {
    return this.#table.directed
  }

  /** The option of that name: within this distance, an end snaps to the earliest vertex. */
  get tolerance(): number | undefined {
    return optionsOf(this.#table.matching).tolerance
  }

  /** The option of that name: an end snaps to the vertex in its cube of this size. */
  get voxel(): number | undefined {
    return optionsOf(this.#table.matching).voxel
  }

  /**
   * The vertices one edge away (successors, if directed), in the order of those edges. O(degree),
   * once the edges added since the last question about a vertex have been indexed.
   */
  neighbors(vertex: VertexLike<T>): T[] {
    return graph.successors(this.#table, vertex) as T[]
  }

  /** As `neighbors`, against the direction if there is one. O(degree). */
  predecessors(vertex: VertexLike<T>): T[] {
    return graph.predecessors(this.#table, vertex) as T[]
  }

  /** The length of `neighbors(vertex)`, at the same cost. A self-loop counts once. */
  degree(vertex: VertexLike<T>): number {
    return graph.successors(this.#table, vertex).length
  }

  /** The entries of the edges at a vertex, either way, in insertion order. O(degree). */
  edgesOf(vertex: VertexLike<T>): [Edge<T>, V][] {
    return graph
      .entriesAt(this.#table, vertex)
      .map((entry) => pairAt<Edge<T>, V>(this.#table, entry))
  }

  /** Whether any edge ends at the vertex. O(1), once the edges have been indexed. */
  hasVertex(vertex: VertexLike<T>): boolean {
    return graph.hasVertex(this.#table, vertex)
  }

  /** Removes the edges at a vertex, and says how many. The rest keep their order. O(degree). */
  deleteVertex(vertex: VertexLike<T>): number {
    return graph.deleteVertex(this.#table, vertex)
  }

  /** The ends of the edges now present, each once, in first-seen order. O(n). */
  vertices(): T[] {
    return graph.vertices(this.#table) as T[]
  }

  /** The entries in order, with keys as pairs. NaN or an infinity throws a `RangeError`. O(n). */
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

/** A map from edges between vertices of type `T`. It takes an `Edge` or a pair, and yields `Edge`s. */
export interface EdgeMap<T extends StoredVertex = StoredVertex, V = unknown>
  extends EdgeMapBase<T, V> {}

/** Sets `entries` in order, in O(n). The overloads infer `T`, which a class's constructor could not. */
export const EdgeMap: {
  new (entries: readonly never[], options?: EdgeOptions): EdgeMap
  new <V>(entries: EdgeEntries<number, V>, options?: EdgeOptions): EdgeMap<number, V>
  new <V>(entries: EdgeEntries<string, V>, options?: EdgeOptions): EdgeMap<string, V>
  new <V>(entries: EdgeEntries<Point, V>, options?: EdgeOptions): EdgeMap<Point, V>
  new <T extends StoredVertex = StoredVertex, V = unknown>(
    entries?: EdgeEntries<NoInfer<T>, V> | null,
    options?: EdgeOptions,
  ): EdgeMap<T, V>
  groupBy: typeof EdgeMapBase.groupBy
} = class<T extends StoredVertex, V> extends EdgeMapBase<T, V> {}
