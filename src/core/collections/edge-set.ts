import {
  checkLayout,
  isEdgeList,
  layoutUnlessCallback,
  readEdgeBatch,
  refuseOneEdge,
} from '../edges/edge-batches.js'
import * as graph from '../edges/graph.js'
import type { Operand } from '../table/algebra.js'
import * as batches from '../table/batches.js'
import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import type { Edge, EdgeJSON, EdgeKey, EdgeList, StoredVertex, VertexLike } from '../values/edge.js'
import { flagEach } from '../values/keys.js'
import type { Point } from '../values/point.js'
import type { Layout } from '../values/points.js'
import type { Sealed } from '../values/sealed.js'
import { TABLE, WRAP } from './collection.js'
import { type EdgeOptions, type EdgeTableOf, edgeTable } from './edge-options.js'
import { addAll, isFlatOperand, KeyedSet, type Needed, OPERAND } from './keyed-set.js'
import { type MatchingProperties, showMatching } from './matching-properties.js'

/**
 * A flat array with two numbers for each edge. Only a set whose vertices can be numbers takes one.
 */
export type FlatPairs<T> = number extends T
  ? NumberArray | readonly number[] | VertexAttribute
  : never

// biome-ignore lint/correctness/noUnusedVariables: merging needs the type parameters of the class
interface EdgeSetBase<T extends StoredVertex> extends MatchingProperties {}

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `showMatching` defines the interface's members
class EdgeSetBase<T extends StoredVertex> extends KeyedSet<
  EdgeKey<T>,
  Edge<T>,
  EdgeSet<T>,
  EdgeList<T> | FlatPairs<T>
