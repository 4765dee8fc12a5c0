import { checkInteger } from '../values/checks.js'
import { allocate, type ColumnType } from './allocate.js'
import {
  BATCH,
  bucketCountFor,
  emptySlot,
  MAX_CAPACITY,
  makeBucket,
  NO_BUCKETS,
  roundCapacity,
} from './buckets.js'
import type { Epoch } from './cursor.js'

const batchHashes = new Int32Array(BATCH)

/**
 * Growth, deletion and insertion order, for any kind of key. Entries are numbered in the order they
 * came. Deleting one leaves a hole until the next `resize`, which renumbers the rest.
 *
 * A subclass keeps its keys in columns indexed by entry, and has its own probe loop. A probe
 * returns the key's entry or, if it is absent, `~slot` for the empty bucket where it belongs.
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
  buckets: Int32Array = NO_BUCKETS
  /** A map's values, by entry. */
  values: unknown[] | undefined = undefined
  /** 1 for each deleted entry. Undefined while there is none. */
  protected holes: Uint8Array | undefined = undefined
  protected epoch: Epoch | undefined = undefined
  /** The capacity that the user asked for: the table does not shrink below it. */
  private reserved = 0

  /** The key's entry, or a negative number if it is absent or of the wrong kind. */
  abstract find(key: unknown): number
  /** The key's entry, which is appended if the key is new. `position` is for errors. */
  abstract insert(key: unknown, position?: number): number
  /** The key as `insert` would keep it, safe from later changes to the caller's arrays. */
  abstract canonical(key: unknown, position?: number): Key
  abstract keyAt(entry: number): Key
  /** An empty table with the same equality. */
  abstract spawn(): Table<Key>
  /** Whether `other` has this equality, so that `findFrom` and `insertFrom` can take its entries. */
  abstract isLike(other: Table<unknown>): boolean
  abstract findFrom(other: Table<Key>, entry: number): number
  abstract insertFrom(other: Table<Key>, entry: number): number

  /** Never calls user code. */
  protected abstract hashAt(entry: number): number
  /** Replaces the key columns with packed copies, all or none, and leaves the old ones as they are. */
  protected abstract packKeys(capacity: number): void
  /** Lets go of whatever the entry's key refers to. */
  protected release(_entry: number): void {}

  /** Finds an entry of a table that is not `isLike` this one, if both tables agree on the match. */
  findMutual(_other: Table<Key>, _entry: number): number {
    return -1
  }

  isLive(entry: number): boolean {
    return this.holes === undefined || this.holes[entry] === 0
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
    if (capacity > 0) this.#resize(capacity)
    return this
  }

  remove(entry: number): void {
    this.holes ??= allocate(Uint8Array, this.capacity)
    this.#emptyBucketOf(entry)
    this.release(entry)
    if (this.values) this.values[entry] = undefined
    this.holes[entry] = 1
    while (this.first < this.end && this.holes[this.first] === 1) this.first++
    this.size--
    this.revision++
    this.trim()
  }

  clear(): void {
    this.size = this.first = this.end = this.capacity = 0
    this.holes = undefined
    this.buckets = NO_BUCKETS
    this.values &&= []
    this.packKeys(0)
    this.endEpoch(undefined)
    this.revision++
  }

  clone(): this {
    // The copy shares every column only until `resize` has replaced them.
    const copy = Object.assign(this.spawn(), this, { epoch: undefined })
    copy.#resize(roundCapacity(this.size))
    return copy
  }

  /** Claims the next entry, whose key the caller then writes. `slot` is from a failed probe. */
  protected append(slot: number, hash: number): number {
    let free = slot
    if (this.end === this.capacity) {
      this.makeRoom(1)
      free = emptySlot(this.buckets, hash)
    }
    const { buckets } = this
    buckets[free] = makeBucket(hash, this.end, buckets.length - 1)
    this.size++
    this.revision++
    return this.end++
  }

  /** After this, `count` appends allocate nothing, and so cannot fail. */
  protected makeRoom(count: number): void {
    if (this.end + count <= this.capacity) return
    const needed = this.size + count
    this.#resize(needed <= this.reserved - (this.size >> 1) ? this.reserved : this.#roomFor(needed))
  }

  /** Gives memory back once most of it is unused. */
  protected trim(): void {
    if (8 * this.size >= this.capacity || this.capacity <= Math.max(this.reserved, BATCH)) return
    try {
      this.#resize(Math.max(this.reserved, this.#roomFor(this.size)))
    } catch {
      // Out of memory: the larger table still serves.
    }
  }

  /** Half the size again to spare, so that appends and deletes pay for the next resize. */
  #roomFor(needed: number): number {
    return roundCapacity(Math.max(needed, Math.min(this.size + (this.size >> 1), MAX_CAPACITY)))
  }

  #resize(capacity: number): void {
    const buckets = this.#packBuckets(bucketCountFor(capacity))
    const values = this.values && this.packList(this.values, 1)
    this.packKeys(capacity)
    if (this.holes) this.endEpoch(this.holes)
    this.buckets = buckets
    this.values = values
    this.holes = undefined
    this.first = 0
    this.end = this.size
    this.capacity = capacity
    this.revision++
  }

  protected endEpoch(dropped: Uint8Array | undefined): void {
    const { epoch } = this
    if (!epoch) return
    epoch.dropped = dropped
    epoch.next = this.epoch = { next: undefined, dropped: undefined }
  }

  #packBuckets(count: number): Int32Array {
    if (!this.holes && count === this.buckets.length) return this.buckets.slice()
    const buckets = allocate(Int32Array, count)
    for (let entry = this.first, placed = 0; entry < this.end; ) {
      let batch = 0
      for (; batch < BATCH && entry < this.end; entry++) {
        if (this.isLive(entry)) batchHashes[batch++] = this.hashAt(entry)
      }
      for (let i = 0; i < batch; i++) {
        const hash = batchHashes[i]
        buckets[emptySlot(buckets, hash)] = makeBucket(hash, placed++, count - 1)
      }
    }
    return buckets
  }

  /** A new column with the live entries of `column`, each `width` elements wide. */
  protected packColumn<A extends Int32Array | Float64Array>(
    column: A,
    width: number,
    capacity: number,
  ): A {
    const copy = allocate(column.constructor as ColumnType<A>, capacity * width)
    if (!this.holes && this.size > BATCH) {
      copy.set(column.subarray(0, this.end * width))
      return copy
    }
    for (let entry = this.first, to = 0; entry < this.end; entry++) {
      if (!this.isLive(entry)) continue
      for (let at = entry * width; at < (entry + 1) * width; at++) copy[to++] = column[at]
    }
    return copy
  }

  protected packList<T>(list: T[], width: number): T[] {
    if (!this.holes) return list.slice(0, this.end * width)
    const copy: T[] = []
    for (let at = this.first * width; at < this.end * width; at++) {
      if (this.isLive(Math.floor(at / width))) copy.push(list[at])
    }
    return copy
  }

  /** Shifts later buckets back over the gap, so that probes need no tombstones. */
  #emptyBucketOf(entry: number): void {
    const { buckets } = this
    const mask = buckets.length - 1
    let gap = this.hashAt(entry) & mask
    while ((buckets[gap] & mask) !== entry + 1) gap = (gap + 1) & mask
    for (let slot = (gap + 1) & mask; buckets[slot] !== 0; slot = (slot + 1) & mask) {
      const home = this.hashAt((buckets[slot] & mask) - 1)
      // A bucket may move back as far as its home, and no further.
      if (((slot - home) & mask) < ((slot - gap) & mask)) continue
      buckets[gap] = buckets[slot]
      gap = slot
    }
    buckets[gap] = 0
  }
}
