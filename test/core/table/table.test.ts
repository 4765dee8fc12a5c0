import { EdgeSet, HashSet, PointMap, PointSet } from 'pointset'
import { expect, it } from 'vitest'
import { tableOf } from '../../../src/core/collections/collection.js'
import { HOLE, skipHoles } from '../../../src/core/table/holes.js'

const line = (count) => PointSet.from(Float64Array.from(Array(count).keys()), { dimensions: 1 })

it('does not grow when used as a queue', () => {
  const set = line(100)
  let largest = 0
  for (let i = 100; i < 20_000; i++) {
    set.add([i]).delete(set.keys().next().value)
    largest = Math.max(largest, tableOf(set).capacity)
  }
  expect(largest).toBeLessThan(400)
  expect(tableOf(set).first).toBe(tableOf(set).end - 100)
})

it('gives memory back as it empties, under an open iterator', () => {
  const set = line(10_000)
  const kept = []
  for (const p of set) if (p.x % 1000 === 0 || !set.delete(p)) kept.push(p.x)
  expect(kept).toEqual(Array.from({ length: 10 }, (_, i) => 1000 * i))
  expect(tableOf(set).capacity).toBeLessThan(400)
})

it('keeps to the capacity that it was given', () => {
  const set = new PointSet(null, { capacity: 1000, dimensions: 1 })
  const { coordinates } = tableOf(set)
  for (let i = 0; i < 1000; i++) set.add([i])
  for (let i = 0; i < 1000; i++) set.delete([i])
  expect([tableOf(set).coordinates === coordinates, coordinates.length]).toEqual([true, 1000])
})

it('resizes rarely when churned at its full capacity', () => {
  const set = new PointSet(line(1000), { capacity: 1000 })
  const seen = new Set()
  for (let i = 0; i < 3000; i++) {
    set.delete([i])
    seen.add(tableOf(set.add([i + 1000])).buckets)
  }
  expect(seen.size).toBeLessThan(8)
})

it('lets go of a deleted value at once', () => {
  const map = new PointMap([1, 2].map((x) => [[x], { x }]))
  map.delete([1])
  expect(tableOf(map).values).toEqual([undefined, { x: 2 }])
})

it('crosses a long run of holes in a few steps, however often it is asked', () => {
  let reads = 0
  const holes = new Proxy(new Uint8Array(20_001), {
    get: (target, entry) => ++reads && target[entry],
    set: (target, entry, value) => Reflect.set(target, entry, value),
  })
  for (let end = 1; end <= 20_000; end++) {
    holes[end - 1] = HOLE
    expect(skipHoles(holes, 0, end + 1)).toBe(end)
  }
  expect(reads / 20_000).toBeLessThan(80)
})

it.each([PointSet, EdgeSet, HashSet])(
  'hands its capacity to no result, and forgets it on clear',
  (Type) => {
    const set = new Type([[1, 2]], { capacity: 100_000 })
    const keys = Array.from({ length: 20 }, (_, i) => [i, -1])
    const results = [set.union(keys), set.symmetricDifference(keys), set.clone().add([3, 4])]
    set.clear()
    for (const result of [...results, set.add([1, 2])])
      expect(tableOf(result).capacity).toBe(tableOf(new Type(result)).capacity)
  },
)

it('keeps a key within 200 bytes past 100 keys and 80 past 100,000, however it got there', () => {
  const excess = (set) => {
    const { coordinates, holes } = tableOf(set)
    const bytes = coordinates.buffer.byteLength + (holes?.length ?? 0)
    return bytes / set.size / (set.size > 100_000 ? 80 : 200)
  }
  const [grown, churned, batched] = [new PointSet(), new PointSet(), new PointSet()]
  let worst = 0
  for (let i = 1; i < 180_000; i++) {
    grown.add([i, 0, 0])
    churned.add([i, 0, 0]).add([i, 1, 0]).delete([i, 1, 0])
    batched.add([i, 0, 0])
    if (i % 997 === 0) batched.addEach(new Float64Array(3 * (i >> 3)))
    if (i > 100) worst = Math.max(worst, excess(grown), excess(churned), excess(batched))
  }
  const repeats = PointSet.from(Float64Array.from({ length: 30_000 }, (_, i) => i % 4500))
  expect(repeats.size).toBe(1500)
  expect(Math.max(worst, excess(repeats))).toBeLessThan(1)
})

it('gives a tiny set no buffer, and shares none between sets', () => {
  const buffers = [3, 30, 30, 300].map((count) => tableOf(line(count)).coordinates.buffer)
  expect(buffers[0].byteLength).toBe(0)
  expect(new Set(buffers).size).toBe(4)
})

it.each([{ tolerance: 0.25 }, { voxel: 0.5 }, {}])(
  'does not grow as a queue that is queried, with %o',
  (options) => {
    const set = new PointSet(line(100), options)
    const roads = new EdgeSet(null, options)
    for (let i = 100; i < 5000; i++) {
      set.add([i]).delete(set.nearest([0])[0])
      roads.add([[i], [i + 1]]).deleteVertex([i - 100])
    }
    const table = tableOf(set)
    expect([set.size, roads.size]).toEqual([100, 100])
    expect((table.index ?? table.follower).coordinates.length).toBeLessThan(1000)
    for (const { capacity } of [table, tableOf(roads)]) expect(capacity).toBeLessThan(400)
  },
)

it('makes no index until it is asked', () => {
  const set = line(100)
  expect(tableOf(set).follower).toBeUndefined()
  set.within([0], 1)
  const { follower } = tableOf(set)
  set.add([-1]).delete([1])
  expect([set.within([0], 1).length, tableOf(set).follower === follower]).toEqual([2, true])
})

it('makes room at once with a tolerance too, and clones past its holes', () => {
  const set = new PointSet([[-1]], { capacity: 5000, tolerance: 0.1 })
  const { coordinates } = tableOf(set).index
  for (let i = 0; i < 4000; i++) set.add([i]).delete([i - 1 || -2])
  expect([tableOf(set).index.coordinates === coordinates, set.clone().toJSON()]).toEqual([
    true,
    [[0], [3999]],
  ])
})
