import { Map as ImmutableMap, OrderedSet } from 'immutable'
import {
  Edge,
  readEnds,
  readVertex,
  refuseEdge,
  type StoredVertex,
  sameVertex,
} from '../core/values/edge.js'
import { keyName } from '../core/values/keys.js'
import type { KeySpace } from './key-spaces.js'
import { drop, type State } from './state.js'

export class EdgeSpace implements KeySpace<Edge> {
  readonly directed: boolean
  /** Made by the first question about a vertex, and from then on shared with later versions. */
  graph: Graph | undefined

  constructor(directed: boolean, graph?: Graph) {
    this.directed = directed
    this.graph = graph
  }

  read(key: unknown): Edge | undefined {
    if (key instanceof Edge && key.directed === this.directed) return key
    const ends = readEnds(key)
    return ends && new Edge(ends[0], ends[1], this.directed)
  }

  require(key: unknown, position?: number): Edge {
    return this.read(key) ?? refuseEdge(keyName(position), key)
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

export function graphOf<T extends StoredVertex>({
  space,
  entries,
}: State<Edge<T>, unknown>): Graph {
  const edges = space as KeySpace<Edge> as EdgeSpace
  edges.graph ??= entries.reduce((graph, [edge]) => graph.with(edge), new Graph(ImmutableMap()))
  return edges.graph
}

export function withoutVertex<T extends StoredVertex, Value>(
  state: State<Edge<T>, Value>,
  vertex: unknown,
): State<Edge<T>, Value> {
  return (graphOf(state).edgesOf(vertex) as Edge<T>[]).reduce(drop, state)
}

/** The edges at one vertex, in insertion order. Undirected ones are only under `all`. */
type Star = Readonly<Record<'all' | 'leaving' | 'arriving', OrderedSet<Edge>>>

/** Immutable.js hashes floats poorly, so a vertex is keyed by its self-loop, which hashes well. */
function vertexKey(vertex: StoredVertex): Edge {
  return new Edge(vertex, vertex)
}

/** One version's edges, seen from their vertices. */
class Graph {
  private readonly stars: ImmutableMap<Edge, Star>

  constructor(stars: ImmutableMap<Edge, Star>) {
    this.stars = stars
  }

  with(edge: Edge): Graph {
    return this.changed(edge, 'add')
  }

  without(edge: Edge): Graph {
    return this.changed(edge, 'delete')
  }

  hasVertex(value: unknown): boolean {
    return this.starAt(readVertex(value)) !== undefined
  }

  edgesOf(value: unknown): Edge[] {
    return this.starAt(readVertex(value))?.all.toArray() ?? []
  }

  successors(value: unknown): StoredVertex[] {
    return this.farEnds(value, 'leaving')
  }

  predecessors(value: unknown): StoredVertex[] {
    return this.farEnds(value, 'arriving')
  }

  private starAt(vertex: StoredVertex | undefined): Star | undefined {
    return vertex === undefined ? undefined : this.stars.get(vertexKey(vertex))
  }

  private farEnds(value: unknown, way: 'leaving' | 'arriving'): StoredVertex[] {
    const vertex = readVertex(value)
    const star = this.starAt(vertex)
    if (vertex === undefined || !star) return []
    const edges = star.all.first()?.directed ? star[way] : star.all
    return Array.from(edges, ({ a, b }) => (sameVertex(a, vertex) ? b : a))
  }

  private changed(edge: Edge, how: 'add' | 'delete'): Graph {
    let { stars } = this
    for (const [vertex, way] of [
      [edge.a, 'leaving'],
      [edge.b, 'arriving'],
    ] as const) {
      const key = vertexKey(vertex)
      const star = stars.get(key) ?? {
        all: OrderedSet(),
        leaving: OrderedSet(),
        arriving: OrderedSet(),
      }
      const all = star.all[how](edge)
      const next = edge.directed ? { ...star, all, [way]: star[way][how](edge) } : { ...star, all }
      stars = all.size > 0 ? stars.set(key, next) : stars.delete(key)
    }
    return new Graph(stars)
  }
}
