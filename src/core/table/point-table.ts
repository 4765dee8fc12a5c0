import { hashCoordinates, hashXYZ, xyz } from '../hash/hashes.js'
import type { NumberArray } from '../values/arrays.js'
import { MAX_DIMENSIONS, sameNumber } from '../values/coordinates.js'
import { EXACT, type Matching } from '../values/matching.js'
import { Point, pointAt } from '../values/point.js'
import { isXYZ } from '../values/spellings.js'
import { arenaFor, BATCH, Buckets, entryOf, mayHold, NO_BUCKETS, type Probe } from './buckets.js'
import { TINY } from './capacity.js'
import { countOf, type Kept, packColumn } from './columns.js'
import { batch, PointKeys } from './point-keys.js'
import { copyPoint, hashVoxel, sameVoxel } from './runs.js'
import { readAndHash } from './six-axes.js'
import type { Table } from './table.js'

const NO_COORDINATES = new Float64Array(0)
/** The point that the general path is looking up. V8 compiles a local constant into the code. */
const sought = new Float64Array(MAX_DIMENSIONS)
const batchHashes = new Int32Array(BATCH)

/**
 * Points that match when they are equal or share a voxel. `locate` is the fast path for a usual
 * key. Every other lookup first copies its point to `sought`, so that no float is passed from one
 * function to another, where V8 would box it.
 */
export class PointTable extends PointKeys {
  private coordinates: Float64Array = NO_COORDINATES
  /**
   * The coordinates of a tiny table, which has no buckets and is simply scanned. A plain array is
   * much cheaper to make than a buffer.
   */
  private tiny: number[] | undefined = []
  /** The dimensions, if they are 2 or 3 and `locate` serves this table, or else -1. */
  private fastDimensions = -1

  constructor(dimensions: number, matching: Matching = EXACT, ignoresZ = false) {
    super(dimensions, matching, ignoresZ)
    this.hasVoxel = matching.voxel > 0
    this.capacity = TINY
  }

  override find(key: unknown): number {
    return this.locate(key, false, undefined) ?? super.find(key)
  }

  override insert(key: unknown, value?: unknown, position?: number): number {
    return this.locate(key, true, value) ?? super.insert(key, value, position)
  }

  /**
   * The fast path, for a key of two or three coordinates. It reads, hashes, probes and appends in one
   * function, so that the coordinates stay in registers. It returns `undefined` for whatever is
   * unusual, such as NaN or a full table, and leaves that to the general path.
   */
  private locate(key: unknown, inserts: boolean, value: unknown): Probe | undefined {
    const dimensions = this.fastDimensions
    if (dimensions < 0) return this.locateOther(key, inserts, value)
    let x: unknown
    let y: unknown
    let z: unknown
    if (Array.isArray(key)) {
      if (key.length !== dimensions && !(this.ignoresZ && key.length > 2)) return undefined
      // As in `readPoint`, `at` keeps V8 from converting the caller's array.
      x = key.at(0)
      y = key.at(1)
      z = dimensions === 3 ? key.at(2) : 0
    } else if (key instanceof Point && key.dimensions === dimensions) {
      x = key.x
      y = key.y
      z = this.ignoresZ ? 0 : key.z
      // A clone of a 2-D point may have been given a z, which `readPoint` knows how to read.
      if (dimensions === 2 && z !== 0) return undefined
    } else if (isXYZ(key)) {
      x = key.x
      y = key.y
      z = this.ignoresZ ? undefined : key.z
      if (dimensions === 2) z = z === undefined ? 0 : undefined
    } else if (ArrayBuffer.isView(key)) {
      const array = key as NumberArray
      if (array.length !== dimensions) return undefined
      x = array[0]
      y = array[1]
      z = dimensions === 3 ? array[2] : 0
    }
    if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') return undefined
    // Reading a proxy runs the caller's code, which may have made this table tiny.
    if (Number.isNaN(x + y + z) || this.tiny) return undefined

    xyz[0] = x + 0
    xyz[1] = y + 0
    xyz[2] = z + 0
    const hash = hashXYZ()
    const { buckets, coordinates } = this
    const { slots, mask } = buckets
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (!mayHold(slots[slot], hash, mask)) continue
      const entry = entryOf(slots[slot], mask)
      const at = entry * dimensions
      if (coordinates[at] !== x || coordinates[at + 1] !== y) continue
      if (dimensions === 2 || coordinates[at + 2] === z) return entry
    }
    if (!inserts) return ~slot
    if (this.end === this.capacity) return undefined

