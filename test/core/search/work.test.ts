import { match, PointSet, SpatialHash } from 'pointset'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { GAVE_UP } from '../../../src/core/search/candidates.js'
import { CellLists } from '../../../src/core/search/cell-lists.js'
import { Forest } from '../../../src/core/search/forest.js'
import { Lattice } from '../../../src/core/search/lattice.js'
import { NearestSearch } from '../../../src/core/search/nearest-search.js'
import { NeighborIndex } from '../../../src/core/search/neighbor-index.js'
import { ballSearch } from '../../../src/core/search/region-search.js'
import { PointStore } from '../../../src/core/search/store.js'
import { packed } from '../../../src/core/values/points.js'
import { random } from '../../support/random.js'

/** The short path for lookups offers no points, so its steps are counted from what it calls. */
const shortPath = vi.hoisted(() => ({ cellBounds: [], distances: 0 }))

vi.mock('../../../src/core/search/lattice.js', async (original) => {
  const module = await original()
  const cellOf = (x, scale) => {
    shortPath.cellBounds.push(module.cellOf(x, scale))
    return shortPath.cellBounds.at(-1)
  }
  return { ...module, cellOf }
})

/** A scan offers only the points, so its looks at holes are counted as it reads them. */
const scans = vi.hoisted(() => ({ meetHole() {} }))

vi.mock('../../../src/core/search/candidates.js', async (original) => {
  const module = await original()
  const offerAll = (search, points) => {
    const get = (holes, entry) => {
      if (holes[entry] > 0) scans.meetHole()
      return holes[entry]
    }
    const holes = new Proxy(points.holes, { get, set: (all, at, run) => Reflect.set(all, at, run) })
    module.offerAll(search, Object.create(points, { holes: { value: holes } }))
  }
  return { ...module, offerAll }
})

vi.mock('../../../src/core/values/coordinates.js', async (original) => {
  const module = await original()
  const distance = (...args) => {
    shortPath.distances++
    return module.distance(...args)
  }
  return { ...module, distance }
})

/** A scan for each would take thousands of steps a point. */
const COUNT = 6000

let restores = []
afterEach(() => {
  for (const restore of restores) restore()
  restores = []
})

/** From now on, counts each look at a cell, a box or a point, be it to search or to build. */
function countSteps() {
  const counts = { steps: 0, boxes: 0 }
  const watch = (target, name, stepsOf) => {
    const original = target[name]
    restores.push(() => Object.assign(target, { [name]: original }))
    target[name] = function (...args) {
      const result = original.apply(this, args)
      counts.steps += stepsOf(args, result, this)
      return result
    }
  }
  for (const search of [NearestSearch.prototype, ballSearch]) {
    watch(search, 'offer', ([, start, end]) => end - start)
    watch(search, 'distanceToBox', () => Math.sign(++counts.boxes))
  }
  watch(Lattice.prototype, 'cover', (_, block) => (block ? block.rowCount * block.columnCount : 0))
  watch(CellLists.prototype, 'search', ([, , limit], count) => (count < 0 ? limit : count))
  watch(CellLists.prototype, 'sharingHashWith', (_, entries) => entries.length)
  const { lookUp } = CellLists.prototype
  restores.push(() => Object.assign(CellLists.prototype, { lookUp }))
  CellLists.prototype.lookUp = function (...args) {
    Object.assign(shortPath, { cellBounds: [], distances: 0 })
    const entry = lookUp.apply(this, args)
    const [x, y, z, lastX, lastY, lastZ] = shortPath.cellBounds
    const cells = entry === GAVE_UP ? 0 : (lastX - x + 1) * (lastY - y + 1) * (lastZ - z + 1)
    counts.steps += cells + shortPath.distances
    return entry
  }
  scans.meetHole = () => counts.steps++
  watch(CellLists.prototype, 'add', () => 1)
  watch(Forest.prototype, 'add', () => 1)
  watch(PointStore.prototype, 'isFindable', () => 1)
  watch(PointStore.prototype, 'gather', ([, count]) => count)
  return counts
}

