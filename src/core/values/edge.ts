import { hashInt32Pair, hashNumber, hashPair, hashString, isInt32 } from '../hash/hashes.js'
import { checkFlag, outOfRange, wrongType } from './checks.js'
import { MAX_DIMENSIONS, sameNumber } from './coordinates.js'
import type { LiveIterator } from './keys.js'
import { EDGE } from './kinds.js'
import { Point, type PointLike, pointAt } from './point.js'
import { notAPoint, readPoint, requirePoint } from './spellings.js'

/** An end of an edge: a number, a string, or a point in any form. */
export type Vertex = number | string | PointLike

/** The type that a vertex of type `V` is stored as. Any `PointLike` becomes a `Point`. */
export type StoredVertex<V extends Vertex = Vertex> = V extends number
  ? number
  : V extends string
    ? string
    : Point

/** The forms in which you can give a stored vertex of type `T`. */
export type VertexLike<T extends StoredVertex> = T extends Point ? PointLike : T

/** An `Edge`, or the pair of its ends. */
export type EdgeLike<T extends StoredVertex = StoredVertex> =
  Edge<T> | readonly [VertexLike<T>, VertexLike<T>]

/**
 * What a collection accepts as an edge. That includes an `Edge` copied by spread or
 * `structuredClone`.
 */
export type EdgeKey<T extends StoredVertex = StoredVertex> =
  EdgeLike<T> | { readonly a: VertexLike<T>; readonly b: VertexLike<T>; readonly directed: boolean }

/**
 * Many edges. Beside each {@link EdgeKey}, it takes arrays whose length TypeScript does not know, as
 * in a `number[][]`. An array that does not hold two vertices is refused at run time.
 */
export type EdgeList<T extends StoredVertex = StoredVertex> = Iterable<
  EdgeKey<T> | (readonly VertexLike<T>[] & { readonly 0?: unknown; readonly 2?: undefined })
>

/** An edge as JSON holds it: a pair, with points as arrays. */
export type EdgeJSON<T extends StoredVertex> = [VertexJSON<T>, VertexJSON<T>]

/** A vertex as JSON holds it. */
export type VertexJSON<T> = T extends Point ? number[] : T

/** An immutable pair of vertices. Make one with {@link edge} or {@link directedEdge}. */
export class Edge<T extends StoredVertex = StoredVertex> implements Iterable<T> {
  /** The end given first. */
  declare readonly a: T
  /** The end given second. */
  declare readonly b: T
  /** Whether the order of the ends counts. */
  declare readonly directed: boolean

  /** Makes an edge. {@link edge} and {@link directedEdge} do the same, and also infer `T`. */
  constructor(a: VertexLike<T>, b: VertexLike<T>, directed?: boolean) {
    this.a = requireVertex('a', a) as T
    this.b = requireVertex('b', b) as T
    this.directed = checkFlag('directed', directed)
    Object.freeze(this)
  }

  /**
   * Returns the end opposite `end`, or throws a `RangeError` if `end` equals neither end. With an
   * edge from a collection that has a tolerance, pass the collection's `getVertex(end)`.
   */
  other(end: VertexLike<T>): T {
    const vertex = requireVertex('end', end)
    if (sameVertex(vertex, this.a)) return this.b
    if (sameVertex(vertex, this.b)) return this.a
    throw outOfRange('end', `an end of ${this}`, end)
  }

  /** Yields `a`, then `b`. */
  [Symbol.iterator](): LiveIterator<T> {
    return [this.a, this.b].values()
  }

  /** Whether `other` is an `Edge` of the same kind between equal vertices. */
  equals(other: unknown): boolean {
    if (!isEdge(other) || this.directed !== other.directed) return false
    if (sameVertex(this.a, other.a) && sameVertex(this.b, other.b)) return true
    return !this.directed && sameVertex(this.a, other.b) && sameVertex(this.b, other.a)
  }

  /** Returns a 32-bit hash, which is the same for equal edges within one process. */
  hashCode(): number {
    const { a, b, directed } = this
    if (isInt32(a) && isInt32(b)) return hashInt32Pair(a | 0, b | 0, directed)
    return hashPair(hashVertex(a), hashVertex(b), directed)
  }

