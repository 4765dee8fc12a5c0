import { Map as ImmutableMap } from 'immutable'
import { isFlatOperand } from '../core/collections/keyed-set.js'
import { listPairs, refuseOneEdge } from '../core/edges/edge-batches.js'
import {
  Edge,
  hasEnds,
  isPair,
  readVertex,
  refuseEdge,
  type StoredVertex,
  sameVertex,
} from '../core/values/edge.js'
import { type Keys, keyName, readKeys } from '../core/values/keys.js'
import { refuseLooseEnds } from '../core/values/loose-arguments.js'
import { InsertionMap } from './insertion-map.js'
import type { KeySpace } from './key-spaces.js'
import { drop, type State } from './state.js'

export class EdgeSpace implements KeySpace<Edge> {
  readonly directed: boolean
  /** The first call about a vertex builds this index. Versions that are made afterwards share it. */
  graph: Graph | undefined
  readonly checkArguments = refuseLooseEnds

  constructor(directed: boolean, graph?: Graph) {
    this.directed = directed
    this.graph = graph
  }

  read(key: unknown): Edge | undefined {
    if (key instanceof Edge && key.directed === this.directed) return key
    const [a, b] = (isPair(key) ? key : hasEnds(key) ? [key.a, key.b] : []).map(readVertex)
    return a === undefined || b === undefined ? undefined : new Edge(a, b, this.directed)
  }

  require(key: unknown, position?: number): Edge {
    return this.read(key) ?? refuseEdge(keyName(position), key)
  }

  readOperand(other: unknown): Iterable<unknown> {
    refuseOneEdge('other', other)
    return isFlatOperand(other, 2) ? listPairs('other', other) : readKeys(other as Keys<unknown>)
  }

  added(key: Edge): EdgeSpace {
    return new EdgeSpace(this.directed, this.graph?.with(key))
  }

  removed(key: Edge): EdgeSpace {
    return new EdgeSpace(this.directed, this.graph?.without(key))
  }

  cleared(): EdgeSpace {
    return new EdgeSpace(this.directed)
  }
}

/** The state's index of edges by vertex, which is built now if it has none. */
export function graphOf<T extends StoredVertex>({
  space,
  entries,
}: State<Edge<T>, unknown>): Graph {
  const edges = space as KeySpace<Edge> as EdgeSpace
  edges.graph ??= [...entries].reduce(
    (graph, { key }) => graph.with(key),
    new Graph(edges.directed),
  )
  return edges.graph
}

export function withoutVertex<T extends StoredVertex, Value>(
  state: State<Edge<T>, Value>,
  vertex: unknown,
): State<Edge<T>, Value> {
  return (graphOf(state).edgesOf(vertex) as Edge<T>[]).reduce(drop, state)
}

type Way = 'leaving' | 'arriving'

/** The other end of each edge that leaves the vertex, or that arrives at it, with the edge's value. */
export function farEntries<T extends StoredVertex, Value>(
  state: State<Edge<T>, Value>,
  vertex: unknown,
  way: Way,
): [T, Value][] {
  return graphOf(state).follow(vertex, way, (end, edge) => [
    end as T,
    state.entries.get(edge as Edge<T>)?.value as Value,
  ])
}

type EdgesInOrder = InsertionMap<Edge, undefined>

/** The edges at one vertex. An undirected edge is only under `all`. */
interface Incidence {
  readonly vertex: StoredVertex
  readonly all: EdgesInOrder
  readonly leaving: EdgesInOrder
  readonly arriving: EdgesInOrder
}

const NO_EDGES: EdgesInOrder = new InsertionMap()

/** Immutable.js hashes floats poorly, so a vertex is keyed by its self-loop, which hashes well. */
function vertexKey(vertex: StoredVertex): Edge {
  return new Edge(vertex, vertex)
}

/** One version's edges, indexed by vertex. */
class Graph {
  readonly #directed: boolean
  readonly #byVertex: ImmutableMap<Edge, Incidence>

  constructor(directed: boolean, byVertex: ImmutableMap<Edge, Incidence> = ImmutableMap()) {
    this.#directed = directed
    this.#byVertex = byVertex
  }

  with(edge: Edge): Graph {
    // A self-loop comes here once for each of its ends.
    return this.#changed(edge, (edges) => (edges.get(edge) ? edges : edges.append(edge, undefined)))
  }

  without(edge: Edge): Graph {
    return this.#changed(edge, (edges) => edges.delete(edge))
  }

  /** The vertex as its oldest edge has it, which can differ from other edges in the sign of a 0. */
  getVertex(value: unknown): StoredVertex | undefined {
    const incidence = this.#incidenceOf(value)
    if (!incidence) return undefined
    const [{ key }] = incidence.all
    return sameVertex(key.a, incidence.vertex) ? key.a : key.b
  }

  edgesOf(value: unknown): Edge[] {
    return Array.from(this.#incidenceOf(value)?.all ?? [], ({ key }) => key)
  }

  degree(value: unknown): number {
    return this.#incidenceOf(value)?.[this.#directed ? 'leaving' : 'all'].size ?? 0
  }

  /** The other end of each edge that leaves the vertex, or that arrives at it. */
  farEnds(value: unknown, way: Way): StoredVertex[] {
    return this.follow(value, way, (end) => end)
  }

  /** Does what `farEnds` does, and returns what `read` makes of each end and its edge. */
  follow<T>(value: unknown, way: Way, read: (end: StoredVertex, edge: Edge) => T): T[] {
    const incidence = this.#incidenceOf(value)
    if (!incidence) return []
    return Array.from(incidence[this.#directed ? way : 'all'], ({ key }) =>
      read(sameVertex(key.a, incidence.vertex) ? key.b : key.a, key),
    )
  }

  #incidenceOf(value: unknown): Incidence | undefined {
    const vertex = readVertex(value)
    return vertex === undefined ? undefined : this.#byVertex.get(vertexKey(vertex))
  }

  #changed(edge: Edge, change: (edges: EdgesInOrder) => EdgesInOrder): Graph {
    let byVertex = this.#byVertex
    for (const [vertex, way] of [
      [edge.a, 'leaving'],
      [edge.b, 'arriving'],
    ] as const) {
      const key = vertexKey(vertex)
      const old = byVertex.get(key) ?? {
        vertex,
        all: NO_EDGES,
        leaving: NO_EDGES,
        arriving: NO_EDGES,
      }
      const all = change(old.all)
      const next = this.#directed ? { ...old, all, [way]: change(old[way]) } : { ...old, all }
      byVertex = all.size > 0 ? byVertex.set(key, next) : byVertex.delete(key)
    }
    return new Graph(this.#directed, byVertex)
  }
}
