import { hashInt32Pair, hashNumber, hashString, isInt32 } from '../hash/hashes.js'
import { BATCH, entryOf, mayHold } from '../table/buckets.js'
import type { Table } from '../table/table.js'
import { Edge, hasEnds, isPair, refuseEdge, type StoredVertex } from '../values/edge.js'
import { keyName } from '../values/keys.js'
import { refuseLooseEnds } from '../values/loose-arguments.js'
import { EXACT } from '../values/matching.js'
import { EdgeStore, holdsNumbers, storageFor } from './edge-store.js'
import {
  borrowEdge,
  NO_VERTEX,
  returnEdge,
  SoughtEdge,
  type SoughtVertex,
} from './sought-vertex.js'
import type { Vertices } from './vertices.js'

const batchHashes = new Int32Array(BATCH)
/** An edge of another table. No code of the user's runs while it is in use. */
const loaded = new SoughtEdge()

/**
 * Finds and inserts edges. It has a probe loop for numbers, one for strings, and one for the rest.
 *
 * An edge's hash comes from its vertices, however they are stored. So two tables agree on it, and a
 * lookup goes straight to the edge. Only a new edge, or snapping, searches `vertices`.
 */
export class EdgeTable extends EdgeStore {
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
    const snaps = this.matching !== EXACT
    const vertices = snaps && this.storage !== 'indexed' ? this.blankVertices() : this.vertices
    const snap = (end: SoughtVertex): StoredVertex =>
      snaps && vertices.find(end) !== NO_VERTEX ? vertices.valueAt(end.number) : end.toStored()
    const [from, to] = [snap(a), snap(b)]
    const snapsToNew = vertices.snapper?.match(a, b) && a.isAbsent() && b.isAbsent()
    returnEdge(edge)
    return new Edge(from, snapsToNew ? from : to, this.directed)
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

  findMutual(key: Edge): number {
    const entry = this.find(key)
    return entry >= 0 && this.keyAt(entry).equals(key) ? entry : -1
  }

  /** Finds or inserts `count` pairs, in a table whose storage is 'int32s'. */
  lookUpInt32s(pairs: Int32Array, count: number, entries: Int32Array, inserts: boolean): void {
    for (let i = 0; i < count; i++) {
      batchHashes[i] = hashInt32Pair(pairs[2 * i], pairs[2 * i + 1], this.directed)
    }
    this.prefetch(batchHashes, 0, count)
    for (let i = 0; i < count; i++) {
      entries[i] = this.locateNumbers(pairs[2 * i], pairs[2 * i + 1], batchHashes[i], inserts)
    }
  }

  /** Does what `lookUpInt32s` does, for any numbers and any storage. */
  lookUpFloat64s(pairs: Float64Array, count: number, entries: Int32Array, inserts: boolean): void {
    for (let i = 0; i < count; i++) {
      batchHashes[i] = hashNumberPair(pairs[2 * i], pairs[2 * i + 1], this.directed)
    }
    this.prefetch(batchHashes, 0, count)
    for (let i = 0; i < count; i++) {
      entries[i] = holdsNumbers(this.storage)
        ? this.locateNumbers(pairs[2 * i] + 0, pairs[2 * i + 1] + 0, batchHashes[i], inserts)
        : this.locateAny(pairs[2 * i], pairs[2 * i + 1], inserts, undefined)
    }
  }

  /** Reads a key into a borrowed edge, or throws if it is no edge. */
  private borrowFor(key: unknown, position: number | undefined): SoughtEdge {
    const edge = borrowEdge()
    const isEdge = isPair(key)
      ? this.read(edge, key.at(0), key.at(1))
      : hasEnds(key) && this.read(edge, key.a, key.b)
    return isEdge ? edge : refuseEdge(keyName(position), key, this.ignoresZ)
  }

