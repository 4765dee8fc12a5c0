/** A run of rows. An inner node splits it along one axis, and keeps equal values on one side. */
interface Node {
  start: number
  end: number
  split?: { axis: number; leftMost: number; rightLeast: number; left: Node; right: Node }
}

const LEAF_SIZE = 8

/**
 * A k-d tree of finite rows whose axes have different units, such as a normal and a UV. Each axis
 * therefore has its own reach: the largest difference that still counts as near, which may be 0.
 */
export class BoxTree {
  readonly #rows: Float64Array
  readonly #reaches: readonly number[]
  readonly #order: Uint32Array
  readonly #root: Node

  /** Builds the tree in O(n log n). */
  constructor(rows: Float64Array, reaches: readonly number[]) {
    this.#rows = rows
    this.#reaches = reaches
    this.#order = new Uint32Array(rows.length / reaches.length)
    for (let row = 0; row < this.#order.length; row++) this.#order[row] = row
    this.#root = this.#build(0, this.#order.length)
  }

  /**
   * Calls `offer`, in no order, with every row that is within reach of `row` on all axes. It may
   * also offer a few that are not.
   */
  forEachNear(row: number, offer: (other: number) => void, node = this.#root): void {
    if (!node.split) {
      for (let i = node.start; i < node.end; i++) offer(this.#order[i])
      return
    }
    const { axis, leftMost, rightLeast, left, right } = node.split
    const x = this.#rows[row * this.#reaches.length + axis]
    if (x - leftMost <= this.#reaches[axis]) this.forEachNear(row, offer, left)
    if (rightLeast - x <= this.#reaches[axis]) this.forEachNear(row, offer, right)
  }

  #build(start: number, end: number): Node {
    const axis = end - start > LEAF_SIZE ? this.#widestAxis(start, end) : -1
    if (axis < 0) return { start, end }
    const pivot = this.#valueAt(start + Math.floor(Math.random() * (end - start)), axis)
    let middle = this.#partition(start, end, axis, pivot, false)
    if (middle === start) middle = this.#partition(start, end, axis, pivot, true)
    const leftMost = this.#range(start, middle, axis).high
    const rightLeast = this.#range(middle, end, axis).low
    const left = this.#build(start, middle)
    const right = this.#build(middle, end)
    return { start, end, split: { axis, leftMost, rightLeast, left, right } }
  }

  /**
   * Returns the axis on which a run is widest, measured in that axis's reach. Returns -1 if the run
   * is no wider than one reach on every axis.
   */
  #widestAxis(start: number, end: number): number {
    let widest = -1
    let most = 1
    for (let axis = 0; axis < this.#reaches.length && most < Infinity; axis++) {
      const { low, high } = this.#range(start, end, axis)
      const spanned = (high - low) / this.#reaches[axis]
      if (spanned > most) {
        widest = axis
        most = spanned
      }
    }
    return widest
  }

  #range(start: number, end: number, axis: number): { low: number; high: number } {
    let low = Infinity
    let high = -Infinity
    for (let i = start; i < end; i++) {
      const x = this.#valueAt(i, axis)
      if (x < low) low = x
      if (x > high) high = x
    }
    return { low, high }
  }

  /**
   * Moves the rows below the pivot to the front, with those equal to it if `tiesLeft` is set.
   * Returns where they end.
   */
  #partition(start: number, end: number, axis: number, pivot: number, tiesLeft: boolean): number {
    const order = this.#order
    let middle = start
    for (let i = start; i < end; i++) {
      const x = this.#valueAt(i, axis)
      if (tiesLeft ? x > pivot : x >= pivot) continue
      const row = order[i]
      order[i] = order[middle]
      order[middle++] = row
    }
    return middle
  }

  #valueAt(i: number, axis: number): number {
    return this.#rows[this.#order[i] * this.#reaches.length + axis]
  }
}
