import assert from 'node:assert/strict'
import { EdgeMap, EdgeSet, HashMap, HashSet, PointMap, PointSet } from 'pointset'
import {
  ImmutableEdgeMap,
  ImmutableEdgeSet,
  ImmutablePointMap,
  ImmutablePointSet,
} from 'pointset/immutable'
import { expect, it } from 'vitest'

const POINTS = [PointSet, PointMap, ImmutablePointSet, ImmutablePointMap]
const EDGES = [EdgeSet, EdgeMap, ImmutableEdgeSet, ImmutableEdgeMap]
const LOOKUPS = ['has', 'get', 'delete']

function expectAdvice(call, advice) {
  assert.throws(call, TypeError)
  expect(call).toThrow(advice)
}

it.each(POINTS)('%O shows how to write a point that came as separate coordinates', (Type) => {
  for (const method of LOOKUPS) {
    expectAdvice(() => new Type()[method](1, 2), `write ${method}([1, 2])`)
    expectAdvice(() => new Type()[method](1, 0, 3), `write ${method}([1, 0, 3])`)
  }
})

it.each(EDGES)('%O shows how to write an edge that came as separate ends', (Type) => {
  const edges = new Type()
  for (const ends of [
    ['a', 'b'],
    [1, 2],
    [
      [0, 1],
      [2, 3],
    ],
    [{ x: 0, y: 1 }, [2, 3, 4]],
  ]) {
    for (const method of edges.add ? [...LOOKUPS, 'add'] : LOOKUPS) {
      expectAdvice(() => edges[method](...ends), `write ${method}([a, b])`)
    }
    for (const value of edges.set ? [7, null, [8], { weight: 9 }, new Set()] : []) {
      expectAdvice(() => edges.set(...ends, value), 'write set([a, b], value)')
    }
  }
  expect(edges.size).toBe(0)
})

it.each([...POINTS, ...EDGES])('the methods of %O still serve as callbacks', (Type) => {
  const keys = [
    [0, 1],
    [2, 3],
  ]
  const collection = new Type(Type.prototype.set ? [[keys[0], 'value']] : [keys[0]])
  const has = collection.has.bind(collection)
  expect([[...keys, 5, 'a'].filter(has), Array.from([...keys, 'a'], has)]).toEqual([
    [keys[0]],
    [true, false, false],
  ])
  for (const method of [...LOOKUPS, collection.add ? 'add' : 'set']) {
    expect(collection[method].length).toBe(method === 'set' ? 2 : 1)
    for (const source of [keys, new Set(keys), new Map([keys]), new PointSet(keys)]) {
      if (source instanceof PointSet && EDGES.includes(Type)) continue
      expect(() => source.forEach(collection[method], collection)).not.toThrow()
    }
  }
  expect(() =>
    new Map([
      [1, 2],
      ['a', 'b'],
    ]).forEach(has),
  ).not.toThrow()
})

it('leaves alone the calls that are right', () => {
  expect(new EdgeMap().set([0, 1], [2, 3]).get([1, 0])).toEqual([2, 3])
  const lanes = new EdgeMap()
  new Map([['only', [2, 3]]]).forEach(lanes.set.bind(lanes, [0, 1]))
  expect(lanes.get([0, 1])).toEqual([2, 3])
  expect([new HashSet([1]).has(1, 2), new HashMap().set(1, 2, 3).get(1, 2)]).toEqual([true, 2])
})

it('names the fields of an object that is no point', () => {
  const place = { lat: 1, lng: 2 }
  expectAdvice(() => new PointSet([place]), 'with the fields lat, lng')
  expectAdvice(() => new EdgeSet([[place, place]]), 'with the fields lat, lng')
  expectAdvice(() => PointSet.from([place]), 'with the fields lat, lng')
})

it.each([...POINTS, ...EDGES, HashSet, HashMap])('%O says that options come second', (Type) => {
  expectAdvice(() => new Type({ capacity: 10 }), 'options come second')
})