  private findSought(edge: SoughtEdge): number {
    if (this.storage !== 'indexed') return this.locateUnindexed(edge, false, undefined)
    const { a, b } = edge
    const { vertices, directed } = this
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
      if (this.isAt(2 * entry, a) && this.isAt(2 * entry + 1, b)) return entry
      if (!directed && this.isAt(2 * entry, b) && this.isAt(2 * entry + 1, a)) return entry
    }
    return -1
  }

  private insertSought(edge: SoughtEdge, value: unknown): number {
    const { a, b } = edge
    if (this.storage !== 'indexed') this.admit(storageFor(a.given, b.given))
    if (this.storage !== 'indexed') return this.locateUnindexed(edge, true, value)
    const found = this.findSought(edge)
    if (found >= 0) return found

    this.makeRoom(1)
    const vertices = this.ownVertices()
    vertices.makeRoomForEnds(a, b)
    const first = vertices.addEnd(a)
    const second = vertices.addEnd(b)
    const snapsToFirst = vertices.snapper && a.dimensions > 0 && a.number === b.number
    if (first !== undefined || second !== undefined)
      this.given ??= Array.from({ length: 2 * this.end })
    this.given?.push(first, snapsToFirst ? first : second)
    const hash = vertices.snapper ? this.hashOf(edge, vertices) : edge.hash
    return this.appendEnds(this.buckets.vacancyFor(hash), a.number, b.number, hash, value)
  }

  protected blank(): EdgeTable {
    return new EdgeTable(this.directed, this.matching, this.ignoresZ)
  }

  /** Finds or inserts the edge between two unchecked values. It misses if either is no vertex. */
  private locate(a: unknown, b: unknown, inserts: boolean, value: unknown): number {
    if (this.storage !== 'int32s' || !isInt32(a) || !isInt32(b))
      return this.locateAny(a, b, inserts, value)
    const hash = hashInt32Pair(a | 0, b | 0, this.directed)
    return this.locateNumbers(a | 0, b | 0, hash, inserts, value)
  }

  private locateAny(a: unknown, b: unknown, inserts: boolean, value: unknown): number {
    if (typeof a === 'number' && typeof b === 'number' && this.storage === 'float64s') {
      // Adding 0 turns -0 into 0, as in every other storage.
      return this.locateNumbers(a + 0, b + 0, hashNumberPair(a, b, this.directed), inserts, value)
    }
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

  private locateUnindexed(edge: SoughtEdge, inserts: boolean, value: unknown): number {
    const a = edge.a.given
    const b = edge.b.given
    if (typeof a === 'string' && typeof b === 'string' && this.storage === 'strings')
      return this.locateStrings(a, b, edge.hash, inserts, value)
    if (typeof a === 'number' && typeof b === 'number' && this.storage !== 'strings')
      return this.locateNumbers(a, b, edge.hash, inserts, value)
    return -1
  }

  /** The table must hold only numbers, and if it `inserts`, its storage must take these two. */
  private locateNumbers(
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
      // NaN equals NaN here. Allowing for that in the tests above would slow them.
      if (Number.isNaN(a + b) && this.keyAt(entry).equals(new Edge(a, b, this.directed)))
        return entry
    }
    return inserts ? this.appendEnds(~slot, a, b, hash, value) : -1
  }

  /** Serves any table that has `given`, where strings are kept. They need no `vertices`, and never snap. */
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
    const entry =
      this.storage === 'strings'
        ? this.appendHashed(~slot, hash, value)
        : this.appendEnds(~slot, NO_VERTEX, NO_VERTEX, hash, value)
    this.given?.push(a, b)
    return entry
  }

  private locateFrom(other: EdgeTable, entry: number, inserts: boolean): number {
    const hash = other.buckets.hashes[entry]
    if (other.storage === this.storage && holdsNumbers(this.storage))
      return this.locateNumbers(other.ends[2 * entry], other.ends[2 * entry + 1], hash, inserts)
    const a = other.given?.[2 * entry]
    const b = other.given?.[2 * entry + 1]
    if (typeof a === 'string' && typeof b === 'string' && this.given)
      return this.locateStrings(a, b, hash, inserts)
    other.load(2 * entry, loaded.a)
    other.load(2 * entry + 1, loaded.b)
    loaded.hash = hash
    return inserts ? this.insertSought(loaded, undefined) : this.findSought(loaded)
  }

  private read(edge: SoughtEdge, a: unknown, b: unknown): boolean {
    if (!edge.a.read(a, this.ignoresZ) || !edge.b.read(b, this.ignoresZ)) return false
    edge.hash = this.hashOf(edge, undefined)
    return true
  }

  /** With `snapped`, a point hashes as the vertex that it has just snapped to. */
  private hashOf({ a, b }: SoughtEdge, snapped: Vertices | undefined): number {
    return hashInt32Pair(hashEnd(a, snapped), hashEnd(b, snapped), this.directed)
  }
}

/** An int32 stands for itself, which spares a mesh's edges two hashes each. */
function hashEnd(end: SoughtVertex, snapped: Vertices | undefined): number {
  if (end.dimensions > 0) return snapped ? snapped.hashAt(end.number) : end.hash
  return isInt32(end.given) ? end.given | 0 : end.hash
}

/** Gives the hash that `hashOf` would. */
function hashNumberPair(a: number, b: number, directed: boolean): number {
  const first = isInt32(a) ? a | 0 : hashNumber(a)
  return hashInt32Pair(first, isInt32(b) ? b | 0 : hashNumber(b), directed)
}
