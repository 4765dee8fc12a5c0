/** Finds the edges of a mesh: the sides of its polygons, after equal vertices are merged. */

import { dedupeIndices } from '../../core/bulk/dedupe.js'
import type { CountedEdges } from '../../core/bulk/edges.js'
import { checkCloud } from '../checks.js'
import type { CloudLike, Faces } from '../cloud.js'
import { NumberList } from '../formats/bytes/lists.js'

/**
 * Lists the distinct edges of a mesh, and counts the faces that use each. The count is 1 on a
 * boundary, and 3 or more where the mesh is not manifold.
 *
 * Equal vertices are treated as one, under the index of the first. Each edge starts at its lower
 * index, and the edges are sorted by that index. The time is linear in the size of the mesh.
 *
 * @example
 * ```ts
 * const faces = { indices: [0, 1, 2], offsets: [0, 3] }
 * const { counts } = faceEdges({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], faces })
 * const isWatertight = counts.every((uses) => uses === 2) // false
 * ```
 */
export function faceEdges(cloud: CloudLike): CountedEdges {
  const { positions, faces } = checkCloud(cloud)
  const edges = new NumberList(Uint32Array)
  const counts = new NumberList(Uint32Array)
  if (faces) {
    const { index, inverse } = dedupeIndices(positions)
    eachEdge(faces, inverse, (low, high, uses) => {
      edges.push(index[low])
      edges.push(index[high])
      counts.push(uses)
    })
  }
  return { edges: edges.toArray().slice(), counts: counts.toArray().slice() }
}

export interface EdgeCounts {
  edges: number
  boundaryEdges: number
  nonManifoldEdges: number
}

export function countEdges(faces: Faces, welded: Uint32Array): EdgeCounts {
  const counts = { edges: 0, boundaryEdges: 0, nonManifoldEdges: 0 }
  eachEdge(faces, welded, (_low, _high, uses) => {
    counts.edges++
    if (uses === 1) counts.boundaryEdges++
    if (uses >= 3) counts.nonManifoldEdges++
  })
  return counts
}

/**
 * Visits each distinct edge once. It groups the sides by their lower vertex with a counting sort,
 * which takes much less memory than a hash table.
 */
function eachEdge(
  faces: Faces,
  welded: Uint32Array,
  visit: (low: number, high: number, uses: number) => void,
): void {
  const starts = new Uint32Array(welded.length + 1)
  eachSide(faces, welded, (low) => starts[low]++)
  for (let low = 1; low < starts.length; low++) starts[low] += starts[low - 1]
  const highs = new Uint32Array(starts[welded.length])
  eachSide(faces, welded, (low, high) => {
    highs[--starts[low]] = high
  })

  const uses = new Uint32Array(welded.length)
  for (let low = 0; low < welded.length; low++) {
    for (let side = starts[low]; side < starts[low + 1]; side++) uses[highs[side]]++
    for (let side = starts[low]; side < starts[low + 1]; side++) {
      const high = highs[side]
      if (uses[high] > 0) visit(low, high, uses[high])
      uses[high] = 0
    }
  }
}

/**
 * Visits each side of each face, with vertex `v` renumbered to `welded[v]`. A side whose ends
 * become one vertex is skipped.
 */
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
