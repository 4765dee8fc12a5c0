import assert from 'node:assert/strict'
import { dedupeIndices, intersection, match } from 'pointset'
import { afterEach, expect, it, vi } from 'vitest'
import { Grid } from '../../src/bulk/grid.js'
import * as trees from '../../src/bulk/kd-tree.js'
import { bruteMatch, random } from '../support/brute-force.js'
import { withoutKernel } from '../support/paths.js'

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
])('looks at few candidates per point on %s', (_, dimensions, coordinate, tolerance) => {
  const next = random(1)
  const flat = Float64Array.from({ length: 10_000 * dimensions }, (_, i) =>
    coordinate(next, i % dimensions),
  )
  const search = vi.spyOn(Grid.prototype, 'search')
  const extend = vi.spyOn(Grid.prototype, 'extendTo')
  const { index } = withoutKernel(() => dedupeIndices(flat, { dimensions, tolerance }))
  // The grid is extended once for each kept point, and once more by each rebuild.
  expect(extend.mock.calls.length - index.length).toBeLessThan(20)
  expect(search.mock.results).toHaveLength(10_000)
  expect(search.mock.results.reduce((sum, { value }) => sum + value, 0) / 10_000).toBeLessThan(40)
})