const axes = (count, make) => (next) => Array.from({ length: count }, (_, axis) => make(next, axis))
const cube = axes(3, (next) => 20 * next())
const plane = (next) => [80 * next(), 80 * next(), 0]

function draw(make, seed = 1) {
  const next = random(seed)
  return Array.from({ length: COUNT }, (_, i) => make(next, i))
}

describe('a tolerant add takes few steps', () => {
  it.each([
    ['a sparse cube', cube, 0.001, 8],
    ['a dense cube', cube, 1, 45],
    ['a plane', plane, 0.1, 12],
    ['a diagonal line', (next) => Array(3).fill(next()), 1e-5, 12],
    ['outliers', (next, i) => (i % 500 ? cube(next) : [1e30, -1e300, i]), 0.1, 20],
    ['a dense blob', (next, i) => cube(next).map((x) => (i % 2 ? x / 100 : x)), 0.02, 45],
    ['survey magnitudes', (next) => cube(next).map((x) => x + 5.4e6), 0.001, 8],
    ['a tolerance far below the spacing', axes(3, (next) => next() * 1e20), 1e-300, 20],
    [
      'spread in the last of many axes',
      axes(40, (next, axis) => (axis < 39 ? 1 : next())),
      1e-6,
      20,
    ],
    ['bits in many axes', axes(16, (next) => Math.round(next())), 0.01, 45],
    ['subnormal numbers', axes(2, (next) => next() * 1e-315), 1e-320, 200],
    ['points that are not finite', (next) => [NaN, next(), Infinity], 1, 8],
  ])('on %s', (_, make, tolerance, most) => {
    const points = draw(make)
    const counts = countSteps()
    new PointSet(points, { tolerance })
    expect(counts.steps / COUNT).toBeLessThan(most)
  })
})

describe.each([0, 1, 2])('whole numbers along axis %d take few steps', (axis) => {
  const tolerances = [
    ...[1, 3, 6, 9, 12, 15, 18, 24, 100].map((power) => 10 ** -power),
    ...[2, 5, 10, 15, 20, 30, 40, 50, 60].map((power) => 2 ** -power),
  ]
  it.each(tolerances)('with a tolerance of %d', (tolerance) => {
    const points = Array.from({ length: COUNT / 2 }, (_, i) => [0, 0, 0].with(axis, i))
    const counts = countSteps()
    expect(new PointSet(points, { tolerance }).size).toBe(points.length)
    expect(counts.steps / points.length).toBeLessThan(12)
  })
})

describe('nearest takes few steps', () => {
  it.each([
    ['a cube', cube, cube],
    ['a plane', plane, plane],
    ['a line along y', (next) => [0, next(), 0], (next) => [0, next(), 0]],
    ['extreme magnitudes', axes(2, (next) => next() * 1e290), axes(2, (next) => next() * 1e290)],
  ])('and no tree on %s', (_, make, makeQuery) => {
    const counts = countSteps()
    const grid = SpatialHash.from(draw(make))
    for (const query of draw(makeQuery, 2)) grid.nearest(query)
    expect(counts.steps / COUNT).toBeLessThan(100)
    expect(counts.boxes).toBe(0)
  })

  it.each([
    ['20 cells above a plane', plane, (next) => plane(next).with(2, 40)],
    ['so far away that all distances tie', cube, (next) => cube(next).with(0, 1e30)],
    [
      'in a dense blob',
      (next, i) => cube(next).map((x) => (i % 3 ? x : x / 1e6)),
      axes(3, (next) => next() / 1e5),
    ],
    ['among equal points', () => [1, 2, 3], cube],
    [
      'among points that are nearly all equal',
      (next, i) => (i % 20 ? [1, 2, 3] : cube(next)),
      cube,
    ],
  ])('%s', (_, make, makeQuery) => {
    const counts = countSteps()
    const grid = SpatialHash.from(draw(make), { dimensions: 3 })
    for (const query of draw(makeQuery, 2)) grid.nearest(query)
    expect(counts.steps / COUNT).toBeLessThan(250)
  })

  it.each([
    ['a plane, asked from above', plane],
    ['equal points', () => [1, 2, 3]],
  ])('as items come and the nearest go, on %s', (_, make) => {
    const counts = countSteps()
    const grid = new SpatialHash()
    for (const [item, at] of draw(make).entries()) {
      const [nearest] = grid.set(item, at).nearest(at.with(2, 40))
      if (item % 4 === 0) grid.delete(nearest)
    }
    while (grid.size > 0) grid.delete(grid.nearest([0, 0, 40])[0])
    expect(counts.steps / (2 * COUNT)).toBeLessThan(400)
  })
})

