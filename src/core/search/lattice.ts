import { hashInt32 } from '../hash/hashes.js'
import type { CellShape } from './cell-shape.js'

/** The most cells that one query looks into. */
export const MOST_CELLS = 4096
/** Keeps the borders of cells clear of round numbers, where points tend to lie. */
const BORDER_SHIFT = 0.5541
/**
 * 2^32 over the golden ratio for one axis, and over the plastic ratio and its square for two. Their
 * multiples keep as far apart as any can, so that neighbouring rows seldom share buckets.
 */
const EVEN_STRIDES = [[], [0x9e3779b9], [0xc13fa9a9, 0x91e10da5]]

/** The rows of the latest `cover`. */
export const rows: Int32Array = new Int32Array(MOST_CELLS)

/**
 * Numbers cells. Those along the first axis form a row, and have a column each. A row is known by a
 * 32-bit hash, and both wrap, so far-apart cells may pass for one: the distance decides.
 */
export class Lattice {
  readonly shape: CellShape
  /** The latest `cover`: each of its rows, from `firstColumn` on. */
  rowCount = 0
  firstColumn = 0
  columnCount = 0
  readonly #axes: Int32Array
  /** By axis: how the hash of a row changes from one cell to the next. */
  readonly #strides: Int32Array
  readonly #scale: number

  constructor(shape: CellShape) {
    const { axes, width } = shape
    const even = EVEN_STRIDES[axes.length - 1]
    this.shape = shape
    this.#axes = new Int32Array(axes)
    this.#strides = this.#axes.map((_, i) => even?.[i - 1] ?? hashInt32(i))
    this.#scale = 1 / width
  }

  columnOf(source: Float64Array, at: number): number {
    return cellOf(source[at + this.#axes[0]], this.#scale) | 0
  }

  rowOf(source: Float64Array, at: number): number {
    const axes = this.#axes
    let row = 0
    for (let i = 1; i < axes.length; i++) {
      row = (row + Math.imul(cellOf(source[at + axes[i]], this.#scale), this.#strides[i])) | 0
    }
    return row
  }

  /**
   * Lists the cells within `reach` of the box from `low[at]` to `high[at]`. Returns false if they
   * outnumber `limit`. A span is NaN where cell numbers overflow, so each test is one that NaN fails.
   */
  cover(low: Float64Array, high: Float64Array, at: number, reach: number, limit: number): boolean {
    const axes = this.#axes
    const firstColumn = cellOf(low[at + axes[0]] - reach, this.#scale)
    const columnCount = cellOf(high[at + axes[0]] + reach, this.#scale) - firstColumn + 1
    if (!(columnCount <= limit)) return false
    let rowCount = 1
    rows[0] = 0
    for (let i = 1; i < axes.length; i++) {
      const first = cellOf(low[at + axes[i]] - reach, this.#scale)
      const span = cellOf(high[at + axes[i]] + reach, this.#scale) - first + 1
      if (!(span * rowCount * columnCount <= limit)) return false
      // Each row so far becomes `span` rows.
      const stride = this.#strides[i]
      const offset = Math.imul(first, stride)
      const count = Math.imul(rowCount, span)
      for (let row = 0; row < rowCount; row++) rows[row] += offset
      for (let row = rowCount; row < count; row++) rows[row] = rows[row - rowCount] + stride
      rowCount = count
    }
    this.rowCount = rowCount
    this.firstColumn = firstColumn | 0
    this.columnCount = columnCount | 0
    return true
  }
}

/** Rounded, but never decreasing: the cells of a range's ends bracket those of all within it. */
function cellOf(x: number, scale: number): number {
  return Math.floor(x * scale + BORDER_SHIFT)
}

/** A cell's bucket, among `2 ** (32 - shift)`. The cells of a row take buckets side by side. */
export function bucketOf(row: number, column: number, shift: number): number {
  return ((row >>> shift) + column) & (-1 >>> shift)
}

/** The `shift` for at least `count` buckets. */
export function shiftFor(count: number): number {
  return Math.max(Math.clz32(Math.max(Math.ceil(count), 16) - 1), 2)
}
