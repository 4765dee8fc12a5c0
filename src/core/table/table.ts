import { checkInteger } from '../values/checks.js'
import { allocate } from './allocate.js'
import { BATCH, type Buckets, NO_BUCKETS, type Probe } from './buckets.js'
import {
  churnedCapacity,
  fittedCapacity,
  grownCapacity,
  isOverbooked,
  isSparse,
  MAX_CAPACITY,
} from './capacity.js'
import { type Kept, packList } from './columns.js'
import type { Epoch } from './cursor.js'
import { HoleCounts } from './hole-counts.js'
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
  /** Finds entries by hash. A table that finds them in another way leaves this empty. */
  buckets: Buckets = NO_BUCKETS
  /** A map's values, by entry. */
  values: unknown[] | undefined = undefined
  /** Undefined until an entry is deleted. */
  holes: Uint8Array | undefined = undefined
  follower: Follower | undefined = undefined
  /** Undefined until a position is asked for while there are holes. */
  private holeCounts: HoleCounts | undefined = undefined
  private epoch: Epoch | undefined = undefined
  /** The capacity that the user asked for: until it is cleared, the table does not shrink below it. */
  protected reserved = 0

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
  /** Replaces the keys and the buckets, all or none, with copies of the kept entries of `source`. */
  protected abstract packKeys(source: this, capacity: number, kept: Kept): void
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

  /** In a map, gives the key the value `change(value)`. The callback may change the key or the table. */
  update(key: unknown, change: (value: unknown) => unknown): void {
    const held = this.hold(key)
    const entry = this.find(held)
    const { revision } = this
    const values = this.values as unknown[]
    const value = change(entry < 0 ? undefined : values[entry])
    if (entry >= 0 && this.revision === revision) values[entry] = value
    else this.put(held, value)
  }

  isLive(entry: number): boolean {
    return this.holes === undefined || this.holes[entry] === 0
  }

  /** The first live entry from `entry` on, or else `end`. */
  nextLive(entry: number): number {
    return this.holes === undefined ? entry : skipHoles(this.holes, entry, this.end)
  }

  /** The place of an entry in iteration order, or -1 for the result of a failed `find`. */
  positionOf(entry: number): number {
    return entry < 0 ? -1 : (this.countHoles()?.positionOf(entry) ?? entry)
  }

  /** The entry at a position from 0 to `size - 1`. */
  entryAt(position: number): number {
    return this.countHoles()?.entryAt(position) ?? position
  }

  /** After this, and until the next deletion, `positionOf` cannot fail. */
  countHoles(): HoleCounts | undefined {
    if (this.holes) this.holeCounts ??= new HoleCounts(this.holes)
    return this.holeCounts
  }

  /**
   * Prefetches the buckets for a batch of the entries of a like table, from `first` on.
   * Returns the end of that batch.
   */
  prefetchFrom(other: Table<Key>, first: number): number {
    const end = Math.min(first + BATCH, other.end)
    if (other.buckets !== NO_BUCKETS) this.prefetch(other.buckets.hashes, first, end)
    return end
  }

  /** Warms the cache for lookups of the hashes from `first` to `end`. */
  protected prefetch(hashes: Int32Array, first: number, end: number): void {
    this.buckets.prefetch(hashes, first, end)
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

  /** A new table of these entries, which ascend, without values. Their keys are not compared again. */
  select(entries: Int32Array): this {
    const selection = this.blank() as this
    selection.packKeys(this, fittedCapacity(entries.length), entries)
    selection.capacity = fittedCapacity(entries.length)
    selection.end = selection.size = entries.length
    return selection
  }

  /** As `select`, for a table whose keys cannot simply be copied. */
  protected reinsert(entries: Int32Array): this {
    const selection = this.blank() as this
    for (const entry of entries) selection.insertFrom(this, entry)
    return selection
  }

  /** Claims the next entry, for which there must be room. The caller then writes its key. */
  protected append(value: unknown): number {
    this.values?.push(value)
    this.size++
    this.revision++
    return this.end++
  }

  /** As `append`, for a key that a probe has just missed. It makes room if there is none. */
  protected appendHashed(vacancy: Probe, hash: number, value: unknown): number {
    const isFull = this.end === this.capacity
    if (isFull) this.makeRoom(1)
    const entry = this.append(value)
    this.buckets.occupy(isFull ? this.buckets.vacancyFor(hash) : vacancy, hash, entry)
    return entry
  }

  /** After this, `count` appends allocate nothing, and so cannot fail. */
  makeRoom(count: number): void {
    if (this.end + count <= this.capacity) return
    const needed = this.size + count
    const capacity = this.holes ? churnedCapacity(this.size, needed) : grownCapacity(needed)
    this.pack(this, Math.max(this.reserved, capacity))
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
    this.holeCounts?.addHole(entry)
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
  refund(offered: number): void {
    if (isOverbooked(this.size, this.capacity, offered)) this.shrink(fittedCapacity(this.size))
  }

  /** Takes the entries of `source`, which are ours but for the `dropped`, or none of ours. */
  protected replaceWith(source: this, dropped: Uint8Array | undefined): void {
    this.copyEntries(source, source.capacity)
    this.renumbered(dropped)
  }

  /** As `packList`. A plain array grows by itself, so a table that merely grows keeps the same one. */
  protected keepList<T>(source: this, list: T[], width: number, kept: Kept): T[] {
    return source === this && typeof kept === 'number' ? list : packList(list, width, kept)
  }

  private liveEntries(): Kept {
    if (!this.holes) return this.size
    const entries = allocate(Int32Array, this.size)
    for (let i = 0, entry = this.first; i < entries.length; i++, entry = this.nextLive(entry + 1)) {
      entries[i] = entry
    }
    return entries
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
    const kept = source.liveEntries()
    const values = source.values && this.keepList(source, source.values, 1, kept)
    this.packKeys(source, capacity, kept)
    this.values = values
    this.holes = this.holeCounts = undefined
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
