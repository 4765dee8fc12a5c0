import assert from 'node:assert/strict'
import fc from 'fast-check'
import { dedupe, EdgeMap, EdgeSet, edge, PointMap, PointSet, point, SpatialHash } from 'pointset'
import { ImmutableEdgeSet, ImmutablePointMap, ImmutablePointSet } from 'pointset/immutable'
import { BufferAttribute, InterleavedBuffer, InterleavedBufferAttribute } from 'three'
import { expect, it } from 'vitest'

// Each argument is generated twice: `given` has any z, and `dropped` is the same with x and y alone.
// The model is a collection without the option, which gets the dropped ones.

const axis = fc.constantFrom(0, -0, 0.4, 0.8, 1.2, 1.6, 2)
const SPELLINGS = [
  (x, y) => [x, y],
  (x, y, z) => [x, y, z],
  (x, y, z) => [x, y, String(z), null],
  (x, y) => ({ x, y }),
  (x, y, z) => ({ x, y, z }),
  (x, y) => ({ x, y, z: null }),
  (x, y) => point(x, y),
  (x, y, z) => point(x, y, z, 9),
  (x, y, z) => ({ ...point(x, y), z }),
  (x, y, z) => Float64Array.of(x, y, z),
]
const position = fc
  .tuple(fc.constantFrom(...SPELLINGS), axis, axis, fc.constantFrom(0, 50, Number.NaN, Infinity))
  .map(([spell, x, y, z]) => ({ given: spell(x, y, z), dropped: [x, y] }))

const both = (arbitrary, make) =>
  arbitrary.map((value) => ({ given: make(value, 'given'), dropped: make(value, 'dropped') }))
const same = (arbitrary) => both(arbitrary, (value) => value)
const listOf = (arbitrary) => both(arbitrary, (items, side) => items.map((item) => item[side]))

const small = same(fc.nat(2))
const vertex = fc.oneof({ arbitrary: position, weight: 6 }, same(fc.constantFrom(1, 'a')))
const pair = listOf(fc.tuple(vertex, vertex))

const OPERATIONS = ['union', 'intersection', 'difference', 'symmetricDifference']
const TESTS = ['isSubsetOf', 'isSupersetOf', 'isDisjointFrom']
const BATCHES = ['addEach', 'hasEach', 'internEach', 'indexOfEach', 'deleteEach']

const calls = (names, ...parameters) =>
  names.map((name) => fc.tuple(fc.constant(name), listOf(fc.tuple(...parameters))))

const setCalls = (key) => [
  ...calls(['add', 'add', 'has', 'get', 'delete', 'indexOf', 'intern'], key),
  ...calls(
    [...OPERATIONS, ...TESTS, ...BATCHES],
    listOf(fc.array(key, { minLength: 1, maxLength: 40 })),
  ),
  ...calls(['filter'], same(fc.constant(() => true))),
]
const mapCalls = (key) => [
  ...calls(['has', 'get', 'getKey', 'delete', 'indexOf'], key),
  ...calls(['set', 'set', 'set', 'getOrInsert'], key, small),
  ...calls(['update', 'getOrInsertComputed'], key, same(fc.constant(String))),
]
const queries = [
  ...calls(['within'], position, small),
  ...calls(['inBox'], position, position),
  ...calls(['nearest'], position),
]
const VERTEX_METHODS = ['neighbors', 'predecessors', 'degree', 'edgesOf', 'hasVertex', 'getVertex']
const graphCalls = calls([...VERTEX_METHODS, 'deleteVertex'], vertex)
const MATCHINGS = [{}, { tolerance: 0.5 }, { voxel: 1 }]

it.each([
  ['PointSet', (options) => new PointSet(null, options), [...setCalls(position), ...queries]],
  ['PointMap', (options) => new PointMap(null, options), [...mapCalls(position), ...queries]],
  ['EdgeSet', (options) => new EdgeSet(null, options), [...setCalls(pair), ...graphCalls]],
  [
    'EdgeMap',
    (options) => new EdgeMap(null, options),
    [...mapCalls(pair), ...graphCalls, ...calls(['neighborEntries', 'predecessorEntries'], vertex)],
  ],
  [
    'SpatialHash',
    ({ ignoreZ }) => new SpatialHash({ ignoreZ }),
    [...calls(['set', 'set'], same(fc.nat(30)), position), ...calls(['delete'], small), ...queries],
  ],
])('%s with ignoreZ acts as if z had been dropped', (_, make, methods) => {
  const step = fc.oneof(...methods, ...calls(['clone']))
  const script = fc.array(step, { maxLength: 100, size: 'max' })
  const property = fc.property(fc.constantFrom(...MATCHINGS), script, (matching, steps) => {
    let actual = make({ ...matching, ignoreZ: true })
    let model = make(matching)
    for (const [name, { given, dropped }] of steps) {
      const [result, expected] = [actual[name](...given), model[name](...dropped)]
      assert.deepEqual([result, actual], [expected, model])
      // Going on with a result shows that it has kept the option.
      if (expected instanceof model.constructor) [actual, model] = [result, expected]
    }
  })
  fc.assert(property, { numRuns: 40 })
})

