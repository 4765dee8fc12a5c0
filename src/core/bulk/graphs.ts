/** Graphs whose vertices are numbered, and whose edges are flat pairs of those numbers. */

import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkFlag, checkInteger, checkOptions } from '../values/checks.js'
import { readFlatNumbers, readIndices } from './gather.js'
import { type Clusters, numberLabels } from './neighbors/cluster.js'
import { allocateOrExplain } from './neighbors/large-result.js'
import { accumulate, countUses } from './remap.js'

/** Numbers above this, in fewer pairs than could use them all, are probably ids. */
const MOST_LIKELY_VERTICES = 2 ** 26

/**
 * Lists the neighbours of each vertex, from flat pairs of vertex numbers. The layout is known as CSR.
 * Neighbours are in the order of the input. A repeated pair is listed each time, and a pair that
 * joins a vertex to itself is listed once. O(vertices + pairs).
 *
 * @example
 * ```ts
 * const { offsets, neighbors, edges } = adjacency([0, 1, 1, 2])
 * // offsets is [0, 1, 3, 4], neighbors is [1, 0, 2, 1], and edges is [0, 0, 1, 1]
 * ```
 * @throws `RangeError` if a number is not below `vertexCount`, or if the numbers look like ids.
 */
export function adjacency(
  pairs: NumberArray | readonly number[] | VertexAttribute,
  options?: {
    /** Whether to list a pair only at its first vertex. False by default. */
    directed?: boolean | undefined
    /** How many vertices there are. By default, the largest number plus one. */
    vertexCount?: number | undefined
  },
): {
  /** The neighbours of `v` lie from `offsets[v]` up to `offsets[v + 1]`. */
  offsets: Uint32Array
  /** The number of each neighbour. */
  neighbors: Uint32Array
  /** The position of the pair that each neighbour came from. */
  edges: Uint32Array
} {
  const checked = checkOptions(options, ['directed', 'vertexCount'])
  const directed = checkFlag('directed', checked.directed)
  const { ends, vertexCount } = readGraph(pairs, checked.vertexCount)
  const offsets = allocateOrExplain(Uint32Array, vertexCount + 1, 'vertexCount')
  for (let at = 0; at < ends.length; at += 2) {
    offsets[ends[at]]++
    if (!directed && ends[at] !== ends[at + 1]) offsets[ends[at + 1]]++
  }
  // Each offset now marks the end of its list. Filling the lists backwards moves it to the start.
  const total = accumulate(offsets)
  const neighbors = new Uint32Array(total)
  const edges = new Uint32Array(total)
  const list = (vertex: number, neighbor: number, edge: number): void => {
    const at = --offsets[vertex]
    neighbors[at] = neighbor
    edges[at] = edge
  }
  for (let at = ends.length - 2; at >= 0; at -= 2) {
    list(ends[at], ends[at + 1], at / 2)
    if (!directed && ends[at] !== ends[at + 1]) list(ends[at + 1], ends[at], at / 2)
  }
  return { offsets, neighbors, edges }
}

/**
 * Splits a graph into its parts, from flat pairs of vertex numbers. Components are numbered in the
 * order of their lowest vertices. A vertex with no edge is a component of its own, and direction
 * does not count. About O(vertices + pairs).
 *
 * @example
 * ```ts
 * const { index, inverse, counts } = connectedComponents([0, 1, 4, 3])
 * // index is [0, 2, 3], inverse is [0, 0, 1, 2, 2], and counts is [2, 1, 2]
 * ```
 * @throws `RangeError` if a number is not below `vertexCount`, or if the numbers look like ids.
 */
export function connectedComponents(
  pairs: NumberArray | readonly number[] | VertexAttribute,
  options?: {
    /** How many vertices there are. By default, the largest number plus one. */
    vertexCount?: number | undefined
  },
): Clusters {
  const { ends, vertexCount } = readGraph(pairs, checkOptions(options, ['vertexCount']).vertexCount)
  // This is a union-find forest in which no parent is higher than its child.
  const parents = allocateOrExplain(Uint32Array, vertexCount, 'vertexCount')
  for (let vertex = 0; vertex < vertexCount; vertex++) parents[vertex] = vertex
  for (let at = 0; at < ends.length; at += 2) {
    const a = rootOf(parents, ends[at])
    const b = rootOf(parents, ends[at + 1])
    parents[Math.max(a, b)] = Math.min(a, b)
  }
  // Going upwards, each vertex's parent already points at its root.
  for (let vertex = 0; vertex < vertexCount; vertex++) parents[vertex] = parents[parents[vertex]]
  const components = numberLabels(parents)
  return { ...components, counts: countUses(components) }
}

/** Halves the path on the way, which keeps the trees flat. */
function rootOf(parents: Uint32Array, start: number): number {
  let vertex = start
  while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]]
  return vertex
}

function readGraph(
  pairs: NumberArray | readonly number[] | VertexAttribute,
  given: number | undefined,
): { ends: Uint32Array; vertexCount: number } {
  if (given !== undefined) checkInteger('vertexCount', given, 0, 2 ** 31 - 1)
  const numbers = readFlatNumbers('pairs', pairs, 2)
  const vertexCount = given ?? countVertices(numbers)
  return { ends: readIndices('pairs', numbers, 2, given ?? 2 ** 32), vertexCount }
}

function countVertices(numbers: NumberArray): number {
  let largest = -1
  for (let i = 0; i < numbers.length; i++) if (numbers[i] > largest) largest = numbers[i]
  if (largest < Math.max(MOST_LIKELY_VERTICES, numbers.length)) return largest + 1
  throw new RangeError(
    `pairs: expected vertices that are numbered from 0, got ${largest}, which looks like an id. Number the ids with dedupeIndices(pairs, { dimensions: 1 }).inverse, or pass vertexCount`,
  )
}
