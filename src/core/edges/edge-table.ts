import { hashInt32Pair, hashString, isInt32 } from '../hash/hashes.js'
import { allocate } from '../table/allocate.js'
import { arenaFor, BATCH, Buckets, entryOf, mayHold, type Probe } from '../table/buckets.js'
import { countOf, type Kept, packColumn } from '../table/columns.js'
import { Table } from '../table/table.js'
import { Edge, hasEnds, isPair, refuseEdge, type StoredVertex } from '../values/edge.js'
import { keyName } from '../values/keys.js'
import { refuseLooseEnds } from '../values/loose-arguments.js'
import { EXACT, type Matching } from '../values/matching.js'
import { Snapper } from './snapper.js'
import { borrowEdge, returnEdge, SoughtEdge, SoughtVertex } from './sought-vertex.js'
import { Vertices } from './vertices.js'

const NO_ENDS = new Int32Array(0)
const batchHashes = new Int32Array(BATCH)
const scratch = new SoughtVertex()
/** An edge of another table. No code of the user's runs while it is in use. */
const loaded = new SoughtEdge()

/** Renumbering visits every vertex. So a selection with this many times fewer edges is reinserted. */
const FEW_AMONG_VERTICES = 64

/**
 * Edges, each stored as two int32s in the order given. While every vertex is an int32, as in a mesh,
 * those are the vertices themselves. Once any other vertex has come, they are numbers in `vertices`.
 * A string is kept by reference instead, since looking up its number would cost more than it saves.
 *
 * An edge's hash comes from its vertices and not from their numbers. So two tables agree on it, and
 * a lookup goes straight to the edge. Only a new edge, or snapping, looks up the vertices.
 */
export class EdgeTable extends Table<Edge> {
  readonly directed: boolean
  readonly matching: Matching
  readonly ignoresZ: boolean
  /** An entry's two ends are `2 * entry` and `2 * entry + 1`. The int32 at a string is unused. */
  ends: Int32Array = NO_ENDS
  vertices: Vertices | undefined = undefined
  /**
   * The ends that `vertices` could not yield as they were given: strings, the caller's own `Point`s,
   * and points whose zeros have other signs than the vertex's. Undefined until there is such an end.
   */
  private given: (StoredVertex | undefined)[] | undefined = undefined

  constructor(directed: boolean, matching: Matching, ignoresZ: boolean) {
    super()
    this.directed = directed
    this.matching = matching
    this.ignoresZ = ignoresZ
  }

  find(key: unknown): number {
    // As in `readPoint`, `at` keeps V8 from converting the caller's array.
    if (isPair(key)) return this.locate(key.at(0), key.at(1), false, undefined)
    return hasEnds(key) ? this.locate(key.a, key.b, false, undefined) : -1
  }

  insert(key: unknown, value?: unknown, position?: number): number {
    let entry = -1
    if (isPair(key)) entry = this.locate(key.at(0), key.at(1), true, value)
    else if (hasEnds(key)) entry = this.locate(key.a, key.b, true, value)
    return entry >= 0 ? entry : refuseEdge(keyName(position), key, this.ignoresZ)
  }

  /** Keeps the ends in a borrowed edge while `change` runs, so it need not make `Point`s of them. */
  override update(key: unknown, change: (value: unknown) => unknown): void {
    const edge = this.borrowFor(key, undefined)
    const entry = this.findSought(edge)
    const { revision } = this
    const value = change(entry < 0 ? undefined : this.values?.[entry])
    const isStillThere = entry >= 0 && this.revision === revision
    const target = isStillThere ? entry : this.insertSought(edge, value)
    const values = this.values as unknown[]
    values[target] = value
    returnEdge(edge)
  }

  override checkArguments(method: string, key: unknown, second: unknown, third: unknown): void {
    refuseLooseEnds(method, key, second, third)
  }

  hold(key: unknown, position?: number): StoredVertex[] {
    const edge = this.borrowFor(key, position)
    const ends = [edge.a.toStored(), edge.b.toStored()]
    returnEdge(edge)
    return ends
  }

