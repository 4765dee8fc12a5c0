import { Map as ImmutableMap, OrderedMap } from 'immutable'
import { MAX_DIMENSIONS } from '../values/coordinates.js'
import { Edge, readEdge, readVertex, refuseEdge, type StoredVertex } from '../values/edge.js'
import { keyName } from '../values/keys.js'
import { type Point, pointAt, readPoint, requirePoint } from '../values/point.js'

/** What one version of a collection knows about its keys. Each change gives the next version's. */
export interface KeySpace<Key> {
  /** The stored form of a key in any spelling, or `undefined` if it is no key. */
  read(key: unknown): Key | undefined
  /** As `read`, but throws on a key that cannot be added. */
  require(key: unknown, position?: number): Key
  added(key: Key): KeySpace<Key>
  removed(key: Key): KeySpace<Key>
  cleared(): KeySpace<Key>
}

const scratch = new Float64Array(MAX_DIMENSIONS)

export class PointSpace implements KeySpace<Point> {
  /** 0 until the first key settles it. */
  readonly dimensions: number

  constructor(dimensions: number) {
    this.dimensions = dimensions
  }

  read(key: unknown): Point | undefined {
    const dimensions = readPoint(key, scratch)
    return dimensions === 0 ? undefined : pointAt(scratch, 0, dimensions)
  }

  require(key: unknown, position?: number): Point {
    return pointAt(scratch, 0, requirePoint(keyName(position), key, scratch, this.dimensions))
  }

  added(key: Point): PointSpace {
    return this.dimensions === 0 ? new PointSpace(key.dimensions) : this
  }

  removed(): PointSpace {
    return this
  }

  cleared(): PointSpace {
    return this
  }
}

/** For each vertex, its edges and where they lead. */
type Adjacency = ImmutableMap<Edge, OrderedMap<Edge, StoredVertex>>

/** Immutable.js hashes floats poorly, so a vertex is keyed by its self-loop, which hashes well. */
function vertexKey(vertex: StoredVertex): Edge {
  return new Edge(vertex, vertex)
}

function directionsOf({ a, b, directed }: Edge): [from: StoredVertex, to: StoredVertex][] {
  return directed
    ? [[a, b]]
    : [
        [a, b],
        [b, a],
      ]
}

function link(adjacency: Adjacency, edge: Edge): Adjacency {
  return directionsOf(edge).reduce(
    (result, [from, to]) =>
      result.update(vertexKey(from), OrderedMap(), (edges) => edges.set(edge, to)),
    adjacency,
  )
}

function unlink(adjacency: Adjacency, edge: Edge): Adjacency {
  return directionsOf(edge).reduce((result, [from]) => {
    const key = vertexKey(from)
    const rest = result.get(key)?.delete(edge)
    return rest?.size ? result.set(key, rest) : result.delete(key)
  }, adjacency)
}

export class EdgeSpace implements KeySpace<Edge> {
  readonly directed: boolean
  /** Made by the first question about neighbours, and from then on shared with later versions. */
  #adjacency: Adjacency | undefined

  constructor(directed: boolean, adjacency?: Adjacency) {
    this.directed = directed
    this.#adjacency = adjacency
  }

  read(key: unknown): Edge | undefined {
    return readEdge(key, this.directed)
  }

  require(key: unknown, position?: number): Edge {
    return this.read(key) ?? refuseEdge(keyName(position), key)
  }

  added(key: Edge): EdgeSpace {
    return new EdgeSpace(this.directed, this.#adjacency && link(this.#adjacency, key))
  }

  removed(key: Edge): EdgeSpace {
    return new EdgeSpace(this.directed, this.#adjacency && unlink(this.#adjacency, key))
  }

  cleared(): EdgeSpace {
    return new EdgeSpace(this.directed)
  }

  /** `edges` are those of the version that this space belongs to. */
  neighbors(value: unknown, edges: Iterable<Edge>): StoredVertex[] {
    const vertex = readVertex(value)
    if (vertex === undefined) return []
    this.#adjacency ??= [...edges].reduce(link, ImmutableMap())
    return [...(this.#adjacency.get(vertexKey(vertex))?.values() ?? [])]
  }
}
