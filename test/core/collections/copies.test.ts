import * as core from 'pointset'
import * as persistent from 'pointset/immutable'
import { loadXxhash } from 'pointset/xxhash'
import { describe, expect, it, vi } from 'vitest'
import { classesOf } from '../../support/classes.js'

const { dedupe, directedEdge, EdgeMap, EdgeSet, edge, HashSet, hashOf, valueEquals } = core
const { Point, PointMap, PointSet, point, SpatialHash } = core

vi.resetModules()
const second = { ...(await import('pointset')), ...(await import('pointset/immutable')) }

const copiers = [
  ['structuredClone', (value) => structuredClone(value)],
  ['spread', (value) => ({ ...value })],
]

describe.each(copiers)('a copy by %s', (_, copy) => {
  it.each([1, 2, 3, 4, 9])('is the original point, in %i dimensions', (dimensions) => {
    for (const last of [0, 5]) {
      const p = point(...Array(dimensions).fill(1).with(-1, last))
      const q = p.add(Array(dimensions).fill(0).with(-1, 1))
      const copies = [p, q, p].map(copy)
      expect(Point.from(copy(p))).toEqual(p)
      expect([p.distanceTo(copy(q)), Point.compare(copy(p), q)]).toEqual([1, -1])
      expect([...dedupe(copies).points]).toEqual([...p, ...q])
      for (const Type of [PointSet, persistent.ImmutablePointSet]) {
        expect([[...new Type(copies)], new Type([p]).has(copy(p))]).toEqual([[p, q], true])
      }
      expect(new PointMap([[p, 1]], { tolerance: 0.1 }).get(copy(p))).toBe(1)
      expect(new SpatialHash().set('a', copy(p)).get('a')).toEqual(p)
      expect(edge(copy(p), 1).a).toEqual(p)
    }
  })

  it('is the original edge', () => {
    for (const original of [edge(1, 2), directedEdge('a', [1, 2]), edge([1], [1, 2, 3, 4])]) {
      for (const Type of [EdgeSet, persistent.ImmutableEdgeSet]) {
        expect(new Type([original]).has(copy(original))).toBe(true)
        expect(new Type([copy(original)]).toJSON()).toEqual([original.toJSON()])
      }
      expect(new EdgeMap().update(copy(original), () => 1).get(original)).toBe(1)
    }
  })

  it('stays a plain object to a HashSet', () => {
    for (const value of [point(1, 2), edge(1, 2)]) {
      expect([...new HashSet([value, copy(value), copy(value)])]).toEqual([value, copy(value)])
    }
  })
})

it.each([
  [{ ...point(1, 2), x: 2 }, [2, 2]],
  [{ ...point(1, 2), z: 3 }, [1, 2, 3]],
  [{ ...point(1, 2), z: NaN }, [1, 2, NaN]],
  [{ ...point(1), y: 2 }, [1, 2]],
  [{ ...point(1), z: 3 }, [1, 0, 3]],
  [{ ...point(1, 2, 3), z: 0 }, [1, 2, 0]],
  [{ ...point(1, 2, 3), z: undefined }, [1, 2]],
  [{ ...point(1, 2, 3, 4), y: 0 }, [1, 0, 3, 4]],
  [{ x: 1, y: 2, z: 0, dimensions: 2 }, [1, 2, 0]],
  [{ x: 1, y: 2, z: 3, higher: ['ground'] }, [1, 2, 3]],
  [{ x: 1, y: 2, z: 3, w: 4 }, [1, 2, 3]],
])('reads %o as %j', (spelling, coordinates) => {
  expect(Point.from(spelling).toArray()).toEqual(coordinates)
})

it('refuses what only resembles a copy', () => {
  expect(() => Point.from({ ...point(1, 2, 3, 4), higher: ['4'] })).toThrow(TypeError)
  expect(() => new EdgeSet([{ a: 1, b: 2 }])).toThrow(/^keys\[0\]: expected an Edge/)
  expect(() => new EdgeSet().add({ ...edge(1, 2), b: null })).toThrow(/^key\.b: expected a vertex/)
})

describe('a second copy of the package', async () => {
  const { fingerprint } = await loadXxhash()
  const isSame = (ours, theirs) => [
    ours.equals(theirs),
    theirs.equals(ours),
    valueEquals(ours, theirs),
    hashOf(ours) === hashOf(theirs),
    fingerprint(ours) === fingerprint(theirs),
    new HashSet([ours]).has(theirs),
  ]

  it('has our points and edges', () => {
    expect(second.Point).not.toBe(Point)
    const values = ({ point, edge, directedEdge }) => [
      point(1),
      point(1, 0),
      point(1, 0, 0, 0.5),
      edge([1, 2], 'a'),
      directedEdge([1, 2], 'a'),
    ]
    for (const [i, ours] of values(core).entries()) {
      for (const [j, theirs] of values(second).entries()) {
        expect(isSame(ours, theirs)).toEqual(Array(6).fill(i === j))
      }
    }
  })

  const theirClasses = classesOf(second)
  it.each(classesOf({ ...core, ...persistent }))(
    'has our $name',
    ({ name, of, isSet, Type, options }) => {
      const theirs = theirClasses.find((kind) => kind.name === name).of
      expect(isSame(of(1, 2), theirs(2, 1))).toEqual(Array(6).fill(true))
      expect(isSame(of(1, 2), theirs(1, 3))).toEqual(Array(6).fill(false))
      expect(new Type(theirs(1, 2), options)).toEqual(of(1, 2))
      if (!isSet) return
      expect(of(1, 2).union(theirs(2, 3))).toEqual(of(1, 2, 3))
      expect(of(1, 2).intersection(theirs(2, 3))).toEqual(of(2))
    },
  )
})
