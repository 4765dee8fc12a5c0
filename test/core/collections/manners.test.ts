import { inspect } from 'node:util'
import { isKeyed } from 'immutable'
import * as core from 'pointset'
import * as persistent from 'pointset/immutable'
import { Color } from 'three'
import { describe, expect, it } from 'vitest'
import { classesOf } from '../../support/classes.js'

const { EdgeMap, EdgeSet, HashMap, HashSet, hashOf, Point, PointMap, PointSet, point } = core
const classes = classesOf({ ...core, ...persistent })

describe.each(classes)('$name', ({ name, Type, options, of, item, key, isSet, isPersistent }) => {
  it('is called by its own name', () => {
    expect([Type.name, of().constructor]).toEqual([name.split(' ')[0], Type])
  })

  it('leaves a subclass every name that the manual does not use', () => {
    class Sub extends Type {
      table = 'oak'
      state = 'polished'
      wrap() {}
      sameValue() {}
      entryOf() {}
      withState() {}
      keeping() {}
    }
    const sub = new Sub([item(1)], options)
    const grown = isSet ? sub.add(key(2)) : sub.set(...item(2))
    expect([grown.table, grown.state, grown instanceof Sub]).toEqual(['oak', 'polished', true])
    expect([grown.clone().equals(of(1, 2)), grown.equals(of(1, 3))]).toEqual([true, false])
    expect([...grown.filter(Boolean)]).toEqual([...of(1, 2)])
  })

  it('stays a set or a map under a tag of its own', () => {
    class Tagged extends Type {
      get [Symbol.toStringTag]() {
        return 'Inventory'
      }
    }
    const tagged = (value) => new Tagged([isSet ? key(value) : [key(1), value]], options)
    expect([tagged(1).equals(tagged(1)), tagged(1).equals(tagged(2))]).toEqual([true, false])
    expect(inspect(tagged(1)).includes('=>')).toBe(!isSet)
    expect(isKeyed(persistent.toImmutable(tagged(1)))).toBe(!isSet)
  })

  it('has iterators that go on after a break', () => {
    for (const method of ['keys', 'values', 'entries']) {
      const iterator = of(1, 2, 3)[method]()
      for (const _ of iterator) break
      expect([...iterator]).toEqual([...of(2, 3)[method]()])
    }
  })

  if (isPersistent) {
    it('refuses a tolerance and a voxel', () => {
      for (const option of [{ tolerance: 0.1 }, { voxel: 1 }]) {
        const error = new RegExp(`^${Object.keys(option)}: expected none`)
        expect(() => new Type(null, option)).toThrow(TypeError)
        if (Type.groupBy) expect(() => Type.groupBy([], key, option)).toThrow(error)
        if (Type.from) expect(() => Type.from([], option)).toThrow(error)
      }
    })
  } else {
    it('is filled through the add or set of a subclass', () => {
      const adder = isSet ? 'add' : 'set'
      class Shifted extends Type {
        [adder](id) {
          return isSet ? super.add(key(id + 1)) : super.set(...item(id + 1))
        }
      }
      expect([...new Shifted(isSet ? [1, 2] : [[1], [2]], options)]).toEqual([...of(2, 3)])
    })
  }

  if (!isSet) {
    it('filters the value that the predicate saw', () => {
      expect([...of(1).filter((_, at, map) => map.set(at, 'later'))]).toEqual([...of(1)])
    })

    it('compares values without hashing them', () => {
      const cyclic = {}
      cyclic.self = cyclic
      for (const value of [new Color(), cyclic]) {
        expect(
          of(1)
            .set(key(2), value)
            .equals(of(1).set(key(2), value)),
        ).toBe(true)
        expect(
          of(1)
            .set(key(2), value)
            .equals(of(1).set(key(2), 5)),
        ).toBe(false)
      }
    })
  }
})

