import type { EdgeTable } from '../table/edge-table.js'
import type { Table } from '../table/table.js'
import type { NumberArray } from '../values/arrays.js'
import type { Edge, EdgeJSON, EdgeLike, StoredVertex, VertexLike } from '../values/edge.js'
import type { Point } from '../values/point.js'
import { readTuples } from '../values/points.js'
import { type EdgeOptions, edgeTable } from './edge-options.js'
import { KeyedSet } from './keyed-set.js'

/** Ends, two by two, for a set whose vertices can be numbers. */
export type FlatPairs<T> = number extends T ? NumberArray | readonly number[] : never

class EdgeSet<T extends StoredVertex> extends KeyedSet<EdgeLike<T>, Edge<T>, EdgeSet<T>> {
  /** @internal */
  declare table: EdgeTable & Table<Edge<T>>

  constructor(edges?: Iterable<EdgeLike<T>> | null, options?: EdgeOptions) {
    super(edgeTable(options) as Table<Edge> as Table<Edge<T>>, edges)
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

  /** Adds flat pairs of numbers in order, or none if it fails. Returns 1 where one was new. O(m). */
  addEach(pairs: FlatPairs<T>): Uint8Array {
    return this.table.visitEach(readTuples('pairs', pairs, 2), true)
  }

  /** Takes flat pairs of numbers, and returns 1 where the edge is present. O(m). */
  hasEach(pairs: FlatPairs<T>): Uint8Array {
    return this.table.visitEach(readTuples('pairs', pairs, 2), false)
  }

  /** The edges as pairs, in order. NaN or an infinity throws a `RangeError`. O(n). */
  toJSON(): EdgeJSON<T>[] {
    return Array.from(this, (key) => key.toJSON())
  }

  /** `'EdgeSet'` */
  get [Symbol.toStringTag](): string {
    return 'EdgeSet'
  }

  /** @internal */
  wrap(table: Table<Edge<T>>): EdgeSet<T> {
    return Object.assign(new EdgeSet<T>(), { table })
  }
}

/** A set of edges between vertices of type `T`. It takes an `Edge` or a pair, and yields `Edge`s. */
interface PublicEdgeSet<T extends StoredVertex = StoredVertex> extends EdgeSet<T> {}

/** Adds `edges` in order, in O(n). The overloads infer `T`, which a class's constructor could not. */
const PublicEdgeSet: {
  new (edges: readonly never[], options?: EdgeOptions): PublicEdgeSet
  new (edges: Iterable<EdgeLike<number>>, options?: EdgeOptions): PublicEdgeSet<number>
  new (edges: Iterable<EdgeLike<string>>, options?: EdgeOptions): PublicEdgeSet<string>
  new (edges: Iterable<EdgeLike<Point>>, options?: EdgeOptions): PublicEdgeSet<Point>
  new <T extends StoredVertex = StoredVertex>(
    edges?: Iterable<EdgeLike<NoInfer<T>>> | null,
    options?: EdgeOptions,
  ): PublicEdgeSet<T>
} = EdgeSet

export { PublicEdgeSet as EdgeSet }
