import * as batches from '../table/batches.js'
import * as graph from '../table/graph.js'
import type { NumberArray } from '../values/arrays.js'
import type { Edge, EdgeJSON, EdgeKey, StoredVertex, VertexLike } from '../values/edge.js'
import { optionsOf } from '../values/matching.js'
import type { Point } from '../values/point.js'
import { readTuples } from '../values/points.js'
import { WRAP } from './collection.js'
import { type EdgeOptions, type EdgeTableOf, edgeTable } from './edge-options.js'
import { addAll, KeyedSet } from './keyed-set.js'

/** Ends, two by two, for a set whose vertices can be numbers. */
export type FlatPairs<T> = number extends T ? NumberArray | readonly number[] : never

class EdgeSetBase<T extends StoredVertex> extends KeyedSet<EdgeKey<T>, Edge<T>, EdgeSet<T>> {
  readonly #table: EdgeTableOf<T>

  constructor(edges?: Iterable<EdgeKey<T>> | null, options?: EdgeOptions) {
    const table = edgeTable<T>(options)
    super(table)
    this.#table = table
    addAll(this, edges, EdgeSetBase.prototype.add)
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

  /** The edges at a vertex, either way, in insertion order. O(degree). */
  edgesOf(vertex: VertexLike<T>): Edge<T>[] {
    return graph.entriesAt(this.#table, vertex).map((entry) => this.#table.keyAt(entry) as Edge<T>)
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

  // V8 inlines a call, and drops the caller's array, only where it has seen one kind of key.
  // So the busiest methods are repeated here.

  override has(key: EdgeKey<T>): boolean {
    return this.#table.find(key) >= 0
  }

  override add(key: EdgeKey<T>): this {
    this.#table.insert(key)
    return this
  }

  /** Adds flat pairs of numbers in order, or none if it fails. Returns 1 where one was new. O(m). */
  addEach(pairs: FlatPairs<T>): Uint8Array {
    return batches.addEach(this.#table, readTuples('pairs', pairs, 2))
  }

  /** Takes flat pairs of numbers, and returns 1 where the edge is present. O(m). */
  hasEach(pairs: FlatPairs<T>): Uint8Array {
    return batches.hasEach(this.#table, readTuples('pairs', pairs, 2))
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
  [WRAP](table: EdgeTableOf<T>): EdgeSet<T> {
    return new EdgeSet<T>(null, table)
  }
}

/** A set of edges between vertices of type `T`. It takes an `Edge` or a pair, and yields `Edge`s. */
export interface EdgeSet<T extends StoredVertex = StoredVertex> extends EdgeSetBase<T> {}

/** Adds `edges` in order, in O(n). The overloads infer `T`, which a class's constructor could not. */
export const EdgeSet: {
  new (edges: readonly never[], options?: EdgeOptions): EdgeSet
  new (edges: Iterable<EdgeKey<number>>, options?: EdgeOptions): EdgeSet<number>
  new (edges: Iterable<EdgeKey<string>>, options?: EdgeOptions): EdgeSet<string>
  new (edges: Iterable<EdgeKey<Point>>, options?: EdgeOptions): EdgeSet<Point>
  new <T extends StoredVertex = StoredVertex>(
    edges?: Iterable<EdgeKey<NoInfer<T>>> | null,
    options?: EdgeOptions,
  ): EdgeSet<T>
} = class<T extends StoredVertex> extends EdgeSetBase<T> {}