    const entry = this.append(value)
    buckets.occupy(~slot, hash, entry)
    coordinates[entry * dimensions] = x
    coordinates[entry * dimensions + 1] = y
    if (dimensions === 3) coordinates[entry * 3 + 2] = z
    return entry
  }

  /** Does what `locate` does, for a key of one, four, five or six coordinates. */
  private locateOther(key: unknown, inserts: boolean, value: unknown): Probe | undefined {
    const hash = this.readOther(key)
    // Here and in `update`, a getter may have made this table tiny.
    if (hash === undefined || this.tiny) return undefined
    return inserts ? this.insertHashed(hash, value) : this.probe(hash)
  }

  /** Copies a key of 1, 4, 5 or 6 coordinates to `sought`, and returns its hash if the fast path applies. */
  private readOther(key: unknown): number | undefined {
    if (this.hasVoxel || !this.hasFewAxes()) return undefined
    return readAndHash(key, this.dimensions, sought)
  }

  /** Whether the table has buckets, and keys that fit in six variables. */
  private hasFewAxes(): boolean {
    return !this.tiny && this.dimensions > 0 && this.dimensions <= 6
  }

  /** Reads and hashes a usual point only once, and keeps it in variables while `change` runs. */
  override update(key: unknown, change: (value: unknown) => unknown): void {
    const { dimensions } = this
    let hash = this.fastDimensions < 0 ? this.readOther(key) : undefined
    if (hash === undefined && this.hasFewAxes() && this.read(key, sought) === dimensions)
      hash = this.hash(sought, 0)
    if (hash === undefined || this.tiny) {
      super.update(key, change)
      return
    }
    const { 0: x, 1: y, 2: z, 3: u, 4: v, 5: w } = sought
    const { revision } = this
    const values = this.values as unknown[]
    const found = this.probe(hash)
    const value = change(found < 0 ? undefined : values[found])
    if (this.revision !== revision) {
      this.put([x, y, z, u, v, w].slice(0, dimensions), value)
    } else if (found >= 0) {
      values[found] = value
    } else {
      sought[0] = x
      sought[1] = y
      sought[2] = z
      sought[3] = u
      sought[4] = v
      sought[5] = w
      this.appendSought(found, hash, value)
    }
  }

  findAt(source: Float64Array, at: number): number {
    copyPoint(source, at, sought, 0, this.dimensions)
    return this.tiny ? this.scan(this.tiny) : this.probe(this.hash(sought, 0))
  }

  insertAt(source: Float64Array, at: number, value?: unknown): number {
    copyPoint(source, at, sought, 0, this.dimensions)
    return this.tiny
      ? this.insertTiny(this.tiny, value)
      : this.insertHashed(this.hash(sought, 0), value)
  }

  override findFrom(other: PointTable, entry: number): number {
    if (this.tiny || other.tiny) return super.findFrom(other, entry)
    copyPoint(other.coordinates, entry * this.dimensions, sought, 0, this.dimensions)
    return this.probe(other.buckets.hashes[entry])
  }

  override insertFrom(other: PointTable, entry: number): number {
    if (this.tiny || other.tiny) return super.insertFrom(other, entry)
    copyPoint(other.coordinates, entry * this.dimensions, sought, 0, this.dimensions)
    return this.insertHashed(other.buckets.hashes[entry], undefined)
  }

  readAt(entry: number, out: Float64Array, to: number): void {
    const { tiny, dimensions } = this
    if (!tiny) copyPoint(this.coordinates, entry * dimensions, out, to, dimensions)
    else
      for (let axis = 0; axis < dimensions; axis++) out[to + axis] = tiny[entry * dimensions + axis]
  }

  keyAt(entry: number): Point {
    return pointAt(this.tiny ?? this.coordinates, entry * this.dimensions, this.dimensions)
  }

  isLike(other: Table<unknown>): boolean {
    const hasSameVoxel = other instanceof PointTable && other.matching.voxel === this.matching.voxel
    return hasSameVoxel && other.dimensions === this.dimensions
  }

  protected override lookUpBatch(count: number, entries: Int32Array, inserts: boolean): void {
    if (this.tiny) {
      super.lookUpBatch(count, entries, inserts)
      return
    }
    const { dimensions } = this
    for (let i = 0; i < count; i++) batchHashes[i] = this.hash(batch, i * dimensions)
    this.prefetch(batchHashes, 0, count)
    for (let i = 0; i < count; i++) {
      copyPoint(batch, i * dimensions, sought, 0, dimensions)
      const found = this.probe(batchHashes[i])
      entries[i] =
        found < 0 && inserts ? this.appendSought(found, batchHashes[i], undefined) : found
    }
  }

  protected override prefetch(hashes: Int32Array, first: number, end: number): void {
    super.prefetch(hashes, first, end)
    this.buckets.prefetchKeys(hashes, first, end, this.coordinates, this.dimensions)
  }

  protected blank(): PointTable {
    return new PointTable(this.dimensions, this.matching, this.ignoresZ)
  }

  protected packKeys(source: this, capacity: number, kept: Kept): void {
    const { dimensions } = this
    if (capacity <= TINY) {
      this.tiny = source.copyCoordinates(kept, [])
      this.fastDimensions = -1
      this.buckets = NO_BUCKETS
      this.coordinates = NO_COORDINATES
      return
    }
    const arena = arenaFor(capacity, 8 * dimensions)
    const coordinates = arena.column(Float64Array, capacity * dimensions)
    const buckets = new Buckets(capacity, arena)
    if (source.tiny) {
      source.copyCoordinates(kept, coordinates)
      const count = countOf(kept)
      for (let i = 0; i < count; i++) buckets.hashes[i] = this.hash(coordinates, i * dimensions)
      buckets.placeAll(count)
    } else {
      packColumn(source.coordinates, dimensions, kept, coordinates)
      buckets.copyFrom(source.buckets, kept)
    }
    this.tiny = undefined
    this.fastDimensions = !this.hasVoxel && (dimensions === 2 || dimensions === 3) ? dimensions : -1
    this.buckets = buckets
    this.coordinates = coordinates
  }

  protected release(entry: number): void {
    if (!this.tiny) this.buckets.vacate(entry)
  }

  private hash(source: Float64Array, at: number): number {
    if (this.hasVoxel) return hashVoxel(source, at, this.dimensions, this.matching.voxel)
    return hashCoordinates(source, at, this.dimensions)
  }

  private probe(hash: number): Probe {
    const { slots, mask } = this.buckets
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const content = slots[slot]
      if (content === 0) return ~slot
      if (!mayHold(content, hash, mask)) continue
      const entry = entryOf(content, mask)
      const { coordinates, dimensions } = this
      const at = entry * dimensions
      // A loop of two or three turns costs more than its body, so the usual case is written out.
      const isEqual =
        (dimensions === 2 || (dimensions === 3 && coordinates[at + 2] === sought[2])) &&
        coordinates[at] === sought[0] &&
        coordinates[at + 1] === sought[1]
      if (isEqual || this.matches(coordinates, entry)) return entry
    }
  }

  private insertHashed(hash: number, value: unknown): number {
    const found = this.probe(hash)
    return found >= 0 ? found : this.appendSought(found, hash, value)
  }

  private appendSought(vacancy: Probe, hash: number, value: unknown): number {
    if (this.end === this.capacity) return this.growAndInsert(value)
    const entry = this.append(value)
    this.buckets.occupy(vacancy, hash, entry)
    copyPoint(sought, 0, this.coordinates, entry * this.dimensions, this.dimensions)
    return entry
  }

  private growAndInsert(value: unknown): number {
    this.makeRoom(1)
    return this.insertAt(sought, 0, value)
  }

  /** Whether an entry matches `sought`, for any dimensions, voxel and coordinates. */
  private matches(stored: ArrayLike<number>, entry: number): boolean {
    const { dimensions } = this
    const at = entry * dimensions
    if (this.hasVoxel) return sameVoxel(stored, at, sought, 0, dimensions, this.matching.voxel)
    for (let axis = 0; axis < dimensions; axis++) {
      if (!sameNumber(stored[at + axis], sought[axis])) return false
    }
    return true
  }

  private scan(tiny: number[]): number {
    const { dimensions, end } = this
    const x = sought[0]
    const needsSameX = !this.hasVoxel && !Number.isNaN(x)
    for (let entry = 0; entry < end; entry++) {
      if (needsSameX && tiny[entry * dimensions] !== x) continue
      if (this.matches(tiny, entry) && this.isLive(entry)) return entry
    }
    return -1
  }

  private insertTiny(tiny: number[], value: unknown): number {
    const found = this.scan(tiny)
    if (found >= 0) return found
    if (this.end === this.capacity) return this.growAndInsert(value)
    for (let axis = 0; axis < this.dimensions; axis++) tiny.push(sought[axis])
    return this.append(value)
  }

  /** As `packColumn`, to or from the plain array of a tiny table. */
  private copyCoordinates<Out extends Float64Array | number[]>(kept: Kept, out: Out): Out {
    const { dimensions } = this
    const stored = this.tiny ?? this.coordinates
    for (let i = 0, to = 0; i < countOf(kept); i++) {
      const start = dimensions * (typeof kept === 'number' ? i : kept[i])
      for (let at = start; at < start + dimensions; at++) out[to++] = stored[at]
    }
    return out
  }
}
