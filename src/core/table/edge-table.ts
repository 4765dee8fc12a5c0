import { hashInt32Pair, isInt32 } from '../hash/hashes.js'
import {
  Edge,
  type Ends,
  hashEnds,
  isPair,
  readEnds,
  readVertex,
  refuseEdge,
  type StoredVertex,
  sameEnds,
} from '../values/edge.js'
import { keyName } from '../values/keys.js'
import { EXACT, type Matching } from '../values/matching.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { allocate } from './allocate.js'
import type { BatchTable } from './batches.js'
import { arenaFor, BATCH, Buckets, entryOf, mayHold, type Probe } from './buckets.js'
import { type Kept, packColumn } from './columns.js'
import { Table } from './table.js'

const NO_ENDS = new Int32Array(0)
const batch = new Int32Array(2 * BATCH)
const batchHashes = new Int32Array(BATCH)

/** With a tolerance or a voxel, decides which stored vertex each end of an edge snaps to. */
export interface Snapper {
  readonly matching: Matching
  /** Returns the stored vertex that `end` snaps to, if there is one. */
  find(end: StoredVertex): StoredVertex | undefined
  /** Returns the vertices that these ends would snap to if they were added as an edge. */
  preview(ends: Ends): Ends
  /** Allocates all that `join` needs for these ends. */
  makeRoom(ends: Ends): void
  /** Records the ends of a new edge, which must come from `preview`. */
  join(ends: Ends): void
  /** Forgets the ends of a deleted edge. If it throws, it has changed nothing. */
  leave(ends: Ends): void
  blank(): Snapper
  clone(): Snapper
}

/**
 * Edges, with their ends in the order given. The ends of an entry are numbered `2 * entry` and `2 *
 * entry + 1`. Edges between int32s, as in a mesh, have a faster path of their own.
 */
export class EdgeTable extends Table<Edge> implements BatchTable {
  readonly directed: boolean
  snapper: Snapper | undefined
  /** The narrowest kind of array that holds every vertex met since the table was last cleared. */
  private ends: Int32Array | Float64Array | StoredVertex[] = NO_ENDS
  /**
   * The same array as `ends` while that is an `Int32Array`. V8 compiles a faster loop for a field
   * that only ever holds one kind of array.
   */
  private int32Ends: Int32Array | undefined = NO_ENDS

  constructor(directed: boolean, snapper?: Snapper) {
    super()
    this.directed = directed
    this.snapper = snapper
  }

  get matching(): Matching {
    return this.snapper?.matching ?? EXACT
  }

  find(key: unknown): number {
    if (!isPair(key)) return this.findEnds(readEnds(key))
    // As in `readPoint`, `at` keeps V8 from converting the caller's array.
    const a = key.at(0)
    const b = key.at(1)
    if (!isInt32(a) || !isInt32(b) || !this.int32Ends) return this.findEnds(readEnds([a, b]))
    return this.probeInt32(a | 0, b | 0, hashInt32Pair(a | 0, b | 0, this.directed))
  }

  insert(key: unknown, value?: unknown, position?: number): number {
    if (!isPair(key)) return this.insertEnds(this.hold(key, position), value)
    const a = key.at(0)
    const b = key.at(1)
    if (!isInt32(a) || !isInt32(b) || !this.int32Ends) {
      return this.insertEnds(this.hold([a, b], position), value)
    }
    return this.insertInt32(a | 0, b | 0, hashInt32Pair(a | 0, b | 0, this.directed), value)
  }

  makeRoomFor(pairs: FlatPoints): void {
    if (!allInt32(pairs, 0, pairs.count)) this.widenToFloats()
    this.makeRoom(pairs.count)
  }

