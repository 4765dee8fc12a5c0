import { numberEqual } from '../kernel/equal.js'
import type { Remap } from '../kernel/source.js'
import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkFlag, checkOptions } from '../values/checks.js'
import { gatherPoints } from '../values/gather.js'
import { packed } from '../values/points.js'
import { readIndices } from './gather.js'
import { countUses } from './remap.js'

/** Distinct edges, and how often each occurs. */
export interface CountedEdges {
  /** Flat pairs of vertex numbers, each with its ends as first given. */
  edges: Uint32Array
  /** How many inputs each edge stands for. In a mesh, 1 is a boundary and 3 or more non-manifold. */
  counts: Uint32Array
}

/** The distinct edges among flat pairs of vertex numbers, in first-seen order. O(n). */
export function dedupeEdges(
  pairs: NumberArray | readonly number[] | VertexAttribute,
  options?: { directed?: boolean | undefined },
): CountedEdges & Remap {
  const directed = checkFlag('directed', checkOptions(options, ['directed']).directed)
  const ends = readIndices('pairs', pairs, 2, 2 ** 32)
  const { index, inverse } = numberEqual({
    count: ends.length / 2,
    dimensions: 2,
    float32: false,
    load(first, count, window) {
      for (let to = 0, at = 2 * first; to < 2 * count; to += 2, at += 2) {
        const swap = directed ? 0 : +(ends[at] > ends[at + 1])
        window[to] = ends[at + swap]
        window[to + 1] = ends[at + 1 - swap]
      }
    },
  })
  const edges = gatherPoints(packed(ends, 2), index) as Uint32Array
  return { edges, index, inverse, counts: countUses({ index, inverse }) }
}

/** The undirected sides of indexed triangles whose two ends differ, in first-seen order. O(n). */
export function meshEdges(
  indices: NumberArray | readonly number[] | VertexAttribute,
): CountedEdges {
  const corners = readIndices('indices', indices, 3, 2 ** 32)
  const sides = new Uint32Array(2 * corners.length)
  let length = 0
  for (let corner = 0; corner < corners.length; corner++) {
    const next = corners[corner % 3 === 2 ? corner - 2 : corner + 1]
    if (corners[corner] === next) continue
    sides[length++] = corners[corner]
    sides[length++] = next
  }
  const { edges, counts } = dedupeEdges(sides.subarray(0, length))
  return { edges, counts }
}
