import assert from 'node:assert/strict'
import { setImmediate } from 'node:timers/promises'
import { inspect } from 'node:util'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { configureStore } from '@reduxjs/toolkit'
import { expect as chaiExpect } from 'chai'
import { expect as jestExpect } from 'expect'
import { HashMap, HashSet, point, SpatialHash } from 'pointset'
import { afterEach, expect, it, vi } from 'vitest'
import { random } from '../../support/random.js'

afterEach(() => vi.unstubAllGlobals())

const onALine = (count) => SpatialHash.from([...Array(count).keys()].map((i) => [i, 0]))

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

it('builds from points in any layout, and copies them', () => {
  const flat = new Float32Array([9, 1, 2, 9, 3, 4])
  const grid = SpatialHash.from(flat, { dimensions: 2, stride: 3, offset: 1, cellSize: 5 })
  flat.fill(0)
  expect(grid.cellSize).toBe(5)
  expect(JSON.stringify(grid)).toBe('[[0,[1,2]],[1,[3,4]]]')
  expect(SpatialHash.from([1, 2, 3]).get(0)).toEqual(point(1, 2, 3))
  expect(SpatialHash.from([]).set(0, [1]).dimensions).toBe(1)
  expect(SpatialHash.from([], { dimensions: 2 }).dimensions).toBe(2)
  expect(() => SpatialHash.from([1, 2, 3, 4, NaN, 6])).toThrow(
    'points[1]: expected finite coordinates, got [4, NaN, 6]',
  )
  expect(() => SpatialHash.from([1, 2, 3], { cellSize: 0 })).toThrow(RangeError)
  expect(() => SpatialHash.from([1, 2, 3], { tolerance: 1 })).toThrow(TypeError)
})

it('treats the numbers that `from` gave as any other item', () => {
  const grid = onALine(3)
  expect([-0, 2, 3, -1, 0.5, '1', NaN].filter((item) => grid.has(item))).toEqual([-0, 2])
  grid.delete(0)
  grid.set(-0, [0, 0]).set(1, [0, 0]).set(7, [0, 0])
  expect(grid.within([0, 0], 0)).toEqual([1, 0, 7])
})

it('chooses its cells from the items, and again as they change', () => {
  const next = random(1)
  const grid = SpatialHash.from(Float64Array.from({ length: 20_000 }, next), { dimensions: 2 })
  const itemsPerCell = () => grid.size / grid.cells().size
  expect(itemsPerCell()).toBeGreaterThan(2)
  expect(itemsPerCell()).toBeLessThan(6)
  for (const [item, at] of grid) grid.set(item, at.scale(1e-6))
  expect(itemsPerCell()).toBeGreaterThan(2)
  expect(itemsPerCell()).toBeLessThan(6)
  expect(new SpatialHash().cellSize).toBe(1)
})

it.each([
  ['a number', (i) => i],
  ['a string', (i) => `item ${i}`],
  ['an object', (i) => ({ i })],
])('takes few steps to delete %s and set it again and again', (_, itemOf) => {
  // Until it is resized, a built-in map passes every deleted copy of a key that it does not find.
  let steps = 0
  class CountingMap extends Map {
    deletions = new WeakMap()
    primitives = Object.create(null)
    copiesOf = (key) => (Object(key) === key ? this.deletions.get(key) : this.primitives[key]) ?? 0
    override get(key) {
      if (!this.has(key)) steps += this.copiesOf(key)
      return super.get(key)
    }
    override delete(key) {
      const copies = this.copiesOf(key) + Number(this.has(key))
      if (Object(key) === key) this.deletions.set(key, copies)
      else this.primitives[key] = copies
      return super.delete(key)
    }
  }
  vi.stubGlobal('Map', CountingMap)
  const items = Array.from({ length: 4000 }, (_, i) => itemOf(i))
  const grid = new SpatialHash()
  for (const item of items) grid.set(item, [0, 0])
  let answers = 0
  for (let i = 0; i < 10_000; i++) {
    const item = items[i % 2]
    answers += Number(grid.delete(item) && !grid.has(item) && grid.set(item, [i, 1]).has(item))
  }
  vi.unstubAllGlobals()
  expect(answers).toBe(10_000)
  expect([...grid.keys()]).toEqual([...items.slice(2), items[0], items[1]])
  expect(grid.get(items[1])).toEqual(point(9999, 1))
  expect(steps / 10_000).toBeLessThan(200)
})

