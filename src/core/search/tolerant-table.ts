import { batch, PointKeys, scratchPoint } from '../table/point-keys.js'
import { PointTable } from '../table/point-table.js'
import { allFinite } from '../values/coordinates.js'
import type { Matching } from '../values/matching.js'
import { type Point, pointAt } from '../values/point.js'
import { NeighborIndex } from './neighbor-index.js'

/** Makes the kind of table that matches points in the given way. */
export function pointKeysFor(dimensions: number, matching: Matching, ignoresZ = false): PointKeys {
  if (matching.tolerance > 0) return new TolerantTable(dimensions, matching, ignoresZ)
  return new PointTable(dimensions, matching, ignoresZ)
}

/**
 * A table in which a point matches the earliest key within a tolerance. No two keys are that close,
 * so each key matches only itself. The neighbour index holds the coordinates, and numbers its
 * entries as the table does.
 */
export class TolerantTable extends PointKeys {
  private current: NeighborIndex | undefined = undefined

  /**
   * The index is made on first use. It is made again if adding a first key failed and left the
   * dimensions unknown.
   */
  get index(): NeighborIndex {
    if (this.current?.dimensions !== this.dimensions) {
      this.current = new NeighborIndex(this.dimensions, { tolerance: this.matching.tolerance })
    }
    return this.current
  }

  findAt(source: Float64Array, at: number): number {
    return this.index.earliest(source, at)
  }

  insertAt(source: Float64Array, at: number, value?: unknown): number {
    const found = this.index.earliest(source, at)
    return found >= 0 ? found : this.appendAt(source, at, value)
  }

  /** Adding does not need the earliest match, so it stops at the first one that it meets. */
  override add(key: unknown): void {
    const dimensions = this.read(key, scratchPoint)
    if (dimensions !== this.dimensions || dimensions === 0) this.admit(key, dimensions, undefined)
    if (!this.index.hasMatch(scratchPoint, 0)) this.appendAt(scratchPoint, 0, undefined)
  }

  readAt(entry: number, out: Float64Array, to: number): void {
    const { coordinates, dimensions } = this.index
    for (let axis = 0; axis < dimensions; axis++) {
      out[to + axis] = coordinates[entry * dimensions + axis]
    }
  }

  keyAt(entry: number): Point {
    return pointAt(this.index.coordinates, entry * this.dimensions, this.dimensions)
  }

  isLike(): boolean {
    return false
  }

  override collectMatches(key: unknown, entries: number[]): void {
    if (this.read(key, scratchPoint) !== this.dimensions || this.size === 0) return
    if (!allFinite(scratchPoint, 0, this.dimensions)) {
      const equal = this.findAt(scratchPoint, 0)
      if (equal >= 0) entries.push(equal)
      return
    }
    const ball = { center: scratchPoint, radius: this.matching.tolerance }
    for (const entry of this.index.within(ball)) entries.push(entry)
  }

  override select(entries: Int32Array): this {
    return this.reinsert(entries)
  }

  override makeRoom(count: number): void {
    super.makeRoom(count)
    this.index.reserve(count)
  }

  protected override lookUpBatch(count: number, entries: Int32Array, inserts: boolean): void {
    this.index.prefetch(batch, count)
    super.lookUpBatch(count, entries, inserts)
  }

  protected blank(): TolerantTable {
    return new TolerantTable(this.dimensions, this.matching, this.ignoresZ)
  }

  protected packKeys(source: this, capacity: number): void {
    if (source === this && this.holes) {
      this.current?.compact(capacity)
    } else if (source !== this || capacity < this.capacity) {
      this.current = source.current?.clone()
    } else if (this.size === 0 && this.dimensions > 0) {
      // This is the `capacity` option or a first batch. Later, the index grows in smaller steps of
      // its own.
      this.index.reserve(capacity)
    }
  }

  protected release(entry: number): void {
    this.index.remove(entry)
  }

  private appendAt(source: Float64Array, at: number, value: unknown): number {
    super.makeRoom(1)
    this.index.append(source, at)
    return this.append(value)
  }
}
