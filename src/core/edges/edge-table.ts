import { hashInt32Pair, isInt32 } from '../hash/hashes.js'
import { allocate } from '../table/allocate.js'
import { arenaFor, BATCH, Buckets, entryOf, mayHold, type Probe } from '../table/buckets.js'
import { countOf, type Kept, packColumn } from '../table/columns.js'
import { Table } from '../table/table.js'
import { Edge, hasEnds, isPair, refuseEdge, type StoredVertex } from '../values/edge.js'
import { keyName } from '../values/keys.js'
import { refuseLooseEnds } from '../values/loose-arguments.js'
import { EXACT, type Matching } from '../values/matching.js'
import type { Point } from '../values/point.js'
import { Snapper } from './snapper.js'
import { borrowEdge, returnEdge, type SoughtEdge, type SoughtVertex } from './sought-vertex.js'
import { Vertices } from './vertices.js'

const NO_ENDS = new Int32Array(0)
const batchHashes = new Int32Array(BATCH)

/** `renumber` costs a little for every vertex. A selection this many times smaller avoids it. */
const FEW_AMONG_VERTICES = 64

/**
 * Edges, each stored as two int32s in the order given. While every vertex is an int32, as in a mesh,
 * those are the vertices themselves. Once any other vertex has come, they are numbers in `vertices`.
 *
 * An edge's hash comes from its vertices and not from their numbers. So it survives renumbering, and
 * two tables agree on it.
 */
export class EdgeTable extends Table<Edge> {
  readonly directed: boolean
  readonly matching: Matching
  readonly ignoresZ: boolean
  /** An entry's two ends are `2 * entry` and `2 * entry + 1`. */
  ends: Int32Array = NO_ENDS
  vertices: Vertices | undefined = undefined
  /**
   * By end, the `Point` to yield in place of the vertex's own: the very one that was given, or one
   * with the given sign of a zero. Undefined until an end needs one.
   */
  private spellings: (Point | undefined)[] | undefined = undefined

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

  /** Keeps the ends in a borrowed pair while `change` runs, so it need not make `Point`s of them. */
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

  hold(key: unknown, position?: number): [StoredVertex, StoredVertex] {
    const edge = this.borrowFor(key, position)
    returnEdge(edge)
    return [edge.a.toStored(), edge.b.toStored()]
  }

  canonical(key: unknown): Edge {
    const edge = this.borrowFor(key, undefined)
    returnEdge(edge)
    const { a, b } = edge
    if (this.matching === EXACT) return new Edge(a.toStored(), b.toStored(), this.directed)
    const vertices = this.vertices ?? this.blankVertices()
    const from = vertices.find(a) < 0 ? a.toStored() : vertices.valueAt(a.number)
    if (vertices.find(b) >= 0) return new Edge(from, vertices.valueAt(b.number), this.directed)
    const snapsToNew = a.number < 0 && vertices.snapper?.match(a, b)
    return new Edge(from, snapsToNew ? from : b.toStored(), this.directed)
  }

  keyAt(entry: number): Edge {
    return new Edge(this.vertexAt(2 * entry), this.vertexAt(2 * entry + 1), this.directed)
  }

  vertexAt(end: number): StoredVertex {
    if (!this.vertices) return this.ends[end]
    return this.spellings?.[end] ?? this.vertices.valueAt(this.ends[end])
  }

