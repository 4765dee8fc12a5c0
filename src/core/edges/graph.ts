/**
 * Graph queries on an `EdgeTable`. They share an index of the edges at each vertex, which the first
 * query builds.
 */

import type { Follower } from '../table/table.js'
import type { StoredVertex } from '../values/edge.js'
import type { EdgeTable } from './edge-table.js'
import { Rings } from './rings.js'
import { SoughtVertex } from './sought-vertex.js'
import { Vertices } from './vertices.js'

/** An edge leaves the vertex at its first end, and arrives at the vertex at its second. */
export const LEAVING = 0
export const ARRIVING = 1
type Way = typeof LEAVING | typeof ARRIVING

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
  if (vertex < 0) return -1
  const index = Adjacency.of(table)
  const oldest = Math.min(index.oldestEnd(vertex, LEAVING), index.oldestEnd(vertex, ARRIVING))
  return oldest === Infinity ? -1 : oldest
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
  const seen = new Vertices()
  const found: StoredVertex[] = []
  for (let entry = table.first; entry < table.end; entry = table.nextLive(entry + 1)) {
    for (let end = 2 * entry; end < 2 * entry + 2; end++) {
      if (seen.internInt32(table.ends[end]) === found.length) found.push(table.vertexAt(end))
    }
  }
  return found
}

const sought = /* @__PURE__ */ new SoughtVertex()

/** The number that the index gives to the vertex that `value` stands for, or -1. */
function findVertex(table: EdgeTable, value: unknown): number {
  return sought.read(value, table.ignoresZ) ? Adjacency.of(table).numbering.find(sought) : -1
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

/** Each vertex has a ring of the ends at it. If edges are directed, it has one for each way. */
class Adjacency implements Follower {
  end = 0
  readonly rings = new Rings()
  /** The table's own vertices. A table of int32s has none, so the index numbers them itself. */
  readonly numbering: Vertices
  readonly #table: EdgeTable

  constructor(table: EdgeTable) {
    this.#table = table
    this.numbering = table.vertices ?? new Vertices()
  }

  /** The table's index, brought up to date. */
  static of(table: EdgeTable): Adjacency {
    table.follower ??= new Adjacency(table)
    const index = table.follower as Adjacency
    if (index.end < table.end) index.#catchUp()
    return index
  }

  ringOf(vertex: number, way: Way): number {
    return this.#table.directed ? 2 * vertex + way : vertex
  }

  oldestEnd(vertex: number, way: Way): number {
    const ring = this.ringOf(vertex, way)
    return this.rings.length(ring) > 0 ? this.rings.head(ring) : Infinity
  }

  remove(entry: number): void {
    const leaving = this.#ringAt(2 * entry, LEAVING)
    const arriving = this.#ringAt(2 * entry + 1, ARRIVING)
    this.rings.unlink(leaving, 2 * entry)
    if (arriving !== leaving) this.rings.unlink(arriving, 2 * entry + 1)
  }

  /** If memory runs out, the index stops between two edges, and the next query goes on from there. */
  #catchUp(): void {
    const table = this.#table
    const { rings, numbering } = this
    for (; this.end < table.end; this.end++) {
      const entry = this.end
      if (!table.isLive(entry)) continue
      const leaving = this.#ringAt(2 * entry, LEAVING)
      const arriving = this.#ringAt(2 * entry + 1, ARRIVING)
      rings.makeRoom(this.ringOf(numbering.end, LEAVING), 2 * table.end)
      rings.link(leaving, 2 * entry)
      // An undirected self-loop is followed once.
      if (arriving !== leaving) rings.link(arriving, 2 * entry + 1)
    }
  }

  #ringAt(end: number, way: Way): number {
    const { ends, vertices } = this.#table
    return this.ringOf(vertices ? ends[end] : this.numbering.internInt32(ends[end]), way)
  }
}
