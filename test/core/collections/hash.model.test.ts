import assert from 'node:assert/strict'
import fc from 'fast-check'
import { HashMap, HashSet } from 'pointset'
import { expect, it } from 'vitest'

it('keeps apart values that stringify or join alike', () => {
  expect(new HashSet([['a,b'], ['a', 'b'], [1], ['1'], [[1], 2], [1, [2]]]).size).toBe(6)
  expect(
    new HashSet([
      { a: 1, b: 2 },
      { b: 2, a: 1 },
      { a: 2, b: 1 },
    ]).size,
  ).toBe(2)
  expect(new HashSet([undefined, null, 0, -0, NaN, NaN, '', false, 0n]).size).toBe(7)
})

it('meets two paths on x and y, and keeps both step counts', () => {
  const by = ({ x, y }) => [x, y]
  const first = new HashSet(
    [
      { x: 0, y: 1, steps: 1 },
      { x: 1, y: 1, steps: 2 },
    ],
    { by },
  )
  const second = new HashSet([{ x: 1, y: 1, steps: 6 }], { by })
  expect([...first.intersection(second)].map((p) => [p.steps, second.get(p).steps])).toEqual([
    [2, 6],
  ])
  expect(second.get({ x: 0, y: 1 })).toBeUndefined()
})

it('projects each key once, however the table grows or is copied', () => {
  let calls = 0
  const by = (n) => {
    calls++
    return n
  }
  const set = new HashSet(Array(100).keys(), { by })
  set.clone().union(set).intersection(set).filter(Boolean)
  expect(calls).toBe(100)
})

it('compares another set by its own equality', () => {
  const byParity = new HashSet([1, 2], { by: (n) => n % 2 })
  expect([...byParity.intersection(new HashSet([3, 5, 7]))]).toEqual([1])
  expect(byParity.isSubsetOf(new HashSet([3, 5]))).toBe(false)
  for (const [keys, isEqual] of [
    [[2, 1], true],
    [[1, 3], false],
    [[3, 4], false],
  ]) {
    expect([byParity.equals(new HashSet(keys)), new HashSet(keys).equals(byParity)]).toEqual([
      isEqual,
      isEqual,
    ])
  }
})

it('wants hash and equals together, and a number from hash', () => {
  expect(() => new HashSet(null, { hash: () => 0 })).toThrow(TypeError)
  expect(() => new HashMap(null, { equals: Object.is })).toThrow(TypeError)
  expect(() => new HashSet(null, { by: 'id' })).toThrow(TypeError)
  expect(() => new HashSet([1], { hash: String, equals: Object.is })).toThrow(
    /^hash\(\): expected a number/,
  )
})

it('shows hash and equals the projection', () => {
  const options = {
    by: (user) => user.name,
    hash: (name) => name.length / 3,
    equals: (a, b) => a.toLowerCase() === b.toLowerCase(),
  }
  expect(new HashSet([{ name: 'Ab' }, { name: 'aB' }, { name: 'cd' }], options).size).toBe(2)
})

it('survives changed keys, and merges them on rehash under an open iterator', () => {
  const keys = Array.from({ length: 40 }, (_, i) => [i])
  const map = new HashMap(keys.map((key, i) => [key, i]))
  map.delete([0])
  const iterator = map.values()
  for (let i = 1; i <= 3; i++) iterator.next()
  for (const key of keys) key[0] >>= 1
  for (let i = 100; i < 200; i++) map.set([i], i).delete([i])
  expect([...map.keys()]).toEqual(keys.slice(1))
  expect(map.rehash()).toBe(19)
  expect([map.size, map.get([0]), map.get([7]), iterator.next().value]).toEqual([20, 1, 14, 4])
})

it('refuses a callback that changes the collection while it compares', () => {
  const set = new HashSet([1], { hash: () => 0, equals: () => set.clear() })
  expect(() => set.add(2)).toThrow(TypeError)
  expect([...set]).toEqual([])
})

it('is unchanged by a throw from any call of any callback', () => {
  const step = fc.tuple(
    fc.constantFrom('set', 'set', 'delete', 'update', 'getOrInsert', 'rehash'),
    fc.nat(25),
    fc.nat(8),
  )
  const property = fc.property(fc.array(step, { maxLength: 100, size: 'max' }), (script) => {
    let fuse = -1
    const fused =
      (callback) =>
      (...args) => {
        if (fuse-- === 0) throw new EvalError()
        return callback(...args)
      }
    const map = new HashMap(null, {
      by: fused((n) => [n]),
      hash: fused(([n]) => n % 8),
      equals: fused(([a], [b]) => a === b),
    })
    const model = new Map()
    for (const [name, id, delay] of script) {
      fuse = delay
      try {
        map[name](id, name === 'update' ? fused(() => id) : id)
        if (name === 'delete') model.delete(id)
        else if (name !== 'rehash') model.set(id, id)
      } catch (error) {
        assert(error instanceof EvalError)
      }
      fuse = -1
      assert.deepEqual([...map], [...model])
      assert.equal(map.has(id), model.has(id))
    }
  })
  fc.assert(property, { numRuns: 40 })
})
