/** The edges of a mesh: the sides of its polygons, once equal vertices are welded. */

import { dedupeIndices } from '../../core/bulk/dedupe.js'
import type { CountedEdges } from '../../core/bulk/edges.js'
import { checkCloud } from '../checks.js'
import type { CloudLike, Faces } from '../cloud.js'
import { NumberList } from '../formats/bytes/lists.js'

/**
 * The distinct sides of a mesh's polygons, and how many use each: 1 at a boundary, and 3 or more
 * where the mesh is not manifold. Equal vertices count as the first of them. Each edge starts at its
 * lower vertex, and they are sorted by that. Linear in the size of the mesh.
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

/** The sides are sorted by their lower end, which takes a fraction of the memory of hashing them. */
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

/** Visits the sides whose ends differ, once each vertex is replaced by its `welded`. */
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
