import assert from 'node:assert/strict'
import fc from 'fast-check'
import { dedupe, dedupeIndices, Point } from 'pointset'
import { describe, expect, it } from 'vitest'
import { descendingOrder } from '../../../src/core/bulk/sort.js'
import { bruteDedupe, scenes } from '../../support/brute-force.js'
import { throughKernel, withoutKernel } from '../../support/paths.js'
import { random } from '../../support/random.js'

const RANKS = [
  NaN,
  -Infinity,
  -1e300,
  -2,
  -1 - 2 ** -52,
  -1,
  -0,
  0,
  5e-324,
  1,
  1 + 2 ** -52,
  Infinity,
]

const sortedBy = (priority) =>
  [...priority.keys()].sort(
    (i, j) =>
      Number.isNaN(priority[i]) - Number.isNaN(priority[j]) ||
      (priority[j] > priority[i]) - (priority[j] < priority[i]),
  )

/** Sort, dedupe, restore the order. */
function bruteSurvivors(points, matching, priority) {
  const order = sortedBy(priority)
  const sorted = bruteDedupe(
    order.map((i) => points[i]),
    matching,
  )
  const survivors = sorted.index.map((i) => order[i])
  const index = survivors.toSorted((i, j) => i - j)
  const inverse = points.map((_, i) => index.indexOf(survivors[sorted.inverse[order.indexOf(i)]]))
  return { index, inverse }
}

const rules = {
  priority(points, _, scene) {
    const priority = points.map(() => scene.pick(RANKS))
    return [{ priority: scene.pick([priority, Float64Array.from(priority)]) }, priority]
  },
  last: (points) => [{ keep: 'last' }, [...points.keys()]],
  central: (points, { voxel }) => [
    { keep: 'central' },
    points.map(
      (p) => -Point.from(p).distanceTo(p.map((x) => (Math.floor(x / voxel) + 0.5) * voxel)),
    ),
  ],
}

it.each([
  ['priority', 'exact'],
  ['priority', 'tolerance'],
  ['priority', 'voxel'],
  ['last', 'exact'],
  ['last', 'tolerance'],
  ['last', 'voxel'],
  ['central', 'voxel'],
])('%s, %s: is sort, dedupe, restore the order', (rule, mode) => {
  const property = fc.property(fc.noShrink(scenes(fc.constantFrom(1, 2, 3, 3, 5))), (scene) => {
    const { dimensions } = scene
    const points = Array.from({ length: scene.pick([0, 5, 70, 130]) }, () => scene.point())
    const matching = mode === 'exact' ? {} : { [mode]: scene.radius() }
    const [choice, priority] = rules[rule](points, matching, scene)
    const { index, inverse } = bruteSurvivors(points, matching, priority)
    const flat = Float64Array.from(points.flatMap((p) => [9, ...p]))
    const options = { ...matching, ...choice, dimensions, stride: dimensions + 1, offset: 1 }
    const result = dedupe(flat, options)
    assert.deepEqual(
      [result.index, result.inverse, result.points, result.counts].map((array) => [...array]),
      [
        index,
        inverse,
        index.flatMap((i) => points[i]),
        index.map((_, k) => inverse.filter((kept) => kept === k).length),
      ],
    )
    assert.deepEqual(
      withoutKernel(() => dedupeIndices(flat, options)),
      { index: result.index, inverse: result.inverse },
    )
  })
  fc.assert(property, { numRuns: 30 })
})

it.each([{}, { voxel: 2 }, { tolerance: 1 }])('takes the kernel with %j', (matching) => {
  const flat = Float32Array.from({ length: 300 }, (_, i) => 5 * (i % 6))
  const priority = Uint8Array.from({ length: 100 }, (_, i) => i % 7)
  const { index } = throughKernel(() => dedupeIndices(flat, { ...matching, priority }))
  expect([...index]).toEqual([6, 13])
})

describe('the order of priorities', () => {
  const next = random(1)
  it.each([
    ['special values', Float64Array, () => RANKS[Math.floor(next() * RANKS.length)]],
    ['float64', Float64Array, () => (next() - 0.5) * 10 ** (20 * next())],
    ['float32', Float32Array, () => next() - 0.5],
    ['integers', Int32Array, () => 2 ** 32 * next()],
    ['one value', Uint8Array, () => 7],
  ])('is that of a stable sort, on %s', (_, Type, draw) => {
    const values = Type.from({ length: 2000 }, draw)
    expect([...descendingOrder(values)]).toEqual(sortedBy(values))
  })
})

it.each([
  [{ priority: [1] }, RangeError, 'priority.length: expected 2, a number for each point, got 1'],
  [{ priority: [1, '2'] }, TypeError, 'priority[1]: expected a number, got "2"'],
  [{ priority: 'last' }, TypeError, 'priority: expected a flat array of numbers, got "last"'],
  [{ priority: [1, 2], keep: 'last' }, TypeError, 'beside a priority, got "last"'],
  [{ keep: 'central', tolerance: 1 }, TypeError, 'voxel: expected a size, for keep: "central"'],
  [{ keep: 'max' }, RangeError, 'keep: expected one of "first", "last", "central"'],
])('refuses %j', (options, Type, message) => {
  for (const operation of [dedupe, dedupeIndices]) {
    expect(() => operation(new Float32Array(6), options)).toThrow(Type)
    expect(() => operation(new Float32Array(6), options)).toThrow(message)
  }
})

it('has no index for a centroid', () => {
  expect(() => dedupeIndices([], { voxel: 1, keep: 'centroid' })).toThrow(/^keep/)
})