  override erase(entry: number): void {
    this.vertices?.snapper?.allowRemoval()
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

  /** Allocates all that inserting every edge of `other` needs. */
  makeRoomForEdgesOf(other: EdgeTable): void {
    this.makeRoom(other.size)
    if (!this.vertices && !other.vertices) return
    const vertices = this.vertices ?? this.numberVertices()
    vertices.makeRoomFor(other.vertices ?? other.numberVertices())
  }

  /** Finds or inserts `count` pairs, in a table that has no `vertices`. */
  lookUpInt32s(pairs: Int32Array, count: number, entries: Int32Array, inserts: boolean): void {
    for (let i = 0; i < count; i++) {
      batchHashes[i] = hashInt32Pair(pairs[2 * i], pairs[2 * i + 1], this.directed)
    }
    this.prefetch(batchHashes, 0, count)
    for (let i = 0; i < count; i++) {
      const a = pairs[2 * i]
      const b = pairs[2 * i + 1]
      const found = this.probe(a, b, batchHashes[i])
      entries[i] =
        found < 0 && inserts ? this.appendEnds(found, a, b, batchHashes[i], undefined) : found
    }
  }

  protected blank(): EdgeTable {
    return new EdgeTable(this.directed, this.matching, this.ignoresZ)
  }

  protected packKeys(source: this, capacity: number, kept: Kept): void {
    const arena = arenaFor(capacity, 8)
    const ends = packColumn(source.ends, 2, kept, arena.column(Int32Array, 2 * capacity))
    const buckets = new Buckets(capacity, arena).copyFrom(source.buckets, kept)
    let { vertices } = source
    if (typeof kept !== 'number') vertices = vertices?.renumber(ends, 2 * countOf(kept))
    else if (source !== this) vertices = vertices?.clone()
    this.spellings = source.spellings && this.keepList(source, source.spellings, 2, kept)
    this.vertices = vertices
    this.ends = ends
    this.buckets = buckets
  }

  protected release(entry: number): void {
    this.buckets.vacate(entry)
    this.vertices?.release(this.ends[2 * entry])
    this.vertices?.release(this.ends[2 * entry + 1])
    this.spellings?.fill(undefined, 2 * entry, 2 * entry + 2)
  }

  /** Finds or inserts the edge between two unchecked values. It misses if either is no vertex. */
  private locate(a: unknown, b: unknown, inserts: boolean, value: unknown): number {
    if (this.vertices || !isInt32(a) || !isInt32(b)) return this.locateAny(a, b, inserts, value)
    const hash = hashInt32Pair(a | 0, b | 0, this.directed)
    const found = this.probe(a | 0, b | 0, hash)
    return found < 0 && inserts ? this.appendEnds(found, a | 0, b | 0, hash, value) : found
  }

  private locateAny(a: unknown, b: unknown, inserts: boolean, value: unknown): number {
    const edge = borrowEdge()
    let entry = -1
    if (this.read(edge, a, b)) {
      entry = inserts ? this.insertSought(edge, value) : this.findSought(edge)
    }
    returnEdge(edge)
    return entry
  }

  private locateFrom(other: EdgeTable, entry: number, inserts: boolean): number {
    const { ends, vertices, spellings } = other
    if (!vertices) return this.locate(ends[2 * entry], ends[2 * entry + 1], inserts, undefined)
    const edge = borrowEdge()
    returnEdge(edge)
    vertices.load(ends[2 * entry], edge.a)
    vertices.load(ends[2 * entry + 1], edge.b)
    if (!inserts) return this.findSought(edge)
    if (spellings?.[2 * entry]) edge.a.read(spellings[2 * entry], false)
    if (spellings?.[2 * entry + 1]) edge.b.read(spellings[2 * entry + 1], false)
    return this.insertSought(edge, undefined)
  }

  /** Reads a key into a borrowed pair, or throws if it is no edge. */
  private borrowFor(key: unknown, position: number | undefined): SoughtEdge {
    const edge = borrowEdge()
    const isEdge = isPair(key)
      ? this.read(edge, key.at(0), key.at(1))
      : hasEnds(key) && this.read(edge, key.a, key.b)
    return isEdge ? edge : refuseEdge(keyName(position), key, this.ignoresZ)
  }

  private read(edge: SoughtEdge, a: unknown, b: unknown): boolean {
    return edge.a.read(a, this.ignoresZ) && edge.b.read(b, this.ignoresZ)
  }

  private findSought({ a, b }: SoughtEdge): number {
    const { vertices } = this
    if (!vertices) {
      return isInt32(a.given) && isInt32(b.given) ? this.locate(a.given, b.given, false, 0) : -1
    }
    if ((vertices.find(a) | vertices.find(b)) < 0) return -1
    return this.probe(a.number, b.number, this.hashSought(vertices, a, b))
  }

  private insertSought(edge: SoughtEdge, value: unknown): number {
    const { a, b } = edge
    if (!this.vertices && isInt32(a.given) && isInt32(b.given)) {
      return this.locate(a.given, b.given, true, value)
    }
    const vertices = this.vertices ?? this.numberVertices()
    const found = this.findSought(edge)
    if (found >= 0) return found
    if (this.end === this.capacity) {
      // Making room may renumber the vertices, so they are looked up again.
      this.makeRoom(1)
      return this.insertSought(edge, value)
    }

    const isNewA = a.number < 0
    if (isNewA) vertices.makeRoom(b.number < 0 ? 2 : 1, a.dimensions)
    if (b.number < 0) vertices.makeRoom(isNewA ? 2 : 1, b.dimensions)
    if (isNewA) vertices.add(a)
    // `b` may match the vertex that `a` has just become.
    const isNewB = b.number < 0 && (!isNewA || vertices.find(b) < 0)
    if (isNewB) vertices.add(b)
    vertices.retain(a.number)
    vertices.retain(b.number)

    const first = spellingOf(vertices, a, isNewA)
    const snapsToNew = vertices.snapper && b.number === a.number
    this.appendSpellings(first, snapsToNew ? first : spellingOf(vertices, b, isNewB))
    const hash = this.hashSought(vertices, a, b)
    return this.appendEnds(this.buckets.vacancyFor(hash), a.number, b.number, hash, value)
  }

  /** An int32 stands for itself, so an edge keeps its hash when the table starts to number. */
  private hashSought(vertices: Vertices, a: SoughtVertex, b: SoughtVertex): number {
    const first = isInt32(a.given) ? a.given : vertices.hashOf(a)
    const second = isInt32(b.given) ? b.given : vertices.hashOf(b)
    return hashInt32Pair(first | 0, second | 0, this.directed)
  }

  private probe(a: number, b: number, hash: number): Probe {
    const { slots, mask } = this.buckets
    const { ends } = this
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const content = slots[slot]
      if (content === 0) return ~slot
      if (!mayHold(content, hash, mask)) continue
      const entry = entryOf(content, mask)
      const storedA = ends[2 * entry]
      const storedB = ends[2 * entry + 1]
      if (storedA === a && storedB === b) return entry
      if (storedA === b && storedB === a && !this.directed) return entry
    }
  }

