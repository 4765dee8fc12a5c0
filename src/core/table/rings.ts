import { hashVertex, type StoredVertex, sameVertex } from '../values/edge.js'
import { enlarge } from './allocate.js'
import { type Equality, HashTable } from './hash-table.js'

export const VERTEX_EQUALITY: Equality = {
  project: undefined,
  hash: hashVertex,
  equals: sameVertex,
  hashSource: hashVertex,
}

const NO_LINKS = new Int32Array(0)

interface Ring {
  /** The oldest end in the ring. */
  head: number
  length: number
}

/** Lists the ends of edges at each vertex, in a circular doubly linked list, in the order they came. */
export class Rings {
  /** Each vertex that has an end, with its `Ring` as the value. */
  private readonly vertices = new HashTable<StoredVertex>(VERTEX_EQUALITY)
  /** For each end, the next one in its ring and then the previous one. */
  private links = NO_LINKS

  constructor() {
    this.vertices.values = []
  }

  link(vertex: StoredVertex, end: number): void {
    if (2 * end >= this.links.length) this.links = enlarge(this.links, 4 * (end + 1))
    const entry = this.vertices.insert(vertex)
    this.rings[entry] ??= { head: end, length: 0 }
    const ring = this.rings[entry]
    const tail = ring.length++ === 0 ? end : this.links[2 * ring.head + 1]
    this.join(tail, end)
    this.join(end, ring.head)
  }

  unlink(vertex: StoredVertex, end: number): void {
    const entry = this.vertices.find(vertex)
    const ring = this.rings[entry]
    const next = this.links[2 * end]
    this.join(this.links[2 * end + 1], next)
    if (ring.head === end) ring.head = next
    if (--ring.length === 0) this.vertices.remove(entry)
  }

  ringAt(vertex: StoredVertex): Readonly<Ring> | undefined {
    const entry = this.vertices.find(vertex)
    return entry < 0 ? undefined : this.rings[entry]
  }

  endsAt(vertex: StoredVertex): number[] {
    const ring = this.ringAt(vertex)
    if (!ring) return []
    const ends: number[] = []
    for (let end = ring.head; ends.length < ring.length; end = this.links[2 * end]) ends.push(end)
    return ends
  }

  private get rings(): Ring[] {
    return this.vertices.values as Ring[]
  }

  private join(end: number, next: number): void {
    this.links[2 * end] = next
    this.links[2 * next + 1] = end
  }
}
