/** Counts and measures that the reports need. */

import type { Faces } from '../io/cloud.js'
import { joinAttributes } from '../io/draft.js'

import type { Source } from '../io/source.js'

type Positions = Source['positions']

function isFiniteAt(positions: Positions, point: number): boolean {
  const at = 3 * point
  return Number.isFinite(0 * positions[at] + 0 * positions[at + 1] + 0 * positions[at + 2])
}

/** The built-in `filter` would take several times the memory. */
export function finiteAmong(positions: Positions, points: Uint32Array): Uint32Array {
  const finite = new Uint32Array(points.length)
  let count = 0
  for (let i = 0; i < points.length; i++) {
    if (isFiniteAt(positions, points[i])) finite[count++] = points[i]
  }
  return finite.subarray(0, count)
}

export function countNonFinite({ positions, count }: Source): number {
  let nonFinite = 0
  for (let point = 0; point < count; point++) if (!isFiniteAt(positions, point)) nonFinite++
  return nonFinite
}

/** The box around the given points, or null without any. */
export function boundsOf(positions: Positions, points: Uint32Array) {
  if (points.length === 0) return null
  const min = [Infinity, Infinity, Infinity]
  const max = [-Infinity, -Infinity, -Infinity]
  for (let i = 0; i < points.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[3 * points[i] + axis]
      if (value < min[axis]) min[axis] = value
      if (value > max[axis]) max[axis] = value
    }
  }
  return { min, max }
}

/**
 * Counts the sides of polygons whose ends differ, once each vertex is replaced by its `welded`. The
 * sides are sorted by their lower end, which takes a fraction of the memory that hashing them
 * would.
 */
export function countEdges(faces: Faces, welded: Uint32Array) {
  const starts = new Uint32Array(welded.length + 1)
  eachSide(faces, welded, (low) => starts[low]++)
  for (let low = 1; low < starts.length; low++) starts[low] += starts[low - 1]
  const highs = new Uint32Array(starts[welded.length])
  eachSide(faces, welded, (low, high) => {
    highs[--starts[low]] = high
  })

  const counts = { edges: 0, boundaryEdges: 0, nonManifoldEdges: 0 }
  const uses = new Uint32Array(welded.length)
  for (let low = 0; low < welded.length; low++) {
    for (let side = starts[low]; side < starts[low + 1]; side++) uses[highs[side]]++
    for (let side = starts[low]; side < starts[low + 1]; side++) {
      const used = uses[highs[side]]
      uses[highs[side]] = 0
      if (used > 0) counts.edges++
      if (used === 1) counts.boundaryEdges++
      if (used >= 3) counts.nonManifoldEdges++
    }
  }
  return counts
}

function eachSide(
  { indices, offsets }: Faces,
  welded: Uint32Array,
  visit: (low: number, high: number) => void,
): void {
  for (let face = 1; face < offsets.length; face++) {
    const start = offsets[face - 1]
    for (let corner = start; corner < offsets[face]; corner++) {
      const from = welded[indices[corner]]
      const to = welded[indices[corner + 1 < offsets[face] ? corner + 1 : start]]
      if (from !== to) visit(Math.min(from, to), Math.max(from, to))
    }
  }
}

/** How many points give way to one whose attributes differ from their own. */
export function countDiffering(sources: Source[], rows: Uint32Array, places: Int32Array): number {
  const differs = new Uint8Array(places.length)
  for (const { array, itemSize } of joinAttributes(sources, () => {}).values()) {
    for (let point = 0; point < places.length; point++) {
      const kept = places[point] < 0 ? point : rows[places[point]]
      for (let item = 0; item < itemSize && kept !== point; item++) {
        const own = array[point * itemSize + item]
        const other = array[kept * itemSize + item]
        if (own !== other && !Object.is(own, other)) differs[point] = 1
      }
    }
  }
  return differs.reduce((sum, flag) => sum + flag, 0)
}
