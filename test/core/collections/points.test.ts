import { PointMap, PointSet, point } from 'pointset'
import { describe, expect, it } from 'vitest'
import { random } from '../../support/random.js'

const otherNaN = new Float64Array(new BigUint64Array([0xfff8000000000123n]).buffer)

describe('PointSet', () => {
  it('takes -0 for 0, and any NaN for any other', () => {
    expect(
      new PointSet([
        [0, 1, 2],
        [-0, 1, 2],
      ]).size,
    ).toBe(1)
    const odd = new Float64Array([0, 1, 1])
    odd.set(otherNaN)
    expect(new PointSet([[NaN, 1, 1], odd, [1, 1, 1]]).size).toBe(2)
  })

  it('keeps survey points a decimetre apart', () => {
    expect(new PointSet([5400000.01, 5400000.11, 5400000.21].map((y) => [500000, y, 0])).size).toBe(
      3,
    )
  })

  it('copies a scratch array', () => {
    const scratch = [0, 0, 0]
    const set = new PointSet()
    for (let i = 0; i < 5; i++) set.add(scratch.fill(i))
    expect([...set].map((p) => p.z)).toEqual([0, 1, 2, 3, 4])
  })

  it('finds the three ends of two joined segments', () => {
    expect(PointSet.from([0, 0, 10, 0, 10, 0, 10, 20], { dimensions: 2 }).size).toBe(3)
  })

  it('takes its dimensions from the first key, for good', () => {
    const set = new PointSet(null, { capacity: 4 })
    expect(() => set.add([1, 'x'])).toThrow(new TypeError('key[1]: expected a number, got "x"'))
    expect(() => set.add([])).toThrow(RangeError)
    expect(set.dimensions).toBeUndefined()
    expect(set.add([1, 2]).toJSON()).toEqual([[1, 2]])
    expect(set.has([1, 2, 0])).toBe(false)
    set.clear()
    expect(() => set.add([1, 2, 3])).toThrow(
      new RangeError('key: expected a point of 2 dimensions, got 3'),
    )
    expect(set.filter(() => true).dimensions).toBe(2)
  })

  it('holds points of 1,024 dimensions, and no more', () => {
    const flat = Float64Array.from({ length: 9 * 1024 }, (_, i) => (i % 1024 === 1023 ? i % 7 : 0))
    expect(PointSet.from(flat, { dimensions: 1024 }).size).toBe(7)
    expect(() => new PointSet([new Float32Array(1025)])).toThrow(RangeError)
  })

  it('meets sets of other or no dimensions', () => {
    const flat = new PointSet([[1, 2]])
    const solid = new PointSet([[1, 2, 0]])
    expect([flat.intersection(solid).size, flat.equals(solid), flat.isDisjointFrom(solid)]).toEqual(
      [0, false, true],
    )
    expect(() => flat.union(solid)).toThrow(RangeError)
    expect(new PointSet().union(flat).equals(flat)).toBe(true)
    expect(new PointSet().symmetricDifference(flat).toJSON()).toEqual([[1, 2]])
  })

  it('adds and finds many points at once, by its own dimensions', () => {
    const set = new PointSet([[1, 2]])
    expect(set.addEach(new Int16Array([3, 4, 1, 2, 3, 4]))).toEqual(Uint8Array.of(1, 0, 0))
    expect(set.hasEach([9, 1, 2, 9, 2, 1], { offset: 1, stride: 3 })).toEqual(Uint8Array.of(1, 0))
    expect(set.hasEach([[3, 4], [3, 4, 0], null])).toEqual(Uint8Array.of(1, 0, 0))
    expect(set.hasEach([1, 2, 0], { dimensions: 3 })).toEqual(Uint8Array.of(0))
  })

  it('agrees with add across batches', () => {
    const flat = Float32Array.from({ length: 3000 }, (_, i) => (i * i) % 701)
    const oneByOne = new PointSet()
    const isNew = Uint8Array.from(
      { length: 1000 },
      (_, i) => -oneByOne.size + oneByOne.add(flat.subarray(3 * i, 3 * i + 3)).size,
    )
    const set = new PointSet()
    expect(set.addEach(flat)).toEqual(isNew)
    expect(set.toFloat64Array()).toEqual(oneByOne.toFloat64Array())
    expect(set.hasEach(flat).every(Boolean)).toBe(true)
  })

  it('adds none of many points if one is bad', () => {
    const set = new PointSet([[1, 2]])
    expect(() => set.addEach([[3, 4], [5]])).toThrow(/^points\[1\]/)
    expect(() => set.addEach([3, 4, 5])).toThrow(RangeError)
    expect(() => set.addEach([3, 4, 5], { dimensions: 3 })).toThrow(RangeError)
    expect(set.size).toBe(1)
  })

  it('refuses to write NaN as null', () => {
    expect(() => JSON.stringify(new PointSet([[NaN, 1]]))).toThrow(RangeError)
    expect(() => JSON.stringify(new PointMap([[[Infinity], 1]]))).toThrow(RangeError)
  })

  it('holds more than 2^24 keys', () => {
    const flat = new Int32Array(2 ** 24 + 1)
    for (let i = 0; i < flat.length; i++) flat[i] = i
    const set = PointSet.from(flat, { dimensions: 1 })
    expect([set.size, set.has([2 ** 24]), set.has([-1])]).toEqual([2 ** 24 + 1, true, false])
  })
})