it('stores the key -0 as 0', () => {
  const map = new HashMap()
  map.getOrInsertComputed(-0, (key) => key)
  expect([[...new HashSet([-0])], [...new HashMap([[-0, -0]])], [...map]]).toEqual([
    [0],
    [[0, -0]],
    [[0, 0]],
  ])
  expect(new HashSet([0], { by: (key) => 1 / key }).has(-0)).toBe(true)
})

it('hashes symbols of one description apart, and registered ones alike', () => {
  const symbols = Array.from({ length: 1000 }, () => Symbol('id'))
  for (const values of [symbols, symbols.map((id) => ({ [id]: 1 }))]) {
    expect(new Set(values.map(hashOf)).size).toBeGreaterThan(995)
  }
  expect(new HashSet([...symbols, symbols[0], Symbol.for('id'), Symbol.for('id')]).size).toBe(1001)
})

describe('a getter that uses the library', () => {
  const meddle = () => {
    const far = [
      [90, 91],
      [90, 91, 92, 93, 94],
    ]
    for (const p of far) {
      Point.compare(Point.from(p).add(p), p)
      for (const options of [{}, { voxel: 1 }, { tolerance: 1 }]) {
        new PointMap(null, options).update(p, Number).inBox(p, p)
        new EdgeSet([[p, p]], options).neighbors(p)
      }
      core.dedupe([p, p])
    }
  }
  const meddling = (target) =>
    new Proxy(target, {
      get(...args) {
        meddle()
        return Reflect.get(...args)
      },
    })

  it.each([[[1, 2]], [[1, 2, 3, 4, 5]], [{ x: 1, y: 2, z: 3 }]])('leaves %j as it is', (plain) => {
    const p = Point.from(plain)
    const q = p.scale(2)
    const [key, later] = [meddling(plain), meddling(q.toArray())]
    expect([Point.from(key), p.add(key), Point.compare(key, later)]).toEqual([p, q, -1])
    for (const options of [{}, { voxel: 1 }, { tolerance: 0.1 }]) {
      const set = new PointSet([key, later], options)
      expect([[...set], set.inBox(key, later), set.nearest(key)]).toEqual([[p, q], [p, q], [p]])
      expect(new EdgeSet([[key, later]], options).vertices()).toEqual([p, q])
    }
    expect([...new persistent.ImmutablePointSet([key, later])]).toEqual([p, q])
    expect([...core.dedupe([key, later]).points]).toEqual([...p, ...q])
  })

  it('cannot slip a key of other dimensions into the set that is reading it', () => {
    const set = new PointSet()
    const key = {
      y: 2,
      get x() {
        return set.add([1, 2, 3]).size
      },
    }
    expect(() => set.add(key)).toThrow(RangeError)
    expect([...set]).toEqual([point(1, 2, 3)])
  })
})

it.each([PointMap, EdgeMap])(
  'updates the key it was given, though the callback reuses the array',
  (Type) => {
    const key = [1, 2]
    const map = new Type([[key, 'old']])
    map.update(key, () => map.set(key.fill(7), 'other') && 'new')
    expect(map.toJSON()).toEqual([
      [[1, 2], 'new'],
      [[7, 7], 'other'],
    ])
  },
)

it.each([PointSet, persistent.ImmutablePointSet])(
  'reads each key of an iterator that reuses one object',
  (Type) => {
    function* along(key = { x: 0, y: 0 }) {
      for (; key.x < 3; key.x++) yield key
    }
    const origin = new Type([[0, 0]])
    expect([...origin.hasEach(along())]).toEqual([1, 0, 0])
    expect(origin.symmetricDifference(along()).toJSON()).toEqual([
      [1, 0],
      [2, 0],
    ])
    expect([origin.union(along()).size, Type.from(along()).size]).toEqual([3, 3])
  },
)

it('compares sets of unlike options without the get of a subclass', () => {
  class Listed extends HashSet {
    get(position) {
      return [...this][position]
    }
  }
  expect(new HashSet(['a'], { by: String }).equals(new Listed(['a']))).toBe(true)
})
