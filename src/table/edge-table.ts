import { hashInt32, hashPair } from '../hash/hashes.js'
import {
  Edge,
  hashEnds,
  isPair,
  readEdge,
  readVertex,
  refuseEdge,
  type StoredVertex,
  sameEnds,
  sameVertex,
} from '../values/edge.js'
import { keyName } from '../values/keys.js'
import { copyPoints, type FlatPoints } from '../values/points.js'
import { Adjacency, VERTEX_EQUALITY } from './adjacency.js'
import { allocate } from './allocate.js'
import { BATCH, candidate, prefetch } from './buckets.js'
import { HashTable } from './hash-table.js'
import { Table } from './table.js'

type Ends = Int32Array | Float64Array | StoredVertex[]

const NO_ENDS = new Int32Array(0)
const batch = new Float64Array(2 * BATCH)
const batchHashes = new Int32Array(BATCH)

function isInt32(value: unknown): value is number {
  return typeof value === 'number' && (value | 0) === value
}

/** What `hashEnds` gives for two int32s. */
function hashInt32Ends(a: number, b: number, directed: boolean): number {
  return hashPair(hashInt32(a), hashInt32(b), directed)
}

/** Edges, with their ends as given at `2 * entry` and `2 * entry + 1`. */
export class EdgeTable extends Table<Edge> {
  readonly directed: boolean
  /** The narrowest kind of array that holds every vertex met since the table was last empty. */
  private ends: Ends = NO_ENDS
  /** Whether `ends` is an `Int32Array`, which is slow to ask of the array itself. */
  private isNarrow = true
  /** Made by the first question about neighbours, and dropped when entries are renumbered. */
  private adjacency: Adjacency | undefined = undefined
  /** Entries from here on are not in `adjacency` yet: the next question links them. */
  private linked = 0

  constructor(directed: boolean) {
    super()
    this.directed = directed
  }

  find(key: unknown): number {
    return this.#visit(key, false)
  }

  insert(key: unknown, position?: number): number {
    const entry = this.#visit(key, true)
    return entry >= 0 ? entry : refuseEdge(keyName(position), key)
  }

  /** Inserts each pair (all or none) and flags the new, or finds each and flags the present. */
  visitEach(pairs: FlatPoints, insert: boolean): Uint8Array {
    const flags = new Uint8Array(pairs.count)
    if (insert) {
      const { array } = pairs
      for (let i = 0; i < array.length; i++) if (!isInt32(array[i])) this.#widenFor(array[i])
      this.makeRoom(pairs.count)
    }
    for (let first = 0; first < pairs.count; first += BATCH) {
      const length = Math.min(BATCH, pairs.count - first)
      copyPoints(pairs, first, length, batch)
      // These hashes are right for int32 ends. For others, the prefetch is merely wasted.
      for (let i = 0; i < length; i++) {
        batchHashes[i] = hashInt32Ends(batch[2 * i] | 0, batch[2 * i + 1] | 0, this.directed)
      }
      prefetch(this.buckets, batchHashes, length)
      for (let i = 0; i < length; i++) {
        const a = batch[2 * i]
        const b = batch[2 * i + 1]
        const { end } = this
        const entry =
          this.isNarrow && isInt32(a) && isInt32(b)
            ? this.#visitInt32(a | 0, b | 0, insert)
            : this.#visitVertices(a, b, insert)
        flags[first + i] = +(insert ? entry === end : entry >= 0)
      }
    }
    if (insert) this.trim()
    return flags
  }

  canonical(key: unknown, position?: number): Edge {
    return readEdge(key, this.directed) ?? refuseEdge(keyName(position), key)
  }

  keyAt(entry: number): Edge {
    return new Edge(this.ends[2 * entry], this.ends[2 * entry + 1], this.directed)
  }

  spawn(): EdgeTable {
    return new EdgeTable(this.directed)
  }

  isLike(other: Table<unknown>): boolean {
    return other instanceof EdgeTable && other.directed === this.directed
  }

  findFrom({ ends }: EdgeTable, entry: number): number {
    return this.#visitVertices(ends[2 * entry], ends[2 * entry + 1], false)
  }

  insertFrom({ ends }: EdgeTable, entry: number): number {
    return this.#visitVertices(ends[2 * entry], ends[2 * entry + 1], true)
  }

