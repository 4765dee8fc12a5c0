/** Cuts space into tiles with about equal numbers of points, judged from a sample. */

import { ALL_OF_SPACE, type Box } from '../../../io/operations/box.js'
import { AXES } from './keyed-points.js'

/**
 * A k-d tree. Node n splits its space at `cuts[n]` along `axes[n]`: smaller values go to
 * `children[2n]`, and the rest to `children[2n + 1]`. A negative child is the tile numbered
 * `~child`.
 */
export interface Tiling {
  root: number
  axes: number[]
  cuts: number[]
  children: number[]
  /** A tile owns the points from its `min` up to, and not including, its `max`. */
  tiles: Box[]
}

/**
 * Points within the tolerance of a cut are copied to both sides. A cut is rejected if that is more
 * than this share of them, as in a cluster no wider than the tolerance, since it would only add
 * work.
 */
const LARGEST_HALO = 0.25

/**
 * Builds tiles of about `perTile` sample points. A tile stays larger if it has no acceptable cut.
 */
export function cutTiles(sample: Float64Array, perTile: number, tolerance: number): Tiling {
  const tiling: Tiling = { root: 0, axes: [], cuts: [], children: [], tiles: [] }
  const divide = (points: Float64Array, box: Box): number => {
    const wanted = Math.ceil(points.length / AXES / perTile)
    const choice = wanted > 1 && chooseCut(points, Math.floor(wanted / 2) / wanted, tolerance)
    if (!choice) return ~(tiling.tiles.push(box) - 1)
    const { axis, cut } = choice
    const node = tiling.axes.push(axis) - 1
    tiling.cuts.push(cut)
    tiling.children.push(0, 0)
    const end = moveLesserFirst(points, axis, cut)
    const lesser = divide(points.subarray(0, end), { ...box, max: box.max.with(axis, cut) })
    const greater = divide(points.subarray(end), { ...box, min: box.min.with(axis, cut) })
    tiling.children.splice(2 * node, 2, lesser, greater)
    return node
  }
  tiling.root = divide(sample, ALL_OF_SPACE)
  return tiling
}

/** Finds a cut with about `share` of the points below it, on the widest axis that allows one. */
function chooseCut(points: Float64Array, share: number, tolerance: number) {
  const count = points.length / AXES
  const columns = [0, 1, 2].map((axis) => {
    const values = new Float64Array(count)
    for (let i = 0; i < count; i++) values[i] = points[i * AXES + axis]
    values.sort()
    // The width is that of the middle half, so that a few outliers do not make an axis look wide.
    return { axis, values, width: values[(3 * count) >> 2] - values[count >> 2] }
  })
  columns.sort((a, b) => b.width - a.width)
  // If a dense cluster lies at the wanted share, the other shares cut beside it.
  for (const below of [share, 1 / 4, 3 / 4, 1 / 16, 15 / 16]) {
    for (const { axis, values } of columns) {
      const cut = values[Math.floor(below * count)]
      let halo = 0
      for (const value of values) if (Math.abs(value - cut) <= tolerance) halo++
      if (values[0] < cut && halo <= Math.max(1, LARGEST_HALO * count)) return { axis, cut }
    }
  }
  return undefined
}

/** Moves the points below the cut to the front, and returns the index at which they end. */
function moveLesserFirst(points: Float64Array, axis: number, cut: number): number {
  let end = 0
  for (let at = 0; at < points.length; at += AXES) {
    if (points[at + axis] >= cut) continue
    for (let i = 0; i < AXES; i++, end++) {
      const value = points[at + i]
      points[at + i] = points[end]
      points[end] = value
    }
  }
  return end
}

/**
 * Visits the tile that owns a point, and every tile that might own a point within `reach` of it. A
 * negative `reach` visits only the owner.
 */
export function eachTile(
  tiling: Tiling,
  entries: Float64Array,
  at: number,
  reach: number,
  visit: (tile: number) => void,
  node = tiling.root,
): void {
  const { axes, cuts, children } = tiling
  while (node >= 0) {
    const past = entries[at + axes[node]] - cuts[node]
    const side = 2 * node + +(past >= 0)
    if (Math.abs(past) <= reach) eachTile(tiling, entries, at, reach, visit, children[side ^ 1])
    node = children[side]
  }
  visit(~node)
}

/** Tells whether a point lies in a tile's halo, within `reach` of its border, or deeper inside. */
export function placeIn({ min, max }: Box, entries: Float64Array, at: number, reach: number) {
  let isOnBorder = false
  for (let axis = 0; axis < AXES; axis++) {
    const above = entries[at + axis] - min[axis]
    const below = max[axis] - entries[at + axis]
    if (above < 0 || below <= 0) return 'halo'
    if (above <= reach || below <= reach) isOnBorder = true
  }
  return isOnBorder ? 'border' : 'inside'
}
