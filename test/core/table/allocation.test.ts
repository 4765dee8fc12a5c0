import { EdgeMap, EdgeSet, HashMap, PointMap, PointSet, SpatialHash } from 'pointset'
import { expect, it, vi } from 'vitest'

const memory = vi.hoisted(() => ({ allocationsLeft: Infinity }))

vi.mock('../../../src/core/table/allocate.js', async (original) => {
  const limited =
    (allocate) =>
    (...args) => {
      if (memory.allocationsLeft-- <= 0) throw new RangeError('Array buffer allocation failed')
      return allocate(...args)
    }
  return Object.fromEntries(Object.entries(await original()).map(([name, f]) => [name, limited(f)]))
})

/** Fails each allocation of `change` in turn, until it gets through. Returns how many failed. */
function failEachAllocation(change, observe) {
  const before = JSON.stringify(observe())
  for (let allowed = 0; ; allowed++) {
    memory.allocationsLeft = allowed
    try {
      change()
      return allowed
    } catch (error) {
      expect(error.message).toBe('Array buffer allocation failed')
    } finally {
      memory.allocationsLeft = Infinity
    }
    expect(JSON.stringify(observe())).toBe(before)
  }
}

it.each([
  ['PointMap', () => new PointMap(), (i) => [i, 1], (map) => map.dimensions],
  ['EdgeMap', () => new EdgeMap(), (i) => [i < 50 ? i : i + 0.5, -1], (map) => map.neighbors(-1)],
  [
    'a tolerant PointMap',
    () => new PointMap(null, { tolerance: 0.5 }),
    (i) => [i, 1],
    (map) => map.dimensions,
  ],
  [
    'a voxel PointMap',
    () => new PointMap(null, { voxel: 0.5 }),
    (i) => [i, 1],
    (map) => map.within([9, 1], 2),
  ],
  [
    'a tolerant EdgeMap',
    () => new EdgeMap(null, { tolerance: 0.5 }),
    (i) => [
      [i, 1],
      [i + 1, 1],
    ],
    (map) => map.neighbors([9.25, 1]),
  ],
  ['HashMap', () => new HashMap(null, { by: String }), (i) => [i], () => 0],
])('%s is unchanged when growing or shrinking fails', (_, make, key, more) => {
  const map = make()
  const observe = () => [[...map].map(([k, value]) => [k, value, map.get(k)]), map.size, more(map)]
  let failures = 0
  for (let i = 0; i < 250; i++) failures += failEachAllocation(() => map.set(key(i), i), observe)
  failures += failEachAllocation(() => map.clone(), observe)
  for (let i = 0; i < 249; i++) {
    failures += failEachAllocation(() => map.delete(key(i)), observe)
    if (i % 50 > 0) continue
    failures += failEachAllocation(() => map.at(0), observe)
    failures += failEachAllocation(() => map.clone(), observe)
  }
  expect([...map.values(), map.get(key(249))]).toEqual([249, 249])
  for (let i = 0; i < 270; i++) failures += failEachAllocation(() => map.set(key(i), i), observe)
  expect(failures).toBeGreaterThan(10)
})

it.each(
  [PointSet, EdgeSet].flatMap((Type) => [
    [Type, 'addEach'],
    [Type, 'internEach'],
  ]),
)('a batch adds all or nothing', (SetType, method) => {
  const set = new SetType([
    [1, 2],
    [0, 0],
  ])
  set.delete([0, 0])
  const flat = Float64Array.from({ length: 2000 }, (_, i) => i / 2)
  expect(
    failEachAllocation(
      () => set[method](flat),
      () => [set, set.has([1, 2])],
    ),
  ).toBeGreaterThan(1)
  expect(set.size).toBe(1001)
})

it.each([{}, { tolerance: 0.1 }])(
  'a list of edges is added whole or not at all, with %j',
  (options) => {
    const set = new EdgeSet([[1, 2]], options)
    const list = Array.from({ length: 300 }, (_, i) => [
      [i, 0],
      [[i, 0], `v${i}`, [i, 1, 2]][i % 3],
    ])
    const observe = () => [set, set.neighbors(1), set.hasVertex([0, 0])]
    expect(failEachAllocation(() => set.addEach(list), observe)).toBeGreaterThan(1)
    expect(set.size).toBe(301)
  },
)

it('allocates only its result for a batch that needs no more room', () => {
  const reserved = new EdgeSet(null, { capacity: 1000 })
  const names = new EdgeSet([['a', 'b']])
  const ofStaging = failEachAllocation(
    () => new EdgeSet([[1, 2]]),
    () => 0,
  )
  expect(
    failEachAllocation(
      () => reserved.addEach([[1, 2]]),
      () => reserved,
    ),
  ).toBe(ofStaging + 1)
  expect(
    failEachAllocation(
      () => names.addEach([]),
      () => names,
    ),
  ).toBe(1)
})

it('adds both vertices of a snapping edge or neither', () => {
  // After the self-loop, a table of vertices fills up between the two ends of an edge.
  const roads = new EdgeSet([[[0], [0]]], { voxel: 1 })
  const observe = () => [roads, roads.vertices().map((vertex) => roads.degree(vertex))]
  for (let i = 1; i < 40; i += 2) failEachAllocation(() => roads.add([[i], [i + 1]]), observe)
  expect(roads.vertices()).toHaveLength(41)
})

it('SpatialHash is unchanged when growing fails', () => {
  const grid = new SpatialHash({ cellSize: 1 })
  const observe = () => [[...grid], grid.dimensions, [...grid].map(([, at]) => grid.within(at, 0))]
  let failures = 0
  for (let i = 0; i < 150; i++) failures += failEachAllocation(() => grid.set(i, [i, 0]), observe)
  for (let i = 0; i < 150; i++) failures += failEachAllocation(() => grid.set(i, [i, 5]), observe)
  for (let i = 0; i < 149; i++) failures += failEachAllocation(() => grid.delete(i), observe)
  expect(failures).toBeGreaterThan(10)
  expect(grid.within([149, 5], 3)).toEqual([149])
})
