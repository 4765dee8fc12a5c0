import assert from 'node:assert/strict'
import fc from 'fast-check'
import { EdgeSet, Point, PointMap, PointSet, point, SpatialHash } from 'pointset'
import { describe, expect, it } from 'vitest'

const TYPED = [Float64Array, Float32Array, Int32Array, Uint8Array, Int16Array]

/** Enough keys that a table has buckets, and so takes its fast paths. */
const filler = (dimensions) =>
  Array.from({ length: 20 }, (_, i) => [Array(dimensions).fill(100 + i), -1])

describe.each([1, 2, 3, 4, 5, 6, 7, 20])('keys of %i dimensions', (dimensions) => {
  const axis = fc.constantFrom(0, -0, 1, 1, 0.5, Number.NaN)
  const coordinates = fc
    .tuple(axis, axis, axis)
    .map(([first, middle, last]) => Array(dimensions).fill(middle).with(0, first).with(-1, last))

  it('follow a model in any form, while getters and callbacks use the library', () => {
    const call = fc.record({
      method: fc.constantFrom('get', 'set', 'update', 'getOrInsertComputed', 'delete'),
      axes: coordinates,
      form: fc.nat(TYPED.length + 2),
      meddled: coordinates,
    })
    const property = fc.property(fc.array(call, { maxLength: 60, size: 'max' }), (calls) => {
      const [map, other] = [0, 1].map(() => new PointMap(filler(dimensions)))
      const model = new Map([...map].map(([key, value]) => [`${key}`, [key, value]]))
      const put = (key, value) => model.set(`${key}`, [model.get(`${key}`)?.[0] ?? key, value])

      for (const [i, { method, axes, form, meddled }] of calls.entries()) {
        const meddle = () => other.update(meddled, () => other.update(axes, Number).has(meddled))
        const proxy = new Proxy(axes, { get: (...args) => meddle() && Reflect.get(...args) })
        const key = [axes, point(...axes), proxy][form] ?? TYPED[form - 3].from(axes)
        const stored = point(...key)
        const before = model.get(`${stored}`)?.[1]
        const compute = () => {
          meddle()
          assert.equal(map.delete(meddled), model.delete(`${point(...meddled)}`))
          return i
        }
        if (method === 'get') assert.equal(map.get(key), before)
        else if (method === 'delete') assert.equal(map.delete(key), model.delete(`${stored}`))
        else if (method === 'set') map.set(key, i)
        else if (method === 'update')
          map.update(key, (old) => assert.equal(old, before) ?? compute())
        else assert.equal(map.getOrInsertComputed(key, compute), before ?? i)
        const isNew = method === 'getOrInsertComputed' && before === undefined
        if (isNew || method === 'set' || method === 'update') put(stored, i)
      }
      assert.deepEqual([...map], [...model.values()])
    })
    fc.assert(property, { numRuns: 30 })
  })

  it('survive a getter that clears the map, and a callback that throws', () => {
    const map = new PointMap(filler(dimensions))
    const axes = Array(dimensions).fill(7)
    expect(() => map.update(axes, () => assert.fail('stop'))).toThrow('stop')
    expect(map.has(axes)).toBe(false)
    const clearing = Object.defineProperty([...axes], dimensions - 1, {
      get: () => map.clear() ?? 7,
    })
    expect([...map.set(clearing, 1)]).toEqual([[point(...axes), 1]])
  })

  it('are never read from BigInts, a DataView, strings or an array of another length', () => {
    const zeros = Array(dimensions).fill(0)
    const map = new PointMap([...filler(dimensions), [zeros, 1]])
    for (const key of [
      new BigInt64Array(dimensions),
      new DataView(new ArrayBuffer(dimensions)),
      zeros.with(-1, '0'),
      [...zeros, 0],
      new Float32Array(dimensions + 1),
      new Float32Array(0),
    ]) {
      expect(map.has(key)).toBe(false)
      expect(() => map.set(key, 1)).toThrow(/^key/)
      expect(() => map.update(key, Number)).toThrow(/^key/)
    }
  })
})

it('reads a clone of a 1-D point that was given a y as 2-D', () => {
  const clone = Object.assign(Object.create(Point.prototype), point(100), { y: 5 })
  expect(new PointMap(filler(1)).has(clone)).toBe(false)
})

it.each([5, 20])('never reads z with ignoreZ, in a collection of %i', (size) => {
  const hostile = (key, name) => Object.defineProperty(key, name, { get: () => assert.fail('z') })
  const keys = filler(2)
    .slice(0, size)
    .map(([key]) => key)
  for (const key of [
    hostile({ x: 100, y: 100 }, 'z'),
    hostile([100, 100, 0], 2),
    hostile(Object.assign(Object.create(Point.prototype), point(100, 100)), 'z'),
  ]) {
    for (const options of [{}, { voxel: 1 }, { tolerance: 0.1 }].map((o) => ({
      ...o,
      ignoreZ: true,
    }))) {
      const set = new PointSet(keys, options)
      expect([set.has(key), set.add(key).size, set.within(key, 0).length]).toEqual([true, size, 1])
      const map = new PointMap(filler(2).slice(0, size), options)
      expect(map.update(key, (value) => value + 3).get(key)).toBe(2)
      expect(map.delete(key)).toBe(true)
      expect(
        new EdgeSet(
          keys.map((end) => [end, 1]),
          options,
        ).has([key, 1]),
      ).toBe(true)
    }
  }
})

it('gives the cells of a SpatialHash its ignoreZ', () => {
  const grid = new SpatialHash({ cellSize: 10, ignoreZ: true }).set('a', [15, 25, 35])
  expect(grid.cells().get([1, 2, 99])).toEqual(['a'])
})
