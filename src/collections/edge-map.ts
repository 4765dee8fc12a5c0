import type { EdgeTable } from '../table/edge-table.js'
import type { Table } from '../table/table.js'
import type { Edge, EdgeJSON, EdgeLike, StoredVertex, Vertex, VertexLike } from '../values/edge.js'
import type { Point } from '../values/point.js'
import { type EdgeOptions, edgeTable } from './edge-options.js'
import { groupInto, KeyedMap } from './keyed-map.js'

export type EdgeEntries<T extends StoredVertex, V> = Iterable<readonly [EdgeLike<T>, V]>

export type EdgeKeyOf<Item, End extends Vertex> = (
  item: Item,
  index: number,
) => Edge<End & StoredVertex> | readonly [End, End]

class EdgeMap<T extends StoredVertex, V> extends KeyedMap<EdgeLike<T>, Edge<T>, V, EdgeMap<T, V>> {
  /** @internal */
  declare table: EdgeTable & Table<Edge<T>>

  constructor(entries?: EdgeEntries<T, V> | null, options?: EdgeOptions) {
    super(edgeTable(options) as Table<Edge> as Table<Edge<T>>, entries)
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
    return this.table.directed
  }

  /**
   * The vertices one edge away (successors, if directed), in the order of those edges. O(degree),
   * once the edges added since the last call have been indexed.
   */
  neighbors(vertex: VertexLike<T>): T[] {
    return this.table.neighbors(vertex) as T[]
  }

  /** The length of `neighbors(vertex)`, at the same cost. A self-loop counts once. */
  degree(vertex: VertexLike<T>): number {
    return this.table.neighbors(vertex).length
  }

  /** The ends of the edges now present, each once, in first-seen order. O(n). */
  vertices(): T[] {
    return this.table.vertices() as T[]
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
  wrap(table: Table<Edge<T>>): EdgeMap<T, V> {
    return Object.assign(new EdgeMap<T, V>(), { table })
  }
}

/** A map from edges between vertices of type `T`. It takes an `Edge` or a pair, and yields `Edge`s. */
interface PublicEdgeMap<T extends StoredVertex = StoredVertex, V = unknown> extends EdgeMap<T, V> {}

/** Sets `entries` in order, in O(n). The overloads infer `T`, which a class's constructor could not. */
const PublicEdgeMap: {
  new (entries: readonly never[], options?: EdgeOptions): PublicEdgeMap
  new <V>(entries: EdgeEntries<number, V>, options?: EdgeOptions): PublicEdgeMap<number, V>
  new <V>(entries: EdgeEntries<string, V>, options?: EdgeOptions): PublicEdgeMap<string, V>
  new <V>(entries: EdgeEntries<Point, V>, options?: EdgeOptions): PublicEdgeMap<Point, V>
  new <T extends StoredVertex = StoredVertex, V = unknown>(
    entries?: EdgeEntries<NoInfer<T>, V> | null,
    options?: EdgeOptions,
  ): PublicEdgeMap<T, V>
  groupBy: typeof EdgeMap.groupBy
} = EdgeMap

export { PublicEdgeMap as EdgeMap }