  canonical(key: unknown): Edge {
    const edge = this.borrowFor(key, undefined)
    const { a, b } = edge
    const snapping = this.matching === EXACT ? undefined : (this.vertices ?? this.blankVertices())
    const snap = (end: SoughtVertex): StoredVertex =>
      snapping && snapping.find(end) >= 0 ? snapping.valueAt(end.number) : end.toStored()
    const [from, to] = [snap(a), snap(b)]
    const snapsToNew = snapping?.snapper?.match(a, b) && a.number < 0 && b.number < 0
    returnEdge(edge)
    return new Edge(from, snapsToNew ? from : to, this.directed)
  }

  keyAt(entry: number): Edge {
    return new Edge(this.vertexAt(2 * entry), this.vertexAt(2 * entry + 1), this.directed)
  }

  vertexAt(end: number): StoredVertex {
    if (!this.vertices) return this.ends[end]
    return this.given?.[end] ?? this.vertices.valueAt(this.ends[end])
  }

  /** Whether `ends` has a number in `vertices` for this end. */
  isNumbered(end: number): boolean {
    return this.vertices !== undefined && typeof this.given?.[end] !== 'string'
  }

  override erase(entry: number): void {
    this.vertices?.snapper?.allowRelease()
    super.erase(entry)
  }

  isLike(other: Table<unknown>): boolean {
    if (!(other instanceof EdgeTable) || other.directed !== this.directed) return false
    return other.matching === EXACT && this.matching === EXACT && other.ignoresZ === this.ignoresZ
  }

  findFrom(other: EdgeTable, entry: number): number {
    return this.locateFrom(other, entry, false)
  }

  insertFrom(other: EdgeTable, entry: number): number {
    return this.locateFrom(other, entry, true)
  }

  /** Points snap to the earliest vertex, so a selection must meet its vertices in its own order. */
  override select(entries: Int32Array): this {
    const { vertices } = this
    const isFew = FEW_AMONG_VERTICES * entries.length < (vertices?.end ?? 0)
    return vertices?.snapper || isFew ? this.reinsert(entries) : super.select(entries)
  }

  findMutual(key: Edge): number {
    const entry = this.find(key)
    return entry >= 0 && this.keyAt(entry).equals(key) ? entry : -1
  }

  /** Returns the vertices, ready for one to be added. The first call numbers the int32s so far. */
  ownVertices(): Vertices {
    if (this.vertices?.isShared) this.vertices = this.vertices.clone()
    if (this.vertices) return this.vertices
    const vertices = this.blankVertices()
    const ends = allocate(Int32Array, this.ends.length)
    for (let end = 0; end < 2 * this.end; end++) {
      if (!this.isLive(end >> 1)) continue
      scratch.read(this.ends[end], false)
      vertices.makeRoom(1, 0)
      vertices.addEnd(scratch)
      ends[end] = scratch.number
    }
    this.ends = ends
    this.vertices = vertices
    this.follower = undefined
    return vertices
  }

  override shrinkAfterBatch(offered: number): void {
    super.shrinkAfterBatch(offered)
    this.vertices = this.vertices?.shrunkAfterBatch(2 * offered)
  }

  /** Finds or inserts `count` pairs, in a table that has no `vertices`. */
  lookUpInt32s(pairs: Int32Array, count: number, entries: Int32Array, inserts: boolean): void {
    for (let i = 0; i < count; i++) {
      batchHashes[i] = hashInt32Pair(pairs[2 * i], pairs[2 * i + 1], this.directed)
    }
    this.prefetch(batchHashes, 0, count)
    for (let i = 0; i < count; i++) {
      entries[i] = this.locateInt32s(pairs[2 * i], pairs[2 * i + 1], batchHashes[i], inserts)
    }
  }

  protected blank(): EdgeTable {
    return new EdgeTable(this.directed, this.matching, this.ignoresZ)
  }

