import assert from 'node:assert/strict'
import { dedupeIndices, intersection, match } from 'pointset'
import { afterEach, expect, it, vi } from 'vitest'
import * as trees from '../../src/bulk/kd-tree.js'
import * as coordinates from '../../src/values/coordinates.js'
import { bruteMatch } from '../support/brute-force.js'
import { withoutKernel } from '../support/paths.js'
import { random } from '../support/random.js'

afterEach(() => vi.restoreAllMocks())

it.each([
  [1, 2000, 1],
  [2, 40, 1e200],
  [3, 12, 1],
  [3, 12, 1e-200],
  [7, 3, 1],
])('matches crowded points in %i dimensions through the tree', (dimensions, span, unit) => {
  const next = random(span)
  const draw = (count, steps) => [
    ...Array.from({ length: count }, () =>
      Array.from({ length: dimensions }, () => (unit * Math.floor(next() * span * steps)) / steps),
    ),
    Array(dimensions).fill(NaN),
    Array(dimensions).fill(-9 * span * unit),
  ]
  const [queries, targets] = [draw(250, 2), draw(500, 1).slice(0, -1)]
  const options = { tolerance: (span * unit) / 2 }
  const { kdTree } = trees
  const search = vi.fn()
  vi.spyOn(trees, 'kdTree').mockImplementation((...args) =>
    search.mockImplementation(kdTree(...args)),
  )
  const expected = bruteMatch(queries, targets, options)
  assert.deepEqual([...match(queries, targets, options)], expected)
  expect(search.mock.calls.length).toBeGreaterThan(100)
  const matched = queries.filter((_, i) => expected[i] >= 0)
  assert.deepEqual(
    intersection(queries, targets, options).points,
    intersection(matched, matched).points,
  )
})

it.each([
  ['a dense cube', 3, (next) => next(), 0.04],
  ['a tolerance far below the spacing', 3, (next) => next() * 1e20, 1e-300],
  ['spread in the last of many axes', 40, (next, axis) => (axis === 39 ? next() : 1), 1e-6],
  ['bits in many axes', 16, (next) => Math.round(next()), 0.01],
  ['one axis that is not finite', 3, (next, axis) => (axis ? next() : NaN), 1],
])('measures few distances per point on %s', (_, dimensions, coordinate, tolerance) => {
  const next = random(1)
  const flat = Float64Array.from({ length: 3000 * dimensions }, (_, i) =>
    coordinate(next, i % dimensions),
  )
  const distance = vi.spyOn(coordinates, 'distance')
  withoutKernel(() => dedupeIndices(flat, { dimensions, tolerance }))
  expect(distance.mock.calls.length / 3000).toBeLessThan(40)
})

it.each([
  ['sparse targets', 0.01, match, false],
  ['targets that need narrow cells', 0.03, match, false],
  ['crowded targets', 0.5, match, true],
  ['crowded targets, where any will do', 0.5, intersection, false],
])(
  'hands lookups over to the tree only where it must: %s',
  (_, tolerance, operation, handsOver) => {
    const next = random(1)
    const [a, b] = [0, 1].map(() => Float32Array.from({ length: 18_000 }, next))
    const expected = withoutKernel(() => operation(a, b, { tolerance }))
    const kdTree = vi.spyOn(trees, 'kdTree')
    assert.deepEqual(operation(a, b, { tolerance }), expected)
    expect(kdTree.mock.calls.length > 0).toBe(handsOver)
  },
)

it('ranks distances whose squares underflow', () => {
  const targets = Array.from({ length: 100 }, (_, i) => [10 * i, 7])
  targets.push([3e-200, 0], [2e-200, 0], [4e-200, 0])
  expect([...match([[0, 0]], targets, { tolerance: 1 })]).toEqual([101])
})
