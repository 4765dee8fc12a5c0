import type { BufferAttribute, BufferGeometry, Uint32BufferAttribute } from 'three'
import { readIndices } from '../core/bulk/gather.js'
import { renumber } from '../core/bulk/remap.js'
import { merge } from '../core/bulk/weld/weld.js'
import { outOfRange, wrongType } from '../core/values/checks.js'
import { pickPoints } from '../core/values/gather.js'
import { checkTolerance } from '../core/values/matching.js'
import { type FlatPoints, readVertices } from '../core/values/points.js'
import { type Attribute, attributePicker, isPerInstance, pickInto } from './pick.js'

/**
 * Returns a new, indexed geometry in which vertices that agree are merged. It replaces three.js's
 * function of the same name. Every triangle stays, in order. Vertices come in the order of their
 * first use, and those that the index never uses are left out. It costs about the same as `weld`.
 *
 * @example
 * ```ts
 * const welded = mergeVertices(new PlaneGeometry().toNonIndexed())
 * welded.attributes.position.count // 4, where the input had 6
 * ```
 *
 * @param tolerance - The greatest Euclidean distance at which two positions, or two values of an
 * attribute or a morph target, agree. Values are compared as `getX` returns them.
 */
export function mergeVertices<G extends BufferGeometry>(geometry: G, tolerance = 1e-4): G {
  if (!geometry?.isBufferGeometry) throw wrongType('geometry', 'a BufferGeometry', geometry)
  checkTolerance('tolerance', tolerance)
  const { position } = geometry.attributes
  const points = readVertices('geometry.attributes.position', position)
  const compared = namedAttributes(geometry)
    .filter(([, attribute]) => attribute !== position && !isPerInstance(attribute))
    .map(([name, attribute]) => {
      const values = readVertices(name, attribute)
      if (values.count === points.count) return values
      throw outOfRange(`${name}.count`, `${points.count}, as for position`, values.count)
    })

  const uses = geometry.index ? usesOf(geometry.index, points.count) : undefined
  const inUse = (values: FlatPoints): FlatPoints =>
    uses ? pickPoints(values, uses.vertices) : values
  const merged = merge(
    inUse(points),
    tolerance,
    compared.map((values) => ({ values: inUse(values), tolerance })),
  )
  const inGeometry = (used: Uint32Array): Uint32Array =>
    uses ? renumber(used.slice(), uses.vertices) : used

  const result = cloneWithoutVertices(geometry)
  const pick = attributePicker(inGeometry(merged.index))
  for (const [name, attribute] of Object.entries(geometry.attributes)) {
    result.setAttribute(name, pick(attribute))
  }
  for (const [name, targets] of Object.entries(geometry.morphAttributes)) {
    Object.assign(result.morphAttributes, { [name]: targets?.map(pick) })
  }
  pickInto(result.attributes.position, position, inGeometry(merged.anchors))
  const corners = uses ? renumber(uses.corners, merged.inverse) : merged.inverse
  return setCorners(result, corners, merged.index.length)
}

function namedAttributes({ attributes, morphAttributes }: BufferGeometry): [string, Attribute][] {
  const named: [string, Attribute][] = []
  for (const [name, attribute] of Object.entries(attributes)) {
    named.push([`geometry.attributes.${name}`, attribute])
  }
  for (const [name, targets] of Object.entries(morphAttributes)) {
    for (const [i, target] of targets?.entries() ?? []) {
      named.push([`geometry.morphAttributes.${name}[${i}]`, target])
    }
  }
  return named
}

/**
 * Lists the vertices that an index uses, in order of first use, and renumbers each corner as a
 * position in that list.
 */
function usesOf(index: BufferAttribute, count: number) {
  // Reading an attribute copies it, so the corners can be overwritten.
  const corners = readIndices('geometry.index', index, 1, count)
  const vertices = new Uint32Array(count)
  const positions = new Int32Array(count).fill(-1)
  let used = 0
  for (let corner = 0; corner < corners.length; corner++) {
    const vertex = corners[corner]
    if (positions[vertex] < 0) {
      positions[vertex] = used
      vertices[used++] = vertex
    }
    corners[corner] = positions[vertex]
  }
  return { vertices: vertices.subarray(0, used), corners }
}

function setCorners<G extends BufferGeometry>(geometry: G, corners: Uint32Array, count: number): G {
  // Given the highest vertex number, three.js picks the class of index attribute that can hold it.
  const { constructor: Index, array } = geometry.setIndex([count - 1]).index as BufferAttribute
  // That class copies an array, but wraps a buffer of its own element size without copying.
  const source = array.BYTES_PER_ELEMENT === 4 ? corners.buffer : corners
  return geometry.setIndex(new (Index as typeof Uint32BufferAttribute)(source as ArrayBuffer, 1))
}

/**
 * Clones everything but the vertex data. The geometry's own `clone` knows what else its class
 * holds, so it is called on a stand-in that has no arrays to copy.
 */
function cloneWithoutVertices<G extends BufferGeometry>(geometry: G): G {
  const bare = { index: null, attributes: {}, morphAttributes: {} }
  return Object.assign(Object.create(geometry), bare).clone()
}
