import assert from 'node:assert/strict'
import fc from 'fast-check'
import {
  dedupe,
  difference,
  EdgeMap,
  EdgeSet,
  hashOf,
  intersection,
  Point,
  PointMap,
  PointSet,
  point,
  symmetricDifference,
  union,
} from 'pointset'
import { describe, expect, it } from 'vitest'
import { matches, scenes } from '../../support/brute-force.js'

const bulk = { union, intersection, difference, symmetricDifference }

const modes = {
  exact: () => ({}),
  tolerance: (r) => ({ tolerance: r }),
  voxel: (r) => ({ voxel: r }),
}
const worlds = scenes(fc.constantFrom(1, 2, 2, 3, 3, 4, 7, 12))
const isFinitePoint = (p) => p.every(Number.isFinite)
const script = (steps) => fc.array(fc.constantFrom(...steps), { maxLength: 120, size: 'max' })
const listed = (points) => Array.from(points, (p) => p.toArray())

/** A voxel whose number overflows has a rule of its own, which the bulk tests hold it to. */
const overflows = (p, { voxel }) =>
  voxel && isFinitePoint(p) && !isFinitePoint(p.map((x) => x / voxel))

function pointsFor(scene, options) {
  return (odd) => {
    const p = scene.point(odd)
    return overflows(p, options) ? p.map(() => 0) : p
  }
}

/** Each step does one thing to a map and to its model, a built-in Map from arrays to values. */
const steps = {
  set({ real, model, stored, next }, clock) {
    const p = next()
    model.set(stored(p) ?? p, clock)
    real.set(p, clock)
  },
  setMany(world, clock) {
    for (let i = 0; i < 12; i++) steps.set(world, clock + i / 16)
  },
  update({ real, model, stored, next }) {
    const p = next()
    model.set(stored(p) ?? p, (model.get(stored(p)) ?? 0) + 1)
    real.update(p, (value = 0) => value + 1)
  },
  get({ real, model, stored, next }) {
    const p = next()
    assert.deepEqual(
      [real.has(p), real.get(p), real.getKey(p)?.toArray()],
      [model.has(stored(p)), model.get(stored(p)), stored(p)],
    )
  },
  delete({ real, model, stored, next }) {
    const p = next()
    assert.equal(real.delete(p), model.delete(stored(p)))
  },
  deleteMany({ real, model, scene }) {
    for (const p of model.keys()) if (scene.pick([0, 1])) assert(real.delete(p) && model.delete(p))
  },
  clear({ real, model }, clock) {
    if (clock % 4 > 0) return
    real.clear()
    model.clear()
  },
  clone(world) {
    const original = world.real
    world.real = original.clone()
    assert(world.real.equals(original))
    original.clear()
    world.iterators.length = 0
  },
  open({ real, model, iterators }) {
    iterators.push([real.keys(), model.keys()])
  },
  advance({ iterators }) {
    for (const [real, model] of iterators)
      assert.deepEqual(real.next().value?.toArray(), model.next().value)
  },
  query({ real, model, scene, next }) {
    const [center, corner, radius] = [next(0), next(0), scene.radius()]
    if (!isFinitePoint(center)) return
    const entries = [...model].filter(([p]) => isFinitePoint(p)).map(([p, v]) => [point(...p), v])
    const apart = ([p]) => p.distanceTo(center)
    assert.deepEqual(
      real.within(center, radius),
      entries.filter((entry) => apart(entry) <= radius),
    )
    const [min, max] = [Math.min, Math.max].map((f) => center.map((x, axis) => f(x, corner[axis])))
    assert.deepEqual(
      real.inBox(min, max),
      entries.filter(([p]) => [...p].every((x, axis) => x >= min[axis] && x <= max[axis])),
    )
    const filter = scene.pick([undefined, (value, key) => value % 2 > 0 || key.x > center[0]])
    assert.deepEqual(
      real.nearest(center, { count: 3, filter }),
      entries
        .filter(([key, value]) => filter?.(value, key) ?? true)
        .sort((a, b) => apart(a) - apart(b) || 0)
        .slice(0, 3),
    )
  },
}

