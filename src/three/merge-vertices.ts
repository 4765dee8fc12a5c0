import type { BufferAttribute, BufferGeometry } from 'three'
import { readAttribute } from '../bulk/attributes.js'
import { readIndices } from '../bulk/gather.js'
import { merge, snappedTo } from '../bulk/weld.js'
import { allocateLike } from '../values/arrays.js'
import { outOfRange, wrongType } from '../values/checks.js'
import { gatherPoints } from '../values/gather.js'
import { checkTolerance } from '../values/matching.js'
import { copyPoints, type FlatPoints, packed } from '../values/points.js'
import { type Attribute, attributePicker, isPerInstance, pickInto } from './pick.js'

/**
 * Replaces three.js's function of this name: gives a new, indexed geometry in which vertices that
 * agree are one. Every triangle stays, in order. Vertices come in the order of their first use, and
 * those that the index never names are left out. Costs as `weld` does.
 *
 * @param tolerance - The greatest Euclidean distance at which two positions, or two values of an
 * attribute or a morph target, agree. Values are as `getX` gives them.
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
    uses ? packed(gatherPoints(values, uses.vertices), values.dimensions) : values
  const merged = merge(
    inUse(points),
    tolerance,
    compared.map((values) => ({ values: inUse(values), tolerance })),
  )
  const inGeometry = (used: Uint32Array): Uint32Array => (uses ? lookUp(uses.vertices, used) : used)

  const result = cloneWithoutVertices(geometry)
  const pick = attributePicker(inGeometry(merged.index))
  for (const [name, attribute] of Object.entries(geometry.attributes)) {
    result.setAttribute(name, pick(attribute))
  }
  for (const [name, targets] of Object.entries(geometry.morphAttributes)) {
    Object.assign(result.morphAttributes, { [name]: targets?.map(pick) })
  }
  pickInto(result.attributes.position, position, inGeometry(snappedTo(merged)))
  const corners = uses ? lookUp(merged.inverse, uses.corners) : merged.inverse
  // Shown the highest vertex number, three.js picks the class of index that can hold it.
  const { index } = result.setIndex([merged.index.length - 1])
  const Index = index?.constructor as typeof BufferAttribute
  return result.setIndex(new Index(corners, 1))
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

/** An attribute's `count` may leave out the end of its array. */
function readVertices(name: string, attribute: Attribute): FlatPoints {
  const values = readAttribute(name, attribute)
  return attribute.count < values.count ? { ...values, count: Math.ceil(attribute.count) } : values
}

/** The vertices that an index names, by first use, and each corner as a position in that list. */
function usesOf(index: BufferAttribute, count: number) {
  const values = readVertices('geometry.index', index)
  const listed = allocateLike(values.array, values.count)
  copyPoints(values, 0, values.count, listed)
  const corners = readIndices('geometry.index', listed, 1, count)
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

function lookUp(table: Uint32Array, keys: Uint32Array): Uint32Array {
  const values = new Uint32Array(keys.length)
  for (let i = 0; i < keys.length; i++) values[i] = table[keys[i]]
  return values
}

/** The geometry's own `clone` knows what its class holds. It is shown no arrays, to copy none. */
function cloneWithoutVertices<G extends BufferGeometry>(geometry: G): G {
  const bare = { index: null, attributes: {}, morphAttributes: {} }
  return Object.assign(Object.create(geometry), bare).clone()
}
