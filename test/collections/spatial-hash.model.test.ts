import assert from 'node:assert/strict'
import { inspect } from 'node:util'
import fc from 'fast-check'
import { Point, PointMap, point, SpatialHash } from 'pointset'
import { expect, it } from 'vitest'
import { scenes } from '../support/brute-force.js'

it('agrees with brute force as items come, move and go', () => {
  const dimensions = fc.oneof(fc.constantFrom(1, 2, 3), fc.integer({ min: 1, max: 12 }))
  const property = fc.property(fc.noShrink(scenes(dimensions)), (scene) => {
    const cellSize = scene.radius()
    const grid = new SpatialHash({ cellSize })
    const model = new Map()
    const ids = [...Array(150).keys()]
    for (const action of ['set', 'set', 'delete', 'delete', 'set', 'set']) {
      for (const _ of ids) {
        const id = scene.pick(ids)
        const position = Point.from(scene.point(0))
        if (action === 'delete') assert.equal(grid.delete(id), model.delete(id))
        else assert.equal(grid.set(id, position).size, model.set(id, position).size)
      }
      const items = [...model.keys()]
      const [center, corner] = [scene.point(0), scene.point(0)]
      const radius = scene.pick([0, scene.radius(), scene.radius(), cellSize, Infinity])
      const apart = (id, from = center) => model.get(id).distanceTo(from)
      const within = items.filter((id) => apart(id) <= radius)
      assert.deepEqual(grid.within(center, radius), within)
      const count = scene.pick([0, 1, 3, 20, Infinity])
      assert.deepEqual(
        grid.nearest(center, { count, maxDistance: radius }),
        within.toSorted((a, b) => apart(a) - apart(b) || 0).slice(0, count),
      )
      const inBox = items.filter((id) =>
        model
          .get(id)
          .toArray()
          .every((x, axis) => x >= center[axis] && x <= corner[axis]),
      )
      assert.deepEqual(grid.inBox(center, corner), inBox)
    }
    const entries = [...model]
    assert.deepEqual([...grid], entries)
    const radius = scene.radius()
    const pairs = entries.flatMap(([a, p], i) =>
      entries
        .slice(i + 1)
        .filter(([, q]) => p.distanceTo(q) <= radius)
        .map(([b]) => [a, b]),
    )
    assert.deepEqual(grid.pairs(radius), pairs)
    const cells = PointMap.groupBy(model.keys(), (id) =>
      model
        .get(id)
        .toArray()
        .map((x) => Math.floor(x / cellSize) + 0),
    )
    assert.deepEqual([...grid.cells()], [...cells])
  })
  fc.assert(property, { numRuns: 40 })
})

it('keeps items as a Map does', () => {
  const ball = {}
  const grid = new SpatialHash({ cellSize: 1 }).set(ball, [1, 2]).set(undefined, { x: 3, y: 4 })
  expect([grid.get(ball), grid.get({}), grid.has(undefined), grid.nearest([9, 9])]).toEqual([
    point(1, 2),
    undefined,
    true,
    [undefined],
  ])
  expect(inspect(grid)).toBe('SpatialHash(2) { {} => Point(1, 2), undefined => Point(3, 4) }')
  expect(grid.inBox([-Infinity, 0], [2, Infinity])).toEqual([ball])
  grid.clear()
  expect([grid.size, grid.dimensions, grid.nearest([0, 0]), grid.pairs(1)]).toEqual([0, 2, [], []])
  expect(new SpatialHash({ cellSize: 1 }).nearest([0])).toEqual([])
})

it('refuses bad input, and changes nothing', () => {
  for (const cellSize of [0, -1, NaN, Infinity])
    expect(() => new SpatialHash({ cellSize })).toThrow(RangeError)
  expect(() => new SpatialHash({ cellSize: '1' })).toThrow(/^cellSize/)
  const grid = new SpatialHash({ cellSize: 1 }).set('a', [1, 2])
  const calls = [
    () => grid.set('a', [NaN, 0]),
    () => grid.set('b', [1, 2, 3]),
    () => grid.within([0, 0], -1),
    () => grid.within([Infinity, 0], 1),
    () => grid.inBox([0, 0], [1, NaN]),
    () => grid.nearest([0, 0], { count: 1.5 }),
    () => grid.pairs(NaN),
  ]
  for (const call of calls) expect(call).toThrow(RangeError)
  expect([...grid]).toEqual([['a', point(1, 2)]])
})

it('reaches into the next cell for an item whose distance only rounds to the radius', () => {
  const grid = new SpatialHash({ cellSize: 1 })
  // With enough items, a query walks cells and does not scan.
  for (let i = 0; i < 100; i++) grid.set(i, [10 + i])
  expect(grid.set('near', [-1e-20]).within([1], 1)).toEqual(['near'])
})
