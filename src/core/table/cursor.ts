import type { LiveIterator } from '../values/keys.js'

/**
 * The time between two renumberings of a table's entries. Each epoch links to the next, and the
 * table holds only the latest. So a past epoch is garbage as soon as no cursor is still in it.
 */
export interface Epoch {
  next: Epoch | undefined
  /** Marks each entry that was dropped when this epoch ended. If it is undefined, all were. */
  dropped: Uint8Array | undefined
}

/** Ends the epoch, if a cursor ever asked for one, and returns the next. */
export function nextEpoch(epoch: Epoch | undefined, dropped: Epoch['dropped']): Epoch | undefined {
  if (!epoch) return undefined
  epoch.dropped = dropped
  epoch.next = { next: undefined, dropped: undefined }
  return epoch.next
}

interface Walkable {
  readonly first: number
  readonly end: number
  nextLive(entry: number): number
  currentEpoch(): Epoch
}

/** Walks a table in insertion order, and keeps its place however the table changes. */
export class EntryCursor {
  readonly #table: Walkable
  #epoch: Epoch
  #position = 0

  constructor(table: Walkable) {
    this.#table = table
    this.#epoch = table.currentEpoch()
  }

  /** Returns the next entry, or -1 if there is none at present. */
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

/** The prototype of all built-in iterators. On newer engines it has `map`, `take` and so on. */
const ITERATOR_PROTOTYPE: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

/**
 * Returns an iterator that behaves like a built-in set's. It sees changes to the table, and once it
 * is done it stays done.
 */
export function iterate<T>(table: Walkable, read: (entry: number) => T): LiveIterator<T> {
  return new EntryIterator(table, read) as IterableIterator<T> as LiveIterator<T>
}

/**
 * Wraps `next` as a built-in kind of iterator. Unlike a generator, it is not ended by a `break`.
 */
export function asIterator<T>(next: () => IteratorResult<T>): LiveIterator<T> {
  return Object.assign(Object.create(ITERATOR_PROTOTYPE), { next })
}

class EntryIterator<T> implements IterableIterator<T> {
  #cursor: EntryCursor | undefined
  readonly #read: (entry: number) => T

  constructor(table: Walkable, read: (entry: number) => T) {
    this.#cursor = new EntryCursor(table)
    this.#read = read
  }

  next(): IteratorResult<T> {
    const entry = this.#cursor ? this.#cursor.advance() : -1
    const done = entry < 0
    if (done) this.#cursor = undefined
    // With one object literal for both outcomes, V8 can avoid allocating it.
    return { value: done ? undefined : this.#read(entry), done } as IteratorResult<T>
  }

  [Symbol.iterator](): this {
    return this
  }

  static {
    Object.setPrototypeOf(EntryIterator.prototype, ITERATOR_PROTOTYPE)
  }
}