  protected packKeys(source: this, capacity: number, kept: Kept): void {
    const arena = arenaFor(capacity, 8)
    const ends = arena.column(Int32Array, 2 * capacity)
    const hasOnlyStrings = source.vertices?.end === 0
    if (!hasOnlyStrings) packColumn(source.ends, 2, kept, ends)
    const buckets = new Buckets(capacity, arena).copyFrom(source.buckets, kept)
    let { vertices } = source
    if (vertices && typeof kept !== 'number' && vertices.end > 2 * countOf(kept)) {
      vertices = vertices.renumbered(ends, 2 * countOf(kept))
    } else if (source !== this) {
      vertices = vertices?.share()
    }
    this.given = source.given && this.keepList(source, source.given, 2, kept)
    this.vertices = vertices
    this.ends = ends
    this.buckets = buckets
  }

  protected release(entry: number): void {
    this.buckets.vacate(entry)
    const { vertices, given } = this
    for (let end = 2 * entry; vertices && end < 2 * entry + 2; end++) {
      if (vertices.snapper && this.isNumbered(end))
        vertices.snapper.release(vertices.load(this.ends[end], scratch))
      if (given) given[end] = undefined
    }
  }

  /** Finds or inserts the edge between two unchecked values. It misses if either is no vertex. */
  private locate(a: unknown, b: unknown, inserts: boolean, value: unknown): number {
    if (this.vertices || !isInt32(a) || !isInt32(b)) return this.locateAny(a, b, inserts, value)
    const hash = hashInt32Pair(a | 0, b | 0, this.directed)
    return this.locateInt32s(a | 0, b | 0, hash, inserts, value)
  }

