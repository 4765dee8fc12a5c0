import assert from 'node:assert/strict'
import { intersection, match } from 'pointset'
import { afterEach, expect, it, vi } from 'vitest'
import * as search from '../../../src/core/bulk/neighbors/within-fallback.js'
import * as tableJobs from '../../../src/core/kernel/table-jobs.js'
import * as treeJobs from '../../../src/core/kernel/tree-jobs.js'
import { bruteMatch } from '../../support/brute-force.js'
import { withoutKernel } from '../../support/paths.js'
import { random } from '../../support/random.js'

afterEach(() => vi.restoreAllMocks())

/** Runs something, and also says which engines looked up points within a tolerance. */
function watchEngines(run) {
  const spies = {
    grid: vi.spyOn(tableJobs, 'lookUpInTable'),
    tree: vi.spyOn(treeJobs, 'lookUpInTree'),
    js: vi.spyOn(search, 'findWithin'),
  }
  const result = run()
  const engines = Object.keys(spies).filter((name) =>
    spies[name].mock.calls.some(([, job]) => job.tolerance !== 0),
  )
  return { result, engines }
}

it.each([
  [2, 40, 1],
  [1, 2000, 1],
  [2, 40, 1e200],
  [3, 12, 1],
  [3, 12, 1e-200],
  [7, 3, 1],
])('matches crowded points in %i dimensions', (dimensions, span, unit) => {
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
  const expected = bruteMatch(queries, targets, options)
  assert.deepEqual([...match(queries, targets, options)], expected)
  const matched = queries.filter((_, i) => expected[i] >= 0)
  assert.deepEqual(
    intersection(queries, targets, options).points,
    intersection(matched, matched).points,
  )
})

const uniform = (next) => next()
const anyMagnitude = (next) => 10 ** (200 * next() - 100)

it.each([
  ['sparse targets', uniform, uniform, 0.01, ['grid']],
  ['crowded targets', uniform, uniform, 0.5, ['tree']],
  ['no bound', uniform, uniform, Infinity, ['tree']],
  ['targets of every magnitude', anyMagnitude, anyMagnitude, Infinity, ['tree']],
  ['queries so far off that all targets tie', (next) => 1e30 * next(), uniform, Infinity, ['tree']],
  [
    'points that are not finite',
    (next) => [NaN, 1][+(next() > 0.2)] * next(),
    uniform,
    9,
    ['tree'],
  ],
  [
    'queries past the range of squares',
    (next) => 1e200 * next(),
    uniform,
    Infinity,
    ['tree', 'js'],
  ],
])('picks its engine for %s', (_, query, target, tolerance, expectedEngines) => {
  const next = random(1)
  const queries = Array.from({ length: 40 }, () => [query(next), query(next), query(next)])
  const targets = Array.from({ length: 700 }, () => [target(next), target(next), target(next)])
  queries.push(...targets.slice(-3))
  const { result, engines } = watchEngines(() => match(queries, targets, { tolerance }))
  expect([...result]).toEqual(bruteMatch(queries, targets, { tolerance }))
  expect(engines).toEqual(expectedEngines)
})

it('finds a match for queries that reach the first target, and for those that do not', () => {
  const next = random(2)
  const [a, b] = [6, 1].map((side) => Float32Array.from({ length: 1500 }, () => side * next()))
  const run = () => intersection(a, b, { tolerance: 3 })
  const { result, engines } = watchEngines(run)
  expect(engines).toEqual(['tree'])
  assert.deepEqual(result, withoutKernel(run))
})

it('leaves the grid for the tree when queries keep meeting a rare crowd', () => {
  const next = random(1)
  const targets = Float32Array.from({ length: 60_000 }, (_, i) => next() * (i < 150 ? 1 : 1e6))
  const queries = Float32Array.from({ length: 6000 }, next)
  const run = () => match(queries, targets, { tolerance: 1 })
  const { result, engines } = watchEngines(run)
  expect(engines).toEqual(['grid', 'tree'])
  assert.deepEqual(result, withoutKernel(run))
})

it('answers many queries on few targets, a round at a time', () => {
  const targets = Float32Array.from({ length: 200 }, (_, i) => (i % 2 ? 0 : i / 2))
  const queries = Float32Array.from({ length: 300_000 }, (_, i) =>
    i % 2 ? 5 : ((i / 2) % 97) + 0.25,
  )
  assert.deepEqual(
    match(queries, targets, { dimensions: 2, tolerance: Infinity }),
    Int32Array.from({ length: 150_000 }, (_, i) => i % 97),
  )
})

it.each([0.1, 1000])('ranks distances whose squares underflow, within %d', (tolerance) => {
  const targets = Array.from({ length: 100 }, (_, i) => [10 * i, 7])
  targets.push([3e-200, 0], [2e-200, 0], [4e-200, 0])
  expect([...match([[0, 0]], targets, { tolerance })]).toEqual([101])
})
