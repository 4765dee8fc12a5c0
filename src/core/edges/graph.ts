/**
 * Graph queries on an `EdgeTable`. They share an index of the edges at each vertex, which the first
 * query builds.
 */

import { type Equality, HashTable } from '../table/hash-table.js'
import type { Follower } from '../table/table.js'
import { hashVertex, type StoredVertex } from '../values/edge.js'
import type { EdgeTable } from './edge-table.js'
import { ARRIVING, LEAVING, Rings, type Way } from './rings.js'
import { NO_VERTEX, SoughtVertex } from './sought-vertex.js'

export { ARRIVING, LEAVING }

/** Compares strings and numbers. */
const NAME_EQUALITY: Equality = {
  project: undefined,
  hash: hashVertex,
  equals: (a, b) => a === b || Object.is(a, b),
  hashSource: hashVertex,
}

const entryOfEnd = (end: number): number => end >> 1
const oppositeOf = (end: number): number => end ^ 1

/** The other vertex of each edge that leaves `value`, or that arrives at it. */
export function neighbors(table: EdgeTable, value: unknown, way: Way): StoredVertex[] {
  return mapEnds(table, findVertex(table, value), way, farVertex)
}

/** As `neighbors`, each with the value of its edge. */
export function neighborEntries(table: EdgeTable, value: unknown, way: Way): unknown[] {
  return mapEnds(table, findVertex(table, value), way, farEntry)
}

export function degree(table: EdgeTable, value: unknown): number {
  const place = findVertex(table, value)
  return place ? place.rings.length(place.vertex, LEAVING) : 0
}

/** The end at which the oldest edge meets `value`, or -1 if no edge does. */
export function oldestEnd(table: EdgeTable, value: unknown): number {
  const place = findVertex(table, value)
  return place ? place.rings.oldestEnd(place.vertex) : -1
}

/** The vertex that `value` stands for, as the oldest edge at it spells it. */
export function getVertex(table: EdgeTable, value: unknown): StoredVertex | undefined {
  const end = oldestEnd(table, value)
  return end < 0 ? undefined : table.vertexAt(end)
}

/** Returns the entries of the edges at a vertex, in either direction, in ascending order. */
export function entriesAt(table: EdgeTable, value: unknown): number[] {
  const place = findVertex(table, value)
  const entries = mapEnds(table, place, LEAVING, nearEntry)
  if (!table.directed) return entries
  // Sorting two ascending runs merges them. A self-loop is in both.
  return entries
    .concat(mapEnds(table, place, ARRIVING, nearEntry))
    .sort((a, b) => a - b)
    .filter((entry, i, all) => i === 0 || entry !== all[i - 1])
}

/** Deletes the edges at a vertex, and returns how many there were. */
export function deleteVertex(table: EdgeTable, value: unknown): number {
  const entries = entriesAt(table, value)
  for (const entry of entries) table.erase(entry)
  table.trim()
  return entries.length
}

/** Each vertex once, as its oldest edge spells it. This needs no index. */
export function vertices(table: EdgeTable): StoredVertex[] {
  const seen = new HashTable(NAME_EQUALITY)
  const found: StoredVertex[] = []
  for (let entry = table.first; entry < table.end; entry = table.nextLive(entry + 1)) {
    for (let end = 2 * entry; end < 2 * entry + 2; end++) {
      const number = table.numberAt(end)
      const identity = number === NO_VERTEX ? table.vertexAt(end) : number
      if (seen.insert(identity) === found.length) found.push(table.vertexAt(end))
    }
  }
  return found
}

const sought = new SoughtVertex()

/** Where the index has a vertex: in which of its two `Rings`, and under which number there. */
interface Place {
  readonly rings: Rings
  readonly vertex: number
}

function findVertex(table: EdgeTable, value: unknown): Place | undefined {
  return sought.read(value, table.ignoresZ) ? VertexIndex.of(table).find(sought) : undefined
}

type ReadEnd<T> = (table: EdgeTable, end: number) => T

const nearEntry: ReadEnd<number> = (_, end) => entryOfEnd(end)
const farVertex: ReadEnd<StoredVertex> = (table, end) => table.vertexAt(oppositeOf(end))
const farEntry: ReadEnd<unknown> = (table, end) => [
  table.vertexAt(oppositeOf(end)),
  table.values?.[entryOfEnd(end)],
]

