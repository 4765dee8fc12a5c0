/** Graphs whose vertices are numbered, and whose edges are flat pairs of those numbers. */

import type { Remap } from '../kernel/source.js'
import type { NumberArray } from '../values/arrays.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkFlag, checkInteger, checkOptions } from '../values/checks.js'
import type { FlatNumbers } from '../values/points.js'
import { readFlatNumbers, readIndices } from './gather.js'
import type { Clusters } from './neighbors/cluster.js'
import { allocateOrExplain } from './neighbors/large-result.js'
import { accumulate, countUses } from './remap.js'

/** A number that reaches both this and the length of `pairs` is probably an id. */
const MAX_DEFAULT_VERTEX_COUNT = 2 ** 26

/**
 * Lists the neighbours of each vertex, from flat pairs of vertex numbers. The layout is known as CSR.
 * Neighbours are in the order of the input. A repeated pair is listed each time, and a pair that
 * joins a vertex to itself is listed once. O(vertices + pairs).
 *
 * @example
 * ```ts
 * const { offsets, neighbors, edges } = adjacency([0, 1, 1, 2])
 * // offsets is [0, 1, 3, 4]
 * // neighbors is [1, 0, 2, 1], and edges is [0, 0, 1, 1]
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
  // Adding up the counts puts each offset at the end of its list. Filling moves it back to the start.
  const total = accumulate(offsets)
  const neighbors = new Uint32Array(total)
  const edges = new Uint32Array(total)
  for (let at = ends.length - 2; at >= 0; at -= 2) {
    const a = ends[at]
    const b = ends[at + 1]
    neighbors[--offsets[a]] = b
    edges[offsets[a]] = at >>> 1
    if (directed || a === b) continue
    neighbors[--offsets[b]] = a
    edges[offsets[b]] = at >>> 1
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
 * // index is [0, 2, 3]
 * // inverse is [0, 0, 1, 2, 2], and counts is [2, 1, 2]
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
  const parents = allocateOrExplain(Int32Array, vertexCount, 'vertexCount')
  joinEnds(parents, ends)
  const components = numberTrees(parents)
  return { ...components, counts: countUses(components) }
}

/** Makes `parents` a union-find forest, in which no parent is higher than its child. */
function joinEnds(parents: Int32Array, ends: Uint32Array): void {
  for (let vertex = 0; vertex < parents.length; vertex++) parents[vertex] = vertex
  for (let at = 0; at < ends.length; at += 2) {
    // This is Rem's algorithm. It climbs from both ends at once, always on the side with the higher
    // parent, and hangs each vertex that it passes under the other side, which keeps the trees flat.
    let a = ends[at] | 0
    let b = ends[at + 1] | 0
    while (parents[a] !== parents[b]) {
      if (parents[a] < parents[b]) [a, b] = [b, a]
      const parent = parents[a]
      parents[a] = parents[b]
      if (parent === a) break
      a = parent
    }
  }
}

/** Replaces each parent with its tree's number. A parent is lower than its child, so is numbered first. */
function numberTrees(parents: Int32Array): Remap {
  const roots = new Uint32Array(parents.length)
  let count = 0
  for (let vertex = 0; vertex < parents.length; vertex++) {
    const parent = parents[vertex]
    if (parent === vertex) roots[count] = vertex
    parents[vertex] = parent === vertex ? count++ : parents[parent]
  }
  return { index: roots.slice(0, count), inverse: new Uint32Array(parents.buffer) }
}

function readGraph(pairs: FlatNumbers, given: number | undefined) {
  if (given !== undefined) checkInteger('vertexCount', given, 0, 2 ** 31 - 1)
  const numbers = readFlatNumbers('pairs', pairs, 2)
  const vertexCount = given ?? countVertices(numbers)
  return { ends: readIndices('pairs', numbers, 2, given ?? 2 ** 32), vertexCount }
}

function countVertices(numbers: NumberArray): number {
  let largest = -1
  for (let i = 0; i < numbers.length; i++)
    if (numbers[i] > largest && numbers[i] < Infinity) largest = numbers[i]
  if (largest < Math.max(MAX_DEFAULT_VERTEX_COUNT, numbers.length)) return largest + 1
  throw new RangeError(
    `pairs: expected vertices that are numbered from 0, got ${largest}, which looks like an id. Number the ids with dedupeIndices(pairs, { dimensions: 1 }).inverse, or pass vertexCount`,
  )
}
