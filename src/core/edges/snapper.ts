import { pointKeysFor } from '../search/tolerant-table.js'
import { type Kept, packList } from '../table/columns.js'
import type { PointKeys } from '../table/point-keys.js'
import { sameVoxel } from '../table/runs.js'
import { distance, sameCoordinates } from '../values/coordinates.js'
import type { Matching } from '../values/matching.js'
import { NO_VERTEX, type SoughtVertex } from './sought-vertex.js'

/**
 * With a tolerance or a voxel, finds the number of the vertex that a point snaps to. Numbers and
 * strings never snap, and a point snaps only to one of the same dimensions. Nothing may snap to a
 * vertex that has lost its last edge, so this counts the ends at each.
 */
export class Snapper {
  readonly #matching: Matching
  /** By dimensions, a map from each point to its number in `Vertices`. */
  readonly #tables = new Map<number, PointKeys>()
  #endCounts: number[] = []

  constructor(matching: Matching) {
    this.#matching = matching
  }

  isInUse(vertex: number): boolean {
    return this.#endCounts[vertex] > 0
  }

  find({ coordinates, dimensions }: SoughtVertex): number {
    const table = this.#tables.get(dimensions)
    const entry = table?.findAt(coordinates, 0) ?? -1
    return entry < 0 ? NO_VERTEX : (table?.values?.[entry] as number)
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
    const table = this.#tables.get(dimensions) ?? pointKeysFor(dimensions, this.#matching)
    table.values ??= []
    table.makeRoom(count)
    this.#tables.set(dimensions, table)
  }

  /** Counts a new end at a vertex that has just been found or added. There must be room for it. */
  retain({ coordinates, dimensions, number }: SoughtVertex): void {
    const count = this.#endCounts[number] ?? 0
    if (count === 0) this.#tables.get(dimensions)?.insertAt(coordinates, 0, number)
    this.#endCounts[number] = count + 1
  }

  /** Allocates all that `release` needs, until room is next made. */
  allowRelease(): void {
    for (const table of this.#tables.values()) table.allowHoles()
  }

  release({ coordinates, dimensions, number }: SoughtVertex): void {
    if (--this.#endCounts[number] > 0) return
    const table = this.#tables.get(dimensions)
    table?.erase(table.findAt(coordinates, 0))
  }

  /** Returns a copy for the `kept` vertices, which must include all that have ends. */
  copy(kept: Kept, renumber: (vertex: number) => number): Snapper {
    const copy = new Snapper(this.#matching)
    copy.#endCounts = packList(this.#endCounts, 1, kept)
    for (const [dimensions, table] of this.#tables) {
      const packed = table.clone()
      packed.values = (packed.values as number[]).map(renumber)
      copy.#tables.set(dimensions, packed)
    }
    return copy
  }
}
