import assert from 'node:assert/strict'
import { weld } from 'pointset'
import { mergeVertices } from 'pointset/three'
import * as THREE from 'three'
import { mergeVertices as theirs } from 'three/addons/utils/BufferGeometryUtils.js'
import { describe, expect, it } from 'vitest'
import { readAttribute } from '../../src/core/values/points.js'

const { BufferAttribute, BufferGeometry, InterleavedBuffer, InterleavedBufferAttribute } = THREE
const TOLERANCE = 1e-4

const valueAt = (attribute, vertex) =>
  ['getX', 'getY', 'getZ', 'getW'].slice(0, attribute.itemSize).map((get) => attribute[get](vertex))
const attributesOf = ({ attributes, morphAttributes }) => [
  ...Object.values(attributes),
  ...Object.values(morphAttributes).flat(),
]
const cornersOf = ({ index, attributes }) => [
  ...(index?.array ?? Array(attributes.position.count).keys()),
]
const countOf = (geometry) => geometry.attributes.position.count
const geometryOf = (positions) =>
  new BufferGeometry().setAttribute('position', new THREE.Float32BufferAttribute(positions, 3))

function interleave(geometry) {
  const entries = Object.entries(geometry.attributes)
  const rows = Array.from({ length: countOf(geometry) }, (_, vertex) => [
    7,
    ...entries.flatMap(([, attribute]) => valueAt(attribute, vertex)),
  ])
  const buffer = new InterleavedBuffer(Float32Array.from(rows.flat()), rows[0].length)
  let offset = 1
  for (const [name, { itemSize }] of entries) {
    geometry.setAttribute(name, new InterleavedBufferAttribute(buffer, itemSize, offset))
    offset += itemSize
  }
  return geometry
}

/** Merges, and checks that the argument is as it was and that every corner keeps its values. */
function mergeFaithfully(geometry, tolerance = TOLERANCE) {
  const arraysOf = () => [geometry.index, ...attributesOf(geometry)].map((a) => a?.array.slice())
  const before = arraysOf()
  const merged = mergeVertices(geometry, tolerance)
  assert.deepEqual(arraysOf(), before)
  const [from, to] = [geometry, merged].map(cornersOf)
  assert.equal(to.length, from.length)
  const copies = attributesOf(merged)
  for (const [i, attribute] of attributesOf(geometry).entries()) {
    assert.equal(copies[i].constructor, attribute.constructor)
    assert.equal(copies[i].count, countOf(merged))
    for (const [corner, vertex] of from.entries()) {
      const kept = valueAt(copies[i], to[corner])
      assert(Math.hypot(...valueAt(attribute, vertex).map((x, k) => x - kept[k])) <= tolerance)
    }
  }
  assert.deepEqual(merged.groups, geometry.groups)
  return merged
}

const ARGUMENTS = {
  EdgesGeometry: [new THREE.BoxGeometry()],
  WireframeGeometry: [new THREE.BoxGeometry()],
  PolyhedronGeometry: [
    [1, 1, 1, -1, -1, 1, -1, 1, -1, 1, -1, -1],
    [2, 1, 0, 0, 3, 2, 1, 3, 0, 2, 3, 1],
    1,
    2,
  ],
}
const stock = Object.entries(THREE).filter(([name]) => /(?<!Buffer)Geometry$/.test(name))

it('knows the stock geometries', () => expect(stock.length).toBeGreaterThan(20))

it.each(stock)('keeps the values of a %s, in no more vertices than three.js', (name, Type) => {
  for (const form of ['as made', 'soup', 'interleaved', 'interleaved soup']) {
    let geometry = new Type(...(ARGUMENTS[name] ?? [])).rotateX(0.3).rotateY(1.1)
    if (form.includes('soup') && geometry.index) geometry = geometry.toNonIndexed()
    const swollen = geometry.attributes.position.array.map((x) => x * 1.25)
    geometry.morphAttributes.position = [new BufferAttribute(swollen, 3)]
    geometry.addGroup(3, 6, 2)
    if (form.includes('interleaved')) interleave(geometry)
    expect(countOf(mergeFaithfully(geometry)), form).toBeLessThanOrEqual(countOf(theirs(geometry)))
  }
})

