import fc from 'fast-check'
import { EdgeMap, EdgeSet, edge, HashSet, hashOf, PointSet, point, valueEquals } from 'pointset'
import { ImmutableEdgeSet } from 'pointset/immutable'
import { BoxGeometry, Vector3 } from 'three'
import { describe, expect, it, vi } from 'vitest'
import { tableOf } from '../../../src/core/collections/collection.js'

const OPERATIONS = [
  'union',
  'intersection',
  'difference',
  'symmetricDifference',
  'isSubsetOf',
  'isSupersetOf',
  'isDisjointFrom',
]
const shown = (result) => (typeof result === 'boolean' ? result : [...result])
const pairs = fc.array(fc.tuple(fc.nat(6), fc.nat(6)), { maxLength: 40 })

describe.each(OPERATIONS)('%s', (operation) => {
  it.each([
    [PointSet, { dimensions: 2 }],
    [PointSet, { dimensions: 2, tolerance: 1 }],
    [PointSet, { dimensions: 2, voxel: 2 }],
    [EdgeSet, {}],
    [EdgeSet, { directed: true }],
    [EdgeSet, { tolerance: 1 }],
  ])('reads a flat array as the list of its keys', (Type, options) => {
    const agrees = (ours, theirs) => {
      const set = new Type(ours, options)
      for (const flat of [theirs.flat(), Float32Array.from(theirs.flat())]) {
        expect(shown(set[operation](flat))).toEqual(shown(set[operation](theirs)))
      }
    }
    fc.assert(fc.property(pairs, pairs, agrees), { numRuns: 20 })
  })

  it('refuses one key in place of many, and a flat array with a key cut short', () => {
    const [points, edges] = [new PointSet([[1, 2]]), new EdgeSet([[1, 2]])]
    expect(() => points[operation](point(1, 2))).toThrow(/^other: expected many points/)
    expect(() => edges[operation](edge(1, 2))).toThrow(/^other: expected many edges/)
    for (const set of [points, edges])
      expect(() => set[operation]([1, 2, 3])).toThrow(/^other.length/)
  })

  it('gives a small tolerant set the same answer from a large one as from its keys', () => {
    const coordinate = fc.oneof(
      { weight: 30, arbitrary: fc.nat(40) },
      fc.constantFrom(NaN, Infinity),
    )
    const points = (minLength, maxLength) =>
      fc.array(fc.tuple(coordinate, coordinate), { minLength, maxLength })
    const tolerance = fc.constantFrom(0.5, 1, 2, 5)
    const agrees = (few, many, ours, theirs) => {
      const small = new PointSet([...few, many[0]], { tolerance: ours })
      const big = new PointSet(many, { tolerance: theirs })
      expect(shown(small[operation](big))).toEqual(shown(small[operation]([...big])))
    }
    fc.assert(fc.property(points(0, 5), points(100, 200), tolerance, tolerance, agrees), {
      numRuns: 25,
    })
  })
})

it.each(['isDisjointFrom', 'intersection', 'difference', 'isSubsetOf'])(
  'a small tolerant set does not walk a large one for %s',
  (operation) => {
    const big = PointSet.from(Float64Array.from(Array(5000).keys()), {
      dimensions: 1,
      tolerance: 0.1,
    })
    const reads = vi.spyOn(tableOf(big), 'keyAt')
    new PointSet([[-1], [4000.05]], { tolerance: 0.1 })[operation](big)
    expect(reads).toHaveBeenCalledTimes(1)
  },
)

it('takes a three.js attribute in a set operation', () => {
  const { attributes, index } = new BoxGeometry()
  expect(PointSet.from(attributes.position).difference(attributes.position).size).toBe(0)
  expect(new EdgeSet().union(index).isSubsetOf(index)).toBe(true)
})

it('names the remedy for a flat array in the constructor, and for one point in hasEach', () => {
  expect(() => new PointSet(new Float32Array([1, 2, 3]))).toThrow(/use PointSet\.from/)
  expect(() => new PointSet().hasEach(point(1, 2))).toThrow(/^points: expected many points/)
})

it('names the field that holds an object with equals but no hashCode', () => {
  const record = () => ({ id: 1, path: [{ at: 0 }, { at: new Vector3() }] })
  for (const use of [hashOf, (key) => new HashSet([key]), (key) => valueEquals(key, record())]) {
    expect(() => use(record())).toThrow(/^key\.path\[1\]\.at: expected hashCode beside equals/)
  }
})

describe.each([EdgeSet, EdgeMap])('the vertices of an edge collection', (Type) => {
  const of = (edges, options) =>
    new Type(Type === EdgeSet ? edges : edges.map((key) => [key, 0]), options)

  it('gives the stored vertex that one stands for', () => {
    const roads = of(
      [
        [
          [0, 0],
          [5, 0],
        ],
      ],
      { tolerance: 0.01 },
    )
    const [road] = roads.keys()
    expect(road.other(roads.getVertex([5.001, 0]))).toEqual(point(0, 0))
    expect([[5.1, 0], 'a', null].map((v) => roads.getVertex(v))).toEqual([
      undefined,
      undefined,
      undefined,
    ])
  })

  it.each([false, true])('spells a vertex as vertices() does', (directed) => {
    const graph = of(
      [
        ['a', [-0, 1]],
        [[0, 1], 'b'],
      ],
      { directed },
    )
    expect(graph.getVertex([0, 1])).toEqual(point(-0, 1))
    graph.deleteVertex('a')
    expect([graph.getVertex([-0, 1]), graph.getVertex('a')]).toEqual([point(0, 1), undefined])
  })

  it('counts the degree without visiting an edge', () => {
    const star = of(Array.from({ length: 100 }, (_, i) => [0, i]))
    star.degree(0)
    star.delete([0, 7])
    const reads = vi.spyOn(tableOf(star), 'vertexAt')
    expect([star.degree(0), star.degree(7), reads.mock.calls.length]).toEqual([99, 0, 0])
  })
})

it('forgets the spelling of a deleted edge in a persistent set too', () => {
  const graph = new ImmutableEdgeSet([
    ['a', [-0, 1]],
    [[0, 1], 'b'],
  ])
  expect(graph.getVertex([0, 1])).toEqual(point(-0, 1))
  expect(graph.deleteVertex('a').getVertex([-0, 1])).toEqual(point(0, 1))
})

it('still ignores the extra arguments that programs could pass to earlier releases', () => {
  const set = new PointSet([
    [0, 0],
    [1, 0],
  ])
  for (const extra of [null, 0, { count: 1, maxDistance: 0 }]) {
    expect([set.within([0, 0], 1, extra), set.inBox([0, 0], [1, 1], extra)]).toEqual([
      [...set],
      [...set],
    ])
  }
  expect(() => set.within([0, 0], 1, () => false)).toThrow(/^options: expected an object/)
  const edges = new EdgeSet()
  ;[
    [1, 2],
    [3, 4],
  ].forEach(edges.addEach, edges)
  expect(edges.size).toBe(2)
})
