import { hashVertex, type StoredVertex, sameVertex } from '../values/edge.js'
import { allocate } from './allocate.js'
import { type Equality, HashTable } from './hash-table.js'

export const VERTEX_EQUALITY: Equality = {
  project: undefined,
  hash: hashVertex,
  equals: sameVertex,
  hashSource: hashVertex,
}

/**
 * For each vertex, the edge ends that touch it: a ring, linked both ways, in the order they came.
 * Ends are numbered as in `EdgeTable`: `2 * entry` and `2 * entry + 1`.
 */
export class Adjacency {
  /** Each vertex that has a ring, with the ring's oldest end as its value. */
  private readonly vertices = new HashTable<StoredVertex>(VERTEX_EQUALITY)
  readonly #next: Int32Array
  readonly #previous: Int32Array

  constructor(endCount: number) {
    this.vertices.values = []
    this.#next = allocate(Int32Array, endCount)
    this.#previous = allocate(Int32Array, endCount)
  }

  get #heads(): number[] {
    return this.vertices.values as number[]
  }

  link(vertex: StoredVertex, end: number): void {
    const next = this.#next
    const previous = this.#previous
    const entry = this.vertices.insert(vertex)
    if (entry === this.#heads.length) {
      this.#heads.push(end)
      previous[end] = end
    }
    const head = this.#heads[entry]
    const tail = previous[head]
    previous[end] = tail
    next[tail] = previous[head] = end
    next[end] = head
  }

  unlink(vertex: StoredVertex, end: number): void {
    const next = this.#next
    const previous = this.#previous
    const entry = this.vertices.find(vertex)
    if (next[end] === end) {
      this.vertices.remove(entry)
      return
    }
    next[previous[end]] = next[end]
    previous[next[end]] = previous[end]
    if (this.#heads[entry] === end) this.#heads[entry] = next[end]
  }

  endsAt(vertex: StoredVertex): number[] {
    const entry = this.vertices.find(vertex)
    if (entry < 0) return []
    const head = this.#heads[entry]
    const ends = [head]
    for (let end = this.#next[head]; end !== head; end = this.#next[end]) ends.push(end)
    return ends
  }
}
