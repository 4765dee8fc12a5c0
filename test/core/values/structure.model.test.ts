import assert from 'node:assert/strict'
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { List } from 'immutable'
import { EdgeSet, edge, HashMap, HashSet, hashOf, PointSet, point, valueEquals } from 'pointset'
import { loadXxhash } from 'pointset/xxhash'
import { Vector3 } from 'three'
import { expect, it } from 'vitest'

/** Drawn from so few atoms that unrelated values are often equal. */
const number = fc.constantFrom(0, -0, NaN)
const { value } = fc.letrec((tie) => {
  const list = fc.array(tie('value'), { maxLength: 2 })
  return {
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(number, fc.constantFrom('', null, 0n)),
      number.map((n) => point(n)),
      number.map((n) => Float32Array.of(n)),
      number.map((n) => new Date(n)),
      fc.tuple(number, number).map(([a, b]) => edge(a, b)),
      list,
      list.map((items) => new Set(items)),
      list.map((items) => new HashSet(items)),
      list.map((items) => new Map(items.map((item) => [item, 0]))),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('value'), { maxKeys: 2 }),
    ),
  }
})

it('is an equivalence that hashes and fingerprints respect', async () => {
  const { fingerprint } = await loadXxhash()
  const values = fc.sample(value, 400)
  const classes = values.map((a) => values.findIndex((b) => valueEquals(a, b)))
  const hashes = values.map(hashOf)
  const prints = values.map(fingerprint)
  // Equality is reflexive, symmetric and transitive exactly if it is "being in the same class".
  for (const [i, a] of values.entries()) {
    for (const [j, b] of values.entries()) {
      const isEqual = classes[i] === classes[j]
      assert.equal(valueEquals(a, b), isEqual)
      assert.equal(prints[i] === prints[j], isEqual)
      if (isEqual) assert.equal(hashes[i], hashes[j])
    }
  }
  expect(values.filter((a, i) => typeof a === 'object' && classes[i] < i).length).toBeGreaterThan(
    100,
  )
})

class Money {
  constructor(cents) {
    this.cents = cents
  }
  equals(other) {
    return this.cents === other.cents
  }
  hashCode() {
    return this.cents
  }
}
class Opaque {}
const symbol = Symbol('s')

it.each([
  [{ a: 1, b: [2] }, Object.assign(Object.create(null), { b: [2], a: 1 })],
  [Buffer.from([1, 2]), Uint8Array.of(0, 1, 2).subarray(1)],
  [BigInt64Array.of(-1n), BigInt64Array.of(5n, -1n).subarray(1)],
  [new Set([[1], [1], [2]]), new Set([[2], [1], [1]])],
  [
    new Map([
      [[1], 'a'],
      [2, 'b'],
    ]),
    new Map([
      [2, 'b'],
      [[1], 'a'],
    ]),
  ],
  [
    new PointSet([
      [1, 2],
      [3, 4],
    ]),
    new PointSet([
      [3, 4],
      [1, 2],
    ]),
  ],
  [new EdgeSet([[1, 2]]), new EdgeSet([[2, 1]])],
  [new Money(5), new Money(5)],
  [List([point(1, 2)]), List([point(1, 2)])],
  [
    { [symbol]: [1], equals: Object.is },
    { [symbol]: [1], equals: Object.is },
  ],
  [
    [symbol, Opaque, 10n ** 30n],
    [symbol, Opaque, 10n ** 30n],
  ],
  [
    runInNewContext('({ a: [new Date(1), new Set([1]), new Map(), Int8Array.of(1)] })'),
    { a: [new Date(1), new Set([1]), new Map(), Int8Array.of(1)] },
  ],
])('finds equal: %#', (a, b) => {
  expect([valueEquals(a, b), valueEquals(b, a), hashOf(a)]).toEqual([true, true, hashOf(b)])
})

it.each([
  [{ a: undefined }, {}],
  [{ a: undefined }, { b: undefined }],
  [{ a: 1 }, Object.defineProperty({ b: 1 }, 'a', { value: 1 })],
  [{ [symbol]: 1 }, { [symbol]: 2 }],
  [[1], Float64Array.of(1)],
  [[1], { 0: 1 }],
  [[1], [1, undefined]],
  [Int8Array.of(1), Uint8Array.of(1)],
  [new Date(1), new Date(2)],
  [new Set([[1], [1], [2]]), new Set([[1], [2], [2]])],
  [new Set([[1, 2]]), new Map([[1, 2]])],
  [new Map([[1, 2]]), new HashMap([[1, 2]])],
  [new PointSet([[1]]), new HashSet([point(1)])],
  [new Money(5), { cents: 5 }],
  [new Money(5), new Money(6)],
  [new Opaque(), new Opaque()],
  [/a/, /a/],
  [Symbol('s'), symbol],
  [1, 1n],
])('finds unequal: %#', (a, b) => {
  expect([valueEquals(a, b), valueEquals(b, a), new HashSet([a, b]).size]).toEqual([
    false,
    false,
    2,
  ])
})

it('names the ways out for equals without hashCode', () => {
  expect(() => new HashSet().has([new Vector3()])).toThrow(/hashCode.*by.*hash, equals.*Vector3/)
})

it('takes 500 levels, and refuses more or a cycle', () => {
  const nest = (levels) =>
    levels === 0 ? 0 : levels % 2 ? [nest(levels - 1)] : { a: nest(levels - 1) }
  expect(new HashSet([nest(500), nest(500)]).size).toBe(1)
  expect(() => hashOf(nest(501))).toThrow(/500 levels/)
  expect(() => valueEquals(nest(501), nest(501))).toThrow(/500 levels/)
  const cyclic = new Set()
  expect(() => hashOf(cyclic.add([cyclic, cyclic]))).toThrow(/cyclic/)
})
