import { checkInteger } from '../values/checks.js'
import { allocate } from './allocate.js'
import { BATCH, type Buckets, NO_BUCKETS, type Probe } from './buckets.js'
import {
  churnedCapacity,
  fittedCapacity,
  grownCapacity,
  isOversizedAfterBatch,
  isSparse,
  MAX_CAPACITY,
} from './capacity.js'
import { type Kept, packList } from './columns.js'
import { type Epoch, nextEpoch } from './cursor.js'
import { HoleCounts } from './hole-counts.js'
import { HOLE, skipHoles } from './holes.js'

/**
 * A secondary index over a table's entries, such as the one for neighbour queries. It is made when
 * it is first needed, and catches up with new entries when it is next asked, so inserts pay nothing
 * for it. The table drops it when entries are renumbered.
 */
export interface Follower {
  /** The index has caught up with all entries before this one. */
  readonly end: number
  remove(entry: number): void
}

/**
 * The base of every table. It looks after insertion order, growth and deletion, for any kind of
 * key. A subclass stores the keys, in columns that are indexed by entry, and knows how to find
 * them.
 *
 * Entries are numbered in insertion order. Deleting one leaves a hole, until the next resize closes
 * the holes and renumbers the remaining entries.
 *
 * Everything that can fail, whether a check, a callback or an allocation, comes before the first
 * write. So a failed call leaves the table as it was.
 */
export abstract class Table<Key> {
  size = 0
  /** Every live entry is at least `first` and less than `end`. */
  first = 0
  end = 0
  capacity = 0
  /** Changes whenever an entry is added, deleted or renumbered. */
  revision = 0
  /** Finds entries by hash. A table that finds them in another way leaves this empty. */
  buckets: Buckets = NO_BUCKETS
  /** A map's values, by entry. */
  values: unknown[] | undefined = undefined
  /** Marks the deleted entries, as `holes.ts` describes. Undefined while there are none. */
  holes: Uint8Array | undefined = undefined
  follower: Follower | undefined = undefined
  /** Whether points match by voxel. If so, two keys can match without being equal. */
  hasVoxel = false
  /** Undefined until a position is asked for while there are holes. */
  private holeCounts: HoleCounts | undefined = undefined
  private epoch: Epoch | undefined = undefined
  /**
   * The capacity that the user asked for. The table does not shrink below it until it is cleared.
   */
  protected reserved = 0

  /** Returns the key's entry, or a negative number if the key is absent or of the wrong kind. */
  abstract find(key: unknown): number
  /**
   * Returns the key's entry, after appending one with `value` if the key is new. If the key is one
   * of a list, `position` is its place there, for error messages.
   */
  abstract insert(key: unknown, value?: unknown, position?: number): number
  /** Checks a key, and returns it in a form that the caller can no longer change. */
  abstract hold(key: unknown, position?: number): unknown
  /** Returns the key as `insert` would store it. */
  abstract canonical(key: unknown): Key
  abstract keyAt(entry: number): Key
  /**
   * Whether both tables match and hash keys in the same way, either exactly or by the same voxel.
   * Such "like" tables can look up each other's entries by their cached hashes.
   */
  abstract isLike(other: Table<unknown>): boolean
  /** Finds the key of an entry of `other`, which is a like table. */
  abstract findFrom(other: Table<Key>, entry: number): number
  /** Inserts the key of an entry of `other`, which is a like table or the one that spawned this. */
  abstract insertFrom(other: Table<Key>, entry: number): number
  /**
   * Finds `key`, which another collection holds, for `equals`. A match in this table is not enough,
   * since the two may compare keys differently. So our key must also equal `key` exactly or, where
   * users define equality, lead back to it: `theirKeyFor` looks up our key in the other collection.
   */
  abstract findMutual(key: Key, theirKeyFor: (ours: Key) => unknown): number

  /** Returns a table that compares keys in the same way, and has no keys or values. */
  protected abstract blank(): Table<Key>
  /**
   * Replaces the keys and the buckets with copies of the kept entries of `source`, with room for
   * `capacity` entries. If it throws, it must have changed nothing.
   */
  protected abstract packKeys(source: this, capacity: number, kept: Kept): void
  /** Makes the entry's key absent, and drops any reference that the entry holds. */
  protected abstract release(entry: number): void

