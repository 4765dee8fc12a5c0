/**
 * A span of time in which entries keep their numbers. A table holds only its latest epoch, so past
 * ones live just as long as a cursor still has to catch up through them.
 */
export interface Epoch {
  next: Epoch | undefined
  /** The entries that were dropped when this epoch ended; all of them, if undefined. */
  dropped: Uint8Array | undefined
}

interface Walkable {
  readonly first: number
  readonly end: number
  isLive(entry: number): boolean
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
    let entry = Math.max(this.#position, table.first)
    while (entry < table.end && !table.isLive(entry)) entry++
    if (entry >= table.end) return -1
    this.#position = entry + 1
    return entry
  }

  #catchUp(): void {
    for (; this.#epoch.next; this.#epoch = this.#epoch.next) {
      const { dropped } = this.#epoch
      let survivors = 0
      if (dropped)
        for (let entry = 0; entry < this.#position; entry++) survivors += 1 - dropped[entry]
      this.#position = survivors
    }
  }
}

/** An iterator with the manners of a built-in set's: live until it is done, then done for good. */
export class EntryIterator<T> implements IterableIterator<T> {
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
    // Inherit `map`, `take` and the other iterator helpers, on hosts that have them.
    const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()))
    Object.setPrototypeOf(EntryIterator.prototype, iteratorPrototype)
  }
}
