/** Cuts space into tiles that hold about as many points each, going by a sample of them. */

import { AXES, type Box } from './keyed-points.js'

/**
 * A tree of cuts. Node n parts its space at `cuts[n]` along `axes[n]`: lesser values go to
 * `children[2n]`, the others to `children[2n + 1]`. A negative node is tile `~node`.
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
 * Points in reach of a cut go to both sides. Where more than this share would, as in a cluster no
 * wider than the tolerance, cutting only multiplies the work.
 */
const LARGEST_HALO = 0.25

/** `sample` has packed coordinates. A tile is left larger than `perTile` where no cut will do. */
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
  tiling.root = divide(sample, {
    min: Array(AXES).fill(-Infinity),
    max: Array(AXES).fill(Infinity),
  })
  return tiling
}

/** A cut with about `share` of the points below it, across the widest axis that allows one. */
function chooseCut(points: Float64Array, share: number, tolerance: number) {
  const count = points.length / AXES
  const columns = [0, 1, 2].map((axis) => {
    const values = new Float64Array(count)
    for (let i = 0; i < count; i++) values[i] = points[i * AXES + axis]
    values.sort()
    // The middle half, so that a few stray points do not make an axis look wide.
    return { axis, values, width: values[(3 * count) >> 2] - values[count >> 2] }
  })
  columns.sort((a, b) => b.width - a.width)
  // The later shares cut around a cluster that sits on the first.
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

/** Returns where the lesser points end. */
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
 * Visits the tile that owns a point, and every tile that might own one within `reach` of it. With a
 * negative reach, that is the owner alone.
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

/** Where a point that was sent to a tile lies: in its halo, on its border, or deep inside. */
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
