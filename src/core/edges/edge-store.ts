/**
 * The ways in which a table stores the ends of its edges. Entry `e` has the ends `2 * e` and
 * `2 * e + 1`, in the order given. This is what the three fields hold for an end:
 *
 *     storage      when the vertices are    ends[end]        given[end]          vertices
 *     'int32s'     all int32s               the vertex       (no array)          empty
 *     'float64s'   all numbers              the vertex       (no array)          empty
 *     'strings'    all strings              (empty array)    the vertex          empty
 *     'indexed'    anything else
 *                    at a point or number   its number       mostly undefined    has it once
 *                    at a string            NO_VERTEX        the vertex          lacks it
 *
 * An end must come back as it was given. So in an 'indexed' table, `given` also keeps the caller's
 * own `Point`s, and any point whose zeros have other signs than its vertex's. It is made when the
 * first end needs it. Strings stay out of `vertices`, where a lookup would cost more than it saves.
 *
 * A table starts with 'int32s', and changes its storage when it meets a vertex that does not fit.
 */

import { isInt32 } from '../hash/hashes.js'
import { allocate } from '../table/allocate.js'
import { arenaFor, Buckets, type Probe } from '../table/buckets.js'
import { isOversizedAfterBatch, isSparse } from '../table/capacity.js'
import { countOf, type Kept, packColumn } from '../table/columns.js'
import { type Follower, Table } from '../table/table.js'
import { Edge, type StoredVertex } from '../values/edge.js'
import { EXACT, type Matching } from '../values/matching.js'
import { Snapper } from './snapper.js'
import { NO_VERTEX, SoughtVertex } from './sought-vertex.js'
import { Vertices } from './vertices.js'

export type Storage = 'int32s' | 'float64s' | 'strings' | 'indexed'

export function holdsNumbers(storage: Storage): boolean {
  return storage === 'int32s' || storage === 'float64s'
}

/** The narrowest storage for an edge. An end that is no number and no string counts as a point. */
export function storageFor(a: unknown, b: unknown): Storage {
  if (typeof a === 'string' && typeof b === 'string') return 'strings'
  if (typeof a !== 'number' || typeof b !== 'number') return 'indexed'
  return isInt32(a) && isInt32(b) ? 'int32s' : 'float64s'
}

const NO_ENDS = new Int32Array(0)
/** Shared by all tables that are not 'indexed'. It is never written to. */
const NO_VERTICES = new Vertices()
const scratch = new SoughtVertex()

/** Renumbering visits every vertex. So a selection with this many times fewer edges is reinserted. */
const FEW_AMONG_VERTICES = 64

/** The half of `EdgeTable` that stores, copies and releases ends. The other half finds edges. */
export abstract class EdgeStore extends Table<Edge> {
  readonly directed: boolean
  readonly matching: Matching
  readonly ignoresZ: boolean
  /** The index of the edges at each vertex. `restart` makes it forget all that it has taken in. */
  declare follower: (Follower & { restart(): void }) | undefined
  storage: Storage = 'int32s'
  vertices: Vertices = NO_VERTICES
  protected ends: Int32Array | Float64Array = NO_ENDS
  protected given: (StoredVertex | undefined)[] | undefined = undefined
  private holesAtLastSweep = 0

  constructor(directed: boolean, matching: Matching, ignoresZ: boolean) {
    super()
    this.directed = directed
    this.matching = matching
    this.ignoresZ = ignoresZ
  }

  keyAt(entry: number): Edge {
    return new Edge(this.vertexAt(2 * entry), this.vertexAt(2 * entry + 1), this.directed)
  }

  vertexAt(end: number): StoredVertex {
    if (holdsNumbers(this.storage)) return this.ends[end]
    return this.given?.[end] ?? this.vertices.valueAt(this.ends[end])
  }

  /** The number that the vertex at an end has in `vertices`, or `NO_VERTEX` if it is not there. */
  numberAt(end: number): number {
    return this.storage === 'indexed' ? this.ends[end] : NO_VERTEX
  }

  /** Changes the storage, if it cannot hold edges that need this one. If it throws, it has changed nothing. */
  admit(needed: Storage): void {
    const hasNoStorageYet = this.end === 0 && this.storage === 'int32s'
    let storage = needed
    if (!hasNoStorageYet && needed !== this.storage)
      storage = holdsNumbers(needed) && holdsNumbers(this.storage) ? 'float64s' : 'indexed'
    if (storage === this.storage) return
    if (storage === 'indexed') {
      this.indexVertices()
    } else if (storage === 'strings') {
      this.ends = NO_ENDS
      this.given = []
    } else {
      this.ends = packColumn(this.ends, 2, this.end, allocate(Float64Array, 2 * this.capacity))
    }
    this.storage = storage
  }

  /** Allocates all that inserting the edges of another table can need. It may make that one 'indexed'. */
  makeRoomFor(other: EdgeStore): void {
    if (other.size === 0) return
    this.admit(other.storage)
    this.makeRoom(other.size)
    if (this.storage !== 'indexed' || other.storage === 'strings') return
    other.admit('indexed')
    const { end } = other.vertices
    // An insert asks for room for two vertices before it knows whether they are new.
    for (const dimensions of other.vertices.allDimensions())
      this.ownVertices().makeRoom(end + 2, dimensions)
  }

