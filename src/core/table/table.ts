import { checkInteger } from '../values/checks.js'
import { allocate, type ColumnType } from './allocate.js'
import {
  churnedCapacity,
  fittedCapacity,
  grownCapacity,
  isOverbooked,
  isSparse,
  MAX_CAPACITY,
} from './capacity.js'
import type { Epoch } from './cursor.js'
import { HOLE, skipHoles } from './holes.js'

/**
 * An index over a table's entries, made when it is first needed. It catches up with new entries
 * when it is asked, so inserts pay nothing for it, and is dropped when entries are renumbered.
 */
export interface Follower {
  /** It knows the entries before this one. */
  readonly end: number
  remove(entry: number): void
}

/**
 * Growth, deletion and insertion order, for any kind of key. Entries are numbered in the order they
 * came. Deleting one leaves a hole until the next resize, which renumbers the rest. A subclass
 * keeps its keys in columns indexed by entry, and knows how to find them.
 *
 * Whatever can fail, be it a check, a callback or an allocation, comes before the first write.
 */
export abstract class Table<Key> {
  size = 0
  /** Live entries lie in `first` to `end`, exclusive. */
  first = 0
  end = 0
  capacity = 0
  /** Changes whenever an entry comes, goes or is renumbered. */
  revision = 0
  /** A map's values, by entry. */
  values: unknown[] | undefined = undefined
  /** Undefined until an entry is deleted. */
  holes: Uint8Array | undefined = undefined
  follower: Follower | undefined = undefined
  private epoch: Epoch | undefined = undefined
  /** The capacity that the user asked for: until it is cleared, the table does not shrink below it. */
  private reserved = 0

  /** The key's entry, or a negative number if it is absent or of the wrong kind. */
  abstract find(key: unknown): number
  /** The key's entry, which is appended with `value` if the key is new. `position` is for errors. */
  abstract insert(key: unknown, value?: unknown, position?: number): number
  /** Checks a key, and gives it in a spelling that later changes to the caller's arrays leave alone. */
  abstract hold(key: unknown, position?: number): unknown
  /** The key as `insert` would keep it. */
  abstract canonical(key: unknown): Key
  abstract keyAt(entry: number): Key
  /** Whether both tables have one exact equality, so that entries of either will do for the other. */
  abstract isLike(other: Table<unknown>): boolean
  abstract findFrom(other: Table<Key>, entry: number): number
  /** Inserts the key of an entry of a like table, or of the one that this was spawned from. */
  abstract insertFrom(other: Table<Key>, entry: number): number
  /**
   * The entry that is the same key as `key`, exactly and to both sides. `key` is from another
   * collection, which has `theirKeyFor(ours)` for a key of ours.
   */
  abstract findMutual(key: Key, theirKeyFor: (ours: Key) => unknown): number

  /** A table with the same equality, and no keys or values. */
  protected abstract blank(): Table<Key>
  /** Replaces the key columns, all or none, with packed copies of those of `source`. */
  protected abstract packKeys(source: this, capacity: number): void
  /** Stops finding the entry's key, and lets go of whatever it refers to. */
  protected abstract release(entry: number): void

  /** Adds to `entries` each one that `key` matches. Only a tolerance makes that more than one. */
  collectMatches(key: unknown, entries: number[]): void {
    const entry = this.find(key)
    if (entry >= 0) entries.push(entry)
  }

  storedKey(key: unknown): Key | undefined {
    const entry = this.find(key)
    return entry < 0 ? undefined : this.keyAt(entry)
  }

  /** As `insert`, and in a map the key gets `value` even if it was there. */
  put(key: unknown, value: unknown, position?: number): void {
    const entry = this.insert(key, value, position)
    if (this.values) this.values[entry] = value
  }

  isLive(entry: number): boolean {
    return this.holes === undefined || this.holes[entry] === 0
  }

  /** The first live entry from `entry` on, or else `end`. */
  nextLive(entry: number): number {
    return this.holes === undefined ? entry : skipHoles(this.holes, entry, this.end)
  }

  currentEpoch(): Epoch {
    this.epoch ??= { next: undefined, dropped: undefined }
    return this.epoch
  }

  /** Slots and entry numbers from before a callback mean nothing if it changed the table. */
  checkUnchanged(revision: number): void {
    if (this.revision === revision) return
    throw new TypeError('A collection must not be changed while it is comparing keys')
  }

  reserve(capacity: number | undefined): this {
    if (capacity === undefined) return this
    this.reserved = checkInteger('capacity', capacity, 0, MAX_CAPACITY)
    if (capacity > 0) this.pack(this, capacity)
    return this
  }