  lookUp(
    pairs: FlatPoints,
    first: number,
    count: number,
    entries: Int32Array,
    inserts: boolean,
  ): number {
    // Before inserts, `makeRoomFor` has widened the ends unless all the pairs are int32s.
    if (this.int32Ends && (inserts || allInt32(pairs, first, count))) {
      copyPoints(pairs, first, count, batch)
      this.lookUpInt32s(count, entries, inserts)
    } else {
      const { array, stride } = pairs
      for (let i = 0, at = pairs.offset + first * stride; i < count; i++, at += stride) {
        const key = [array[at], array[at + 1]]
        entries[i] = inserts ? this.insert(key) : this.find(key)
      }
    }
    return count
  }

  hold(key: unknown, position?: number): Ends {
    return readEnds(key) ?? refuseEdge(keyName(position), key)
  }

  canonical(key: unknown): Edge {
    const ends = this.hold(key)
    const [a, b] = this.snapper?.preview(ends) ?? ends
    return new Edge(withoutMinusZero(a), withoutMinusZero(b), this.directed)
  }

  keyAt(entry: number): Edge {
    return new Edge(this.ends[2 * entry], this.ends[2 * entry + 1], this.directed)
  }

  vertexAt(end: number): StoredVertex {
    return this.ends[end]
  }

  /** Returns the vertex that `value` snaps to, or `undefined` if no edge here can end at it. */
  vertexFor(value: unknown): StoredVertex | undefined {
    const vertex = readVertex(value)
    return vertex !== undefined && this.snapper ? this.snapper.find(vertex) : vertex
  }

  override erase(entry: number): void {
    this.allowHoles()
    this.snapper?.leave([this.ends[2 * entry], this.ends[2 * entry + 1]])
    super.erase(entry)
  }

  isLike(other: Table<unknown>): boolean {
    return (
      other instanceof EdgeTable &&
      other.directed === this.directed &&
      !other.snapper &&
      !this.snapper
    )
  }

  findFrom({ ends, int32Ends, buckets }: EdgeTable, entry: number): number {
    const hash = buckets.hashes[entry]
    if (!int32Ends || !this.int32Ends) return this.probe(ends[2 * entry], ends[2 * entry + 1], hash)
    return this.probeInt32(int32Ends[2 * entry], int32Ends[2 * entry + 1], hash)
  }

  insertFrom({ ends, int32Ends, buckets }: EdgeTable, entry: number): number {
    if (!int32Ends || !this.int32Ends) return this.insert([ends[2 * entry], ends[2 * entry + 1]])
    return this.insertInt32(int32Ends[2 * entry], int32Ends[2 * entry + 1], buckets.hashes[entry])
  }

  /** A snapper must count the ends of just the selected edges. */
  override select(entries: Int32Array): this {
    return this.snapper ? this.reinsert(entries) : super.select(entries)
  }

  findMutual(key: Edge): number {
    const entry = this.find(key)
    return entry >= 0 && this.keyAt(entry).equals(key) ? entry : -1
  }

  protected blank(): EdgeTable {
    return new EdgeTable(this.directed, this.snapper?.blank())
  }

  protected packKeys(source: this, capacity: number, kept: Kept): void {
    const snapper = source === this ? this.snapper : source.snapper?.clone()
    const { ends } = source
    const arena = arenaFor(capacity, Array.isArray(ends) ? 0 : 2 * ends.BYTES_PER_ELEMENT)
    const Type = ends instanceof Int32Array ? Int32Array : Float64Array
    const packed = Array.isArray(ends)
      ? this.keepList(source, ends, 2, kept)
      : packColumn(ends, 2, kept, arena.column<typeof ends>(Type, 2 * capacity))
    const buckets = new Buckets(capacity, arena).copyFrom(source.buckets, kept)
    this.setEnds(packed)
    this.buckets = buckets
    this.snapper = snapper
  }

  protected release(entry: number): void {
    this.buckets.vacate(entry)
    this.ends[2 * entry] = this.ends[2 * entry + 1] = 0
  }

