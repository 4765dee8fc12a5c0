import {
  closePairs,
  cluster,
  dedupe,
  dedupeEdges,
  dedupeIndices,
  EdgeSet,
  gather,
  match,
  meshEdges,
  nearestNeighbors,
  PointSet,
  SpatialHash,
  union,
  weld,
} from 'pointset'
import { ImmutablePointSet } from 'pointset/immutable'
import { loadXxhash } from 'pointset/xxhash'
import {
  BoxGeometry,
  BufferAttribute,
  DataUtils,
  Float16BufferAttribute,
  InterleavedBuffer,
  InterleavedBufferAttribute,
} from 'three'
import { describe, expect, it } from 'vitest'

const { partition } = await loadXxhash()
const XYZ = [1, 2, 3, -4, 5, 6, 1, 2, 3, 7, 8, 9, 7, 8, 9, 0, 0, 1]

/** Puts two other numbers before each item. */
function interleave(Type, values, itemSize, normalized = false) {
  const padded = values.flatMap((value, i) => (i % itemSize === 0 ? [99, 98, value] : value))
  const buffer = new InterleavedBuffer(Type.from(padded), itemSize + 2)
  return new InterleavedBufferAttribute(buffer, itemSize, 2, normalized)
}

const withCount = (attribute, count) => Object.assign(attribute, { count })

const valuesOf = (attribute) =>
  Array.from({ length: attribute.count }, (_, i) => [
    attribute.getX(i),
    attribute.getY(i),
    attribute.getZ(i),
  ]).flat()

it('finds the 8 corners and the 18 sides of a box', () => {
  const { attributes, index } = new BoxGeometry()
  expect(dedupe(attributes.position).points).toHaveLength(3 * 8)
  expect(meshEdges(weld(attributes.position, { indices: index }).indices).counts).toHaveLength(18)
})

describe.each([
  ['plain', new BufferAttribute(Float32Array.from(XYZ), 3)],
  ['interleaved', interleave(Float32Array, XYZ, 3)],
  ['normalised', new BufferAttribute(Int16Array.from(XYZ), 3, true)],
  ['interleaved and normalised', interleave(Int8Array, XYZ, 3, true)],
  ['half float', new Float16BufferAttribute(XYZ.map(DataUtils.toHalfFloat), 3)],
  ['partly used', withCount(new BufferAttribute(Float32Array.from(XYZ), 3), 3)],
])('an attribute of points that is %s', (_, attribute) => {
  const flat = valuesOf(attribute)

  it.each([
    ['dedupeIndices', (points) => dedupeIndices(points)],
    ['match', (points) => [match(points, flat), match(flat, points, { tolerance: 1e-9 })]],
    ['nearestNeighbors', (points) => nearestNeighbors(points, points, { count: 2 })],
    ['closePairs', (points) => closePairs(points, { tolerance: 5 })],
    ['cluster', (points) => cluster(points, { tolerance: 5 })],
    ['weld', (points) => weld(points).indices],
    ['partition', (points) => partition(points, 1000)],
    ['PointSet.from', (points) => PointSet.from(points).toJSON()],
    ['hasEach', (points) => PointSet.from(flat.slice(0, 3)).hasEach(points)],
    ['ImmutablePointSet.from', (points) => ImmutablePointSet.from(points).toJSON()],
    ['SpatialHash.from', (points) => SpatialHash.from(points).pairs(0)],
  ])('is read by %s as getX reads it', (_, call) => {
    expect(call(attribute)).toEqual(call(flat))
  })

  it.each([
    ['dedupe', (points) => dedupe(points).points],
    ['centroids', (points) => dedupe(points, { voxel: 100, keep: 'centroid' }).points],
    ['union', (points) => union(points, points).points],
    ['gather', (points) => gather(points, [2, 1], 3)],
  ])('comes back from %s as float32', (_, call) => {
    expect(call(attribute)).toEqual(Float32Array.from(call(flat)))
  })
})

it.each([
  new BufferAttribute(Uint16Array.of(0, 1, 2, 2, 1, 0), 1),
  interleave(Uint32Array, [0, 1, 2, 2, 1, 0], 1),
  withCount(new BufferAttribute(Uint32Array.of(0, 1, 2, 2, 1, 0, 5, 5), 1), 6),
])('reads an attribute of indices: %#', (attribute) => {
  for (const call of [
    (indices) => meshEdges(indices),
    (indices) => dedupeEdges(indices),
    (indices) => weld(XYZ.slice(6), { indices }),
    (indices) => gather(['a', 'b', 'c'], indices),
    (indices) => new EdgeSet().addEach(indices),
  ]) {
    expect(call(attribute)).toEqual(call([0, 1, 2, 2, 1, 0]))
  }
})

it('applies a stride to the one input that is a flat array', () => {
  const attribute = interleave(Float32Array, XYZ, 3)
  expect([...match([7, 8, 9, 0, 1, 2, 3, 0], attribute, { stride: 4 })]).toEqual([3, 0])
})

it('welds only the vertices that are in use', () => {
  const partly = () => withCount(new BufferAttribute(Float32Array.from(XYZ), 3), 3)
  expect([...weld(partly(), { attributes: [partly()] }).inverse]).toEqual([0, 1, 0])
})

it('refuses an attribute that contradicts the other arguments', () => {
  const attribute = new BufferAttribute(Float32Array.from(XYZ), 3)
  expect(() => dedupe(attribute, { stride: 6 })).toThrow(/^stride: expected none/)
  expect(() => match(attribute, attribute, { offset: 3 })).toThrow(/^offset: expected none/)
  expect(() => dedupe(attribute, { dimensions: 2 })).toThrow(/^points.itemSize: expected 2 dim/)
  expect(() => new PointSet([[1, 2]]).addEach(attribute)).toThrow(RangeError)
  expect(() => dedupeEdges(attribute)).toThrow('pairs.itemSize: expected 1 or 2, got 3')
})

it('welds by the tolerance of the positions themselves, unless the option gives one', () => {
  const positions = { array: [0, 0, 0, 0.1, 0, 0, 5, 5, 5], itemSize: 3, tolerance: 0.5 }
  expect([...weld(positions).inverse]).toEqual([0, 0, 1])
  expect([...weld(positions, { tolerance: 0 }).inverse]).toEqual([0, 1, 2])
})