describe.each(Object.entries(modes))('%s', (mode, optionsFor) => {
  it('points follow a plain list', () => {
    const property = fc.property(worlds, script(Object.keys(steps)), (scene, names) => {
      const options = optionsFor(scene.radius())
      const model = new Map()
      const stored = (p) => [...model.keys()].find((key) => matches(key, p, options))
      const real = new PointMap(null, options)
      const world = { real, model, stored, scene, next: pointsFor(scene, options), iterators: [] }
      for (const [clock, name] of names.entries()) steps[name](world, clock)
      assert.deepEqual(
        [listed(world.real.keys()), [...world.real.values()]],
        [[...model.keys()], [...model.values()]],
      )
    })
    fc.assert(property, { numRuns: 60 })
  })

  it('sets keep what dedupe keeps, and combine as the bulk functions do', () => {
    const property = fc.property(worlds, fc.nat(70), fc.nat(70), (scene, n, m) => {
      const options = optionsFor(scene.radius())
      const layout = { dimensions: scene.dimensions }
      const [a, b] = [n, m].map((length) => Array.from({ length }, () => scene.point()))
      const set = new PointSet(a, options)
      const kept = dedupe(a, { ...options, ...layout })
      assert.deepEqual(set.toFloat64Array(), kept.points)
      assert.deepEqual(PointSet.from(Float64Array.from(a.flat()), { ...options, ...layout }), set)
      assert.deepEqual(
        [...new PointSet(null, options).addEach(a)],
        a.map((_, i) => +kept.index.includes(i)),
      )
      assert.deepEqual(
        [...set.hasEach(b.flat(), layout)],
        b.map((p) => +set.has(p)),
      )
      assert.deepEqual(
        a.map((p) => set.get(p).toArray()),
        [...kept.inverse].map((k) => a[kept.index[k]]),
      )

      for (const other of [b, new PointSet(b), new PointSet(b, options)]) {
        const viaBulk = (name) =>
          PointSet.from(bulk[name](set, other, { ...options, ...layout }).points, {
            ...options,
            ...layout,
          })
        for (const name of Object.keys(bulk)) {
          const result = set[name](other)
          assert.deepEqual(result, viaBulk(name), name)
          assert.deepEqual([result.tolerance, result.voxel], [options.tolerance, options.voxel])
        }
        assert.deepEqual(
          [set.isSubsetOf(other), set.isDisjointFrom(other), set.isSupersetOf(other)],
          [
            viaBulk('difference').size === 0,
            viaBulk('intersection').size === 0,
            [...other].every((p) => set.has(p)),
          ],
        )
      }
    })
    fc.assert(property, { numRuns: 40 })
  })

  if (mode === 'exact') return

  it('edges snap to the vertices now present', () => {
    const names = script(['set', 'set', 'set', 'compute', 'delete', 'cut', 'ask', 'clone'])
    const property = fc.property(worlds, names, fc.boolean(), (scene, names, directed) => {
      const options = optionsFor(scene.radius())
      const next = pointsFor(scene, options)
      const end = () => scene.pick([next, next, next, next, () => 1, () => 'a'])()
      let real = new EdgeMap(null, { ...options, directed })
      let edges = []
      let vertices = []
      const snap = (v) =>
        Array.isArray(v) ? (vertices.find((p) => matches(p, v, options)) ?? v) : v
      const spell = (v) => (v instanceof Point ? v.toArray() : v)
      for (const name of names) {
        const [a, b] = [end(), end()]
        const from = snap(a)
        if (Array.isArray(from) && !vertices.includes(from)) vertices.push(from)
        const to = snap(b)
        if (Array.isArray(to) && !vertices.includes(to)) vertices.push(to)
        const found = edges.find(
          ([p, q]) => (p === from && q === to) || (!directed && p === to && q === from),
        )
        const touching = edges.filter((ends) => ends.includes(from))
        assert.deepEqual(real.getKey([a, b]) && [...real.getKey([a, b])].map(spell), found)
        if (name === 'set') real.set([a, b], 0)
        if (name === 'compute') {
          real.getOrInsertComputed([a, b], (key) =>
            assert.deepEqual([...key].map(spell), [from, to]),
          )
        }
        if ((name === 'set' || name === 'compute') && !found) edges.push([from, to])
        if (name === 'delete') {
          const gone = found ?? scene.pick(edges)
          if (gone) assert(real.delete(gone))
          edges = edges.filter((ends) => ends !== gone)
        }
        if (name === 'cut') {
          assert.equal(real.deleteVertex(a), touching.length)
          edges = edges.filter((ends) => !touching.includes(ends))
        }
        if (name === 'ask')
          assert.deepEqual(
            real.edgesOf(a).map(([key]) => [...key].map(spell)),
            touching,
          )
        if (name === 'clone') real = real.clone()
        vertices = vertices.filter((p) => edges.some((ends) => ends.includes(p)))
      }
      assert.deepEqual(
        Array.from(real.keys(), (key) => [...key].map(spell)),
        edges,
      )
    })
    fc.assert(property, { numRuns: 40 })
  })
})

it('lets the earliest key in reach stand for a point, and not the nearest', () => {
  const set = new PointSet([[0], [3]], { tolerance: 2 })
  expect(set.get([2])).toEqual(point(0))
  expect([...set.intersection([[2]])]).toEqual([point(0), point(3)])
  set.delete([2])
  expect(set.get([2])).toEqual(point(3))
})

it('sees stored keys exactly, and not the option, in equals and hashOf', () => {
  for (const [Type, key] of [
    [PointSet, (x) => [x, 0]],
    [
      EdgeSet,
      (x) => [
        [x, 0],
        [5, 5],
      ],
    ],
  ]) {
    const sets = (x) =>
      [{}, { tolerance: 1 }, { voxel: 1 }].map((options) => new Type([key(x)], options))
    for (const set of sets(0.25)) {
      expect(sets(0.25).map((other) => [set.equals(other), hashOf(other)])).toEqual(
        Array(3).fill([true, hashOf(set)]),
      )
      expect(sets(0.5).map((other) => set.equals(other))).toEqual([false, false, false])
    }
  }
})