  private findEnds(ends: Ends | undefined): number {
    if (!ends) return -1
    const { snapper } = this
    const a = snapper ? snapper.find(ends[0]) : ends[0]
    const b = snapper ? snapper.find(ends[1]) : ends[1]
    return a === undefined || b === undefined ? -1 : this.probe(a, b, hashEnds(a, b, this.directed))
  }

  private insertEnds(given: Ends, value: unknown): number {
    const ends = this.snapper?.preview(given) ?? given
    const [a, b] = ends
    const hash = hashEnds(a, b, this.directed)
    const found = this.probe(a, b, hash)
    if (found >= 0) return found
    this.widenFor(a)
    this.widenFor(b)
    this.snapper?.makeRoom(ends)
    const entry = this.appendHashed(found, hash, value)
    this.ends[2 * entry] = withoutMinusZero(a)
    this.ends[2 * entry + 1] = withoutMinusZero(b)
    this.snapper?.join(ends)
    return entry
  }

  private widenFor(vertex: StoredVertex): void {
    const { ends } = this
    if (Array.isArray(ends) || isInt32(vertex)) return
    if (typeof vertex === 'number') this.widenToFloats()
    else this.setEnds(Array.from(ends.subarray(0, 2 * this.end)))
  }

  private setEnds(ends: Int32Array | Float64Array | StoredVertex[]): void {
    this.ends = ends
    this.int32Ends = ends instanceof Int32Array ? ends : undefined
  }

  private widenToFloats(): void {
    if (!this.int32Ends) return
    const floats = allocate(Float64Array, this.int32Ends.length)
    floats.set(this.int32Ends)
    this.setEnds(floats)
  }

  /** Finds or inserts the first `count` pairs of `batch`. */
  private lookUpInt32s(count: number, entries: Int32Array, inserts: boolean): void {
    for (let i = 0; i < count; i++) {
      batchHashes[i] = hashInt32Pair(batch[2 * i], batch[2 * i + 1], this.directed)
    }
    this.prefetch(batchHashes, 0, count)
    for (let i = 0; i < count; i++) {
      const a = batch[2 * i]
      const b = batch[2 * i + 1]
      const found = this.probeInt32(a, b, batchHashes[i])
      entries[i] =
        found < 0 && inserts ? this.appendInt32(found, a, b, batchHashes[i], undefined) : found
    }
  }

  private probe(a: StoredVertex, b: StoredVertex, hash: number): Probe {
    const { ends, directed } = this
    const { slots, mask } = this.buckets
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const content = slots[slot]
      if (content === 0) return ~slot
      if (!mayHold(content, hash, mask)) continue
      const entry = entryOf(content, mask)
      if (sameEnds(ends[2 * entry], ends[2 * entry + 1], a, b, directed)) return entry
    }
  }

  private probeInt32(a: number, b: number, hash: number): Probe {
    const { slots, mask } = this.buckets
    const ends = this.int32Ends as Int32Array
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

  private insertInt32(a: number, b: number, hash: number, value?: unknown): number {
    const found = this.probeInt32(a, b, hash)
    return found >= 0 ? found : this.appendInt32(found, a, b, hash, value)
  }

  private appendInt32(vacancy: Probe, a: number, b: number, hash: number, value: unknown): number {
    const entry = this.appendHashed(vacancy, hash, value)
    const ends = this.int32Ends as Int32Array
    ends[2 * entry] = a
    ends[2 * entry + 1] = b
    return entry
  }
}

/** An `Int32Array` has no -0, so no other kind of column may keep one. */
function withoutMinusZero(vertex: StoredVertex): StoredVertex {
  return vertex === 0 ? 0 : vertex
}

function allInt32({ array, stride, offset }: FlatPoints, first: number, count: number): boolean {
  for (let i = 0, at = offset + first * stride; i < count; i++, at += stride) {
    if ((array[at] | 0) !== array[at] || (array[at + 1] | 0) !== array[at + 1]) return false
  }
  return true
}
