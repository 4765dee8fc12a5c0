import type { LiveIterator } from '../values/keys.js'

/**
 * A span of time in which entries keep their numbers. A table holds only its latest epoch, so past
 * ones live just as long as a cursor still has to catch up through them.
 */
export interface Epoch {
  next: Epoch | undefined
  /** Not 0 for each entry that was dropped when this epoch ended. If undefined, all were. */
  dropped: Uint8Array | undefined
}

interface Walkable {
  readonly first: number
  readonly end: number
  nextLive(entry: number): number
  currentEpoch(): Epoch
}

/** Walks a table in insertion order, and keeps its place however the table changes. */
export class Cursor {
  readonly #table: Walkable
  #epoch: Epoch
  #position = 0

  constructor(table: Walkable) {
    this.#table = table
    this.#epoch = table.currentEpoch()
  }

  /** The next entry, or -1 if there is none for now. */
  advance(): number {
    if (this.#epoch.next) this.#catchUp()
    const table = this.#table
    const entry = table.nextLive(Math.max(this.#position, table.first))
    if (entry >= table.end) return -1
    this.#position = entry + 1
    return entry
  }

  #catchUp(): void {
    for (; this.#epoch.next; this.#epoch = this.#epoch.next) {
      const { dropped } = this.#epoch
      let survivors = 0
      for (let entry = 0; dropped && entry < this.#position; entry++) {
        if (dropped[entry] === 0) survivors++
      }
      this.#position = survivors
    }
  }
}

/** It has `Symbol.iterator`, and on some hosts `map`, `take` and the other helpers. */
const ITERATOR_PROTOTYPE: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

/** An iterator with the manners of a built-in set's: live until it is done, then done for good. */
export function iterate<T>(table: Walkable, read: (entry: number) => T): LiveIterator<T> {
  return new EntryIterator(table, read) as IterableIterator<T> as LiveIterator<T>
}

/** An iterator that a `break` does not end, with the helpers on hosts that have them. */
export function asIterator<T>(next: () => IteratorResult<T>): LiveIterator<T> {
  return Object.assign(Object.create(ITERATOR_PROTOTYPE), { next })
}

class EntryIterator<T> implements IterableIterator<T> {
  #cursor: Cursor | undefined
  readonly #read: (entry: number) => T

  constructor(table: Walkable, read: (entry: number) => T) {
    this.#cursor = new Cursor(table)
    this.#read = read
  }

  next(): IteratorResult<T> {
    const entry = this.#cursor ? this.#cursor.advance() : -1
    const done = entry < 0
    if (done) this.#cursor = undefined
    // One object literal for both outcomes, so that the optimiser can do without it.
    return { value: done ? undefined : this.#read(entry), done } as IteratorResult<T>
  }

  [Symbol.iterator](): this {
    return this
  }

  static {
    Object.setPrototypeOf(EntryIterator.prototype, ITERATOR_PROTOTYPE)
  }
}
