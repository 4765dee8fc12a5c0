// Which vertices at one place agree in their attributes. A place nearly always keeps a few, which
// are simply compared in turn. The rare crowded one, such as the tip of a cone, takes a tree.

import { distance, sameCoordinates } from '../values/coordinates.js'
import type { FlatPoints } from '../values/points.js'
import { BoxTree } from './box-tree.js'

/** An attribute's value for each vertex, and how far apart two may be and still agree. */
export interface Compared {
  readonly values: FlatPoints
  readonly tolerance: number
}

type Agree = (a: number, b: number) => boolean

/** The most kept vertices at one place that a vertex is compared with in turn. */
const LONGEST_LIST = 24

/**
 * For each vertex, the earliest kept one at its place that it agrees with, or else itself.
 *
 * @param places - The place of each vertex.
 * @param firsts - The first vertex of each place.
 */
export function findOwners(
  places: Uint32Array,
  firsts: Uint32Array,
  attributes: readonly Compared[],
): Uint32Array {
  const agree = agreement(attributes)
  const owners = new Uint32Array(places.length)
  /** Links the kept vertices of a place, in order. Vertex 0 follows none, so 0 ends a list. */
  const nextKept = new Uint32Array(places.length)
  const isCrowded = new Uint8Array(firsts.length)
  for (let vertex = 0; vertex < places.length; vertex++) {
    const place = places[vertex]
    if (isCrowded[place]) continue
    let kept = firsts[place]
    for (let length = 1; kept !== vertex && !agree(kept, vertex); length++) {
      if (length === LONGEST_LIST) isCrowded[place] = 1
      nextKept[kept] ||= vertex
      kept = nextKept[kept]
    }
    owners[vertex] = kept
  }
  if (isCrowded.includes(1)) {
    const crowd = owners.map((_, vertex) => vertex).filter((vertex) => isCrowded[places[vertex]])
    settleCrowd(crowd, places, attributes, owners)
  }
  return owners
}

/** In order, each vertex that nothing has claimed is kept, and claims those that agree with it. */
function settleCrowd(
  crowd: Uint32Array,
  places: Uint32Array,
  attributes: readonly Compared[],
  owners: Uint32Array,
): void {
  const agree = agreement(attributes)
  const tree = treeOf(crowd, places, attributes)
  const isClaimed = new Uint8Array(crowd.length)
  let kept = 0
  const claim = (row: number): void => {
    const vertex = crowd[row]
    if (isClaimed[row] || places[vertex] !== places[kept] || !agree(kept, vertex)) return
    isClaimed[row] = 1
    owners[vertex] = kept
  }
  for (let row = 0; row < crowd.length; row++) {
    if (isClaimed[row]) continue
    kept = crowd[row]
    tree.forEachNear(row, claim)
  }
}

/** A row is a vertex's place, and then each attribute's components. */
function treeOf(crowd: Uint32Array, places: Uint32Array, attributes: readonly Compared[]): BoxTree {
  const reaches = [0].concat(
    attributes.flatMap(({ values, tolerance }) => Array(values.dimensions).fill(tolerance)),
  )
  const rows = new Float64Array(crowd.length * reaches.length)
  // A value that is not finite agrees only with its equal. It is left as zeros, and its vertex is
  // moved to a place, below 0, that stands for the old place together with that value.
  const oddPlaces = new Map<string, number>()
  for (let row = 0, to = 0; row < crowd.length; row++) {
    const placeAt = to++
    rows[placeAt] = places[crowd[row]]
    for (const { values } of attributes) {
      const start = values.offset + crowd[row] * values.stride
      let isOrdinary = true
      for (let at = start; at < start + values.dimensions; at++) {
        rows[to++] = values.array[at]
        isOrdinary &&= Number.isFinite(values.array[at])
      }
      if (isOrdinary) continue
      const name = `${rows[placeAt]} ${to - placeAt} ${rows.subarray(to - values.dimensions, to)}`
      if (!oddPlaces.has(name)) oddPlaces.set(name, ~oddPlaces.size)
      rows[placeAt] = oddPlaces.get(name) as number
      rows.fill(0, to - values.dimensions, to)
    }
  }
  return new BoxTree(rows, reaches)
}

function agreement(attributes: readonly Compared[]): Agree {
  const widest = attributes.reduce((most, { values }) => Math.max(most, values.dimensions), 0)
  const pair = new Float64Array(2 * widest)
  return (a, b) => {
    for (let i = 0; i < attributes.length; i++) {
      if (!isWithin(attributes[i], a, b, pair)) return false
    }
    return true
  }
}

/** Nearly all values are equal or far apart. The others are measured, in `pair`. */
function isWithin({ values, tolerance }: Compared, a: number, b: number, pair: Float64Array) {
  const { array, dimensions, stride, offset } = values
  const aAt = offset + a * stride
  const bAt = offset + b * stride
  let axis = 0
  while (axis < dimensions && array[aAt + axis] === array[bAt + axis]) axis++
  if (axis === dimensions) return true
  if (Math.abs(array[aAt + axis] - array[bAt + axis]) > tolerance) return false
  for (axis = 0; axis < dimensions; axis++) {
    pair[axis] = array[aAt + axis]
    pair[dimensions + axis] = array[bAt + axis]
  }
  return (
    distance(pair, 0, pair, dimensions, dimensions) <= tolerance ||
    sameCoordinates(pair, 0, pair, dimensions, dimensions)
  )
}
