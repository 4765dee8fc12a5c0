import { allocate } from './allocate.js'
import { Buckets, entryOf, mayHold, type Probe } from './buckets.js'
import type { Kept } from './columns.js'
import { HOLE } from './holes.js'
import { Table } from './table.js'

/** How a `HashTable` compares keys. `hash` and `equals` see what `project` returns. */
export interface Equality {
  readonly project: ((key: never) => unknown) | undefined
  /** Returns a well-mixed int32. */
  readonly hash: (projection: never) => number
  readonly equals: (a: never, b: never) => boolean
  /**
   * The user's function that `hash` wraps. Two tables are alike if this and the other two are the
   * same.
   */
  readonly hashSource: unknown
}

/** Keys of any kind, held by reference. Hashes are cached, so that growth calls no user code. */
export class HashTable<Key> extends Table<Key> {
  private readonly equality: Equality
  private keys: (Key | undefined)[] = []
  /**
   * What is hashed and compared for each entry. Without `project`, it is the same array as `keys`.
   */
  private projections: unknown[]

  constructor(equality: Equality) {
    super()
    this.equality = equality
    this.projections = equality.project ? [] : this.keys
  }

  find(key: unknown): number {
    const projection = this.project(this.canonical(key))
    const { hash } = this.equality
    return this.probe(projection, hash(projection as never))
  }

  insert(given: unknown, value?: unknown): number {
    const key = this.canonical(given)
    const projection = this.project(key)
    const { hash } = this.equality
    return this.insertHashed(key, projection, hash(projection as never), value)
  }

  hold(key: unknown): unknown {
    return key
  }

  /** As in a built-in `Set`, -0 is stored as 0. */
  canonical(key: unknown): Key {
    return (typeof key === 'number' ? key + 0 : key) as Key
  }

  keyAt(entry: number): Key {
    return this.keys[entry] as Key
  }

  isLike(other: Table<unknown>): boolean {
    if (!(other instanceof HashTable)) return false
    const { project, hashSource, equals } = other.equality
    const ours = this.equality
    return project === ours.project && hashSource === ours.hashSource && equals === ours.equals
  }

  findFrom(other: HashTable<Key>, entry: number): number {
    return this.probe(other.projections[entry], other.buckets.hashes[entry])
  }

  insertFrom(other: HashTable<Key>, entry: number): number {
    return this.insertHashed(
      other.keyAt(entry),
      other.projections[entry],
      other.buckets.hashes[entry],
    )
  }

  findMutual(key: Key, theirKeyFor: (ours: Key) => unknown): number {
    const entry = this.find(key)
    return entry >= 0 && Object.is(theirKeyFor(this.keyAt(entry)), key) ? entry : -1
  }

  /** Projects and hashes every key again. Returns how many entries merged into earlier ones. */
  rehash(): number {
    const { revision, size } = this
    const fresh = this.spawn()
    const dropped = allocate(Uint8Array, this.end).fill(HOLE)
    for (let entry = this.first; entry < this.end; entry = this.nextLive(entry + 1)) {
      const before = fresh.size
      fresh.insert(this.keys[entry], this.values?.[entry])
      this.checkUnchanged(revision)
      if (fresh.size > before) dropped[entry] = 0
    }
    this.replaceWith(fresh, dropped)
    return size - this.size
  }

  protected blank(): HashTable<Key> {
    return new HashTable(this.equality)
  }

  protected packKeys(source: this, capacity: number, kept: Kept): void {
    const buckets = new Buckets(capacity).copyFrom(source.buckets, kept)
    const keys = this.keepList(source, source.keys, 1, kept)
    const { project } = this.equality
    this.projections = project ? this.keepList(source, source.projections, 1, kept) : keys
    this.keys = keys
    this.buckets = buckets
  }

  protected release(entry: number): void {
    this.buckets.vacate(entry)
    this.keys[entry] = this.projections[entry] = undefined
  }

  private project(key: Key): unknown {
    const { project } = this.equality
    return project ? project(key as never) : key
  }

  private probe(projection: unknown, hash: number): Probe {
    const { revision } = this
    const { slots, mask, hashes } = this.buckets
    const { equals } = this.equality
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const content = slots[slot]
      if (content === 0) return ~slot
      const entry = entryOf(content, mask)
      if (!mayHold(content, hash, mask) || hashes[entry] !== hash) continue
      const isEqual = equals(this.projections[entry] as never, projection as never)
      this.checkUnchanged(revision)
      if (isEqual) return entry
    }
  }

  private insertHashed(key: Key, projection: unknown, hash: number, value?: unknown): number {
    const found = this.probe(projection, hash)
    if (found >= 0) return found
    const entry = this.appendHashed(found, hash, value)
    this.keys[entry] = key
    if (this.equality.project) this.projections[entry] = projection
    return entry
  }
}
