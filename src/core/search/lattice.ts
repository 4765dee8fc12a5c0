import { hashInt32 } from '../hash/hashes.js'
import type { CellShape } from './cell-shape.js'

/** The most cells, and the most points, that one search of a grid looks at. It sizes scratch arrays. */
export const MOST_CELLS = 4096
/** In cell widths. It keeps the borders of cells away from round numbers, where points tend to lie. */
const BORDER_SHIFT = 0.5541
/**
 * 2^32 over the golden ratio for one axis, and over the plastic ratio and its square for two. Their
 * multiples stay as far apart as any can, so neighbouring rows seldom share buckets.
 */
const EVEN_STRIDES = [[], [0x9e3779b9], [0xc13fa9a9, 0x91e10da5]]

/** A block of cells: in each of the first `rowCount` rows, `columnCount` cells from `firstColumn` on. */
export interface CellBlock {
  readonly rows: Int32Array
  rowCount: number
  firstColumn: number
  columnCount: number
}

const rows = new Int32Array(MOST_CELLS)
const block: CellBlock = { rows, rowCount: 0, firstColumn: 0, columnCount: 0 }

/**
 * Gives each cell a row and a column. The column counts cells along the shape's first axis, and the
 * row is a hash of the cell's place along the other axes. Both wrap around at 32 bits, so distant
 * cells can get the same numbers. That is harmless, because every candidate's distance is checked.
 */
export class Lattice {
  readonly shape: CellShape
  /** The axes of the shape, padded to at least three so that the usual cases need no loop. */
  readonly axes: Int32Array
  /** By axis: how many cells there are to a unit. It is 0 for padding, which then has one cell. */
  readonly scales: Float64Array
  /** By axis: how much the row changes from one cell to the next. */
  readonly strides: Int32Array

  constructor(shape: CellShape) {
    const { axes, width } = shape
    const length = Math.max(axes.length, 3)
    const even = EVEN_STRIDES[axes.length - 1]
    this.shape = shape
    this.axes = new Int32Array(length)
    this.scales = new Float64Array(length)
    this.strides = new Int32Array(length)
    axes.forEach((axis, i) => {
      this.axes[i] = axis
      this.scales[i] = 1 / width
      this.strides[i] = even?.[i - 1] ?? hashInt32(i)
    })
  }

  columnOf(source: Float64Array, at: number): number {
    return cellOf(source[at + this.axes[0]], this.scales[0]) | 0
  }

  rowOf(source: Float64Array, at: number): number {
    const { axes, scales, strides } = this
    let row =
      Math.imul(cellOf(source[at + axes[1]], scales[1]), strides[1]) +
      Math.imul(cellOf(source[at + axes[2]], scales[2]), strides[2])
    for (let i = 3; i < axes.length; i++) {
      row = (row + Math.imul(cellOf(source[at + axes[i]], scales[i]), strides[i])) | 0
    }
    return row | 0
  }

  /**
   * The cells within `reach` of the box from `low` to `high`, or `undefined` if they outnumber
   * `limit`. The next call reuses the block.
   */
  cover(
    low: Float64Array,
    high: Float64Array,
    reach: number,
    limit: number,
  ): CellBlock | undefined {
    const { axes, scales, strides } = this
    const scale = scales[0]
    const firstColumn = cellOf(low[axes[0]] - reach, scale)
    const columnCount = cellOf(high[axes[0]] + reach, scale) - firstColumn + 1
    // A count is NaN where cell numbers overflow, so both tests are written for NaN to fail them.
    if (!(columnCount <= limit)) return undefined
    let rowCount = 1
    rows[0] = 0
    for (let i = 1; i < axes.length && scales[i] > 0; i++) {
      const first = cellOf(low[axes[i]] - reach, scale)
      const span = cellOf(high[axes[i]] + reach, scale) - first + 1
      if (!(span * rowCount * columnCount <= limit)) return undefined
      // Each row so far becomes `span` rows.
      const stride = strides[i]
      const offset = Math.imul(first, stride)
      const count = Math.imul(rowCount, span)
      for (let row = 0; row < rowCount; row++) rows[row] += offset
      for (let row = rowCount; row < count; row++) rows[row] = rows[row - rowCount] + stride
      rowCount = count
    }
    block.rowCount = rowCount
    block.firstColumn = firstColumn | 0
    block.columnCount = columnCount | 0
    return block
  }
}

/** It never decreases as `x` grows, so the cells of a range's ends enclose those of all its points. */
export function cellOf(x: number, scale: number): number {
  return Math.floor(x * scale + BORDER_SHIFT)
}

/** A cell's bucket, among `2 ** (32 - shift)`. The cells of a row get adjacent buckets. */
export function bucketOf(row: number, column: number, shift: number): number {
  return ((row >>> shift) + column) & (-1 >>> shift)
}

/** How far to shift a 32-bit hash to the right, to number at least `count` buckets. */
export function shiftFor(count: number): number {
  return Math.max(Math.clz32(Math.max(Math.ceil(count), 16) - 1), 2)
}
