import { pointKeysFor } from '../search/tolerant-table.js'
import type { PointKeys } from '../table/point-keys.js'
import { sameVoxel } from '../table/runs.js'
import { distance, sameCoordinates } from '../values/coordinates.js'
import type { Matching } from '../values/matching.js'
import type { SoughtVertex } from './sought-vertex.js'

/**
 * With a tolerance or a voxel, finds the number of the vertex that a point snaps to. Numbers and
 * strings never snap, and a point snaps only to one of the same dimensions.
 */
export class Snapper {
  readonly #matching: Matching
  /** By dimensions, a map from each point to its number in `Vertices`. */
  readonly tables = new Map<number, PointKeys>()

  constructor(matching: Matching) {
    this.#matching = matching
  }

  find({ coordinates, dimensions }: SoughtVertex): number {
    const table = this.tables.get(dimensions)
    const entry = table?.findAt(coordinates, 0) ?? -1
    return entry < 0 ? -1 : (table?.values?.[entry] as number)
  }

  /** Whether one point would snap to the other. */
  match(a: SoughtVertex, b: SoughtVertex): boolean {
    const { coordinates, dimensions } = a
    if (dimensions === 0 || dimensions !== b.dimensions) return false
    const { tolerance, voxel } = this.#matching
    if (voxel > 0) return sameVoxel(coordinates, 0, b.coordinates, 0, dimensions, voxel)
    // The distance from a point that is not finite is NaN or Infinity.
    return (
      distance(coordinates, 0, b.coordinates, 0, dimensions) <= tolerance ||
      sameCoordinates(coordinates, 0, b.coordinates, 0, dimensions)
    )
  }

  makeRoom(count: number, dimensions: number): void {
    if (dimensions === 0) return
    const table = this.tables.get(dimensions) ?? pointKeysFor(dimensions, this.#matching)
    table.values ??= []
    table.makeRoom(count)
    this.tables.set(dimensions, table)
  }

  add({ coordinates, dimensions, number }: SoughtVertex): void {
    this.tables.get(dimensions)?.insertAt(coordinates, 0, number)
  }

  /** Allocates all that `remove` needs, until room is next made. */
  allowRemoval(): void {
    for (const table of this.tables.values()) table.allowHoles()
  }

  remove({ coordinates, dimensions }: SoughtVertex): void {
    const table = this.tables.get(dimensions)
    table?.erase(table.findAt(coordinates, 0))
  }

  /** Returns a copy with no room to spare, in which each point has the number `renumber` gives. */
  clone(renumber: (vertex: number) => number): Snapper {
    const copy = new Snapper(this.#matching)
    for (const [dimensions, table] of this.tables) {
      if (table.size === 0) continue
      const packed = table.clone()
      packed.values = (packed.values as number[]).map(renumber)
      copy.tables.set(dimensions, packed)
    }
    return copy
  }
}
