/** Counts and measures that the reports need. */

import { dedupeEdges } from '../bulk/edges.js'
import type { Faces } from '../io/cloud.js'
import { joinAttributes } from '../io/draft.js'
import { faceCount } from '../io/faces.js'
import type { Source } from '../io/source.js'

type Positions = Source['positions']

export function isFiniteAt(positions: Positions, point: number): boolean {
  const at = 3 * point
  return Number.isFinite(0 * positions[at] + 0 * positions[at + 1] + 0 * positions[at + 2])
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

/** Counts the sides of polygons whose ends differ, once each vertex is replaced by its `welded`. */
export function countEdges(faces: Faces, welded: Uint32Array) {
  const { indices, offsets } = faces
  const sides = new Uint32Array(2 * indices.length)
  let length = 0
  for (let face = 0; face < faceCount(faces); face++) {
    const start = offsets[face]
    const end = offsets[face + 1]
    for (let corner = start; corner < end; corner++) {
      const from = welded[indices[corner]]
      const to = welded[indices[corner + 1 < end ? corner + 1 : start]]
      if (from === to) continue
      sides[length++] = from
      sides[length++] = to
    }
  }
  const { counts } = dedupeEdges(sides.subarray(0, length))
  return {
    edges: counts.length,
    boundaryEdges: counts.reduce((sum, uses) => sum + Number(uses === 1), 0),
    nonManifoldEdges: counts.reduce((sum, uses) => sum + Number(uses >= 3), 0),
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
