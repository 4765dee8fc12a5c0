import assert from 'node:assert/strict'
import { closePairs, cluster, EdgeSet, match, nearestNeighbors, neighborsWithin } from 'pointset'
import { afterEach, describe, expect, it, vi } from 'vitest'
import * as treeJobs from '../../../src/core/kernel/tree-jobs.js'
import * as columns from '../../../src/core/table/allocate.js'
import { bruteNeighbors, bruteWithin } from '../../support/brute-force.js'
import { throughKernel, withoutKernel } from '../../support/paths.js'
import { random } from '../../support/random.js'

afterEach(() => vi.restoreAllMocks())

function cloud(count, make, Type = Float32Array) {
  const next = random(count)
  return Type.from(Array.from({ length: count }, (_, i) => make(next, i)).flat())
}

const onLattice = (next) => [0, 0, 0].map(() => Math.floor(30 * next()))

describe.each([
  ['uniform', (next) => [22 * next(), 22 * next(), 22 * next()]],
  ['lattice', onLattice],
  ['uneven', (next) => [0, 0, 0].map(() => 3 + 90 * (next() - 0.5) * next() ** 0.7)],
  ['slanted', (next, i) => [3000 * next()].flatMap((t) => [t, t + 1.4 * (i % 2), 0])],
])('on a %s cloud of several windows, the kernel and the JS path agree', (name, make) => {
  const points = cloud(9000, make, name === 'uneven' ? Float64Array : Float32Array)
  it.each([
    ['nearestNeighbors', () => nearestNeighbors(points.subarray(1, -2), points, { count: 5 })],
    [
      'neighborsWithin',
      () => [0, 1].map((radius) => neighborsWithin(points.subarray(300), points, { radius })),
    ],
    ['closePairs', () => closePairs(points, { tolerance: 1 })],
    ['cluster', () => [0.8, 1, 1.5].map((tolerance) => cluster(points, { tolerance }))],
  ])('%s', (_, run) => assert.deepEqual(throughKernel(run), withoutKernel(run)))
})

describe('neighborsWithin', () => {
  const line = (length) => Array.from({ length }, (_, i) => [i, 0])

  it('lists the targets of each query in ascending order', () => {
    expect(
      neighborsWithin(
        [
          [0, 0],
          [9, 9],
          [2, 0],
        ],
        [
          [1, 0],
          [3, 0],
          [0, 0],
        ],
        { radius: 1 },
      ),
    ).toEqual({
      offsets: Uint32Array.of(0, 2, 2, 4),
      index: Uint32Array.of(0, 2, 0, 1),
    })
  })

  it('finds only equal points with a radius of 0, however near the others are', () => {
    const targets = [[1e-200, 0], [-0, 0], ...line(100)]
    const { index } = throughKernel(() => neighborsWithin([[0, 0]], targets, { radius: 0 }))
    expect([...index]).toEqual([1, 2])
  })

  it('is not misled by the tree that cluster left in the kernel', () => {
    const points = line(500)
    cluster(points, { tolerance: 2 })
    assert.deepEqual(neighborsWithin(points, points, { radius: 2 }), bruteWithin(points, points, 2))
  })

  it.each([throughKernel, withoutKernel])('counts a large result before it stores it', (path) => {
    const points = line(3000)
    const allocate = vi.spyOn(columns, 'allocate')
    const listings = vi.spyOn(treeJobs, 'listPairsInTree')
    const run = () => neighborsWithin(points, points, { radius: 1e6, maxPairs: 8e6 })
    path(() => expect(run).toThrow(/^maxPairs: expected at most 8000000 pairs.*smaller radius/))
    const lengths = [
      ...allocate.mock.calls.map(([, length]) => length),
      ...listings.mock.results.map(({ value }) => value.pairs.length),
    ]
    expect(Math.max(...lengths)).toBeLessThan(1e6)
  })

  it('refuses too many copies of one target', () => {
    const copies = new Float32Array(3e5)
    expect(() => neighborsWithin(copies, copies, { radius: 0 })).toThrow(/^maxPairs/)
  })

  it.each([
    [undefined, TypeError],
    [{ radius: -1 }, RangeError],
    [{ radius: Number.NaN }, RangeError],
    [{ radius: '1' }, TypeError],
    [{ radius: 1, maxPairs: 0.5 }, RangeError],
    [{ tolerance: 1 }, TypeError],
  ])('refuses the options %o', (options, error) => {
    expect(() => neighborsWithin([[0, 0]], [[0, 0]], options)).toThrow(error)
  })

  it('refuses inputs of different dimensions', () => {
    expect(() => neighborsWithin([[0, 0]], [[0, 0, 0]], { radius: 1 })).toThrow(
      /^targets: expected 2/,
    )
  })
})

describe('nearestNeighbors', () => {
  it('finds one neighbour at any distance by default, as match does', () => {
    const [queries, targets] = [cloud(300, onLattice), cloud(200, onLattice)]
    expect(nearestNeighbors(queries, targets).index).toEqual(
      match(queries, targets, { tolerance: Infinity }),
    )
  })

  it.each([512, 513, 700])(
    'finds %i neighbours, around the most that the kernel takes',
    (count) => {
      const next = random(1)
      const [queries, targets] = [3, 600].map((length) =>
        Array.from({ length }, () => onLattice(next)),
      )
      const options = { count, maxDistance: Infinity }
      assert.deepEqual(
        nearestNeighbors(queries, targets, options),
        bruteNeighbors(queries, targets, options),
      )
    },
  )

  it('answers many queries on few targets, a round at a time', () => {
    const targets = cloud(100, (_, i) => [i, 0])
    const queries = cloud(70_000, (_, i) => [(i % 97) + 0.25, 0])
    const { index, distances } = nearestNeighbors(queries, targets, { count: 2, dimensions: 2 })
    assert.deepEqual(
      index,
      cloud(70_000, (_, i) => [i % 97, (i % 97) + 1], Int32Array),
    )
    assert.deepEqual(
      distances,
      cloud(70_000, () => [0.25, 0.75], Float64Array),
    )
  })
})

