import assert from 'node:assert/strict'
import fc from 'fast-check'
import { closePairs, cluster, dedupe, nearestNeighbors, neighborsWithin } from 'pointset'
import { afterEach, expect, it, vi } from 'vitest'
import * as treeJobs from '../../../src/core/kernel/tree-jobs.js'
import {
  bruteClusters,
  bruteDedupe,
  bruteNeighbors,
  brutePairs,
  bruteWithin,
  scenes,
} from '../../support/brute-force.js'
import { withoutKernel } from '../../support/paths.js'

afterEach(() => vi.restoreAllMocks())

/**
 * Checks a property in 1 to 6 dimensions, with and without the kernel. `check` gets a scene, a
 * function that draws points from it, and their layout. It returns the assertions to run.
 */
function forScenes(numRuns, check) {
  const dimensions = fc.oneof(fc.constantFrom(2, 3), fc.integer({ min: 1, max: 6 }))
  const property = fc.property(fc.noShrink(scenes(dimensions)), (scene) => {
    const draw = () => {
      const Type = scene.pick([Float64Array, Float64Array, Float32Array])
      const length = scene.pick([0, 5, 70, 130, 200])
      const list = Array.from({ length }, () => [...Type.from(scene.point())])
      return { list, flat: Type.from(list.flatMap((p) => [9, ...p])) }
    }
    const layout = { dimensions: scene.dimensions, stride: scene.dimensions + 1, offset: 1 }
    const verify = check(scene, draw, layout)
    verify()
    withoutKernel(verify)
  })
  fc.assert(property, { numRuns })
}

/** Runs a test, and fails unless one of the kernel's tree jobs gave many of its answers. */
const reaching = (job, test) => () => {
  const spy = vi.spyOn(treeJobs, job)
  test()
  expect(spy.mock.results.filter(({ value }) => value).length).toBeGreaterThan(10)
}

const toleranceIn = (scene) => scene.pick([0, 1, 1, 1, 1, 1]) * scene.radius()

it(
  'nearestNeighbors agrees with brute force',
  reaching('lookUpInTree', () =>
    forScenes(150, (scene, draw, layout) => {
      const [queries, targets] = [draw(), draw()]
      const options = {
        count: scene.pick([0, 1, 1, 2, 8, 8, 40, 150]),
        maxDistance: scene.pick([0, scene.radius(), scene.radius(), Infinity, Infinity]),
      }
      const expected = bruteNeighbors(queries.list, targets.list, options)
      return () =>
        assert.deepEqual(
          nearestNeighbors(queries.flat, targets.flat, { ...options, ...layout }),
          expected,
        )
    }),
  ),
)

it(
  'closePairs agrees with brute force',
  reaching('listPairsInTree', () =>
    forScenes(150, (scene, draw, layout) => {
      const { list, flat } = draw()
      const tolerance = toleranceIn(scene)
      const expected = brutePairs(list, { tolerance })
      const run = (maxPairs) => closePairs(flat, { tolerance, maxPairs, ...layout })
      return () => {
        assert.deepEqual(run(expected.length), Uint32Array.from(expected.flat()))
        if (expected.length > 0)
          assert.throws(() => run(expected.length - 1), /^RangeError: maxPairs/)
      }
    }),
  ),
)

it(
  'neighborsWithin agrees with brute force',
  reaching('listPairsInTree', () =>
    forScenes(200, (scene, draw, layout) => {
      const [queries, targets] = [draw(), draw()]
      const radius = scene.pick([0, Infinity, scene.radius(), scene.radius(), scene.radius()])
      const expected = bruteWithin(queries.list, targets.list, radius)
      const total = expected.index.length
      const run = (maxPairs) =>
        neighborsWithin(queries.flat, targets.flat, { radius, maxPairs, ...layout })
      return () => {
        assert.deepEqual(run(total), expected)
        if (total > 0) assert.throws(() => run(total - 1), /^RangeError: maxPairs/)
      }
    }),
  ),
)

it(
  'cluster agrees with brute force',
  reaching('labelClustersInTree', () =>
    forScenes(150, (scene, draw, layout) => {
      const { list, flat } = draw()
      const tolerance = toleranceIn(scene)
      const expected = bruteClusters(list, { tolerance })
      return () => assert.deepEqual(cluster(flat, { tolerance, ...layout }), expected)
    }),
  ),
)

it('centroids within a tolerance are the means of the groups of keep: "first"', () => {
  forScenes(100, (scene, draw, layout) => {
    const { list, flat } = draw()
    const tolerance = toleranceIn(scene)
    const { index, inverse } = bruteDedupe(list, { tolerance })
    const precision = flat instanceof Float32Array ? 1e-6 : 1e-13
    return () => {
      const result = dedupe(flat, { tolerance, keep: 'centroid', ...layout })
      assert.deepEqual([[...result.index], [...result.inverse]], [index, inverse])
      for (const group of index.keys()) {
        const members = list.filter((_, i) => inverse[i] === group)
        for (let axis = 0; axis < scene.dimensions; axis++) {
          const values = members.map((p) => p[axis])
          const actual = result.points[group * scene.dimensions + axis]
          if (values.every((x) => Object.is(x, values[0]))) {
            assert.equal(actual, values[0])
            continue
          }
          const mean = values.reduce((sum, x) => sum + x / values.length, 0)
          const largest = Math.max(...values.map(Math.abs))
          const slack = precision * largest + values.length * Number.MIN_VALUE
          assert(Math.abs(actual - mean) <= slack, `${actual} is not the mean of ${values}`)
        }
      }
    }
  })
})
