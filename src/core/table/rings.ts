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

/** For each vertex, some ends of edges: a ring, linked both ways, in the order they came. */
export class Rings {
  /** Each vertex that has a ring, with the oldest end of that as its value. */
  private readonly vertices = new HashTable<StoredVertex>(VERTEX_EQUALITY)
  /** For each end, the next one and then the previous. */
  private links = NO_LINKS

  constructor() {
    this.vertices.values = []
  }

  link(vertex: StoredVertex, end: number): void {
    if (2 * end >= this.links.length) this.links = enlarge(this.links, 4 * (end + 1))
    const { links } = this
    const entry = this.vertices.insert(vertex, end)
    const head = this.heads[entry]
    const tail = head === end ? end : links[2 * head + 1]
    this.join(tail, end)
    this.join(end, head)
  }

  unlink(vertex: StoredVertex, end: number): void {
    const entry = this.vertices.find(vertex)
    const next = this.links[2 * end]
    if (next === end) {
      this.vertices.remove(entry)
      return
    }
    this.join(this.links[2 * end + 1], next)
    if (this.heads[entry] === end) this.heads[entry] = next
  }

  has(vertex: StoredVertex): boolean {
    return this.vertices.find(vertex) >= 0
  }

  endsAt(vertex: StoredVertex): number[] {
    const entry = this.vertices.find(vertex)
    if (entry < 0) return []
    const head = this.heads[entry]
    const ends = [head]
    for (let end = this.links[2 * head]; end !== head; end = this.links[2 * end]) ends.push(end)
    return ends
  }

  private get heads(): number[] {
    return this.vertices.values as number[]
  }

  private join(end: number, next: number): void {
    this.links[2 * end] = next
    this.links[2 * next + 1] = end
  }
}