describe('PointMap', () => {
  it('gives its keys flat, without the deleted', () => {
    const map = new PointMap([
      [[1, 2], 'a'],
      [point(3, 4), 'b'],
      [{ x: 5, y: 6 }, 'c'],
    ])
    map.delete([3, 4])
    expect([map.dimensions, map.toFloat64Array()]).toEqual([2, Float64Array.of(1, 2, 5, 6)])
  })
})

it.each([1, 2, 3, 4])('finds a NaN on each of %i axes', (dimensions) => {
  const keys = Array.from({ length: dimensions }, (_, axis) =>
    Array(dimensions).fill(1).with(axis, NaN),
  )
  expect(new PointSet([...keys, ...keys]).size).toBe(dimensions)
})

it.each([2, 3])(
  'takes whole numbers and floats for one kind of key, in %i dimensions',
  (dimensions) => {
    const axis = [0, -0, 1, -1, 0.5, 2 ** 31 - 1, -(2 ** 31), 2 ** 31, 2 ** 32 + 1, NaN]
    const next = random(dimensions)
    const keys = Array.from({ length: 3000 }, (_, i) =>
      Array.from(
        { length: dimensions },
        () => axis[Math.floor(next() * (i % 5 ? 4 : axis.length))],
      ),
    )
    const model = new Map()
    const set = new PointSet()
    for (const [i, key] of keys.entries()) {
      const spelling = [key, point(...key), Float64Array.from(key)][i % 3]
      expect(set.has(spelling)).toBe(model.has(key.join()))
      if (!model.has(key.join())) model.set(key.join(), key)
      set.add(spelling)
    }
    expect(set.add(Array(dimensions).fill(7)).has(point(...Array(dimensions + 1).fill(7)))).toBe(
      false,
    )
    expect([set.has(Array(dimensions + 1).fill(7)), set.has(Array(dimensions).fill('7'))]).toEqual([
      false,
      false,
    ])
    expect(Array.from(set, (p) => p.toArray()).slice(0, -1)).toEqual([...model.values()])
  },
)

it.each([2, 3])('updates the right key of a large %i-D map, whatever the callback does', (size) => {
  const at = (x) => [x, -0, 0.5].slice(0, size)
  const meddlers = [
    (map) => map.has(at(-9)),
    (map) => map.set(at(-9), 0),
    (map) => map.delete(at(3)),
    (map) => map.clear(),
  ]
  for (const [x, meddle] of [3, 99].flatMap((x) => meddlers.map((meddle) => [x, meddle]))) {
    const [map, model] = [0, 1].map(
      () => new PointMap(Array.from(Array(40).keys(), (i) => [at(i), i])),
    )
    const key = at(x)
    map.update(key, (value = 0) => {
      meddle(map)
      key[0] = 7
      return value + 1
    })
    meddle(model)
    expect([...map]).toEqual([...model.set(at(x), x === 3 ? 4 : 1)])
  }
})
