import { hashCoordinates, hashWords, isInt32 } from '../hash/hashes.js'
import { EXACT, type Matching } from '../values/matching.js'
import { type Point, pointAt } from '../values/point.js'
import { allocateFloats, type Floats } from './allocate.js'
import {
  BATCH,
  entryOf,
  type Hashed,
  mayHold,
  NO_BUCKETS,
  occupy,
  type Probe,
  packBuckets,
  prefetch,
  vacancyAt,
  vacate,
} from './buckets.js'
import { PointKeys } from './point-keys.js'
import { copyPoint, copyStart, hashVoxel, samePoint, sameVoxel } from './runs.js'
import type { Table } from './table.js'
import { readWhole, whole } from './whole-points.js'

const PAGE_BITS = 12
const PAGE = 1 << PAGE_BITS

const NO_PAGES: Floats[] = []
const batchHashes = new Int32Array(BATCH)

/** Points that match when they are equal or share a voxel, as one run of coordinates after another. */
export class PointTable extends PointKeys implements Hashed {
  buckets = NO_BUCKETS
  mask = 0
  /** Growth adds pages and copies none that is full, since fresh memory costs more than probing. */
  private pages = NO_PAGES
  /** The dimensions, if the newest key suggests that `readWhole` is worth a try. Else 0. */
  private wholeAxes = 0

  constructor(dimensions: number, matching: Matching = EXACT) {
    super(dimensions, matching)
  }

  override find(key: unknown): number {
    if (this.wholeAxes === 0 || !readWhole(key, this.wholeAxes)) return super.find(key)
    return this.probeWhole(hashWords(whole[0], whole[1], whole[2]))
  }

  override insert(key: unknown, value?: unknown, position?: number): number {
    if (this.wholeAxes > 0 && readWhole(key, this.wholeAxes)) return this.insertWhole(value)
    return super.insert(key, value, position)
  }

  findAt(source: Float64Array, at: number): number {
    return this.probe(source, at, this.hash(source, at))
  }

  insertAt(source: Float64Array, at: number, value?: unknown): number {
    const hash = this.hash(source, at)
    const found = this.probe(source, at, hash)
    if (found >= 0) return found
    const entry = occupy(this, found, hash, value)
    copyPoint(source, at, this.pageOf(entry), this.startOf(entry), this.dimensions)
    this.wholeAxes = this.suggestsGrid(source, at) ? this.dimensions : 0
    return entry
  }

  readAt(entry: number, out: Floats, to: number): void {
    copyPoint(this.pageOf(entry), this.startOf(entry), out, to, this.dimensions)
  }

  keyAt(entry: number): Point {
    return pointAt(this.pageOf(entry), this.startOf(entry), this.dimensions)
  }

  hashAt(entry: number): number {
    return this.hash(this.pageOf(entry), this.startOf(entry))
  }

  hashRun(first: number, count: number, out: Int32Array): void {
    for (let i = 0; i < count; i++) out[i] = this.hashAt(first + i)
  }

  isLike(other: Table<unknown>): boolean {
    return (
      other instanceof PointTable &&
      other.dimensions === this.dimensions &&
      other.matching.voxel === 0 &&
      this.matching.voxel === 0
    )
  }

  private hash(source: Floats, at: number): number {
    const { dimensions, matching } = this
    if (matching.voxel > 0) return hashVoxel(source, at, dimensions, matching.voxel)
    return hashCoordinates(source, at, dimensions)
  }

  private matches(page: Floats, start: number, source: Float64Array, at: number): boolean {
    const { dimensions, matching } = this
    if (matching.voxel > 0) return sameVoxel(page, start, source, at, dimensions, matching.voxel)
    return samePoint(page, start, source, at, dimensions)
  }

  protected override expect(source: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) batchHashes[i] = this.hash(source, i * this.dimensions)
    prefetch(this.buckets, batchHashes, count)
  }

  protected blank(): PointTable {
    return new PointTable(this.dimensions, this.matching)
  }

  /** A full page with no holes is never written to again, so a clone shares it too. */
  protected packKeys(source: this, capacity: number): void {
    const buckets = packBuckets(source, capacity)
    const pages = new Array<Floats>(Math.ceil(capacity / PAGE))
    const shared = source.holes ? 0 : source.end >> PAGE_BITS
    for (let page = 0; page < pages.length; page++) {
      const length = Math.min(PAGE, capacity - page * PAGE) * this.dimensions
      pages[page] = page < shared ? source.pages[page] : allocateFloats(length)
    }
    if (source.holes) {
      for (
        let entry = source.first, to = 0;
        entry < source.end;
        entry = source.nextLive(entry + 1)
      ) {
        source.readAt(entry, pages[to >> PAGE_BITS], this.startOf(to++))
      }
    } else if (source.end > shared * PAGE) {
      copyStart(source.pages[shared], pages[shared], source.startOf(source.end))
    }
    this.buckets = buckets
    this.mask = buckets.length - 1
    this.pages = pages
    this.wholeAxes = source.wholeAxes
  }

  protected release(entry: number): void {
    vacate(this, entry)
  }

  private probe(source: Float64Array, at: number, hash: number): Probe {
    const { buckets, mask } = this
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const bucket = buckets[slot]
      if (bucket === 0) return vacancyAt(slot)
      if (!mayHold(bucket, hash, mask)) continue
      const entry = entryOf(bucket, mask)
      if (this.matches(this.pageOf(entry), this.startOf(entry), source, at)) return entry
    }
  }

  private suggestsGrid(source: Float64Array, at: number): boolean {
    const { dimensions } = this
    if (!isInt32(source[at]) || dimensions < 2 || dimensions > 3) return false
    return isInt32(source[at + dimensions - 1]) && this.matching.voxel === 0
  }

  /** `probe`, for the point in `whole`. */
  private probeWhole(hash: number): Probe {
    const { buckets, mask } = this
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const bucket = buckets[slot]
      if (bucket === 0) return vacancyAt(slot)
      if (!mayHold(bucket, hash, mask)) continue
      const entry = entryOf(bucket, mask)
      const page = this.pageOf(entry)
      const start = this.startOf(entry)
      if (page[start] !== whole[0] || page[start + 1] !== whole[1]) continue
      if (this.dimensions === 2 || page[start + 2] === whole[2]) return entry
    }
  }

  /** `insertAt`, for the point in `whole`. */
  private insertWhole(value: unknown): number {
    const hash = hashWords(whole[0], whole[1], whole[2])
    const found = this.probeWhole(hash)
    if (found >= 0) return found
    const entry = occupy(this, found, hash, value)
    const page = this.pageOf(entry)
    const start = this.startOf(entry)
    page[start] = whole[0]
    page[start + 1] = whole[1]
    if (this.dimensions === 3) page[start + 2] = whole[2]
    return entry
  }

  private pageOf(entry: number): Floats {
    return this.pages[entry >> PAGE_BITS]
  }

  private startOf(entry: number): number {
    return (entry & (PAGE - 1)) * this.dimensions
  }
}
