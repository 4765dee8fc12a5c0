import { candidate } from './buckets.js'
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
export class HashTable<Key> extends Table<Key> {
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
    const { project, hash } = this.equality
    const projection = project ? project(key as never) : key
    return this.#probe(projection, hash(projection as never))
  }

  insert(key: unknown): number {
    const { project, hash } = this.equality
    const projection = project ? project(key as never) : key
    return this.#insertHashed(key as Key, projection, hash(projection as never))
  }

  canonical(key: unknown): Key {
    return key as Key
  }

  keyAt(entry: number): Key {
    return this.keys[entry] as Key
  }

  spawn(): HashTable<Key> {
    return new HashTable(this.equality)
  }

  isLike(other: Table<unknown>): boolean {
    if (!(other instanceof HashTable)) return false
    const { project, hashSource, equals } = other.equality
    const ours = this.equality
    return project === ours.project && hashSource === ours.hashSource && equals === ours.equals
  }

  findFrom(other: HashTable<Key>, entry: number): number {
    return this.#probe(other.projections[entry], other.hashes[entry])
  }

  insertFrom(other: HashTable<Key>, entry: number): number {
    return this.#insertHashed(other.keyAt(entry), other.projections[entry], other.hashes[entry])
  }

  override findMutual(other: HashTable<Key>, entry: number): number {
    const found = this.find(other.keyAt(entry))
    return found >= 0 && other.find(this.keyAt(found)) === entry ? found : -1
  }

  /** Projects and hashes every key again. Returns how many entries merged into earlier ones. */
  rehash(): number {
    const { revision, size } = this
    const fresh = this.spawn()
    fresh.values = this.values && []
    const dropped = new Uint8Array(this.end).fill(1)
    for (let entry = this.first; entry < this.end; entry++) {
      if (!this.isLive(entry)) continue
      const next = fresh.end
      const isNew = fresh.insert(this.keys[entry]) === next
      this.checkUnchanged(revision)
      if (!isNew) continue
      dropped[entry] = 0
      fresh.values?.push(this.values?.[entry])
    }
    this.endEpoch(dropped)
    Object.assign(this, fresh, { epoch: this.epoch, revision: revision + 1 })
    return size - this.size
  }

  protected hashAt(entry: number): number {
    return this.hashes[entry]
  }

  protected packKeys(capacity: number): void {
    const hashes = this.packColumn(this.hashes, 1, capacity)
    const keys = this.packList(this.keys, 1)
    this.projections = this.equality.project ? this.packList(this.projections, 1) : keys
    this.keys = keys
    this.hashes = hashes
  }

  protected override release(entry: number): void {
    this.keys[entry] = this.projections[entry] = undefined
  }

  #probe(projection: unknown, hash: number): number {
    const { buckets, revision } = this
    const { equals } = this.equality
    const mask = buckets.length - 1
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const bucket = buckets[slot]
      if (bucket === 0) return ~slot
      const entry = candidate(bucket, hash, mask)
      if (entry < 0 || this.hashes[entry] !== hash) continue
      const isEqual = equals(this.projections[entry] as never, projection as never)
      this.checkUnchanged(revision)
      if (isEqual) return entry
    }
  }

  #insertHashed(key: Key, projection: unknown, hash: number): number {
    const found = this.#probe(projection, hash)
    if (found >= 0) return found
    const entry = this.append(~found, hash)
    this.hashes[entry] = hash
    this.keys[entry] = key
    if (this.equality.project) this.projections[entry] = projection
    return entry
  }
}
