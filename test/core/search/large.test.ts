import assert from 'node:assert/strict'
import { Point, SpatialHash } from 'pointset'
import { it, vi } from 'vitest'
import { NeighborIndex } from '../../../src/core/search/neighbor-index.js'
import { random } from '../../support/random.js'

const memory = vi.hoisted(() => ({ fails: () => false }))

vi.mock('../../../src/core/table/allocate.js', async (original) => {
  const module = await original()
  const limited =
    (allocate) =>
    (...args) => {
      if (memory.fails()) throw new RangeError('Array buffer allocation failed')
      return allocate(...args)
    }
  return { ...module, allocate: limited(module.allocate), enlarge: limited(module.enlarge) }
})

it('agrees with brute force on results of every size', () => {
  const next = random(1)
  const points = Array.from({ length: 34_000 }, () => [next(), next(), next()])
  const grid = SpatialHash.from(points)
  for (const center of [points[0], [0.5, 0.5, 0.5]]) {
    const from = Point.from(center)
    const distances = points.map((p) => from.distanceTo(p))
    const ranked = [...points.keys()].sort((a, b) => distances[a] - distances[b])
    for (const count of [1, 40, 41, 200, 257, 700, 5000, 34_000]) {
      const nearest = ranked.slice(0, count)
      assert.deepEqual(grid.nearest(center, { count }), nearest)
      const radius = distances[nearest.at(-1)]
      assert.deepEqual(
        grid.within(center, radius),
        nearest.sort((a, b) => a - b),
      )
    }
  }
})

it.each([
  ['even', (next) => [Math.round(40 * next()), Math.round(40 * next())]],
  ['too small for cells', (next) => [0, 0].map(() => 5e-324 * Math.round(40 * next()))],
])('loses no answer on %s points when memory comes and goes', (name, make) => {
  const next = random(2)
  const tolerance = name === 'even' ? 0.5 : 0
  const index = new NeighborIndex(2, { tolerance })
  index.reserve(1500)
  const entries = new Map()
  let failures = 0
  memory.fails = () => next() < 0.1 && ++failures > 0
  try {
    for (let i = 0; i < 1500; i++) {
      const center = Float64Array.from(make(next))
      const entry = entries.get(`${center}`)
      assert.equal(index.earliest(center, 0), entry ?? -1)
      assert.deepEqual(index.within({ center, radius: 0 }), entry === undefined ? [] : [entry])
      if (entry === undefined) entries.set(`${center}`, index.append(center, 0))
      else if (entries.delete(`${center}`)) index.remove(entry)
    }
  } finally {
    memory.fails = () => false
  }
  assert(failures > 3)
})

it('finds an item that moved while there was no memory to file it', () => {
  const grid = SpatialHash.from(Array.from({ length: 100 }, (_, i) => [i]))
  assert.deepEqual(grid.within([50], 0.5), [50])
  memory.fails = () => true
  try {
    grid.set(0, [50.25])
  } finally {
    memory.fails = () => false
  }
  assert.deepEqual(grid.within([50], 0.5), [0, 50])
})