> {
  /** @internal */
  declare readonly [TABLE]: Sealed<EdgeTableOf<T>>

  static {
    showMatching(EdgeSetBase.prototype)
  }

  constructor(edges?: EdgeList<T> | null, options?: EdgeOptions) {
    super(edgeTable<T>(options))
    addAll(this, edges as Iterable<EdgeKey<T>>, EdgeSetBase.prototype.add)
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
   * Returns the number of `neighbors`. A self-loop counts once. O(1), once the edges are indexed.
   */
  degree(vertex: VertexLike<T>): number {
    return graph.degree(this[TABLE].content, vertex)
  }

  /** Returns the edges at a vertex, in either direction, in insertion order. O(degree). */
  edgesOf(vertex: VertexLike<T>): Edge<T>[] {
    return graph
      .entriesAt(this[TABLE].content, vertex)
      .map((entry) => this[TABLE].content.keyAt(entry) as Edge<T>)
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

  // V8 inlines a method, and avoids allocating the caller's array, only if that method has seen one
  // kind of table. So the busiest methods are repeated here.

  override has(key: EdgeKey<T>): boolean
  override has(key: EdgeKey<T>, second: unknown = undefined, third?: unknown): boolean {
    if (second !== undefined) this[TABLE].content.checkArguments('has', key, second, third)
    return this[TABLE].content.find(key) >= 0
  }

  override add(key: EdgeKey<T>): this
  override add(key: EdgeKey<T>, second: unknown = undefined, third?: unknown): this {
    if (second !== undefined) this[TABLE].content.checkArguments('add', key, second, third)
    this[TABLE].content.insert(key)
    return this
  }

  // `bind`, `call` and `Parameters` see only a method's last overload, so that one must not change.

  /**
   * Adds a list of edges, or a flat array with two numbers for each. It adds none if the call fails.
   * Returns 1 where an edge was new. With a `stride`, other numbers may lie between the pairs. O(m).
   */
  addEach(edges: EdgeList<T> | FlatPairs<T>, layout?: Layout): Uint8Array
  /** The same for a flat array with no layout. This form fits as a callback of `forEach` or `map`. */
  addEach(pairs: FlatPairs<T>): Uint8Array
  addEach(edges: unknown, layout?: Layout, ...further: unknown[]): Uint8Array {
    return batches.addEach(
      readEdgeBatch(this[TABLE].content, edges, layoutUnlessCallback(layout, further)),
    )
  }

  /** Returns 1 where an edge is present. Reads its arguments as `addEach` does. O(m). */
  hasEach(edges: EdgeList<T> | FlatPairs<T>, layout?: Layout): Uint8Array
  /** The same for a flat array with no layout. This form fits as a callback of `forEach` or `map`. */
  hasEach(pairs: FlatPairs<T>): Uint8Array
  hasEach(edges: unknown, given?: Layout, ...further: unknown[]): Uint8Array {
    const layout = layoutUnlessCallback(given, further)
    if (!isEdgeList(edges))
      return batches.hasEach(readEdgeBatch(this[TABLE].content, edges, layout))
    checkLayout(layout)
    return flagEach(edges, (key) => this.has(key as EdgeKey<T>))
  }

  /** Does what `addEach` does, and returns the position of each edge in this set. */
  internEach(edges: EdgeList<T> | FlatPairs<T>, layout?: Layout): Uint32Array
  internEach(pairs: FlatPairs<T>, layout?: Layout): Uint32Array
  internEach(edges: unknown, layout?: Layout): Uint32Array {
    return batches.internEach(
      readEdgeBatch(this[TABLE].content, edges, layoutUnlessCallback(layout)),
    )
  }

  /** Returns the position of each edge in this set, or -1. Reads its arguments as `addEach` does. */
  indexOfEach(edges: EdgeList<T> | FlatPairs<T>, layout?: Layout): Int32Array
  indexOfEach(pairs: FlatPairs<T>, layout?: Layout): Int32Array
  indexOfEach(edges: unknown, layout?: Layout): Int32Array {
    return batches.indexOfEach(
      readEdgeBatch(this[TABLE].content, edges, layoutUnlessCallback(layout)),
    )
  }

  /** Deletes the edges in order, and returns 1 where one was removed. Reads as `addEach` does. */
  deleteEach(edges: EdgeList<T> | FlatPairs<T>, layout?: Layout): Uint8Array
  deleteEach(pairs: FlatPairs<T>, layout?: Layout): Uint8Array
  deleteEach(edges: unknown, layout?: Layout): Uint8Array {
    return batches.deleteEach(
      readEdgeBatch(this[TABLE].content, edges, layoutUnlessCallback(layout)),
    )
  }

  /** Returns the edges as pairs, in order. NaN or an infinity throws a `RangeError`. O(n). */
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

  /** @internal */
  override [OPERAND](other: unknown, needed: Needed): Operand<Edge<T>> {
    refuseOneEdge('other', other)
    if (!isFlatOperand(other, 2)) return super[OPERAND](other, needed)
    const distinct = edgeTable<T>({ directed: this[TABLE].content.directed })
    batches.addEach(readEdgeBatch(distinct, other, undefined, 'other'))
    return super[OPERAND](this[WRAP](distinct), needed)
  }
}

/**
 * A set of edges between vertices of type `T`, which are numbers, strings or points. It accepts an
 * `Edge` or a pair, and yields `Edge`s. By default, the order of the ends does not count.
 *
 * @example
 * ```ts
 * const graph = new EdgeSet([[1, 2], [2, 3]])
 * graph.has([2, 1]) // true
 * graph.neighbors(2) // [1, 3]
 * ```
 */
export interface EdgeSet<T extends StoredVertex = StoredVertex> extends EdgeSetBase<T> {}

/** Makes a set of edges, compared by their ends. Adds `edges` in order. O(n). */
export const EdgeSet: {
  // The overloads infer `T`, which a class's constructor could not.
  new (edges: readonly never[], options?: EdgeOptions): EdgeSet
  new (edges: EdgeList<number>, options?: EdgeOptions): EdgeSet<number>
  new (edges: EdgeList<string>, options?: EdgeOptions): EdgeSet<string>
  new (edges: EdgeList<Point>, options?: EdgeOptions): EdgeSet<Point>
  new <T extends StoredVertex = StoredVertex>(
    edges?: EdgeList<NoInfer<T>> | null,
    options?: EdgeOptions,
  ): EdgeSet<T>
} = class<T extends StoredVertex> extends EdgeSetBase<T> {}