it.each([1e-9, 1e9])('gets over a cellSize of %d', (cellSize) => {
  const points = draw(plane)
  const counts = countSteps()
  const grid = SpatialHash.from(points, { cellSize })
  for (const at of points) grid.within(at, 1)
  expect(counts.steps / COUNT).toBeLessThan(200)
})

it('follows items that all draw together, and sorts them once they rest', () => {
  const points = draw(plane)
  const grid = SpatialHash.from(points)
  const drawn = points.map((at) => at.map((x) => x / 1000))
  const counts = countSteps()
  for (const scale of [1, 1.01]) {
    for (const [item, at] of drawn.entries())
      grid.set(
        item,
        at.map((x) => x * scale),
      )
    for (const at of drawn) grid.within(at, 0.001)
  }
  expect(counts.boxes).toBe(0)
  // Two rounds, in which a point from a list counts three times.
  expect(counts.steps / COUNT).toBeLessThan(80)
})

it.each([{}, { tolerance: 0.1 }])(
  'stays linear with few keys in a large capacity, and %j',
  (options) => {
    const set = new PointSet(null, { ...options, capacity: 2 * COUNT })
    const counts = countSteps()
    for (let i = 0; i < COUNT; i++) {
      set.add([i, 0]).delete([i - 20, 0])
      set.nearest([i, 0.5])
    }
    expect(counts.steps / COUNT).toBeLessThan(150)
  },
)

it.each([{}, { tolerance: 0.1 }, { voxel: 0.1 }])(
  'stays linear when those few keys are asked from far away, with %j',
  (options) => {
    const set = new PointSet(null, { ...options, capacity: 2 * COUNT })
    const counts = countSteps()
    for (let i = 0; i < COUNT; i++) {
      set.add([i, 0]).delete([i - 20, 0])
      expect(set.nearest([-1e6, 1e6])[0].x).toBe(Math.max(i - 19, 0))
    }
    expect(counts.steps / COUNT).toBeLessThan(150)
  },
)

it('keeps a forest that a large capacity makes dear, through bursts of changes', () => {
  const set = new PointSet(null, { capacity: 200_000 })
  const counts = countSteps()
  for (let i = 0; i < COUNT; i++) {
    set.add([i, 0]).delete([i - 1000, 0])
    if (i >= 1000 && i % 600 < 300) set.nearest([-1e6, 1e6])
  }
  expect(counts.steps / COUNT).toBeLessThan(200)
})

it('matches many copies of a point that is not finite', () => {
  const points = packed(new Float64Array(COUNT).fill(NaN).fill(Infinity, 0, 7), 1)
  for (let i = 0; i < 20; i++) points.array[100 + i] = i
  const counts = countSteps()
  const found = match(points.array, points.array, { dimensions: 1, tolerance: Infinity })
  expect([found[6], found[105], found.at(-1)]).toEqual([0, 105, 7])
  expect(counts.steps / COUNT).toBeLessThan(10)
})

it('does not grow under a tolerant set that is used as a queue', () => {
  const set = new PointSet(null, { tolerance: 0.1 })
  const capacities = new Set()
  const { append } = NeighborIndex.prototype
  restores.push(() => Object.assign(NeighborIndex.prototype, { append }))
  NeighborIndex.prototype.append = function (source, at) {
    if (source[at] > 3000) capacities.add(this.coordinates.length)
    return append.call(this, source, at)
  }
  for (let i = 0; i < 10_000; i++) set.add([i]).delete([i - 1100])
  expect(set.size).toBe(1100)
  expect(capacities.size).toBe(1)
  expect([...capacities][0]).toBeLessThan(1.6 * 1100)
})