const ignoreZ = true
const mixed = [[1, 2], [1, 2, 3], { x: 1, y: 2, z: Number.NaN }, [4, 5, 6]]
const planar = [
  [1, 2],
  [4, 5],
]

it('is an option of the constructors, from and groupBy', () => {
  const pairs = mixed.map((end) => [end, [0, 0, 7]])
  expect(new PointSet(mixed, { ignoreZ }).toJSON()).toEqual(planar)
  expect(PointSet.from(mixed, { ignoreZ, dimensions: 2 }).toJSON()).toEqual(planar)
  expect(PointMap.groupBy(mixed, (p) => p, { ignoreZ }).get([1, 2, 9])).toHaveLength(3)
  expect(
    EdgeMap.groupBy(pairs, (ends) => ends, { ignoreZ }).get([
      [0, 0],
      [1, 2],
    ]),
  ).toHaveLength(3)
  expect(SpatialHash.from(mixed, { ignoreZ }).within([1, 2, 9], 0)).toEqual([0, 1, 2])
  expect(new PointSet(null, { ignoreZ }).dimensions).toBe(2)
})

it('drops the z of the keys of another collection', () => {
  const solid = [
    [1, 2, 3],
    [1, 2, 4],
    [7, 8, 9],
  ]
  for (const other of [new PointSet(solid), new PointSet(solid, { tolerance: 0.1 })]) {
    const set = new PointSet(planar, { ignoreZ })
    expect(set.intersection(other).toJSON()).toEqual([[1, 2]])
    expect(set.symmetricDifference(other).toJSON()).toEqual([
      [4, 5],
      [7, 8],
    ])
    expect(other.intersection(set).size).toBe(0)
  }
  const [roads, ramps] = [
    new EdgeSet([planar], { ignoreZ }),
    new EdgeSet([edge([4, 5, 0], [1, 2, 1])]),
  ]
  expect([roads.isSubsetOf(ramps), ramps.isSubsetOf(roads), roads.equals(ramps)]).toEqual([
    true,
    false,
    false,
  ])
})

it('reads an attribute as it is, and a flat array by its stride', () => {
  const flat = Float32Array.of(1, 2, 3, 1, 2, Number.NaN, 4, 5, 6)
  const interleaved = new InterleavedBuffer(Float32Array.of(0, 1, 2, 3, 0, 4, 5, 6), 4)
  for (const [points, layout] of [
    [new BufferAttribute(flat, 3)],
    [new InterleavedBufferAttribute(interleaved, 3, 1)],
    [flat, { stride: 3 }],
    [[1, 2, null, 4, 5, 'high'], { stride: 3 }],
    [planar.flat(), { stride: 2 }],
  ]) {
    const set = PointSet.from(points, { ignoreZ, ...layout })
    expect(set.toJSON()).toEqual(planar)
    expect(set.hasEach(points, layout)).not.toContain(0)
    expect(SpatialHash.from(points, { ignoreZ, ...layout }).get(0)).toEqual(point(1, 2))
  }
  expect(new PointSet(planar, { ignoreZ }).isSubsetOf(new BufferAttribute(flat, 3))).toBe(true)
})

it.each([[Float64Array.of(1, 2, 3, 4, 5, 6)], [[1, 2, 3, 4, 5, 6]], [[1, 2, null]]])(
  'asks for the stride of %j',
  (flat) => {
    const set = new PointSet(planar, { ignoreZ })
    for (const call of [
      ...[...OPERATIONS, ...TESTS, ...BATCHES].map((name) => () => set[name](flat)),
      () => PointSet.from(flat, { ignoreZ, dimensions: 2 }),
      () => SpatialHash.from(flat, { ignoreZ }),
    ]) {
      assert.throws(call, { name: 'TypeError', message: /^stride: .*ignoreZ/ })
    }
    expect(set.toJSON()).toEqual(planar)
  },
)

it('still needs an x and a y', () => {
  for (const [bad, message] of [
    [[1], 'a point of 2 dimensions'],
    [point(1), 'a point of 2 dimensions'],
    [[1, null, null], '[1]: expected a number'],
    [{ x: 1, z: 2 }, 'the fields x, z'],
  ]) {
    expect(() => new PointSet([bad], { ignoreZ })).toThrow(message)
    expect(() => new EdgeSet([[[1, 2, null], bad]], { ignoreZ })).toThrow(message)
    expect(() => new SpatialHash({ ignoreZ }).set('a', bad)).toThrow(message)
    expect(new PointSet([[1, 0]], { ignoreZ }).has(bad)).toBe(false)
  }
})

it('is refused where it cannot apply', () => {
  expect(() => new PointMap(null, { ignoreZ, dimensions: 3 })).toThrow(/^dimensions: expected 2/)
  expect(() => new SpatialHash({ ignoreZ, dimensions: 3 })).toThrow(/^dimensions: expected 2/)
  for (const call of [
    () => new PointSet(null, { ignoreZ: 1 }),
    () => dedupe(planar, { ignoreZ }),
    () => new ImmutableEdgeSet(null, { ignoreZ }),
    () => ImmutablePointSet.from(planar, { ignoreZ }),
    () => ImmutablePointMap.groupBy(planar, (p) => p, { ignoreZ }),
  ]) {
    assert.throws(call, { name: 'TypeError', message: /ignoreZ/ })
  }
})
