import { enlarge } from '../table/allocate.js'
import { allFinite, distance } from '../values/coordinates.js'
import { type FlatPoints, packed, toFloat64 } from '../values/points.js'
import { gatherPoints } from './gather.js'

const LEAF_SIZE = 16

// A node is a run of numbers: these three, then the lowest and highest corners of the box around its
// points. The left child follows its parent, and has the points before MIDDLE, all lower on AXIS.
const AXIS = 0
const MIDDLE = 1
const RIGHT = 2
const LOW = 3

/** Hears of a point in reach, and returns the radius to go on with: no larger, and -1 to stop. */
type Listener = (entry: number, apart: number) => number

type Search = (source: Float64Array, at: number, radius: number, listener: Listener) => void

/**
 * Builds a search for the points within a radius of `source[at]`, in any dimension and at any
 * magnitude. An entry is a point's position, and no two points may be equal. Points that are not
 * finite are in no one's reach.
 */
export function kdTree(points: FlatPoints): Search {
  const { count, dimensions } = points
  const all = toFloat64(points)
  const entries = new Uint32Array(count)
    .map((_, entry) => entry)
    .filter((entry) => allFinite(all, entry * dimensions, dimensions))
  /** In the order of `entries`, so that a leaf is read in one piece. */
  const coordinates = gatherPoints(packed(all, dimensions), entries) as Float64Array
  const HIGH = LOW + dimensions
  const nodeSize = HIGH + dimensions
  const corner = new Float64Array(dimensions)
  let nodes = new Float64Array(nodeSize)

  /** Returns where the subtree ends in `nodes`. */
  function build(node: number, start: number, end: number): number {
    if (node === nodes.length) nodes = enlarge(nodes, 2 * node)
    let widest = 0
    for (let axis = 0; axis < dimensions; axis++) {
      let low = Infinity
      let high = -Infinity
      for (let i = start; i < end; i++) {
        const x = coordinates[i * dimensions + axis]
        if (x < low) low = x
        if (x > high) high = x
      }
      nodes[node + LOW + axis] = low
      nodes[node + HIGH + axis] = high
      if (high - low > nodes[node + HIGH + widest] - nodes[node + LOW + widest]) widest = axis
    }
    if (end - start <= LEAF_SIZE) return node + nodeSize
    const middle = partition(start, end, widest, nodes[node + LOW + widest])
    const right = build(node + nodeSize, start, middle)
    nodes[node + AXIS] = widest
    nodes[node + MIDDLE] = middle
    nodes[node + RIGHT] = right
    return build(right, middle, end)
  }

  /**
   * Splits a run at the median of three random points. Ties stay together, or a search on a lattice
   * would have to take both sides at every level. Neither side comes out empty.
   */
  function partition(start: number, end: number, axis: number, low: number): number {
    const pick = (): number =>
      coordinates[(start + Math.floor(Math.random() * (end - start))) * dimensions + axis]
    const a = pick()
    const b = pick()
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), pick()))
    let middle = start
    for (let i = start; i < end; i++) {
      const x = coordinates[i * dimensions + axis]
      if (x < pivot || x === low) swap(i, middle++)
    }
    return middle
  }

  function swap(i: number, j: number): void {
    const entry = entries[i]
    entries[i] = entries[j]
    entries[j] = entry
    for (let axis = 0; axis < dimensions; axis++) {
      const x = coordinates[i * dimensions + axis]
      coordinates[i * dimensions + axis] = coordinates[j * dimensions + axis]
      coordinates[j * dimensions + axis] = x
    }
  }

  build(0, 0, entries.length)

  return (source, at, within, listener) => {
    let radius = within

    /** No point in the box is nearer than this, since `distance` grows with every difference. */
    function distanceToBox(node: number): number {
      for (let axis = 0; axis < dimensions; axis++) {
        const x = Math.min(source[at + axis], nodes[node + HIGH + axis])
        corner[axis] = Math.max(x, nodes[node + LOW + axis])
      }
      return distance(corner, 0, source, at, dimensions)
    }

    function visit(node: number, start: number, end: number): void {
      if (end - start <= LEAF_SIZE) {
        for (let i = start; i < end; i++) {
          const apart = distance(coordinates, i * dimensions, source, at, dimensions)
          if (apart <= radius) radius = listener(entries[i], apart)
        }
        return
      }
      const axis = nodes[node + AXIS] | 0
      const middle = nodes[node + MIDDLE] | 0
      const left = node + nodeSize
      const right = nodes[node + RIGHT] >>> 0
      // How far the point lies past the start of the right side. Its own side comes first.
      const past = source[at + axis] - nodes[right + LOW + axis]
      if (past < 0) {
        visit(left, start, middle)
        if (-past <= radius && distanceToBox(right) <= radius) visit(right, middle, end)
      } else {
        visit(right, middle, end)
        if (past <= radius && distanceToBox(left) <= radius) visit(left, start, middle)
      }
    }

    if (allFinite(source, at, dimensions)) visit(0, 0, entries.length)
  }
}
