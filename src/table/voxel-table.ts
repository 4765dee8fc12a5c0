import { hashCoordinates } from '../hash/hashes.js'
import { MAX_DIMENSIONS, sameCoordinates } from '../values/coordinates.js'
import { toCells } from '../values/matching.js'
import { type Page, PointTable } from './point-table.js'

const ours = new Float64Array(MAX_DIMENSIONS)
const theirs = new Float64Array(MAX_DIMENSIONS)

/** Points that match when they share a voxel. Only the keys are stored: cells are cheap to redo. */
export class VoxelTable extends PointTable {
  protected override hash(source: Page, at: number): number {
    return hashCoordinates(this.cellOf(source, at, ours), 0, this.dimensions)
  }

  protected override matches(page: Page, start: number, source: Float64Array, at: number): boolean {
    this.cellOf(page, start, ours)
    this.cellOf(source, at, theirs)
    return sameCoordinates(ours, 0, theirs, 0, this.dimensions)
  }

  protected override blank(): VoxelTable {
    return new VoxelTable(this.dimensions, this.matching)
  }

  private cellOf(source: Page, at: number, out: Float64Array): Float64Array {
    const { dimensions } = this
    for (let axis = 0; axis < dimensions; axis++) out[axis] = source[at + axis]
    toCells(out, 1, dimensions, this.matching.voxel)
    return out
  }
}
