import fc from 'fast-check'
import * as core from 'pointset'
import { describe, expect, it, vi } from 'vitest'
import { HoleCounts } from '../../../src/core/table/hole-counts.js'
import { classesOf } from '../../support/classes.js'
import { random } from '../../support/random.js'

const { EdgeSet, PointSet } = core
const id = fc.nat(70)
const step = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant('add'), fc.array(id, { maxLength: 25 })) },
  { weight: 4, arbitrary: fc.tuple(fc.constant('delete'), fc.array(id, { maxLength: 25 })) },
  fc.tuple(fc.constantFrom('clone', 'next', 'next', 'clear')),
)

describe.each(classesOf(core).filter(({ Type }) => Type))('$name', (kind) => {
  const { of, key, item, isSet } = kind

  it('numbers its keys as an array would, through deletions, clones and an open iterator', () => {
    const run = (steps) => {
      let collection = of()
      let ids = []
      let left = null
      const iterator = collection.keys()
      for (const [name, chosen = []] of steps) {
        if (name === 'clone') [left, collection] = [[collection, [...ids]], collection.clone()]
        if (name === 'next') iterator.next()
        if (name === 'clear') [ids] = [[], collection.clear()]
        for (const one of chosen) {
          if (name === 'delete') [ids] = [ids.filter((x) => x !== one), collection.delete(key(one))]
          else {
            if (!ids.includes(one)) ids.push(one)
            if (isSet) expect(collection.intern(key(one))).toBe(ids.indexOf(one))
            else collection.set(...item(one))
          }
          expect(collection.indexOf(key(one))).toBe(ids.indexOf(one))
        }
        for (const [each, order] of [[collection, ids], ...(left ? [left] : [])]) {
          const items = [...each]
          const positions = Array.from(
            { length: 2 * order.length + 3 },
            (_, i) => i - order.length - 1,
          )
          expect(order.map((one) => each.indexOf(key(one)))).toEqual([...order.keys()])
          expect(JSON.stringify(positions.map((at) => each.at(at)))).toBe(
            JSON.stringify(positions.map((at) => items.at(at))),
          )
        }
      }
    }
    fc.assert(fc.property(fc.array(step, { maxLength: 14, size: 'max' }), run), { numRuns: 12 })
  })

  it('reads a position as an array does, and refuses one that is no number', () => {
    const collection = of(1, 2, 3)
    const positions = [1.9, -1.9, -0, NaN, Infinity, -Infinity]
    expect(positions.map((at) => collection.at(at))).toEqual(
      positions.map((at) => [...collection].at(at)),
    )
    expect(() => collection.at([1, 2])).toThrow('position: expected a number, got [1, 2]')
  })
})

describe.each([
  ['PointSet', () => new PointSet(null, { dimensions: 2 })],
  ['a tolerant PointSet', () => new PointSet(null, { dimensions: 2, tolerance: 1.5 })],
  ['a voxel PointSet', () => new PointSet(null, { dimensions: 2, voxel: 2 })],
  ['EdgeSet', () => new EdgeSet()],
  ['a directed EdgeSet', () => new EdgeSet(null, { directed: true })],
])('the batch methods of %s', (_, make) => {
  const ONE_BY_ONE = {
    addEach: [Uint8Array, (set, key) => Number(set.size < set.add(key).size)],
    hasEach: [Uint8Array, (set, key) => Number(set.has(key))],
    internEach: [Uint32Array, (set, key) => set.intern(key)],
    indexOfEach: [Int32Array, (set, key) => set.indexOf(key)],
    deleteEach: [Uint8Array, (set, key) => Number(set.delete(key))],
  }

  it('answer as one call for each key does', () => {
    const next = random(1)
    const odd = [-0, NaN, 0.5, Infinity, 2 ** 40]
    for (let run = 0; run < 12; run++) {
      const [set, model] = [make(), make()]
      const number = () =>
        next() < 0.02 * (run % 2) ? odd[Math.floor(5 * next())] : Math.floor(20 * next())
      for (let call = 0; call < 15; call++) {
        const [method, [Type, one]] = Object.entries(ONE_BY_ONE)[Math.floor(5 * next())]
        const keys = Array.from({ length: next() < 0.3 ? 600 * next() : 12 * next() }, () => [
          number(),
          number(),
        ])
        const result =
          call % 2 || keys.length === 0
            ? set[method](Float64Array.from(keys.flat()))
            : set[method](
                keys.flatMap((key) => [0.25, ...key]),
                { stride: 3, offset: 1 },
              )
        expect(result).toEqual(Type.from(keys, (key) => one(model, key)))
        expect([...set]).toEqual([...model])
      }
    }
  })

  it('refuse other dimensions, and change nothing', () => {
    const set = make().add([1, 2])
    for (const method of ['addEach', 'internEach', 'indexOfEach', 'deleteEach']) {
      expect(() => set[method]([1, 2, 3], { dimensions: 3 })).toThrow(/^dimensions: expected 2/)
    }
    expect(set.toJSON()).toEqual([[1, 2]])
  })
})

it('counts holes only when asked, and then once for each resize', () => {
  const converted = vi.spyOn(HoleCounts.prototype, 'entryAt')
  const set = PointSet.from(Float64Array.from(Array(3000).keys()), { dimensions: 1 })
  set.at(5)
  expect(converted).not.toHaveBeenCalled()
  const next = random(1)
  while (set.size > 0) expect(set.delete(set.at(next() * set.size))).toBe(true)
  expect(new Set(converted.mock.contexts).size).toBeLessThan(5)
  converted.mockRestore()
})
