import assert from 'node:assert/strict'
import { configureStore } from '@reduxjs/toolkit'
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
import { deepClone } from 'valtio/vanilla/utils'
import { describe, expect, it } from 'vitest'
import { algebra } from '../support/algebra.js'
import { copiedKinds } from '../support/kinds.js'

describe.each(copiedKinds.filter(({ options }) => !options?.ignoreZ))(
  'persistent $name',
  (kind) => {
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

    it('work through a Proxy, and after a deep clone by Valtio', () => {
      const set = new SetType([key(1), key(2)], options)
      const map = new MapType([[key(1), 'a']], options)
      for (const copy of [(value) => new Proxy(value, {}), deepClone]) {
        expect([...copy(set).add(key(3)).delete(key(1))].map(idOf)).toEqual([2, 3])
        expect([copy(set).equals(set), set.equals(copy(set)), copy(map).get(key(1))]).toEqual([
          true,
          true,
          'a',
        ])
        assert.deepEqual(copy(set), set)
        assert.deepEqual(copy(map).set(key(2), 'b'), map.set(key(2), 'b'))
      }
    })

    it('live in a Redux Toolkit store', () => {
      const store = configureStore({
        reducer: (
          state = { set: new SetType([key(1)], options), map: new MapType(null, options) },
          { type },
        ) =>
          type === 'see' ? { set: state.set.add(key(2)), map: state.map.set(key(2), 'b') } : state,
        middleware: (defaults) => defaults({ serializableCheck: false }),
      })
      for (const type of ['other', 'see', 'other']) store.dispatch({ type })
      const { set, map } = store.getState()
      expect([[...set].map(idOf), map.get(key(2))]).toEqual([[1, 2], 'b'])
    })

    it('keep tolerance and voxel as ordinary properties', () => {
      const set = Object.assign(new SetType([key(1)], options), { tolerance: 50, voxel: 50 })
      expect(set.add(key(2))).toMatchObject({ size: 2, tolerance: 50, voxel: 50 })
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
  },
)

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

it.each(Object.keys(algebra))(
  'persistent sets read a flat array in %s as the mutable do',
  (name) => {
    const plain = (result) => result.toJSON?.() ?? result
    for (const flat of [[3, 4, 5, 6], Float32Array.of(1, 2, 3, 4), Uint8Array.of(7, 8), []]) {
      const keys = [
        [1, 2],
        [3, 4],
      ]
      const pairs = Array.from({ length: flat.length / 2 }, (_, i) => [
        flat[2 * i],
        flat[2 * i + 1],
      ])
      for (const [Persistent, Mutable] of [
        [ImmutablePointSet, PointSet],
        [ImmutableEdgeSet, EdgeSet],
      ]) {
        expect(plain(new Persistent(keys)[name](flat))).toEqual(
          plain(new Mutable(keys)[name](pairs)),
        )
      }
    }
    expect(() => new ImmutablePointSet([[1, 2]])[name]([1, 2, 3])).toThrow(RangeError)
    expect(() => new ImmutablePointSet([[1, 2]])[name](point(1, 2))).toThrow('write [point]')
    expect(() => new ImmutableEdgeSet([[1, 2]])[name](edge(1, 2))).toThrow('write [edge]')
  },
)

it('persistent edge sets take a layout, and give their stored vertices', () => {
  const set = new ImmutableEdgeSet().addEach([0, 1, 2, 0, 3, 4], { stride: 3, offset: 1 })
  expect(set.toJSON()).toEqual([
    [1, 2],
    [3, 4],
  ])
  const ends = [point(1, 2), 'hub']
  for (const edges of [
    new ImmutableEdgeSet([ends]),
    new ImmutableEdgeMap([[ends, 0]], { directed: true }),
  ]) {
    expect([edges.getVertex({ x: 1, y: 2 }), edges.getVertex('hub')]).toEqual(ends)
    expect([edges.getVertex(7), edges.delete(ends).getVertex('hub')]).toEqual([
      undefined,
      undefined,
    ])
  }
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
