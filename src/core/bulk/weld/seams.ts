// Decides which vertices merge, once their positions have snapped together. A "place" is one
// snapped position, and vertices at a place merge if all their attributes agree.
//
// Most places keep only a few vertices, and a new vertex is compared with each of them in turn. A
// few places, such as the tip of a cone, keep many. The vertices that overflow the list there are
// called the crowd, and a k-d tree compares them afterwards.

import { enlarge } from '../../table/allocate.js'
import { allFinite, distance, sameCoordinates } from '../../values/coordinates.js'
import type { FlatPoints } from '../../values/points.js'
import { BoxTree } from './box-tree.js'

/** An attribute's value for each vertex, and how far apart two may be and still agree. */
export interface Compared {
  readonly values: FlatPoints
  readonly tolerance: number
}

export interface KeptVertices {
  /** The input position of each kept vertex. It ascends. */
  index: Uint32Array
  /** The place of each kept vertex. */
  places: Uint32Array
}

/** A vertex is compared in turn with at most this many kept vertices at its place. */
const LONGEST_LIST = 12
const USUALLY_KEPT_PER_PLACE = 1.25

/**
 * Keeps each vertex that agrees with no earlier kept vertex at its place.
 *
 * @param numbers - On entry, the place of each vertex, with places numbered in first-seen order. On
 * return, the number of the earliest kept vertex that agrees with it. The array is reused because
 * touching new memory would take longer than the work itself.
 */
export function splitAtSeams(
  numbers: Uint32Array,
  placeCount: number,
  attributes: readonly Compared[],
): KeptVertices {
  const firstAt = new Uint32Array(placeCount)
  const likelyCount = Math.min(numbers.length, Math.ceil(USUALLY_KEPT_PER_PLACE * placeCount))
  let index = new Uint32Array(likelyCount)
  let places = new Uint32Array(likelyCount)
  /** The next kept vertex at the same place. Vertex 0 follows no other, so 0 ends a list. */
  let nextOf = new Uint32Array(likelyCount)
  /**
   * Vertices that agree with nothing in a full list. They count as kept until the tree has checked
   * them.
   */
  const crowd: number[] = []
  let placesSeen = 0
  let count = 0
  for (let vertex = 0; vertex < numbers.length; vertex++) {
    const place = numbers[vertex]
    if (place === placesSeen) firstAt[placesSeen++] = count
    let kept = firstAt[place]
    for (let length = 1; kept < count && !agree(attributes, index[kept], vertex); length++) {
      if (length === LONGEST_LIST) crowd.push(count)
      else nextOf[kept] ||= count
      kept = nextOf[kept] || count
    }
    if (kept === count) {
      if (count === index.length) {
        index = enlarge(index, 2 * count)
        places = enlarge(places, 2 * count)
        nextOf = enlarge(nextOf, 2 * count)
      }
      index[count] = vertex
      places[count++] = place
    }
    numbers[vertex] = kept
  }
  if (crowd.length > 0) {
    const kept = { index: index.subarray(0, count), places: places.subarray(0, count) }
    count = dropOwned(kept, findOwners(crowd, kept, attributes), numbers)
  }
  return { index: index.slice(0, count), places: places.subarray(0, count) }
}

/**
 * Returns the owner of each kept vertex, which is the vertex that it merges into. Going through the
 * crowd in order, a vertex that nobody owns yet owns itself and every later one that agrees with
 * it.
 */
function findOwners(
  crowd: readonly number[],
  { index, places }: KeptVertices,
  attributes: readonly Compared[],
): Uint32Array {
  const tree = treeOf(crowd, { index, places }, attributes)
  const owners = new Uint32Array(index.length)
  for (let kept = 0; kept < owners.length; kept++) owners[kept] = kept
  let owner = 0
  const claim = (row: number): void => {
    const other = crowd[row]
    if (other <= owner || owners[other] !== other || places[other] !== places[owner]) return
    if (agree(attributes, index[owner], index[other])) owners[other] = owner
  }
  for (let row = 0; row < crowd.length; row++) {
    owner = crowd[row]
    if (owners[owner] === owner) tree.forEachNear(row, claim)
  }
  return owners
}

/** Removes the vertices that another owns, renumbers the rest, and returns how many stay. */
function dropOwned({ index, places }: KeptVertices, owners: Uint32Array, numbers: Uint32Array) {
  // An owner comes before its vertices, so it has its new number by the time they need it.
  let count = 0
  for (let kept = 0; kept < owners.length; kept++) {
    index[count] = index[kept]
    places[count] = places[kept]
    owners[kept] = owners[kept] === kept ? count++ : owners[owners[kept]]
  }
  if (count === owners.length) return count
  for (let vertex = 0; vertex < numbers.length; vertex++) numbers[vertex] = owners[numbers[vertex]]
  return count
}

/**
 * Builds a tree with a row for each vertex of the crowd: its place, then its attributes' values.
 */
function treeOf(crowd: readonly number[], kept: KeptVertices, attributes: readonly Compared[]) {
  const reaches = [0].concat(
    attributes.flatMap(({ values, tolerance }) => Array(values.dimensions).fill(tolerance)),
  )
  const rows = new Float64Array(crowd.length * reaches.length)
  // The tree needs finite rows, and a value that is not finite agrees only with an equal one. So
  // such a value is stored as zeros, and its row gets a negative place number that is unique to the
  // combination of the real place and that value.
  const nonFinitePlaces = new Map<string, number>()
  for (let row = 0, to = 0; row < crowd.length; row++) {
    const placeAt = to++
    rows[placeAt] = kept.places[crowd[row]]
    for (const { values } of attributes) {
      const valueAt = to
      const start = values.offset + kept.index[crowd[row]] * values.stride
      for (let at = start; at < start + values.dimensions; at++) rows[to++] = values.array[at]
      if (allFinite(rows, valueAt, values.dimensions)) continue
      const name = `${rows[placeAt]} ${valueAt - placeAt} ${rows.subarray(valueAt, to)}`
      if (!nonFinitePlaces.has(name)) nonFinitePlaces.set(name, ~nonFinitePlaces.size)
      rows[placeAt] = nonFinitePlaces.get(name) as number
      rows.fill(0, valueAt, to)
    }
  }
  return new BoxTree(rows, reaches)
}

/**
 * Whether two vertices agree in every attribute. Most values are either equal or far apart on one
 * axis, so the distance is computed only for the rest.
 */
function agree(attributes: readonly Compared[], a: number, b: number): boolean {
  for (let i = 0; i < attributes.length; i++) {
    const { values, tolerance } = attributes[i]
    const { array, dimensions, stride, offset } = values
    const aAt = offset + a * stride
    const bAt = offset + b * stride
    let axis = 0
    while (axis < dimensions && array[aAt + axis] === array[bAt + axis]) axis++
    if (axis === dimensions) continue
    if (Math.abs(array[aAt + axis] - array[bAt + axis]) > tolerance) return false
    if (!isWithin(values, aAt, bAt, tolerance)) return false
  }
  return true
}

let pair = new Float64Array(8)

function isWithin({ array, dimensions }: FlatPoints, aAt: number, bAt: number, tolerance: number) {
  if (pair.length < 2 * dimensions) pair = new Float64Array(2 * dimensions)
  for (let axis = 0; axis < dimensions; axis++) {
    pair[axis] = array[aAt + axis]
    pair[dimensions + axis] = array[bAt + axis]
  }
  return (
    distance(pair, 0, pair, dimensions, dimensions) <= tolerance ||
    sameCoordinates(pair, 0, pair, dimensions, dimensions)
  )
}