  private appendEnds(vacancy: Probe, a: number, b: number, hash: number, value: unknown): number {
    const entry = this.appendHashed(vacancy, hash, value)
    this.ends[2 * entry] = a
    this.ends[2 * entry + 1] = b
    return entry
  }

  private appendSpellings(first: Point | undefined, second: Point | undefined): void {
    if (first || second) this.spellings ??= Array.from({ length: 2 * this.end })
    this.spellings?.push(first, second)
  }

  private blankVertices(): Vertices {
    return new Vertices(this.matching === EXACT ? undefined : new Snapper(this.matching))
  }

  /** Replaces the int32 at each end by its number in new `vertices`. */
  private numberVertices(): Vertices {
    const vertices = this.blankVertices()
    const ends = allocate(Int32Array, this.ends.length)
    for (let end = 0; end < 2 * this.end; end++) {
      if (!this.isLive(end >> 1)) continue
      ends[end] = vertices.internInt32(this.ends[end])
      vertices.retain(ends[end])
    }
    this.ends = ends
    this.vertices = vertices
    this.follower = undefined
    return vertices
  }
}

/** Returns the `Point` to yield for an end of a new edge, unless its vertex's own will do. */
function spellingOf(vertices: Vertices, end: SoughtVertex, isNew: boolean): Point | undefined {
  if (end.dimensions === 0 || (vertices.snapper && !isNew)) return undefined
  return end.given || (!isNew && vertices.differsInSign(end))
    ? (end.toStored() as Point)
    : undefined
}
