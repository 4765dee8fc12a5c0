import assert from 'node:assert/strict'
import fc from 'fast-check'
import {
  Map as ImmutableMap,
  Set as ImmutableSet,
  is,
  List,
  OrderedMap,
  OrderedSet,
  Record,
  Seq,
} from 'immutable'
import { EdgeSet, edge, HashMap, HashSet, PointMap, PointSet, point } from 'pointset'
import {
  ImmutableEdgeMap,
  ImmutableEdgeSet,
  ImmutablePointMap,
  ImmutablePointSet,
  toImmutable,
} from 'pointset/immutable'
import { describe, expect, it } from 'vitest'
import { algebra } from '../support/algebra.js'
import { copiedKinds } from '../support/kinds.js'

describe.each(copiedKinds)('persistent $name', (kind) => {
  const { key, idOf, options } = kind
  const [SetType, MapType] =
    kind.Set === PointSet
      ? [ImmutablePointSet, ImmutablePointMap]
      : [ImmutableEdgeSet, ImmutableEdgeMap]

  it('read as their mutable twins do, in every past version', () => {
    const step = fc.tuple(
      fc.constantFrom('set', 'set', 'update', 'delete', 'filter'),
      fc.nat(40),
      fc.nat(3),
    )
    const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (script) => {
      const versions = [[new MapType(null, options), new kind.Map(null, options)]]
      for (const [name, id, spelling] of script) {
        const args = {
          set: [key(id, spelling), spelling],
          update: [key(id, spelling), (n = 0) => n + 1],
          delete: [key(id)],
          filter: [(_, k) => idOf(k) !== id],
        }[name]
        const [map, twin] = versions.at(-1)
        const changed = twin.clone()
        const result = changed[name](...args)
        versions.push([map[name](...args), name === 'filter' ? result : changed])
      }
      for (const [map, twin] of versions) {
        assert.deepEqual(
          [map.size, map.toJSON(), [...map.values()], map.get(key(7)), map.has(key(8))],
          [twin.size, twin.toJSON(), [...twin.values()], twin.get(key(7)), twin.has(key(8))],
        )
      }
    })
    fc.assert(property, { numRuns: 8 })
  })

  it('follow a model in set algebra', () => {
    const ids = fc.uniqueArray(fc.nat(15), { maxLength: 16 })
    const property = fc.property(ids, ids, (left, right) => {
      const set = new SetType(left.map(key), options)
      for (const [name, model] of Object.entries(algebra)) {
        const result = set[name]([...right, ...right].map(key).values())
        assert.deepEqual(
          name.startsWith('is') ? result : [...result].map(idOf),
          model(left, right),
          name,
        )
      }
    })
    fc.assert(property, { numRuns: 20 })
  })

  it('come back themselves when nothing changes, and are values', () => {
    const set = new SetType([key(1), key(2)], options)
    for (const same of [
      set.add(key(1, 1)),
      set.delete(key(3)),
      set.delete(null),
      set.union(set),
      set.clone(),
    ])
      expect(same).toBe(set)
    expect(is(set, new SetType([key(2), key(1)], options))).toBe(true)
    expect([set.equals(set.delete(key(1))), set.clear().size, set.size]).toEqual([false, 0, 2])
    expect(() => set.add(kind.bad)).toThrow(TypeError)
    expect([...MapType.groupBy([1, 2, 1], key, options).values()]).toEqual([[1, 1], [2]])
  })
})

it('persistent sets take flat arrays', () => {
  const set = ImmutablePointSet.from([1, 2, 1, 2], { dimensions: 2 }).addEach([3, 4])
  expect([set.toFloat64Array(), set.hasEach([3, 4, 0, 0]), set.hasEach([[1], [1, 2]])]).toEqual([
    Float64Array.of(1, 2, 3, 4),
    Uint8Array.of(1, 0),
    Uint8Array.of(0, 1),
  ])
  expect(() => set.clear().add([1, 2, 3])).toThrow(RangeError)
  expect(new ImmutableEdgeSet().addEach([1, 2]).hasEach([2, 1, 2, 2])).toEqual(Uint8Array.of(1, 0))
})

it('Points and Edges are keys in Immutable.js, past the size where it starts to hash', () => {
  const ids = [...Array(40).keys()]
  expect(ImmutableSet([...ids, ...ids].map((i) => point(i + 0.5, 0))).size).toBe(40)
  expect(ImmutableMap(ids.map((i) => [edge(i, 'hub'), i])).get(edge('hub', 33))).toBe(33)
})

it('Lists and Records are keys here, and a List is an iterable of keys', () => {
  const Pair = Record({ a: 0, b: 0 })
  expect(
    new HashSet([List([1, 2]), List([1, 2]), Pair({ a: 1 }), Pair({ a: 1, b: 0 }), [1, 2]]).size,
  ).toBe(3)
  expect([...new HashSet(['a']).union(List(['b'])).union(ImmutableSet(['c']))]).toEqual([
    'a',
    'b',
    'c',
  ])
})

it('Immutable.js tells the sets from the maps', () => {
  for (const MapType of [PointMap, ImmutablePointMap])
    expect(Seq(new MapType([[[1, 2], 'a']])).get(point(1, 2))).toBe('a')
  for (const SetType of [PointSet, ImmutablePointSet])
    expect(Seq(new SetType([[1, 2]])).has(point(1, 2))).toBe(true)
})

it('toImmutable keeps order, and loses no key', () => {
  expect(
    toImmutable(
      new EdgeSet([
        [3, 4],
        [1, 2],
      ]),
    ).equals(OrderedSet([edge(4, 3), edge(1, 2)])),
  ).toBe(true)
  expect(
    toImmutable(new ImmutablePointMap([[[1], 'a']])).equals(OrderedMap([[point(1), 'a']])),
  ).toBe(true)
  expect(() =>
    toImmutable(
      new HashMap([
        [new Date(1), 'a'],
        [1, 'b'],
      ]),
    ),
  ).toThrow(RangeError)
  expect(() => toImmutable([1])).toThrow(TypeError)
})
