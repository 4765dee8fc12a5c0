/** Seeded random programs on edges must give the same answers in a release and in today's package. */

import assert from 'node:assert/strict'
import * as today from 'pointset'
import { test } from 'vitest'
import * as released from '../dist/index.js'
import { version } from '../package.json'

function random(seed) {
  let state = seed * 7919
  return (count) => {
    state = (state * 48271) % 2147483647
    return state % count
  }
}

/** Each makes a vertex from random numbers below `span`. `point` makes one that can be recognised. */
const KINDS = {
  int32: (next, span) => next(span * span) - 2,
  number: (next, span) => [-0, Number.NaN, 2 ** 40 + next(span), next(span) / 2][next(4)],
  name: (next, span) => `${next(span * span)}`,
  flat: (next, span, point) => spell(next, coordinates(next, span, 2), point),
  solid: (next, span, point) => spell(next, coordinates(next, span, 3), point),
  unusual: (next, _, point) => spell(next, coordinates(next, 2, [1, 4, 5][next(3)]), point),
}

function coordinates(next, span, length) {
  const odd = [-0, -0, -0, Number.NaN, Infinity]
  return Array.from({ length }, () => (next(12) ? next(span) * 0.3 : odd[next(odd.length)]))
}

function spell(next, axes, point) {
  const [x, y, z] = axes
  const form = next(5)
  if (form === 0) return point(axes)
  if (form === 1) return Float64Array.from(axes)
  return form === 2 && y !== undefined && axes.length < 4 ? { x, y, z } : axes
}

/** Runs one program, and returns every answer as plain data. */
function run({ Edge, EdgeMap, EdgeSet, Point }, seed, kinds, options) {
  const next = random(seed)
  const span = 2 + next(7)
  const given = new Map()
  const point = (axes) => {
    const made = new Point(...axes)
    given.set(made, given.size)
    return made
  }
  const plain = (value) => {
    if (value instanceof Point) return [given.get(value), ...value]
    if (value instanceof Edge) return [value.directed, plain(value.a), plain(value.b)]
    return typeof value === 'object' ? Array.from(value, plain) : value
  }
  // The first kind comes alone at first, so that the others meet a table that is in use.
  let step = 0
  const vertex = () => KINDS[kinds[step < 40 ? 0 : next(kinds.length)]](next, span, point)
  const key = () => (next(6) ? [vertex(), vertex()] : { a: vertex(), b: vertex(), directed: true })
  const keys = (count) => Array.from({ length: next(count) }, key)
  const pairs = () => Array.from({ length: 2 * next(20) }, () => KINDS.number(next, span))
  let set = new EdgeSet(null, options)
  let map = new EdgeMap(null, options)
  const operand = () =>
    [() => keys(30), () => new EdgeSet(keys(99), options), () => set.filter(() => next(3))][
      next(3)
    ]()
  const either = () => (next(2) ? set : map)

  const additions = [
    () => set.add(key()).size,
    () => set.intern(key()),
    () => map.set(key(), step).size,
    () => map.update(key(), (count = 0) => (next(4) ? count + 1 : map.deleteVertex(vertex()))).size,
    () => map.getOrInsertComputed(key(), plain),
  ]
  const others = [
    ...['has', 'get', 'indexOf', 'delete'].map((name) => () => either()[name](key())),
    ...['neighbors', 'predecessors', 'degree', 'edgesOf', 'hasVertex', 'getVertex'].map(
      (name) => () => either()[name](vertex()),
    ),
    ...['intersection', 'difference', 'symmetricDifference', 'isSubsetOf', 'equals'].map(
      (name) => () => set[name](operand()),
    ),
    ...['addEach', 'hasEach', 'internEach', 'indexOfEach', 'deleteEach'].map(
      (name) => () => kinds.includes('number') && set[name](pairs()),
    ),
    () => either().deleteVertex(vertex()),
    () => either().vertices(),
    () => (set = next(2) ? set.union(operand()) : set.difference(operand())),
    () => (set = set.clone()),
    () => (map = next(2) ? map.clone() : map.filter(() => next(9))),
    () => next(8) === 0 && [...set].map((edge) => next(12) && set.delete(edge)),
    () => next(30) === 0 && either().clear(),
  ]
  const answers = []
  for (; step < 700; step++) {
    const steps = next(3) ? additions : others
    answers.push(plain(steps[next(steps.length)]()))
  }
  return [...answers, plain(set), plain(map)]
}

const MIXTURES = [
  ...Object.keys(KINDS).map((kind) => [kind]),
  ['int32', 'flat'],
  ['name', 'flat', 'solid'],
  Object.keys(KINDS),
]
const MATCHINGS = [{}, { tolerance: 0 }, { tolerance: 0.45 }, { voxel: 0.5 }]
const SEEDS = Number(process.env.POINTSET_PROGRAMS ?? 4)

// The earlier releases lack some of the methods.
test.skipIf(['0.1.0', '0.2.0'].includes(version)).each(MIXTURES.map((kinds) => [kinds]))(
  'programs on vertices of the kinds %j give the same answers',
  (kinds) => {
    for (const matching of MATCHINGS) {
      for (let seed = 1; seed <= SEEDS; seed++) {
        const options = { ...matching, directed: seed % 2 === 0 }
        const expected = run(released, seed, kinds, options)
        for (const [step, answer] of run(today, seed, kinds, options).entries()) {
          assert.deepEqual(
            { seed, options, step, answer },
            { seed, options, step, answer: expected[step] },
          )
        }
      }
    }
  },
)

// Both may be in one process, where each takes the other's points and edges as keys.
test.skipIf(['0.1.0', '0.2.0'].includes(version))('points and edges have the same hashCode', () => {
  const next = random(1)
  for (let i = 0; i < 700; i++) {
    const axes = coordinates(next, 9, 1 + (i % 7)).map((x) => (i % 2 ? x : Math.round(x)))
    const [ours, theirs] = [today, released].map(({ point, edge }) => [
      point(...axes).hashCode(),
      edge(axes, 2 ** 40 + i).hashCode(),
    ])
    assert.deepEqual(ours, theirs, `${axes}`)
  }
})
