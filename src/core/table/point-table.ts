import { hashCoordinates } from '../hash/hashes.js'
import { sameNumber } from '../values/coordinates.js'
import { EXACT, type Matching } from '../values/matching.js'
import { type Point, pointAt } from '../values/point.js'
import { readPoint } from '../values/spellings.js'
import { BATCH, Buckets, entryOf, mayHold, NO_BUCKETS, type Probe } from './buckets.js'
import { TINY } from './capacity.js'
import { countOf, type Kept, packColumn } from './columns.js'
import { batch, PointKeys, sought } from './point-keys.js'
import { copyPoint, hashVoxel, samePoint, sameVoxel } from './runs.js'
import type { Table } from './table.js'

const NO_COORDINATES = new Float64Array(0)
const batchHashes = new Int32Array(BATCH)

/**
 * Points that match when they are equal or share a voxel. Every lookup first copies its point to
 * `sought`, so that no float is passed from one function to another, where V8 would box it.
 */
export class PointTable extends PointKeys {
  private coordinates: Float64Array = NO_COORDINATES
  /**
   * The coordinates of a tiny table, which has no buckets and is simply scanned. A plain array is
   * much cheaper to make than a buffer.
   */
  private tiny: number[] | undefined = []
  private readonly voxel: number

  constructor(dimensions: number, matching: Matching = EXACT) {
    super(dimensions, matching)
    this.voxel = matching.voxel
  }

  override find(key: unknown): number {
    if (readPoint(key, sought) !== this.dimensions) return -1
    return this.tiny ? this.scan(this.tiny) : this.probe(this.hash(sought, 0))
  }

  override insert(key: unknown, value?: unknown, position?: number): number {
    const dimensions = readPoint(key, sought)
    if (dimensions !== this.dimensions || dimensions === 0) this.admit(key, dimensions, position)
    return this.tiny
      ? this.insertTiny(this.tiny, value)
      : this.insertHashed(this.hash(sought, 0), value)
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
    const isExact = other instanceof PointTable && other.voxel === 0 && this.voxel === 0
    return isExact && other.dimensions === this.dimensions
  }

  protected override lookUpBatch(count: number, entries: Int32Array, inserts: boolean): void {
    if (this.tiny) {
      super.lookUpBatch(count, entries, inserts)
      return
    }
    const { dimensions } = this
    for (let i = 0; i < count; i++) batchHashes[i] = this.hash(batch, i * dimensions)
    this.buckets.prefetch(batchHashes, 0, count)
    for (let i = 0; i < count; i++) {
      copyPoint(batch, i * dimensions, sought, 0, dimensions)
      entries[i] = inserts
        ? this.insertHashed(batchHashes[i], undefined)
        : this.probe(batchHashes[i])
    }
  }

  protected blank(): PointTable {
    return new PointTable(this.dimensions, this.matching)
  }

  protected packKeys(source: this, capacity: number, kept: Kept): void {
    const { dimensions } = this
    if (capacity <= TINY) {
      this.tiny = source.listCoordinates(kept)
      this.buckets = NO_BUCKETS
      this.coordinates = NO_COORDINATES
      return
    }
    const buckets = new Buckets(capacity, 8 * dimensions)
    const coordinates = new Float64Array(buckets.slots.buffer, 0, capacity * dimensions)
    if (source.tiny) {
      coordinates.set(source.listCoordinates(kept))
      const count = countOf(kept)
      for (let i = 0; i < count; i++) buckets.hashes[i] = this.hash(coordinates, i * dimensions)
      buckets.placeAll(count)
    } else {
      packColumn(source.coordinates, dimensions, kept, coordinates)
      buckets.copyFrom(source.buckets, kept)
    }
    this.tiny = undefined
    this.buckets = buckets
    this.coordinates = coordinates
  }

  protected release(entry: number): void {
    if (!this.tiny) this.buckets.vacate(entry)
  }

  private hash(source: Float64Array, at: number): number {
    const { dimensions, voxel } = this
    return voxel > 0
      ? hashVoxel(source, at, dimensions, voxel)
      : hashCoordinates(source, at, dimensions)
  }

  private probe(hash: number): Probe {
    const { slots, mask } = this.buckets
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const content = slots[slot]
      if (content === 0) return ~slot
      if (!mayHold(content, hash, mask)) continue
      const entry = entryOf(content, mask)
      const { coordinates, dimensions } = this
      if (samePoint(coordinates, entry * dimensions, sought, dimensions)) return entry
      if (this.voxel > 0 && this.sharesVoxel(coordinates, entry)) return entry
    }
  }

  private insertHashed(hash: number, value: unknown): number {
    const found = this.probe(hash)
    if (found >= 0) return found
    if (this.end === this.capacity) return this.growAndInsert(value)
    const entry = this.append(value)
    this.buckets.occupy(found, hash, entry)
    copyPoint(sought, 0, this.coordinates, entry * this.dimensions, this.dimensions)
    return entry
  }

  private growAndInsert(value: unknown): number {
    this.makeRoom(1)
    return this.insertAt(sought, 0, value)
  }

  private sharesVoxel(coordinates: ArrayLike<number>, entry: number): boolean {
    return sameVoxel(coordinates, entry * this.dimensions, sought, 0, this.dimensions, this.voxel)
  }

  private scan(tiny: number[]): number {
    const { dimensions, end, voxel } = this
    for (let entry = 0; entry < end; entry++) {
      let axis = 0
      while (axis < dimensions && sameNumber(tiny[entry * dimensions + axis], sought[axis])) axis++
      const matches = axis === dimensions || (voxel > 0 && this.sharesVoxel(tiny, entry))
      if (matches && this.isLive(entry)) return entry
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

  private listCoordinates(kept: Kept): number[] {
    const { dimensions } = this
    const stored = this.tiny ?? this.coordinates
    const list: number[] = []
    for (let i = 0; i < countOf(kept); i++) {
      const start = dimensions * (typeof kept === 'number' ? i : kept[i])
      for (let at = start; at < start + dimensions; at++) list.push(stored[at])
    }
    return list
  }
}