  private locateInt32s(
    a: number,
    b: number,
    hash: number,
    inserts: boolean,
    value?: unknown,
  ): number {
    const { slots, mask } = this.buckets
    const { ends } = this
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (!mayHold(slots[slot], hash, mask)) continue
      const entry = entryOf(slots[slot], mask)
      const storedA = ends[2 * entry]
      const storedB = ends[2 * entry + 1]
      if (storedA === a && storedB === b) return entry
      if (storedA === b && storedB === a && !this.directed) return entry
    }
    return inserts ? this.appendEnds(~slot, a, b, hash, value) : -1
  }

  /** An edge between strings needs no `vertices`, and never snaps. */
  private locateStrings(
    a: string,
    b: string,
    hash: number,
    inserts: boolean,
    value?: unknown,
  ): number {
    const { slots, mask } = this.buckets
    const given = this.given as unknown[]
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (!mayHold(slots[slot], hash, mask)) continue
      const entry = entryOf(slots[slot], mask)
      if (given[2 * entry] === a && given[2 * entry + 1] === b) return entry
      if (given[2 * entry] === b && given[2 * entry + 1] === a && !this.directed) return entry
    }
    if (!inserts) return -1
    const entry = this.appendHashed(~slot, hash, value)
    this.given?.push(a, b)
    return entry
  }

  private locateAny(a: unknown, b: unknown, inserts: boolean, value: unknown): number {
    if (typeof a === 'string' && typeof b === 'string' && this.given) {
      const hash = hashInt32Pair(hashString(a), hashString(b), this.directed)
      return this.locateStrings(a, b, hash, inserts, value)
    }
    const edge = borrowEdge()
    let entry = -1
    if (this.read(edge, a, b))
      entry = inserts ? this.insertSought(edge, value) : this.findSought(edge)
    returnEdge(edge)
    return entry
  }

  private locateFrom(other: EdgeTable, entry: number, inserts: boolean): number {
    const hash = other.buckets.hashes[entry]
    if (!other.vertices) {
      const a = other.ends[2 * entry]
      const b = other.ends[2 * entry + 1]
      if (this.vertices) return this.locateAny(a, b, inserts, undefined)
      return this.locateInt32s(a, b, hash, inserts)
    }
    const a = other.given?.[2 * entry]
    const b = other.given?.[2 * entry + 1]
    if (typeof a === 'string' && typeof b === 'string' && this.given) {
      return this.locateStrings(a, b, hash, inserts)
    }
    if (a === undefined) other.vertices.load(other.ends[2 * entry], loaded.a)
    else loaded.a.read(a, false)
    if (b === undefined) other.vertices.load(other.ends[2 * entry + 1], loaded.b)
    else loaded.b.read(b, false)
    loaded.hash = hash
    return inserts ? this.insertSought(loaded, undefined) : this.findSought(loaded)
  }

  /** Reads a key into a borrowed edge, or throws if it is no edge. */
  private borrowFor(key: unknown, position: number | undefined): SoughtEdge {
    const edge = borrowEdge()
    const isEdge = isPair(key)
      ? this.read(edge, key.at(0), key.at(1))
      : hasEnds(key) && this.read(edge, key.a, key.b)
    return isEdge ? edge : refuseEdge(keyName(position), key, this.ignoresZ)
  }

  private read(edge: SoughtEdge, a: unknown, b: unknown): boolean {
    if (!edge.a.read(a, this.ignoresZ) || !edge.b.read(b, this.ignoresZ)) return false
    edge.hash = this.hashOf(edge, undefined)
    return true
  }

  /** With `snapped`, each point counts as the vertex that it has just been found as there. */
  private hashOf({ a, b }: SoughtEdge, snapped: Vertices | undefined): number {
    return hashInt32Pair(hashEnd(a, snapped), hashEnd(b, snapped), this.directed)
  }

  private findSought(edge: SoughtEdge): number {
    const { a, b } = edge
    const { vertices } = this
    if (!vertices)
      return isInt32(a.given) && isInt32(b.given) ? this.locate(a.given, b.given, false, 0) : -1
    if (vertices.snapper) {
      vertices.find(a)
      vertices.find(b)
      if (a.isAbsent() || b.isAbsent()) return -1
    }
    const hash = vertices.snapper ? this.hashOf(edge, vertices) : edge.hash
    const { slots, mask } = this.buckets
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (!mayHold(slots[slot], hash, mask)) continue
      const entry = entryOf(slots[slot], mask)
      if (this.isAt(2 * entry, a, vertices) && this.isAt(2 * entry + 1, b, vertices)) return entry
      if (this.directed) continue
      if (this.isAt(2 * entry, b, vertices) && this.isAt(2 * entry + 1, a, vertices)) return entry
    }
    return -1
  }

  private isAt(end: number, sought: SoughtVertex, vertices: Vertices): boolean {
    if (typeof sought.given === 'string') return this.given?.[end] === sought.given
    if (!this.isNumbered(end)) return false
    const vertex = this.ends[end]
    return vertices.snapper ? vertex === sought.number : vertices.equals(vertex, sought)
  }

  private insertSought(edge: SoughtEdge, value: unknown): number {
    const { a, b } = edge
    if (!this.vertices && isInt32(a.given) && isInt32(b.given)) {
      return this.locate(a.given, b.given, true, value)
    }
    const found = this.findSought(edge)
    if (found >= 0) return found

    this.makeRoom(1)
    const vertices = this.ownVertices()
    vertices.makeRoomForEnds(a, b)
    const first = vertices.addEnd(a)
    const second = vertices.addEnd(b)
    const snapsToFirst =
      vertices.snapper && a.number === b.number && a.dimensions > 0 && b.dimensions > 0
    if (first !== undefined || second !== undefined)
      this.given ??= Array.from({ length: 2 * this.end })
    this.given?.push(first, snapsToFirst ? first : second)
    const hash = vertices.snapper ? this.hashOf(edge, vertices) : edge.hash
    const vacancy = this.buckets.vacancyFor(hash)
    return this.appendEnds(vacancy, a.number, b.number, hash, value)
  }

  private appendEnds(vacancy: Probe, a: number, b: number, hash: number, value: unknown): number {
    const entry = this.appendHashed(vacancy, hash, value)
    this.ends[2 * entry] = a
    this.ends[2 * entry + 1] = b
    return entry
  }

  private blankVertices(): Vertices {
    return new Vertices(this.matching === EXACT ? undefined : new Snapper(this.matching))
  }
}

/** An int32 stands for itself, so an edge keeps its hash when the table starts to number. */
function hashEnd(end: SoughtVertex, snapped: Vertices | undefined): number {
  if (end.dimensions > 0) return snapped ? snapped.hashAt(end.number) : end.hash
  return isInt32(end.given) ? end.given | 0 : end.hash
}