describe('a quad whose position and normal share a buffer', () => {
  const quad = interleave(new THREE.PlaneGeometry().toNonIndexed().deleteAttribute('uv'))
  const { position, normal } = quad.attributes

  it('has four vertices, still in one buffer', () => {
    const { attributes } = mergeFaithfully(quad)
    expect(attributes.position.count).toBe(4)
    expect(attributes.normal.data).toBe(attributes.position.data)
    expect(weld(position, { attributes: [normal] }).positions).toEqual(
      Float32Array.of(-0.5, 0.5, 0, -0.5, -0.5, 0, 0.5, 0.5, 0, 0.5, -0.5, 0),
    )
    expect(weld(position, { attributes: [{ ...normal, tolerance: 0.1 }] }).index).toHaveLength(4)
  })

  it('is refused as a bare array, or with a second layout', () => {
    expect(() => weld(position.array, { attributes: [normal] })).toThrow(/^attributes\[0\]/)
    expect(() => weld(position, { stride: 6 })).toThrow(/^stride: expected none/)
  })
})

it('merges computed normals that differ by rounding', () => {
  const plane = new THREE.PlaneGeometry(1, 1, 10, 10).rotateX(0.3).rotateY(1.1).toNonIndexed()
  plane.computeVertexNormals()
  const { position, normal } = plane.attributes
  const count = (attribute) =>
    weld(position, { tolerance: TOLERANCE, attributes: [attribute] }).index.length
  expect(count(normal)).toBeGreaterThan(300)
  expect(count({ ...normal, tolerance: TOLERANCE })).toBe(121)
  expect(countOf(mergeFaithfully(plane))).toBe(121)
})

it.each(['plain', 'interleaved'])('gives vertices at a seam one position: %s', (form) => {
  const geometry = geometryOf([0, 0, 0, 0.9, 0, 0, -0.9, 0, 0])
  geometry.setAttribute('side', new THREE.Float32BufferAttribute([0, 5, 5], 1))
  const { position } = mergeFaithfully(
    form === 'plain' ? geometry : interleave(geometry),
    1,
  ).attributes
  expect([position.count, position.getX(1)]).toEqual([2, 0])
})

describe('leaves more vertices than three.js', () => {
  it('where morph targets differ', () => {
    const geometry = geometryOf(Array(9).fill(0))
    geometry.morphAttributes.position = [
      geometryOf([0, 0, 0, 0, 1, 0, 0, 0, 0]).attributes.position,
    ]
    expect([countOf(mergeFaithfully(geometry)), countOf(theirs(geometry))]).toEqual([2, 1])
  })

  it('where one rounding cell holds values further apart than the tolerance', () => {
    const geometry = geometryOf([0.6, 0.6, 0.6, 1.4, 1.4, 1.4])
    expect([countOf(mergeFaithfully(geometry, 1)), countOf(theirs(geometry, 1))]).toEqual([2, 1])
  })
})

describe('normalised and half-float values', () => {
  it.each([
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
  ])('are read as getX gives them: %o', (Type) => {
    const array = Type.of(0, 1, -1, 127, 128, 2 ** 15, 2 ** 31)
    const attribute = new BufferAttribute(array, 1, true)
    const expected = Array.from(array, (_, i) => attribute.getX(i))
    expect([...readAttribute('a', attribute).array]).toEqual(expected)
  })

  it('are read as getX gives them: every half float', () => {
    const attribute = new THREE.Float16BufferAttribute([...Array(2 ** 16).keys()], 1)
    const expected = Array.from(attribute.array, (_, i) => attribute.getX(i))
    assert.deepEqual([...readAttribute('a', attribute).array], expected)
  })

  it('are compared by what they stand for, and stored as they were', () => {
    const halves = [1, 1.001, 1.5, 1].flatMap((x) => [x, 0, 0]).map(THREE.DataUtils.toHalfFloat)
    const position = new THREE.Float16BufferAttribute(halves, 3)
    const color = new BufferAttribute(Uint8Array.of(100, 101, 100, 110), 1, true)
    const geometry = new BufferGeometry()
      .setAttribute('position', position)
      .setAttribute('color', color)
    const merged = mergeFaithfully(geometry, 0.01)
    expect(cornersOf(merged)).toEqual([0, 0, 1, 2])
    expect(merged.attributes.color.array).toEqual(Uint8Array.of(100, 100, 110))
    expect(weld(position, { tolerance: 0.01, indices: [] }).positions).toEqual(
      Float32Array.of(1, 0, 0, 1.5, 0, 0),
    )
  })
})

