import type { Remap } from '../kernel/source.js'
import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkFlag, checkOptions } from '../values/checks.js'
import { gatherPoints } from '../values/gather.js'
import { packed } from '../values/points.js'
import { numberEqual } from './equal.js'
import { readIndices } from './gather.js'
import { countUses } from './remap.js'

/** Distinct edges, and how often each occurs. */
export interface CountedEdges {
  /** Flat pairs of vertex numbers. Each edge has the direction in which it first appeared. */
  edges: Uint32Array
  /**
   * How often each edge occurs. In a mesh, an edge that occurs once is on the boundary, and one
   * that occurs three times or more is non-manifold.
   */
  counts: Uint32Array
}

/**
 * Removes duplicate edges from flat pairs of vertex numbers, and keeps first-seen order. Unless
 * `directed` is set, `a, b` and `b, a` are the same edge. O(n).
 *
 * @example
 * ```ts
 * const { edges, counts } = dedupeEdges([0, 1, 1, 2, 1, 0])
 * // edges is [0, 1, 1, 2], and counts is [2, 1]
 * ```
 */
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

/**
 * Lists the distinct, undirected edges of indexed triangles in first-seen order, and counts how
 * often each occurs. An edge from a vertex to itself is left out. O(n).
 *
 * @example
 * ```ts
 * const { counts } = meshEdges([0, 1, 2, 2, 1, 3])
 * // counts is [1, 2, 1, 1, 1]: the two triangles share one edge
 * ```
 */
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
