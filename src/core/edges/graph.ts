/**
 * Graph queries on an `EdgeTable`. They share an index of the edges at each vertex, which the first
 * query builds.
 */

import { type Equality, HashTable } from '../table/hash-table.js'
import type { Follower } from '../table/table.js'
import { hashVertex, type StoredVertex } from '../values/edge.js'
import type { EdgeTable } from './edge-table.js'
import { Rings } from './rings.js'
import { SoughtVertex } from './sought-vertex.js'

/** An edge leaves the vertex at its first end, and arrives at the vertex at its second. */
export const LEAVING = 0
export const ARRIVING = 1
type Way = typeof LEAVING | typeof ARRIVING

/** Compares strings and int32s. */
const NAME_EQUALITY: Equality = {
  project: undefined,
  hash: hashVertex,
  equals: (a, b) => a === b,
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
  const vertex = findVertex(table, value)
  if (vertex < 0) return 0
  const index = Adjacency.of(table)
  return index.rings.length(index.ringOf(vertex, LEAVING))
}

/** The end at which the oldest edge meets `value`, or -1 if no edge does. */
export function oldestEnd(table: EdgeTable, value: unknown): number {
  const vertex = findVertex(table, value)
  return vertex < 0 ? -1 : Adjacency.of(table).oldestEnd(vertex)
}

/** The vertex that `value` stands for, as the oldest edge at it spells it. */
export function getVertex(table: EdgeTable, value: unknown): StoredVertex | undefined {
  const end = oldestEnd(table, value)
  return end < 0 ? undefined : table.vertexAt(end)
}

/** Returns the entries of the edges at a vertex, in either direction, in ascending order. */
export function entriesAt(table: EdgeTable, value: unknown): number[] {
  const vertex = findVertex(table, value)
  const entries = mapEnds(table, vertex, LEAVING, nearEntry)
  if (!table.directed) return entries
  // Sorting two ascending runs merges them. A self-loop is in both.
  return entries
    .concat(mapEnds(table, vertex, ARRIVING, nearEntry))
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
      const name = table.isNumbered(end) ? table.ends[end] : table.vertexAt(end)
      if (seen.insert(name) === found.length) found.push(table.vertexAt(end))
    }
  }
  return found
}

const sought = new SoughtVertex()

/** The index's number for the vertex that `value` stands for. Negative if it has none. */
function findVertex(table: EdgeTable, value: unknown): number {
  return sought.read(value, table.ignoresZ) ? Adjacency.of(table).find(sought) : -1
}

type ReadEnd<T> = (table: EdgeTable, end: number) => T

const nearEntry: ReadEnd<number> = (_, end) => entryOfEnd(end)
const farVertex: ReadEnd<StoredVertex> = (table, end) => table.vertexAt(oppositeOf(end))
const farEntry: ReadEnd<unknown> = (table, end) => [
  table.vertexAt(oppositeOf(end)),
  table.values?.[entryOfEnd(end)],
]

/** Reads each end at which an edge leaves a vertex, or arrives at it, from the oldest on. */
function mapEnds<T>(table: EdgeTable, vertex: number, way: Way, read: ReadEnd<T>): T[] {
  if (vertex < 0) return []
  const index = Adjacency.of(table)
  const { rings } = index
  const ring = index.ringOf(vertex, way)
  const results = new Array<T>(rings.length(ring))
  for (let i = 0, end = rings.head(ring); i < results.length; i++, end = rings.next(end)) {
    results[i] = read(table, end)
  }
  return results
}

/**
 * Each vertex has a ring of the ends at it, or one for each way if edges are directed. The vertices
 * that the table has numbered get the even numbers here. The others get odd ones, from `names`.
 */
class Adjacency implements Follower {
  end = 0
  readonly rings = new Rings()
  readonly #table: EdgeTable
  /** The strings, and the int32s of a table that has no other vertex, each with its number. */
  readonly names = new HashTable(NAME_EQUALITY)
  #nextOdd = 1

  constructor(table: EdgeTable) {
    this.#table = table
    this.names.values = []
  }

  /** The table's index, brought up to date. */
  static of(table: EdgeTable): Adjacency {
    table.follower ??= new Adjacency(table)
    const index = table.follower as Adjacency
    if (index.end < table.end) index.#catchUp()
    return index
  }

  find(sought: SoughtVertex): number {
    const { vertices } = this.#table
    if (vertices && typeof sought.given !== 'string') return 2 * vertices.find(sought)
    const entry = sought.dimensions === 0 ? this.names.find(sought.given) : -1
    return entry < 0 ? -1 : (this.names.values as number[])[entry]
  }

  ringOf(vertex: number, way: Way): number {
    return this.#table.directed ? 2 * vertex + way : vertex
  }

  /** The end at which the oldest edge meets a vertex, or -1 if no edge does. */
  oldestEnd(vertex: number): number {
    const leaving = this.rings.head(this.ringOf(vertex, LEAVING))
    const arriving = this.rings.head(this.ringOf(vertex, ARRIVING))
    return leaving < 0 || arriving < 0 ? Math.max(leaving, arriving) : Math.min(leaving, arriving)
  }

  remove(entry: number): void {
    const from = this.#vertexAt(2 * entry)
    const to = this.#vertexAt(2 * entry + 1)
    this.rings.unlink(this.ringOf(from, LEAVING), 2 * entry)
    if (to !== from || this.#table.directed)
      this.rings.unlink(this.ringOf(to, ARRIVING), 2 * entry + 1)
    try {
      this.#forgetIfBare(from, 2 * entry)
      if (to !== from) this.#forgetIfBare(to, 2 * entry + 1)
    } catch {
      // Out of memory. The name stays, with no edge, until the index is next dropped.
    }
  }

  /** If memory runs out, the index stops between two edges, and the next query goes on from there. */
  #catchUp(): void {
    const table = this.#table
    const { rings } = this
    for (; this.end < table.end; this.end++) {
      const entry = this.end
      if (!table.isLive(entry)) continue
      const leaving = this.ringOf(this.#vertexAt(2 * entry), LEAVING)
      const arriving = this.ringOf(this.#vertexAt(2 * entry + 1), ARRIVING)
      rings.makeRoom(Math.max(leaving, arriving) + 1, 2 * table.end)
      rings.link(leaving, 2 * entry)
      // An undirected self-loop is followed once.
      if (arriving !== leaving) rings.link(arriving, 2 * entry + 1)
    }
  }

  #vertexAt(end: number): number {
    const table = this.#table
    if (table.isNumbered(end)) return 2 * table.ends[end]
    const entry = this.names.insert(table.vertexAt(end), this.#nextOdd)
    const vertex = (this.names.values as number[])[entry]
    if (vertex === this.#nextOdd) this.#nextOdd += 2
    return vertex
  }

  #forgetIfBare(vertex: number, end: number): void {
    if (vertex % 2 === 0 || this.oldestEnd(vertex) >= 0) return
    this.names.remove(this.names.find(this.#table.vertexAt(end)))
  }
}
