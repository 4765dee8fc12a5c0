import assert from 'node:assert/strict'
import fc from 'fast-check'
import { dedupe, difference, intersection, match, symmetricDifference, union } from 'pointset'
import { describe, it } from 'vitest'
import { bruteDedupe, bruteMatch, matches, scenes } from '../../support/brute-force.js'
import { withoutKernel } from '../../support/paths.js'

const operations = { intersection, difference, union, symmetricDifference }

const modes = {
  exact: () => ({}),
  tolerance: (radius) => ({ tolerance: radius }),
  voxel: (radius) => ({ voxel: radius }),
}

/** Checks a property on two inputs, large enough for the kernel or not, along both paths. */
function forInputs(mode, numRuns, check) {
  const dimensions = fc.oneof(fc.constantFrom(2, 3), fc.integer({ min: 1, max: 12 }))
  const property = fc.property(fc.noShrink(scenes(dimensions)), (scene) => {
    const [a, b] = [0, 1].map(() => {
      const Type = scene.pick([Float64Array, Float64Array, Float32Array])
      const list = Array.from({ length: scene.pick([0, 5, 70, 70, 130]) }, () => [
        ...Type.from(scene.point()),
      ])
      return { list, flat: Type.from(list.flatMap((p) => [9, ...p])) }
    })
    const matching = mode(scene.radius())
    const options = {
      ...matching,
      dimensions: scene.dimensions,
      stride: scene.dimensions + 1,
      offset: 1,
    }
    const verify = check(a, b, matching, options)
    verify()
    withoutKernel(verify)
  })
  fc.assert(property, { numRuns })
}

it('match with no bound agrees with brute force', () => {
  forInputs(
    () => ({ tolerance: Infinity }),
    60,
    (a, b, matching, options) => {
      const expected = bruteMatch(a.list, b.list, matching)
      return () => assert.deepEqual([...match(a.flat, b.flat, options)], expected)
    },
  )
})

describe.each(Object.entries(modes))('%s', (name, mode) => {
  const effort = name === 'tolerance' ? 3 : 1

  it('dedupe agrees with brute force', () => {
    forInputs(mode, 80 * effort, (a, _, matching, options) => {
      const { index, inverse } = bruteDedupe(a.list, matching)
      return () => {
        const result = dedupe(a.flat, options)
        assert.deepEqual([[...result.index], [...result.inverse]], [index, inverse])
        assert.deepEqual(
          [...result.points],
          index.flatMap((i) => a.list[i]),
        )
        assert.deepEqual(
          [...result.counts],
          index.map((_, k) => inverse.filter((kept) => kept === k).length),
        )
      }
    })
  })

  it('match agrees with brute force', () => {
    forInputs(mode, 50 * effort, (a, b, matching, options) => {
      const expected = bruteMatch(a.list, b.list, matching)
      return () => assert.deepEqual([...match(a.flat, b.flat, options)], expected)
    })
  })

  it('the set operations agree with brute force', () => {
    forInputs(mode, 20 * effort, (a, b, matching, options) => {
      const all = [...a.list, ...b.list]
      const ofA = bruteDedupe(a.list, {}).index
      const ofB = bruteDedupe(b.list, {}).index.map((i) => a.list.length + i)
      const only = (index, others) =>
        index.filter((i) => !others.list.some((q) => matches(all[i], q, matching)))
      const [onlyA, onlyB] = [only(ofA, b), only(ofB, a)]
      const expected = {
        intersection: ofA.filter((i) => !onlyA.includes(i)),
        difference: onlyA,
        union: [...ofA, ...onlyB],
        symmetricDifference: [...onlyA, ...onlyB],
      }
      return () => {
        for (const [operation, index] of Object.entries(expected)) {
          const result = operations[operation](a.flat, b.flat, options)
          assert.deepEqual(
            [[...result.index], [...result.points]],
            [index, index.flatMap((i) => all[i])],
          )
        }
      }
    })
  })
})
