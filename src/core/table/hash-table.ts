import { allocate } from './allocate.js'
import {
  entryOf,
  type Hashed,
  mayHold,
  NO_BUCKETS,
  occupy,
  type Probe,
  packBuckets,
  vacancyAt,
  vacate,
} from './buckets.js'
import { HOLE } from './holes.js'
import { Table } from './table.js'

/** How a `HashTable` compares keys. `hash` and `equals` see what `project` returns. */
export interface Equality {
  readonly project: ((key: never) => unknown) | undefined
  /** Returns a well-mixed int32. */
  readonly hash: (projection: never) => number
  readonly equals: (a: never, b: never) => boolean
  /** What `hash` was made from. Tables agree if this and the other two functions do. */
  readonly hashSource: unknown
}

const NO_HASHES = new Int32Array(0)

/** Keys of any kind, held by reference. Hashes are cached, so that growth calls no user code. */
export class HashTable<Key> extends Table<Key> implements Hashed {
  buckets = NO_BUCKETS
  mask = 0
  private readonly equality: Equality
  private keys: (Key | undefined)[] = []
  /** The very array `keys`, where there is no projection. */
  private projections: unknown[]
  private hashes: Int32Array = NO_HASHES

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

  hashAt(entry: number): number {
    return this.hashes[entry]
  }

  hashRun(first: number, count: number, out: Int32Array): void {
    for (let i = 0; i < count; i++) out[i] = this.hashAt(first + i)
  }

  isLike(other: Table<unknown>): boolean {
    if (!(other instanceof HashTable)) return false
    const { project, hashSource, equals } = other.equality
    const ours = this.equality
    return project === ours.project && hashSource === ours.hashSource && equals === ours.equals
  }

  findFrom(other: HashTable<Key>, entry: number): number {
    return this.probe(other.projections[entry], other.hashes[entry])
  }

  insertFrom(other: HashTable<Key>, entry: number): number {
    return this.insertHashed(other.keyAt(entry), other.projections[entry], other.hashes[entry])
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

  protected packKeys(source: this, capacity: number): void {
    const buckets = packBuckets(source, capacity)
    const hashes = this.packColumn(source, source.hashes, 1, capacity)
    const keys = this.packList(source, source.keys, 1)
    this.projections = this.equality.project ? this.packList(source, source.projections, 1) : keys
    this.keys = keys
    this.hashes = hashes
    this.buckets = buckets
    this.mask = buckets.length - 1
  }

  protected release(entry: number): void {
    vacate(this, entry)
    this.keys[entry] = this.projections[entry] = undefined
  }

  private project(key: Key): unknown {
    const { project } = this.equality
    return project ? project(key as never) : key
  }

  private probe(projection: unknown, hash: number): Probe {
    const { buckets, mask, revision } = this
    const { equals } = this.equality
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const bucket = buckets[slot]
      if (bucket === 0) return vacancyAt(slot)
      const entry = entryOf(bucket, mask)
      if (!mayHold(bucket, hash, mask) || this.hashes[entry] !== hash) continue
      const isEqual = equals(this.projections[entry] as never, projection as never)
      this.checkUnchanged(revision)
      if (isEqual) return entry
    }
  }

  private insertHashed(key: Key, projection: unknown, hash: number, value?: unknown): number {
    const found = this.probe(projection, hash)
    if (found >= 0) return found
    const entry = occupy(this, found, hash, value)
    this.hashes[entry] = hash
    this.keys[entry] = key
    if (this.equality.project) this.projections[entry] = projection
    return entry
  }
}