/** Reads each end at which an edge leaves a vertex, or arrives at it, from the oldest on. */
function mapEnds<T>(table: EdgeTable, place: Place | undefined, way: Way, read: ReadEnd<T>): T[] {
  if (!place) return []
  const { rings, vertex } = place
  const results = new Array<T>(rings.length(vertex, way))
  for (let i = 0, end = rings.head(vertex, way); i < results.length; i++, end = rings.next(end)) {
    results[i] = read(table, end)
  }
  return results
}

/**
 * The ends at each vertex. A vertex that is in the table's `vertices` goes by its number there. Any
 * other is a "name": a string, or a number in a table of numbers. This index numbers the names
 * itself, so they have rings of their own.
 */
class VertexIndex implements Follower {
  end = 0
  readonly #table: EdgeTable
  readonly #ringsOfVertices: Rings
  readonly #ringsOfNames: Rings
  /** A map from each name that has an edge to its number. */
  readonly #names = new HashTable(NAME_EQUALITY)
  #nextName = 0

  constructor(table: EdgeTable) {
    this.#table = table
    this.#ringsOfVertices = new Rings(table.directed)
    this.#ringsOfNames = new Rings(table.directed)
    this.#names.values = []
  }

  /** The table's index, brought up to date. */
  static of(table: EdgeTable): VertexIndex {
    table.follower ??= new VertexIndex(table)
    const index = table.follower as VertexIndex
    if (index.end < table.end) index.#catchUp()
    return index
  }

  find(sought: SoughtVertex): Place | undefined {
    if (this.#table.storage === 'indexed' && typeof sought.given !== 'string') {
      const vertex = this.#table.vertices.find(sought)
      return vertex === NO_VERTEX ? undefined : { rings: this.#ringsOfVertices, vertex }
    }
    const entry = sought.dimensions === 0 ? this.#names.find(sought.given) : -1
    return entry < 0 ? undefined : this.#placeOfName(entry)
  }

  remove(entry: number): void {
    const from = this.#placeOf(2 * entry)
    const to = this.#placeOf(2 * entry + 1)
    from.rings.unlink(from.vertex, LEAVING, 2 * entry)
    if (this.#linksBothEnds(from, to)) to.rings.unlink(to.vertex, ARRIVING, 2 * entry + 1)
    try {
      this.#forgetIfBare(from, 2 * entry)
      this.#forgetIfBare(to, 2 * entry + 1)
    } catch {
      // Out of memory. The name stays, with no edge, until the index is next dropped.
    }
  }

  restart(): void {
    this.#names.clear()
    this.#ringsOfVertices.clear()
    this.#ringsOfNames.clear()
    this.end = this.#nextName = 0
  }

  /** If memory runs out, the index stops between two edges, and the next query goes on from there. */
  #catchUp(): void {
    const table = this.#table
    for (
      let entry = table.nextLive(this.end);
      entry < table.end;
      entry = table.nextLive(entry + 1)
    ) {
      const from = this.#placeOf(2 * entry)
      const to = this.#placeOf(2 * entry + 1)
      from.rings.makeRoom(from.vertex, 2 * table.end)
      to.rings.makeRoom(to.vertex, 2 * table.end)
      from.rings.link(from.vertex, LEAVING, 2 * entry)
      if (this.#linksBothEnds(from, to)) to.rings.link(to.vertex, ARRIVING, 2 * entry + 1)
      this.end = entry + 1
    }
    this.end = table.end
  }

  /** An undirected self-loop is followed once, so only its first end is in a ring. */
  #linksBothEnds(from: Place, to: Place): boolean {
    return this.#table.directed || from.vertex !== to.vertex || from.rings !== to.rings
  }

  /** A name that is new gets the next number. */
  #placeOf(end: number): Place {
    const vertex = this.#table.numberAt(end)
    if (vertex !== NO_VERTEX) return { rings: this.#ringsOfVertices, vertex }
    const place = this.#placeOfName(this.#names.insert(this.#table.vertexAt(end), this.#nextName))
    if (place.vertex === this.#nextName) this.#nextName++
    return place
  }

  #placeOfName(entry: number): Place {
    return { rings: this.#ringsOfNames, vertex: (this.#names.values as number[])[entry] }
  }

  #forgetIfBare({ rings, vertex }: Place, end: number): void {
    if (rings !== this.#ringsOfNames || rings.oldestEnd(vertex) >= 0) return
    const entry = this.#names.find(this.#table.vertexAt(end))
    // Both ends of a self-loop come here.
    if (entry >= 0) this.#names.remove(entry)
  }
}
