import assert from 'node:assert/strict'
import fc from 'fast-check'
import { Point, PointMap, SpatialHash } from 'pointset'
import { it } from 'vitest'
import { scenes } from '../../support/brute-force.js'

const histories = [
  ['set', 'set', 'delete', 'delete', 'set', 'set'],
  ['delete', 'set', 'clear', 'set', 'delete', 'set'],
]

it('agrees with brute force as items come, move and go', () => {
  const dimensions = fc.oneof(fc.constantFrom(1, 2, 3), fc.integer({ min: 1, max: 12 }))
  const property = fc.property(fc.noShrink(scenes(dimensions)), (scene) => {
    const cellSize = scene.pick([scene.radius(), undefined])
    const start = Array.from({ length: scene.pick([0, 100]) }, () => Point.from(scene.point(0)))
    const grid = SpatialHash.from(start, { cellSize })
    const model = new Map(start.entries())
    const [ours, theirs] = [grid[Symbol.iterator](), model[Symbol.iterator]()]
    const ids = [...Array(150).keys()]
    for (const action of scene.pick(histories)) {
      if (action === 'clear') for (const both of [grid, model]) both.clear()
      for (const _ of ids) {
        const id = scene.pick(ids)
        const position = Point.from(scene.point(0))
        if (action === 'delete') assert.equal(grid.delete(id), model.delete(id))
        else assert.equal(grid.set(id, position).size, model.set(id, position).size)
      }
      for (let i = 0; i < 7; i++) assert.deepEqual(ours.next(), theirs.next())
      for (const method of ['keys', 'values', 'entries']) {
        assert.deepEqual([...grid[method]()], [...model[method]()])
        assert.deepEqual([...grid.clone()[method]()], [...model[method]()])
      }
      const items = [...model.keys()]
      const [center, corner] = [scene.point(0), scene.point(0)]
      const radius = scene.pick([0, scene.radius(), scene.radius(), grid.cellSize, Infinity])
      const apart = (id, from = center) => model.get(id).distanceTo(from)
      const within = items.filter((id) => apart(id) <= radius)
      assert.deepEqual(grid.within(center, radius), within)
      assert.deepEqual(grid.clone().within(center, radius), within)
      const count = scene.pick([0, 1, 3, 20, Infinity])
      const filter = scene.pick([undefined, (id) => id % 3])
      assert.deepEqual(
        grid.nearest(center, { count, maxDistance: radius, filter }),
        within
          .filter(filter ?? (() => true))
          .sort((a, b) => apart(a) - apart(b) || 0)
          .slice(0, count),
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
    const side = grid.cellSize
    assert.equal(side, cellSize ?? side)
    const cells = PointMap.groupBy(model.keys(), (id) =>
      model
        .get(id)
        .toArray()
        .map((x) => Math.floor(x / side) + 0),
    )
    assert.deepEqual([...grid.cells()], [...cells])
  })
  fc.assert(property, { numRuns: 25 })
})
