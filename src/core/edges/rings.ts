import { enlarge } from '../table/allocate.js'

const EMPTY = new Int32Array(0)

/** Circular doubly linked lists of the ends of edges, each in the order that its ends came. */
export class Rings {
  /** For each ring, its oldest end and then its length. */
  #rings: Int32Array = EMPTY
  /** For each end, the next one in its ring and then the previous one. */
  #links: Int32Array = EMPTY

  /** Makes room for the rings and the ends below these numbers. */
  makeRoom(rings: number, ends: number): void {
    if (2 * rings > this.#rings.length) this.#rings = enlarge(this.#rings, 4 * rings)
    if (2 * ends > this.#links.length) this.#links = enlarge(this.#links, 3 * ends)
  }

  /** The oldest end, or -1 if the ring is empty. */
  head(ring: number): number {
    return this.length(ring) > 0 ? this.#rings[2 * ring] : -1
  }

  /** A ring for which no room has been made is empty. */
  length(ring: number): number {
    return 2 * ring < this.#rings.length ? this.#rings[2 * ring + 1] : 0
  }

  next(end: number): number {
    return this.#links[2 * end]
  }

  link(ring: number, end: number): void {
    const isFirst = this.#rings[2 * ring + 1]++ === 0
    if (isFirst) this.#rings[2 * ring] = end
    const head = this.head(ring)
    this.#join(isFirst ? end : this.#links[2 * head + 1], end)
    this.#join(end, head)
  }

  unlink(ring: number, end: number): void {
    const next = this.next(end)
    this.#join(this.#links[2 * end + 1], next)
    if (this.head(ring) === end) this.#rings[2 * ring] = next
    this.#rings[2 * ring + 1]--
  }

  #join(end: number, next: number): void {
    this.#links[2 * end] = next
    this.#links[2 * next + 1] = end
  }
}