it('snaps edges in set algebra, and keeps vertices of other dimensions apart', () => {
  const roads = new EdgeSet(
    [
      [
        [0, 0],
        [5, 0],
      ],
      [
        [5, 0],
        [9, 0],
      ],
    ],
    { tolerance: 0.5 },
  )
  const survey = [
    [
      [5.1, 0],
      [0, 0.1],
    ],
    [
      [9.2, 0],
      [9, 0, 0],
    ],
  ]
  expect(roads.intersection(survey).toJSON()).toEqual([
    [
      [0, 0],
      [5, 0],
    ],
  ])
  expect(roads.symmetricDifference(survey).toJSON()).toEqual([
    [
      [5, 0],
      [9, 0],
    ],
    [
      [9, 0],
      [9, 0, 0],
    ],
  ])
  expect([roads.union(survey).size, roads.isDisjointFrom(survey), roads.size]).toEqual([
    3,
    false,
    2,
  ])
  expect([...roads.addEach([1, 2, 1.25, 2, 2, 1]), ...roads.hasEach([2, 1, 2, 1.1])]).toEqual([
    1, 1, 0, 1, 0,
  ])
})

it("snaps the argument of symmetricDifference to the receiver's vertices, not the result's", () => {
  const [shared, kept] = [
    [[0], [5]],
    [[5.015], [9]],
  ]
  const roads = new EdgeSet([shared, kept], { tolerance: 0.01 })
  expect(roads.symmetricDifference([shared, [[5.007], [9]]]).toJSON()).toEqual([kept, [[5], [9]]])
})

it.each([{ tolerance: 1 }, { voxel: 1 }])(
  'keeps an exact receiver exact, and a clone apart, with %o',
  (options) => {
    for (const [Type, key] of [
      [PointSet, (x) => [x]],
      [EdgeSet, (x) => [[x], [5]]],
    ]) {
      const [exact, loose] = [new Type([key(0.25)]), new Type([key(0.5)], options)]
      expect([exact.intersection(loose).size, exact.isSubsetOf(loose)]).toEqual([0, false])
      loose.clone().delete(key(0.5))
      expect(loose.get(key(0.25)).toJSON()).toEqual(key(0.5))
    }
  },
)

it('snaps an end that is not finite to an equal new one', () => {
  const [loop] = new EdgeSet(
    [
      [
        [NaN, 0],
        [NaN, -0],
      ],
    ],
    { tolerance: 1 },
  )
  expect(loop.b).toEqual(point(NaN, 0))
})

it('refuses a Point of other dimensions before update calls back', () => {
  expect(() => new PointMap([[[1, 2], 0]]).update(point(1), assert.fail)).toThrow(RangeError)
})

it.each([PointSet, PointMap, EdgeSet, EdgeMap])(
  'shows its option, and refuses a bad one',
  (Type) => {
    const shown = (options) =>
      (({ tolerance, voxel }) => ({ tolerance, voxel }))(new Type(null, options))
    for (const options of [{}, { tolerance: 0 }, { tolerance: 2 }, { voxel: 3 }])
      expect(shown(options)).toEqual(options)
    for (const options of [
      { tolerance: -1 },
      { tolerance: NaN },
      { tolerance: Infinity },
      { voxel: 0 },
    ]) {
      expect(() => shown(options)).toThrow(RangeError)
    }
    for (const options of [{ tolerance: '1' }, { tolerance: 1, voxel: 1 }])
      expect(() => shown(options)).toThrow(TypeError)
  },
)

it.each([{}, { tolerance: 0.1 }, { voxel: 0.1 }])(
  'refuses a bad query and changes nothing, with %o',
  (options) => {
    const set = new PointSet(
      [
        [1, 2],
        [3, 4],
      ],
      options,
    )
    expect(() => set.within([1, 2, 3], 1)).toThrow(RangeError)
    expect(() => set.inBox([0], [5])).toThrow(RangeError)
    expect(() => set.within([1, 2], -1)).toThrow(RangeError)
    expect(() => set.nearest([1, 2], { filter: () => assert.fail('boom') })).toThrow('boom')
    expect(() => set.clone().nearest([1, 2], { filter: 1 })).toThrow(TypeError)
    const changed = set.clone()
    expect(() => changed.nearest([1, 2], { filter: () => changed.add([9, 9]) })).toThrow(TypeError)
    expect(set.nearest([9, 9], { count: 5, filter: (key) => key.x < 5 })).toEqual([
      point(3, 4),
      point(1, 2),
    ])
    expect(new PointSet(null, options).nearest([1, 2, 3])).toEqual([])
  },
)
