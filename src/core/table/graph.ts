/**
 * Graph queries on an `EdgeTable`. They share an index of the edges at each vertex, which the first
 * query builds.
 */

import { type StoredVertex, sameVertex } from '../values/edge.js'
import type { EdgeTable } from './edge-table.js'
import { HashTable } from './hash-table.js'
import { Rings, VERTEX_EQUALITY } from './rings.js'
import type { Follower } from './table.js'

export function successors(table: EdgeTable, value: unknown): StoredVertex[] {
  return farEnds(table, value, 'leaving')
}

export function predecessors(table: EdgeTable, value: unknown): StoredVertex[] {
  return farEnds(table, value, 'arriving')
}

export function degree(table: EdgeTable, value: unknown): number {
  const vertex = table.vertexFor(value)
  return vertex === undefined ? 0 : (Adjacency.of(table).leaving.ringAt(vertex)?.length ?? 0)
}

/** The vertex that `value` stands for, as the oldest edge at it spells it. */
export function getVertex(table: EdgeTable, value: unknown): StoredVertex | undefined {
  const vertex = table.vertexFor(value)
  if (vertex === undefined) return undefined
  const { leaving, arriving } = Adjacency.of(table)
  const oldestIn = (rings: Rings): number => rings.ringAt(vertex)?.head ?? Infinity
  const end = table.directed ? Math.min(oldestIn(leaving), oldestIn(arriving)) : oldestIn(leaving)
  return end === Infinity ? undefined : table.vertexAt(end)
}

/** Returns the entries of the edges at a vertex, in either direction, in ascending order. */
export function entriesAt(table: EdgeTable, value: unknown): number[] {
  const vertex = table.vertexFor(value)
  if (vertex === undefined) return []
  const { leaving, arriving } = Adjacency.of(table)
  const entries = leaving.endsAt(vertex).map(entryOfEnd)
  if (!table.directed) return entries
  // Sorting two ascending runs merges them. A self-loop is in both.
  return entries
    .concat(arriving.endsAt(vertex).map(entryOfEnd))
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

export function vertices(table: EdgeTable): StoredVertex[] {
  const seen = new HashTable<StoredVertex>(VERTEX_EQUALITY)
  for (let entry = table.first; entry < table.end; entry = table.nextLive(entry + 1)) {
    seen.insert(table.vertexAt(2 * entry))
    seen.insert(table.vertexAt(2 * entry + 1))
  }
  return Array.from({ length: seen.size }, (_, entry) => seen.keyAt(entry))
}

const entryOfEnd = (end: number): number => end >> 1
const oppositeOf = (end: number): number => end ^ 1

function farEnds(table: EdgeTable, value: unknown, way: 'leaving' | 'arriving'): StoredVertex[] {
  const vertex = table.vertexFor(value)
  if (vertex === undefined) return []
  const ends = Adjacency.of(table)[way].endsAt(vertex)
  return ends.map((end) => table.vertexAt(oppositeOf(end)))
}

class Adjacency implements Follower {
  end = 0
  /** For each vertex, the ends at which edges leave it. */
  readonly leaving = new Rings()
  /** The ends at which edges arrive. If edges have no direction, these are the same rings. */
  readonly arriving: Rings
  private readonly table: EdgeTable

  private constructor(table: EdgeTable) {
    this.table = table
    this.arriving = table.directed ? new Rings() : this.leaving
  }

  static of(table: EdgeTable): Adjacency {
    const adjacency = (table.follower as Adjacency | undefined) ?? new Adjacency(table)
    // The index is detached while it changes, so that after a failure the next query starts afresh.
    table.follower = undefined
    for (let at = table.nextLive(adjacency.end); at < table.end; at = table.nextLive(at + 1)) {
      adjacency.change('link', at)
    }
    adjacency.end = table.end
    table.follower = adjacency
    return adjacency
  }

  remove(entry: number): void {
    try {
      this.change('unlink', entry)
    } catch {
      // Out of memory. The index is only a cache, and the next query builds it again.
      this.table.follower = undefined
    }
  }

  private change(how: 'link' | 'unlink', entry: number): void {
    const a = this.table.vertexAt(2 * entry)
    const b = this.table.vertexAt(2 * entry + 1)
    this.leaving[how](a, 2 * entry)
    // An undirected self-loop is followed once.
    if (this.table.directed || !sameVertex(a, b)) this.arriving[how](b, 2 * entry + 1)
  }
}
