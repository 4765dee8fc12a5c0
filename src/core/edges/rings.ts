import { enlarge } from '../table/allocate.js'

/** An edge leaves the vertex at its first end, and arrives at the vertex at its second. */
export const LEAVING = 0
export const ARRIVING = 1
export type Way = typeof LEAVING | typeof ARRIVING

const EMPTY = new Int32Array(0)

/**
 * Circular doubly linked lists of the ends of edges, each in the order that its ends came. A vertex
 * has one such ring, or one for each way if edges are directed.
 */
export class Rings {
  readonly #directed: boolean
  /** For each ring, its oldest end and then its length. */
  #rings: Int32Array = EMPTY
  /** For each end, the next one in its ring and then the previous one. */
  #links: Int32Array = EMPTY

  constructor(directed: boolean) {
    this.#directed = directed
  }

  /** Makes room for this vertex, and for the ends below `ends`. */
  makeRoom(vertex: number, ends: number): void {
    const length = this.#startOf(vertex + 1, LEAVING)
    if (length > this.#rings.length) this.#rings = enlarge(this.#rings, 2 * length)
    if (2 * ends > this.#links.length) this.#links = enlarge(this.#links, 3 * ends)
  }

  /** Empties every ring, and frees the room of the vertices. The links are as long as the table, so they stay. */
  clear(): void {
    this.#rings = EMPTY
  }

  /** The oldest end, or -1 if the ring is empty. */
  head(vertex: number, way: Way): number {
    return this.length(vertex, way) > 0 ? this.#rings[this.#startOf(vertex, way)] : -1
  }

  /** The oldest end at a vertex, whichever way its edge goes, or -1 if there is none. */
  oldestEnd(vertex: number): number {
    const leaving = this.head(vertex, LEAVING)
    const arriving = this.head(vertex, ARRIVING)
    return leaving < 0 || arriving < 0 ? Math.max(leaving, arriving) : Math.min(leaving, arriving)
  }

  /** A ring for which no room has been made is empty. */
  length(vertex: number, way: Way): number {
    const at = this.#startOf(vertex, way)
    return at < this.#rings.length ? this.#rings[at + 1] : 0
  }

  next(end: number): number {
    return this.#links[2 * end]
  }

  link(vertex: number, way: Way, end: number): void {
    const at = this.#startOf(vertex, way)
    const isFirst = this.#rings[at + 1]++ === 0
    if (isFirst) this.#rings[at] = end
    const head = this.#rings[at]
    this.#join(isFirst ? end : this.#links[2 * head + 1], end)
    this.#join(end, head)
  }

  unlink(vertex: number, way: Way, end: number): void {
    const at = this.#startOf(vertex, way)
    const next = this.next(end)
    this.#join(this.#links[2 * end + 1], next)
    if (this.#rings[at] === end) this.#rings[at] = next
    this.#rings[at + 1]--
  }

  #startOf(vertex: number, way: Way): number {
    return 2 * (this.#directed ? 2 * vertex + way : vertex)
  }

  #join(end: number, next: number): void {
    this.#links[2 * end] = next
    this.#links[2 * next + 1] = end
  }
}