  /** Returns text such as `1 -- 2`, or `"a" -> "b"` for a directed edge. */
  toString(): string {
    const ends = [this.a, this.b].map((end) =>
      typeof end === 'string' ? JSON.stringify(end) : end,
    )
    return ends.join(this.directed ? ' -> ' : ' -- ')
  }

  /** Returns the two ends, with points as arrays. NaN or an infinity throws a `RangeError`. */
  toJSON(): EdgeJSON<T> {
    return [vertexToJSON(this.a), vertexToJSON(this.b)] as never
  }

  /** @internal */
  get [EDGE](): boolean {
    return true
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Edge(${this})`
  }
}

/**
 * Makes an undirected {@link Edge}. It keeps its ends in the order given.
 *
 * @example
 * ```ts
 * edge(1, 2).equals(edge(2, 1)) // true
 * ```
 */
export function edge<A extends Vertex, B extends Vertex>(a: A, b: B): Edge<StoredVertex<A | B>> {
  return new Edge(a as never, b as never)
}

/** Makes an {@link Edge} from `a` to `b`. It never equals an undirected one. */
export function directedEdge<A extends Vertex, B extends Vertex>(
  a: A,
  b: B,
): Edge<StoredVertex<A | B>> {
  return new Edge(a as never, b as never, true)
}

/** Whether `value` is an `Edge`, of this or another copy of the package. */
export function isEdge(value: unknown): value is Edge {
  return value instanceof Edge || (value as Partial<Edge> | null | undefined)?.[EDGE] === true
}

const scratch = new Float64Array(MAX_DIMENSIONS)

/** The stored form of a vertex, or `undefined` if `value` is none. */
export function readVertex(value: unknown): StoredVertex | undefined {
  if (typeof value === 'number' || typeof value === 'string' || value instanceof Point) return value
  const dimensions = readPoint(value, scratch)
  return dimensions === 0 ? undefined : pointAt(scratch, 0, dimensions)
}

function requireVertex(name: string, value: unknown): StoredVertex {
  const vertex = readVertex(value)
  if (vertex !== undefined) return vertex
  throw notAPoint(name, value, 'a vertex (a number, a string or a point)')
}

export function isPair(value: unknown): value is readonly [unknown, unknown] {
  return Array.isArray(value) && value.length === 2
}

/** Whether `value` has the fields of an `Edge`, as a copy of one does. Its ends are unchecked. */
export function hasEnds(value: unknown): value is { readonly a: unknown; readonly b: unknown } {
  return typeof value === 'object' && typeof (value as Edge | null)?.directed === 'boolean'
}

/** Throws the error for a value that is no edge. */
export function refuseEdge(name: string, value: unknown, ignoresZ = false): never {
  const check = (place: string, end: unknown): void => {
    if (ignoresZ && typeof end === 'object') requirePoint(name + place, end, scratch, 2, true)
    else requireVertex(name + place, end)
  }
  if (isPair(value)) for (const i of [0, 1]) check(`[${i}]`, value[i])
  if (hasEnds(value)) for (const end of ['a', 'b'] as const) check(`.${end}`, value[end])
  throw wrongType(name, 'an Edge or a pair [a, b]', value)
}

export function hashVertex(vertex: StoredVertex): number {
  if (typeof vertex === 'number') return hashNumber(vertex)
  return typeof vertex === 'string' ? hashString(vertex) : vertex.hashCode()
}

export function sameVertex(a: StoredVertex, b: StoredVertex): boolean {
  if (typeof a === 'number') return typeof b === 'number' && sameNumber(a, b)
  return typeof a === 'string' ? a === b : a.equals(b)
}

function vertexToJSON(vertex: StoredVertex): number | string | number[] {
  if (typeof vertex === 'object') return vertex.toJSON()
  if (typeof vertex === 'string' || Number.isFinite(vertex)) return vertex
  throw outOfRange('toJSON', 'a finite vertex', vertex)
}