  /**
   * Appends to `entries` each entry that `key` matches. There are several only with a tolerance.
   */
  collectMatches(key: unknown, entries: number[]): void {
    const entry = this.find(key)
    if (entry >= 0) entries.push(entry)
  }

  /** Throws if a method was given the parts of a key as separate arguments. */
  checkArguments(_method: string, _key: unknown, _second: unknown, _third: unknown): void {}

  storedKey(key: unknown): Key | undefined {
    const entry = this.find(key)
    return entry < 0 ? undefined : this.keyAt(entry)
  }

  /** Inserts a key, and in a map sets its value even if the key was already there. */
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

  /** Returns the first live entry from `entry` on, or `end` if there is none. */
  nextLive(entry: number): number {
    return this.holes === undefined ? entry : skipHoles(this.holes, entry, this.end)
  }

  /** Returns an entry's position in iteration order, or -1 for the result of a failed `find`. */
  positionOf(entry: number): number {
    return entry < 0 ? -1 : (this.countHoles()?.positionOf(entry) ?? entry)
  }

  /** The entry at a position from 0 to `size - 1`. */
  entryAt(position: number): number {
    return this.countHoles()?.entryAt(position) ?? position
  }

  /**
   * Builds the counts that positions need, if there are holes. Until the table next changes,
   * `positionOf` then cannot fail.
   */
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

  /** Throws if a user's callback has changed the table, which makes slots and entries stale. */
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

  /** Returns an empty table that compares keys in the same way, and is a map if this one is. */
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

  /**
   * Returns a new set of the given entries, which must ascend. It copies their keys and hashes, and
   * compares none of them.
   */
  select(entries: Int32Array): this {
    const selection = this.blank() as this
    selection.packKeys(this, fittedCapacity(entries.length), entries)
    selection.capacity = fittedCapacity(entries.length)
    selection.end = selection.size = entries.length
    return selection
  }

  /** Does what `select` does, for a table whose keys cannot simply be copied. */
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

  /** Appends an entry for a key that a probe has just missed, and makes room if there is none. */
  protected appendHashed(vacancy: Probe, hash: number, value: unknown): number {
    const isFull = this.end === this.capacity
    if (isFull) this.makeRoom(1)
    const entry = this.append(value)
    this.buckets.occupy(isFull ? this.buckets.vacancyFor(hash) : vacancy, hash, entry)
    return entry
  }

  /** Grows the table if need be, so that the next `count` appends cannot fail. */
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

  /** Allocates `holes`, so that `erase` cannot fail until the next resize. */
  allowHoles(): Uint8Array {
    this.holes ??= allocate(Uint8Array, this.capacity)
    return this.holes
  }

  /** Deletes an entry without resizing, so that the other entries keep their numbers. */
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

  /** Shrinks the table if most of its room is unused. */
  trim(): void {
    if (isSparse(this.size, this.capacity)) this.shrink(churnedCapacity(this.size, this.size))
  }

  clear(): void {
    this.replaceWith(this.spawn(), undefined)
    this.reserved = 0
  }

  /** Shrinks the table after a batch of `offered` keys, if too few were new to fill its room. */
  shrinkAfterBatch(offered: number): void {
    if (isOversizedAfterBatch(this.size, this.capacity, offered))
      this.shrink(fittedCapacity(this.size))
  }

  /**
   * Takes over the entries of `source`. They must be this table's entries without those marked in
   * `dropped`, so that open iterators can find their place. With no `dropped`, iterators start
   * again.
   */
  protected replaceWith(source: this, dropped: Uint8Array | undefined): void {
    this.copyEntries(source, source.capacity)
    this.renumbered(dropped)
  }

  /** Packs a column that is a plain array. It grows by itself, so mere growth needs no copy. */
  protected keepList<T>(source: this, list: T[], width: number, kept: Kept): T[] {
    return source === this && typeof kept === 'number' ? list : packList(list, width, kept)
  }

  protected liveEntries(): Kept {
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
      // There is no memory for the copy. The larger table still works, so that is no error.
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
    this.epoch = nextEpoch(this.epoch, dropped)
  }
}