  /** An empty set takes over the storage of a like one, which has no holes and is not changed again. */
  adopt(other: this): void {
    this.storage = other.storage
    this.ends = other.ends
    this.given = other.given
    this.vertices = other.vertices
    this.buckets = other.buckets
    this.capacity = other.capacity
    this.end = this.size = other.size
    this.revision++
  }

  /** Returns the vertices of an 'indexed' table, ready for one to be added. */
  ownVertices(): Vertices {
    if (this.vertices.isShared) this.vertices = this.vertices.clone()
    return this.vertices
  }

  /** Gives back the room that was made for `offered` vertices, if most of it went unused. */
  shrinkVertices(offered: number): void {
    try {
      if (isOversizedAfterBatch(this.vertices.end, this.vertices.capacity, offered))
        this.vertices = this.vertices.clone()
    } catch {
      // There is no memory for the copy. The vertices still work, so that is no error.
    }
  }

  override erase(entry: number): void {
    this.vertices.snapper?.allowRelease()
    super.erase(entry)
  }

  /** Also sweeps once most edges are gone, since `capacity` can put off the resize that frees vertices. */
  override trim(): void {
    super.trim()
    const holes = this.end - this.size
    const entriesSinceSweep = this.size + holes - this.holesAtLastSweep
    if (!isSparse(this.size, entriesSinceSweep)) return
    try {
      this.sweep()
      this.holesAtLastSweep = holes
    } catch {
      // There is no memory for the copy. The vertices still work, so that is no error.
    }
  }

  /** Points snap to the earliest vertex, so a selection must meet its vertices in its own order. */
  override select(entries: Int32Array): this {
    const isFew = FEW_AMONG_VERTICES * entries.length < this.vertices.end
    return this.vertices.snapper || isFew ? this.reinsert(entries) : super.select(entries)
  }

  protected packKeys(source: this, capacity: number, kept: Kept): void {
    const { storage } = source
    const Ends = storage === 'float64s' ? Float64Array : Int32Array
    const width = storage === 'strings' ? 0 : 2
    const arena = arenaFor(capacity, width * Ends.BYTES_PER_ELEMENT)
    const ends = arena.column<Int32Array | Float64Array>(Ends, width * capacity)
    packColumn(source.ends, width, kept, ends)
    const buckets = new Buckets(capacity, arena).copyFrom(source.buckets, kept)
    let { vertices } = source
    if (vertices.end > 2 * countOf(kept)) vertices = vertices.renumbered(ends, 2 * countOf(kept))
    else if (source !== this && storage === 'indexed') vertices = vertices.share()
    this.given = source.given && this.keepList(source, source.given, 2, kept)
    this.storage = storage
    this.vertices = vertices
    this.ends = ends
    this.buckets = buckets
    this.holesAtLastSweep = 0
  }

  protected release(entry: number): void {
    this.buckets.vacate(entry)
    const { vertices, given } = this
    for (let end = 2 * entry; end < 2 * entry + 2; end++) {
      if (vertices.snapper && this.ends[end] !== NO_VERTEX)
        vertices.snapper.release(vertices.load(this.ends[end], scratch))
      if (given) given[end] = undefined
    }
  }

  /** Makes `sought` stand for an end as it was given. */
  protected load(end: number, sought: SoughtVertex): void {
    const isInVertices = this.storage === 'indexed' && this.given?.[end] === undefined
    if (isInVertices) this.vertices.load(this.ends[end], sought)
    else sought.read(this.vertexAt(end), false)
  }

  /** Whether an end of an 'indexed' table is at the sought vertex. */
  protected isAt(end: number, sought: SoughtVertex): boolean {
    if (typeof sought.given === 'string') return this.given?.[end] === sought.given
    const { vertices } = this
    const vertex = this.ends[end]
    if (vertices.snapper) return vertex === sought.number
    return vertex !== NO_VERTEX && vertices.equals(vertex, sought)
  }

  protected appendEnds(vacancy: Probe, a: number, b: number, hash: number, value: unknown): number {
    const entry = this.appendHashed(vacancy, hash, value)
    this.ends[2 * entry] = a
    this.ends[2 * entry + 1] = b
    return entry
  }

  protected blankVertices(): Vertices {
    return new Vertices(this.matching === EXACT ? undefined : new Snapper(this.matching))
  }

  /** Makes the `ends` and `vertices` of an 'indexed' table from those of any other. */
  private indexVertices(): void {
    const vertices = this.blankVertices()
    const ends = allocate(Int32Array, 2 * this.capacity)
    for (let end = 0; end < 2 * this.end; end++) {
      if (!this.isLive(end >> 1)) continue
      this.load(end, scratch)
      vertices.makeRoom(1, 0)
      vertices.addEnd(scratch)
      ends[end] = scratch.number
    }
    this.ends = ends
    this.vertices = vertices
    this.follower = undefined
  }

  /** Drops the vertices that have no edge, from the index too. Its time does not depend on `capacity`. */
  private sweep(): void {
    this.follower?.restart()
    if (this.storage !== 'indexed') return
    const live = this.liveEntries() as Int32Array
    const ends = packColumn(this.ends, 2, live, allocate(Int32Array, 2 * this.size))
    this.vertices = this.vertices.renumbered(ends, ends.length)
    for (let i = 0; i < ends.length; i++) this.ends[2 * live[i >> 1] + (i & 1)] = ends[i]
  }
}