  /** An empty table with the same equality, which has values if this one does. */
  spawn(): this {
    const table = this.blank()
    table.values = this.values && []
    return table as this
  }

  clone(): this {
    const copy = this.spawn()
    copy.pack(this, fittedCapacity(this.size))
    return copy
  }

  /** Claims the next entry, whose key the caller then writes. */
  append(value: unknown): number {
    if (this.end === this.capacity) this.makeRoom(1)
    this.values?.push(value)
    this.size++
    this.revision++
    return this.end++
  }

  /** After this, `count` appends allocate nothing, and so cannot fail. */
  makeRoom(count: number): void {
    if (this.end + count <= this.capacity) return
    const capacityFor = this.holes ? churnedCapacity : grownCapacity
    this.pack(this, Math.max(this.reserved, capacityFor(this.size, this.size + count)))
  }

  remove(entry: number): void {
    this.erase(entry)
    this.trim()
  }

  /** After this, and until the next resize, `erase` cannot fail. */
  allowHoles(): Uint8Array {
    this.holes ??= allocate(Uint8Array, this.capacity)
    return this.holes
  }

  /** Deletes an entry, and renumbers none. */
  erase(entry: number): void {
    const holes = this.allowHoles()
    if (this.follower && entry < this.follower.end) this.follower.remove(entry)
    this.release(entry)
    if (this.values) this.values[entry] = undefined
    holes[entry] = HOLE
    if (entry === this.first) this.first = skipHoles(holes, entry, this.end)
    this.size--
    this.revision++
  }

  /** Gives memory back once most of it is unused. */
  trim(): void {
    if (isSparse(this.size, this.capacity)) this.shrink(churnedCapacity(this.size, this.size))
  }

  clear(): void {
    this.replaceWith(this.spawn(), undefined)
    this.reserved = 0
  }

  /** Gives back the room that was made for `offered` keys, if few of them were new. */
  protected refund(offered: number): void {
    if (isOverbooked(this.size, this.capacity, offered)) this.shrink(fittedCapacity(this.size))
  }

  /** Takes the entries of `source`, which are ours but for the `dropped`, or none of ours. */
  protected replaceWith(source: this, dropped: Uint8Array | undefined): void {
    this.copyEntries(source, source.capacity)
    this.renumbered(dropped)
  }

  /** A new column with the live entries of a column of `source`, each `width` elements wide. */
  protected packColumn<A extends Int32Array | Float64Array>(
    source: this,
    column: A,
    width: number,
    capacity: number,
  ): A {
    const copy = allocate(column.constructor as ColumnType<A>, capacity * width)
    // A view would move a short column off the heap, at more than the cost of the loop.
    if (!source.holes && source.end > 64) {
      copy.set(column.subarray(0, source.end * width))
      return copy
    }
    for (let entry = source.first, to = 0; entry < source.end; entry = source.nextLive(entry + 1)) {
      for (let at = entry * width; at < (entry + 1) * width; at++) copy[to++] = column[at]
    }
    return copy
  }

  /** The live entries of a list of `source`. A list grows by itself, so mere growth keeps it. */
  protected packList<T>(source: this, list: T[], width: number): T[] {
    if (!source.holes) return source === this ? list : list.slice()
    const copy: T[] = []
    for (let entry = source.first; entry < source.end; entry = source.nextLive(entry + 1)) {
      for (let at = entry * width; at < (entry + 1) * width; at++) copy.push(list[at])
    }
    return copy
  }

  private shrink(capacity: number): void {
    if (this.capacity <= this.reserved) return
    try {
      this.pack(this, Math.max(this.reserved, capacity))
    } catch {
      // Out of memory: the larger table still serves.
    }
  }

  /** Resizes this table, or fills a new one from `source`. */
  private pack(source: this, capacity: number): void {
    const { holes } = this
    this.copyEntries(source, capacity)
    if (holes) this.renumbered(holes)
  }

  private copyEntries(source: this, capacity: number): void {
    const values = source.values && this.packList(source, source.values, 1)
    this.packKeys(source, capacity)
    this.values = values
    this.holes = undefined
    this.first = 0
    this.end = this.size = source.size
    this.capacity = capacity
    this.revision++
  }

  private renumbered(dropped: Uint8Array | undefined): void {
    this.follower = undefined
    const { epoch } = this
    if (!epoch) return
    epoch.dropped = dropped
    epoch.next = this.epoch = { next: undefined, dropped: undefined }
  }
}