it('carries everything else over', () => {
  const box = new THREE.BoxGeometry(1, 2, 3)
  Object.assign(box, { name: 'crate', userData: { id: 7 }, morphTargetsRelative: true })
  box.setDrawRange(6, 12)
  const settings = { name: 'map', usage: THREE.DynamicDrawUsage, gpuType: THREE.IntType }
  Object.assign(box.attributes.uv, settings)
  const merged = mergeVertices(box)
  const { name, userData, morphTargetsRelative, drawRange, parameters, type } = box
  expect(merged).toMatchObject({
    name,
    userData,
    morphTargetsRelative,
    drawRange,
    parameters,
    type,
  })
  expect(merged.attributes.uv).toMatchObject(settings)
  expect(merged.uuid).not.toBe(box.uuid)
  expect(merged.groups[0]).not.toBe(box.groups[0])
})

it('copies the attributes of instances whole', () => {
  const geometry = new THREE.InstancedBufferGeometry().copy(
    new THREE.PlaneGeometry().toNonIndexed(),
  )
  const buffer = new THREE.InstancedInterleavedBuffer(Float32Array.of(1, 2, 3, 4), 2, 3)
  geometry.instanceCount = 2
  geometry.setAttribute(
    'shift',
    new THREE.InstancedBufferAttribute(Float32Array.of(8, 9), 1, false, 2),
  )
  geometry.setAttribute('turn', new InterleavedBufferAttribute(buffer, 1, 1))
  const { attributes, instanceCount } = mergeVertices(geometry)
  expect([attributes.position.count, instanceCount]).toEqual([4, 2])
  expect(attributes.shift).toMatchObject({ array: Float32Array.of(8, 9), meshPerAttribute: 2 })
  expect(attributes.turn.data).toMatchObject({ array: buffer.array, meshPerAttribute: 3 })
  expect(attributes.turn.array).not.toBe(buffer.array)
})

it('keeps collapsed triangles, and only the vertices in use, by first use', () => {
  const geometry = geometryOf([9, 9, 9, 1, 0, 0, 2, 0, 0, 1, 0, 0])
  const merged = mergeFaithfully(geometry.setIndex(new BufferAttribute(Uint32Array.of(2, 3, 1), 1)))
  expect(cornersOf(merged)).toEqual([0, 1, 1])
  expect([...merged.attributes.position.array]).toEqual([2, 0, 0, 1, 0, 0])
  expect(countOf(mergeFaithfully(geometryOf([])))).toBe(0)
})

it.each([
  [65_535, Uint16Array],
  [65_536, Uint32Array],
])('indexes %i vertices with a %o', (count, Type) => {
  const { index } = mergeVertices(geometryOf(new Float32Array(3 * count).map((_, i) => i)))
  expect([index.array.constructor, index.getX(count - 1)]).toEqual([Type, count - 1])
})

it.each([
  [
    () => mergeVertices(new THREE.Mesh()),
    /^geometry: expected a BufferGeometry, got an object \(Mesh\)/,
  ],
  [() => mergeVertices(new BufferGeometry()), /^geometry.attributes.position: expected/],
  [() => mergeVertices(new THREE.BoxGeometry(), -1), /^tolerance/],
  [() => mergeVertices(new THREE.BoxGeometry().setIndex([0, 1, 24])), /^geometry.index\[2\]/],
  [
    () =>
      mergeVertices(
        new THREE.BoxGeometry().setAttribute('uv', new THREE.PlaneGeometry().attributes.uv),
      ),
    /^geometry.attributes.uv.count: expected 24, as for position, got 4/,
  ],
])('refuses bad input: %#', (call, message) => expect(call).toThrow(message))
