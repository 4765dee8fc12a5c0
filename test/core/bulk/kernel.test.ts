import assert from 'node:assert/strict'
import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { dedupeIndices, match } from 'pointset'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { acquireKernel, releaseKernel } from '../../../src/core/kernel/load.js'
import { Goal } from '../../../src/core/kernel/protocol.js'
import { throughKernel, withoutKernel } from '../../support/paths.js'
import { random } from '../../support/random.js'

afterEach(() => vi.unstubAllGlobals())

describe.each([
  [Float32Array, 2],
  [Float32Array, 3],
  [Float64Array, 2],
  [Float64Array, 3],
])('the kernel and the JS path agree: %#', (Type, dimensions) => {
  // Repeats first and new points later, so that the kernel's forecast falls short again and again.
  const next = random(dimensions)
  const flat = Type.from(
    { length: 60_000 * dimensions },
    (_, i) => Math.floor(next() * (3 + i / 400)) - 9,
  )

  it.each([{}, { voxel: 2.5 }, { tolerance: 1 }, { tolerance: 7 }])(
    'across windows and growth, with %j',
    (matching) => {
      const run = () => dedupeIndices(flat, { dimensions, ...matching })
      assert.deepEqual(throughKernel(run), withoutKernel(run))
    },
  )

  it('on lookups', () => {
    const run = () => match(flat, flat.subarray(30_000 * dimensions), { dimensions })
    assert.deepEqual(throughKernel(run), withoutKernel(run))
  })

  it.each([{}, { voxel: 1 }, { tolerance: 0.5 }])(
    'on NaNs of different bits, with %j',
    (matching) => {
      const points = new Type(100 * dimensions).fill(1)
      const words = new Int32Array(points.buffer)
      for (let i = 1; i < 100; i++) {
        const last = ((i + 1) * dimensions * Type.BYTES_PER_ELEMENT) / 4 - 1
        words[last] = (i << 31) | 0x7ff80000 | i
      }
      const run = () => [...dedupeIndices(points, { dimensions, ...matching }).index]
      expect([throughKernel(run), withoutKernel(run)]).toEqual([
        [0, 1],
        [0, 1],
      ])
    },
  )
})

it.each([
  ['lacks', undefined],
  [
    'forbids',
    {
      Module: class {
        constructor() {
          throw new Error('refused')
        }
      },
    },
  ],
])('works on a host that %s WebAssembly', async (_, stub) => {
  const flat = Float32Array.from({ length: 3000 }, (_, i) => i % 30)
  vi.resetModules()
  const fresh = await import('pointset')
  vi.stubGlobal('WebAssembly', stub)
  expect([...fresh.dedupeIndices(flat).index]).toEqual([...Array(10).keys()])
})

it('refuses a job past its memory', () => {
  const kernel = acquireKernel()
  kernel.describeJob(3, false, 0, Goal.Earliest, 1)
  expect([kernel.startTable(2e8, 32), kernel.startTree(2e8, 1, 1)]).toEqual([0, 0])
})

it.each([
  [1e4, true],
  [1e7, false],
])('after a job of %i points, keeps its instance through a collection: %s', async (total, kept) => {
  setFlagsFromString('--expose-gc')
  const use = () => {
    acquireKernel()
    const kernel = acquireKernel()
    kernel.describeJob(3, false, 0, Goal.Earliest, 1)
    expect(kernel.startTable(total, 32)).toBeGreaterThan(0)
    releaseKernel(kernel)
    expect(acquireKernel() === kernel).toBe(true)
    releaseKernel(kernel)
    return new WeakRef(kernel)
  }
  const used = use()
  await setImmediate()
  runInNewContext('gc')()
  expect(used.deref() !== undefined).toBe(kept)
})

it('reaches across a cell border for a point whose distance only rounds to the tolerance', () => {
  const next = random(1)
  for (let round = 0; round < 40; round++) {
    const tolerance = 1 + next() / 10
    // A crowd narrows the cells to two tolerances, whose first border has finer floats than they.
    const points = Array.from({ length: 1500 }, () => [0, 0, 0].map(() => 100 + 12 * next()))
    const border = (1 - 0.5541) * 2 * tolerance
    for (let step = -8; step <= 8; step++) {
      const x = border + step * 2 ** -53
      points.push([x, 10 * step, 0], [x + tolerance, 10 * step, 0])
    }
    const run = () => dedupeIndices(points, { tolerance })
    assert.deepEqual(throughKernel(run), withoutKernel(run))
  }
})