  neighbors(value: unknown): StoredVertex[] {
    const vertex = readVertex(value)
    if (vertex === undefined) return []
    const adjacency = this.adjacency ?? new Adjacency(2 * this.capacity)
    const from = this.adjacency ? this.linked : 0
    // Should linking fail half way, the next question starts afresh.
    this.adjacency = undefined
    for (let entry = from; entry < this.end; entry++) {
      if (!this.isLive(entry)) continue
      for (const end of this.#leavingEnds(entry)) adjacency.link(this.ends[end], end)
    }
    this.adjacency = adjacency
    this.linked = this.end
    return adjacency.endsAt(vertex).map((end) => this.ends[end ^ 1])
  }

  vertices(): StoredVertex[] {
    const seen = new HashTable<StoredVertex>(VERTEX_EQUALITY)
    for (let end = 2 * this.first; end < 2 * this.end; end++) {
      if (this.isLive(end >> 1)) seen.insert(this.ends[end])
    }
    return Array.from({ length: seen.size }, (_, entry) => seen.keyAt(entry))
  }

  protected hashAt(entry: number): number {
    const { ends, directed } = this
    if (!this.isNarrow) return hashEnds(ends[2 * entry], ends[2 * entry + 1], directed)
    return hashInt32Ends(ends[2 * entry] as number, ends[2 * entry + 1] as number, directed)
  }

  protected packKeys(capacity: number): void {
    const ends = capacity === 0 ? NO_ENDS : this.ends
    this.ends = Array.isArray(ends) ? this.packList(ends, 2) : this.packColumn(ends, 2, capacity)
    this.isNarrow = this.ends instanceof Int32Array
    this.adjacency = undefined
  }

  protected override release(entry: number): void {
    const { adjacency } = this
    if (adjacency && entry < this.linked) {
      try {
        for (const end of this.#leavingEnds(entry)) adjacency.unlink(this.ends[end], end)
      } catch {
        // Out of memory. Adjacency is only a cache, and the next question builds it again.
        this.adjacency = undefined
      }
    }
    this.ends[2 * entry] = this.ends[2 * entry + 1] = 0
  }

  /** The ends that an edge can be followed from. A self-loop is followed once. */
  #leavingEnds(entry: number): number[] {
    const end = 2 * entry
    return this.directed || sameVertex(this.ends[end], this.ends[end + 1]) ? [end] : [end, end + 1]
  }

  /** Finds or inserts a key in any spelling. Returns -1 for what is no edge. */
  #visit(key: unknown, insert: boolean): number {
    let a: unknown
    let b: unknown
    if (isPair(key)) {
      // As in `readPoint`, `at` keeps V8 from converting the caller's array.
      a = key.at(0)
      b = key.at(1)
    } else if (key instanceof Edge) {
      a = key.a
      b = key.b
    }
    if (this.isNarrow && isInt32(a) && isInt32(b)) return this.#visitInt32(a | 0, b | 0, insert)
    const from = readVertex(a)
    const to = readVertex(b)
    return from === undefined || to === undefined ? -1 : this.#visitVertices(from, to, insert)
  }

  /** `visitVertices` for the commonest case, in a loop that only ever sees an `Int32Array`. */
  #visitInt32(a: number, b: number, insert: boolean): number {
    const { buckets, ends } = this
    const hash = hashInt32Ends(a, b, this.directed)
    const mask = buckets.length - 1
    let slot = hash & mask
    for (; buckets[slot] !== 0; slot = (slot + 1) & mask) {
      const entry = candidate(buckets[slot], hash, mask)
      if (entry < 0) continue
      const storedA = ends[2 * entry]
      const storedB = ends[2 * entry + 1]
      if (storedA === a && storedB === b) return entry
      if (storedA === b && storedB === a && !this.directed) return entry
    }
    if (!insert) return -1
    const entry = this.append(slot, hash)
    this.ends[2 * entry] = a
    this.ends[2 * entry + 1] = b
    return entry
  }

  #visitVertices(a: StoredVertex, b: StoredVertex, insert: boolean): number {
    const { buckets, ends, directed } = this
    const hash = hashEnds(a, b, directed)
    const mask = buckets.length - 1
    let slot = hash & mask
    for (; buckets[slot] !== 0; slot = (slot + 1) & mask) {
      const entry = candidate(buckets[slot], hash, mask)
      if (entry >= 0 && sameEnds(ends[2 * entry], ends[2 * entry + 1], a, b, directed)) return entry
    }
    if (!insert) return -1
    this.#widenFor(a)
    this.#widenFor(b)
    const entry = this.append(slot, hash)
    this.ends[2 * entry] = a
    this.ends[2 * entry + 1] = b
    return entry
  }

  #widenFor(vertex: StoredVertex): void {
    const { ends } = this
    if (Array.isArray(ends) || isInt32(vertex)) return
    if (typeof vertex !== 'number') {
      this.ends = Array.from(ends.subarray(0, 2 * this.end))
    } else if (ends instanceof Int32Array) {
      const wider = allocate(Float64Array, ends.length)
      wider.set(ends)
      this.ends = wider
    }
    this.isNarrow = false
  }
}