it('lets go of a deleted object at once', async () => {
  setFlagsFromString('--expose-gc')
  const grid = onALine(1000)
  const deleted = Array.from({ length: 100 }, () => {
    const item = {}
    for (let i = 0; i < 5; i++) grid.set(item, [i, 0]).delete(item)
    return new WeakRef(item)
  })
  await setImmediate()
  runInNewContext('gc')()
  expect(deleted.filter((item) => item.deref())).toEqual([])
  expect(grid.size).toBe(1000)
})

it('shows how to add entries that are passed as its options', () => {
  const entries = [['a', [1, 2]]]
  for (const given of [new Map(entries), entries, entries.values(), new HashMap(entries)]) {
    expect(() => new SpatialHash(given)).toThrow(TypeError)
    expect(() => new SpatialHash(given)).toThrow(/^options: .* grid\.set\(item, position\)$/)
  }
  expect(new SpatialHash(new Map()).size).toBe(0)
})

it('holds more items than one Map can', () => {
  // Each key here counts for 2^20, so the real limit of 2^24 comes at 16.
  class SmallMap extends Map {
    override get size() {
      return super.size * 2 ** 20
    }
    override set(key, value) {
      if (super.size === 16) throw new RangeError('Map maximum size exceeded')
      return super.set(key, value)
    }
  }
  vi.stubGlobal('Map', SmallMap)
  const grid = new SpatialHash()
  const names = Array.from({ length: 200 }, (_, i) => `item ${i}`)
  for (const name of [...names, ...names]) grid.set(name, [name.length])
  const deleted = names.map((name, i) => i % 4 > 0 && grid.delete(name))
  const present = names.map((name) => grid.has(name))
  vi.unstubAllGlobals()
  expect(grid.size).toBe(50)
  expect(present).toEqual(deleted.map((isGone) => !isGone))
})

it('shows the filter each item once, nearest first, and no more than it must', () => {
  const seen = []
  const filter = (item) => seen.push(item) > 40
  expect(onALine(100).nearest([-1, 0], { count: 2, filter })).toEqual([40, 41])
  expect(seen).toEqual([...Array(42).keys()])
})

it('lets a filter query or throw, but not change it', () => {
  const grid = onALine(100)
  const filter = (item) => grid.nearest([99, 5], { count: 3 })[0] - item < 70
  expect(grid.nearest([0, 0], { count: 2, filter })).toEqual([30, 31])
  expect(() => grid.nearest([0, 0], { filter: () => assert.fail('mine') })).toThrow('mine')
  expect(() => grid.nearest([0, 0], { filter: true })).toThrow(/^filter: expected a function/)
  expect(grid).toEqual(onALine(100))
  const changes = [
    (item) => grid.delete(item),
    (item) => grid.set(item, [5, 5]),
    () => grid.set('new', [5, 5]),
    () => grid.clear(),
  ]
  for (const change of changes)
    expect(() => grid.nearest([0, 0], { filter: change })).toThrow(/must not be changed/)
})

it('reads arguments whose getters use it too', () => {
  const grid = onALine(100)
  const meddle = (value) => {
    grid.set(99, [99, 0]).inBox([50, 50], [60, 60])
    return value
  }
  const at = (x, y) => ({
    x,
    get y() {
      return meddle(y)
    },
  })
  const options = {
    get count() {
      return meddle(2)
    },
  }
  expect(grid.inBox(at(1, 0), at(2, 0))).toEqual([1, 2])
  expect(grid.nearest(at(3, 0), options)).toEqual([3, 2])
  expect(grid.set('new', at(7, 7)).within(at(7, 7), 1)).toEqual(['new'])

  const settling = (empty) => ({
    x: 0,
    get y() {
      return empty.set('first', [1, 2, 3]).size
    },
  })
  for (const call of [(g) => g.set('flat', settling(g)), (g) => g.inBox([0, 0], settling(g))])
    expect(() => call(new SpatialHash())).toThrow('a point of 3 dimensions')
})

it.each([
  ['node:assert', assert.deepStrictEqual],
  ['vitest', (a, b) => expect(a).toStrictEqual(b)],
  ['Jest', (a, b) => jestExpect(a).toStrictEqual(b)],
  ['chai', (a, b) => chaiExpect(a).to.deep.equal(b)],
])('is equal by content to %s', (_, assertEqual) => {
  const worn = new SpatialHash({ cellSize: 9 }).set('gone', [5, 5]).set(0, [7, 7]).set(1, [1, 0])
  worn.set(0, [0, 0]).delete('gone')
  assertEqual(worn, onALine(2))
  const others = [onALine(1), onALine(2).set(1, [1, 1]), onALine(1).set('1', [1, 0])]
  for (const other of others) expect(() => assertEqual(worn, other)).toThrow()
})

