import type { Snapper } from '../table/edge-table.js'
import type { PointKeys } from '../table/point-keys.js'
import { sameVoxel } from '../table/runs.js'
import type { Ends, StoredVertex } from '../values/edge.js'
import type { Matching } from '../values/matching.js'
import type { Point } from '../values/point.js'
import { pointKeysFor } from './tolerant-table.js'

const isPoint = (end: StoredVertex): end is Point => typeof end === 'object'

/**
 * The points that the ends of edges snap to, in insertion order. Each has a count of the edge ends
 * at it, and is deleted when that reaches 0. Numbers and strings never snap.
 */
export class Vertices implements Snapper {
  readonly matching: Matching
  /** A table for each number of dimensions, with the counts as its values. */
  private readonly tables = new Map<number, PointKeys>()

  constructor(matching: Matching) {
    this.matching = matching
  }

  find(end: StoredVertex): StoredVertex | undefined {
    if (!isPoint(end)) return end
    const table = this.tables.get(end.dimensions)
    const entry = table?.find(end) ?? -1
    return entry < 0 ? undefined : table?.keyAt(entry)
  }

  preview([a, b]: Ends): Ends {
    const from = this.find(a)
    const to = this.find(b)
    const snapsToNew = from === undefined && to === undefined && this.match(a as Point, b as Point)
    return [from ?? a, to ?? (snapsToNew ? a : b)]
  }

  makeRoom(ends: Ends): void {
    for (const end of ends.filter(isPoint)) this.tableFor(end).makeRoom(2)
  }

  join(ends: Ends): void {
    for (const end of ends.filter(isPoint)) {
      const table = this.tableFor(end)
      const entry = table.insert(end, 0)
      countsOf(table)[entry]++
    }
  }

  leave(ends: Ends): void {
    const points = ends.filter(isPoint)
    for (const end of points) this.tableFor(end).allowHoles()
    for (const end of points) {
      const table = this.tableFor(end)
      const entry = table.find(end)
      if (--countsOf(table)[entry] === 0) table.erase(entry)
    }
    for (const end of points) this.tableFor(end).trim()
  }

  blank(): Vertices {
    return new Vertices(this.matching)
  }

  clone(): Vertices {
    const copy = this.blank()
    for (const [dimensions, table] of this.tables) copy.tables.set(dimensions, table.clone())
    return copy
  }

  private match(a: Point, b: Point): boolean {
    if (a.dimensions !== b.dimensions) return false
    const { tolerance, voxel } = this.matching
    if (voxel > 0) return sameVoxel(a.toArray(), 0, b.toArray(), 0, a.dimensions, voxel)
    // The distance from a point that is not finite is NaN or Infinity.
    return a.distanceTo(b) <= tolerance || a.equals(b)
  }

  private tableFor({ dimensions }: Point): PointKeys {
    let table = this.tables.get(dimensions)
    if (!table) {
      table = pointKeysFor(dimensions, this.matching)
      table.values = []
      this.tables.set(dimensions, table)
    }
    return table
  }
}

function countsOf(table: PointKeys): number[] {
  return table.values as number[]
}