describe('closePairs', () => {
  it('gives pairs that EdgeSet.addEach takes', () => {
    const edges = new EdgeSet()
    edges.addEach(closePairs([0, 5, 1, 2], { tolerance: 1, dimensions: 1 }))
    expect(edges.toJSON()).toEqual([
      [0, 2],
      [2, 3],
    ])
  })

  it('lists more pairs than the kernel first has room for', () => {
    const pairs = throughKernel(() =>
      closePairs(
        cloud(1500, (_, i) => [i, i, i]),
        { tolerance: 1e4 },
      ),
    )
    const expected = new Uint32Array(1500 * 1499)
    for (let i = 0, at = 0; i < 1500; i++)
      for (let j = i + 1; j < 1500; j++, at += 2) expected.set([i, j], at)
    assert.deepEqual(pairs, expected)
  })

  it.each([throughKernel, withoutKernel])('stops early among billions of pairs: %#', (path) => {
    const dense = cloud(100_000, (next) => [next(), next(), next()])
    expect(() => path(() => closePairs(dense, { tolerance: 2, maxPairs: 1000 }))).toThrow(
      /^maxPairs: expected at most 1000 pairs, got more. Use cluster/,
    )
  })

  it('allows 100 million pairs by default, and counts those of equal points too', () => {
    expect(() => closePairs(new Float32Array(3 * 15_000), { tolerance: 0 })).toThrow(
      /at most 100000000 pairs/,
    )
  })
})

describe.each([throughKernel, withoutKernel])(
  'cluster among billions of close pairs: %#',
  (path) => {
    const blobs = (gap) =>
      cloud(100_000, (next, i) => [next() + (i % 2) * (1 + gap), next(), next()], Float64Array)

    it('parts two dense blobs that just miss each other', () => {
      expect([...path(() => cluster(blobs(1), { tolerance: 1 })).counts]).toEqual([50_000, 50_000])
    })

    it('joins them by a single pair at exactly the tolerance', () => {
      const points = blobs(1)
      points.set([1, 0.5, 0.5, 2, 0.5, 0.5], 3 * 77_000)
      expect([...path(() => cluster(points, { tolerance: 1 })).counts]).toEqual([100_000])
    })
  },
)

describe('errors', () => {
  const points = [0, 0, 0, 1, 1, 1]
  const calls = {
    nearestNeighbors: (options) => nearestNeighbors(points, points, options),
    closePairs: (options) => closePairs(points, options),
    cluster: (options) => cluster(points, options),
  }

  it.each([
    ...[-1, 1.5, NaN, Infinity].map((count) => [
      'nearestNeighbors',
      { count },
      RangeError,
      'count',
    ]),
    ['nearestNeighbors', { count: '2' }, TypeError, 'count'],
    ['nearestNeighbors', { maxDistance: -1 }, RangeError, 'maxDistance'],
    ['nearestNeighbors', { maxDistance: NaN }, RangeError, 'maxDistance'],
    ['nearestNeighbors', { maxDistance: null }, TypeError, 'maxDistance'],
    ['nearestNeighbors', { k: 2 }, TypeError, 'options'],
    ['nearestNeighbors', 2, TypeError, 'options'],
    ['closePairs', { tolerance: 1, maxPairs: -1 }, RangeError, 'maxPairs'],
    ['closePairs', { tolerance: 1, maxPairs: '9' }, TypeError, 'maxPairs'],
    ...['closePairs', 'cluster'].flatMap((name) => [
      [name, undefined, TypeError, 'tolerance'],
      [name, { tolerance: '1' }, TypeError, 'tolerance'],
      ...[-1, NaN, Infinity].map((tolerance) => [name, { tolerance }, RangeError, 'tolerance']),
      [name, { voxel: 1 }, TypeError, 'options'],
      [name, 0.5, TypeError, 'options'],
    ]),
  ])('%s refuses %o', (name, options, Type, argument) => {
    expect(() => calls[name](options)).toThrow(Type)
    expect(() => calls[name](options)).toThrow(new RegExp(`^${argument}: expected .+, got `))
  })

  it('refuses inputs of different dimensions', () => {
    expect(() => nearestNeighbors([[0, 0]], [[0, 0, 0]])).toThrow(/^targets: expected 2 dimensions/)
  })

  it('names the option that makes a result too long for any array', () => {
    expect(() => calls.nearestNeighbors({ count: 2 ** 31 })).toThrow(
      new RangeError('count: expected a result that fits in memory, got one of 4294967296 numbers'),
    )
    expect(() => closePairs(new Float32Array(3e5), { tolerance: 0, maxPairs: Infinity })).toThrow(
      /^tolerance: expected a result that fits in memory/,
    )
  })

  it('does the same when memory runs out', () => {
    vi.spyOn(columns, 'allocate').mockImplementation(() => {
      throw new RangeError('Array buffer allocation failed')
    })
    expect(() => calls.nearestNeighbors({ count: 5 })).toThrow(/^count: .* fits in memory/)
  })
})