it('has an iterator that goes on after a break', () => {
  const iterator = onALine(3)[Symbol.iterator]()
  for (const _ of iterator) break
  expect([...iterator].map(([item]) => item)).toEqual([1, 2])
})

it('has an iterator that keeps its place when most earlier items go', () => {
  const grid = onALine(50)
  grid.delete(0)
  for (let i = 50; i < 110; i++) grid.set(i, [i, 0])
  const iterator = grid[Symbol.iterator]()
  for (const [item] of iterator) if (item === 107) break
  for (let i = 1; i < 90; i++) grid.delete(i)
  expect([...iterator].map(([item]) => item)).toEqual([108, 109])
})

it('leaves every name that it does not document to a subclass', () => {
  const names = Object.getOwnPropertyNames(SpatialHash.prototype).sort().join(' ')
  expect(names).toBe(
    'cellSize cells clear clone constructor delete dimensions entries forEach get has inBox keys nearest pairs set size toJSON values within',
  )
  class Mine extends SpatialHash {
    index = 'mine'
    items = 'mine too'
  }
  const mine = new Mine().set('a', [1])
  expect([mine.nearest([0]), mine.index, mine.items]).toEqual([['a'], 'mine', 'mine too'])
})

it('calls forEach back as a Map does, and follows changes meanwhile', () => {
  const grid = onALine(3)
  const calls = []
  grid.forEach(function (position, item, self) {
    calls.push([this, position, item, self === grid])
    grid.delete(1)
  }, 'context')
  expect(calls).toEqual([
    ['context', point(0, 0), 0, true],
    ['context', point(2, 0), 2, true],
  ])
  expect(() => grid.forEach()).toThrow('callback: expected a function')
})

it('clones into an independent index with the same options', () => {
  const grid = SpatialHash.from([[0], [1]], { cellSize: 7 }).set('a', [2])
  const copy = grid.clone().set(0, [9]).set('b', [3])
  grid.delete(1)
  expect([grid.within([0], 5), copy.within([0], 5), copy.cellSize]).toEqual([
    [0, 'a'],
    [1, 'a', 'b'],
    7,
  ])
  expect(new SpatialHash({ dimensions: 2 }).clone().dimensions).toBe(2)
  expect(new SpatialHash().clone().set('a', [1, 2, 3]).dimensions).toBe(3)
})

it('gives its pairs to a set operation, as it did before it had keys', () => {
  const grid = new SpatialHash().set('a', [1, 2])
  expect([...new HashSet().union(grid)]).toEqual([['a', point(1, 2)]])
  expect([...new HashSet().union(grid.keys())]).toEqual(['a'])
})

it('works through a Proxy', () => {
  const target = onALine(3)
  const proxy = new Proxy(target, {})
  expect([proxy.set('a', [1, 1]) === proxy, proxy.delete(0), proxy.size]).toEqual([true, true, 3])
  expect([proxy.within([1, 0], 1), proxy.nearest([1, 2]), proxy.pairs(1).length]).toEqual([
    [1, 2, 'a'],
    ['a'],
    2,
  ])
  expect([proxy.clone(), proxy.cellSize]).toEqual([target, target.cellSize])
})

it('lives in a Redux Toolkit store, which still notices a real mutation', () => {
  const store = configureStore({
    reducer: (state = { grid: onALine(2) }, { type }) =>
      type === 'move' ? { grid: state.grid.clone().set(0, [5, 5]) } : state,
    middleware: (defaults) => defaults({ serializableCheck: false }),
  })
  for (const type of ['other', 'move', 'other']) store.dispatch({ type })
  expect(store.getState().grid.get(0)).toEqual(point(5, 5))
  store.getState().grid.set(1, [6, 6])
  expect(() => store.dispatch({ type: 'other' })).toThrow(/state mutation/)
})

it('takes cellSize as an ordinary property, and keeps its cells', () => {
  class Own extends SpatialHash {
    constructor() {
      super({ cellSize: 2 })
      this.cellSize = 50
    }
  }
  const grid = new Own().set('a', [5])
  expect([grid.cellSize, grid.clone().cellSize, [...grid.cells().keys()]]).toEqual([
    50,
    2,
    [point(2)],
  ])
})
