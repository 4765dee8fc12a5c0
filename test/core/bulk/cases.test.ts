import {
  dedupe,
  dedupeEdges,
  dedupeIndices,
  difference,
  gather,
  intersection,
  match,
  meshEdges,
  union,
  weld,
} from 'pointset'
import { describe, expect, it } from 'vitest'
import { throughKernel } from '../../support/paths.js'

const onAxis = (values) => values.map((x) => (typeof x === 'number' ? [x, 0, 0] : x))
const cube = (x) => [x, x, x]

it.each([
  [{ tolerance: 0.1 }, [0.999, 1.001, 2.049, 2.051], [0, 0, 1, 1]],
  [{ tolerance: 1 }, [cube(0.05), cube(0.95)], [0, 1]],
  [{ tolerance: 1 }, [0, 4294967296], [0, 1]],
  [{ tolerance: 5 }, [0, [3, 4, 0]], [0, 0]],
  [{ tolerance: 0.1 }, [1, 1.1], [0, 1]],
  [{ tolerance: 1 }, [0, 0.8, 1.6, 0.8], [0, 0, 1, 0]],
  [{ tolerance: 0 }, [0, -0, 5e-324], [0, 0, 1]],
  [{ tolerance: Number.MAX_VALUE }, [-1e308, 1e307, 1e308, Infinity], [0, 0, 1, 2]],
  [{ voxel: 1 }, [-0.25, 0.25], [0, 1]],
  [{ voxel: 1 }, [0, 4294967296], [0, 1]],
  [{ voxel: 0.1 }, [0.25, 0.3], [0, 0]],
  [{ voxel: 0.01 }, [cube(0.001), cube(0.002), cube(1000.005)], [0, 0, 1]],
  [{ voxel: 1 }, [0, [1, 1, NaN], cube(2), [1.5, 1, NaN]], [0, 1, 2, 3]],
  [{ voxel: 1e-300 }, [1e300, 2e300, Infinity, -1e300], [0, 0, 1, 2]],
])('with %j, %j is grouped as %j', (options, values, inverse) => {
  expect([...dedupeIndices(onAxis(values), options).inverse]).toEqual(inverse)
  const repeated = Array(40).fill(onAxis(values)).flat()
  expect([...dedupeIndices(repeated, options).inverse]).toEqual(Array(40).fill(inverse).flat())
})

it('finds a pair whose difference only rounds down to the tolerance, at every offset in a cell', () => {
  const pairs = Array.from({ length: 4000 }, (_, i) => [
    [i / 50 - 1e-17, 9 * i],
    [i / 50 + 1, 9 * i],
  ])
  const expected = pairs.filter(([p, q]) => q[0] - p[0] > 1).length + pairs.length
  expect(throughKernel(() => dedupeIndices(pairs.flat(), { tolerance: 1 })).index.length).toBe(
    expected,
  )
})

it.each([
  [{ tolerance: -1 }, RangeError, /^tolerance: .*got -1/],
  [{ tolerance: NaN }, RangeError, /^tolerance/],
  [{ tolerance: -Infinity }, RangeError, /^tolerance/],
  [{ tolerance: Infinity, voxel: 1 }, TypeError, /both/],
  [{ tolerance: '1' }, TypeError, /^tolerance/],
  [{ voxel: 0 }, RangeError, /^voxel/],
  [{ voxel: Infinity }, RangeError, /^voxel/],
  [{ tolerance: 1, voxel: 1 }, TypeError, /both/],
  [{ tolerence: 1 }, TypeError, /"tolerence"/],
])('refuses %j', (options, Type, message) => {
  for (const call of [
    () => dedupe([], options),
    () => match([], [], options),
    () => union([], [], options),
  ]) {
    expect(call).toThrow(Type)
    expect(call).toThrow(message)
  }
})

it('takes an infinite tolerance in match alone', () => {
  const options = { tolerance: Infinity }
  const targets = onAxis([NaN, Infinity, 1e308, -1e308, 1e308])
  expect([...match(onAxis([1e300, -Infinity, Infinity, -1e307]), targets, options)]).toEqual([
    2, -1, 1, 3,
  ])
  expect([...match(onAxis([1]), onAxis([Infinity]), options)]).toEqual([-1])
  expect(() => dedupe([], options)).toThrow(RangeError)
  expect(() => intersection([], [], options)).toThrow(RangeError)
})

describe('user code that calls the library again', () => {
  const other = Float64Array.from({ length: 300 }, (_, i) => -i)
  const meddle = () => [dedupe([[7, 8, 9]]), match(other, other, { tolerance: 50 })]
  const plain = Array.from({ length: 70 }, (_, i) => [i % 9, i % 4, i % 2])
  const inputs = {
    getters: () =>
      plain.map(([x, y, z]) => ({
        x,
        get y() {
          return meddle() && y
        },
        get z() {
          return meddle() && z
        },
      })),
    *iterator() {
      for (const p of plain) yield meddle() && p
    },
    subclass: () =>
      new (class extends Float64Array {
        subarray(start, end) {
          return meddle() && Float64Array.from(this).subarray(start, end)
        }
      })(plain.flat()),
  }

  it.each(Object.entries(inputs))('changes no answer: %s', (_, input) => {
    for (const options of [{}, { tolerance: 1 }, { voxel: 2, keep: 'central' }]) {
      expect(dedupe(input(), options)).toEqual(dedupe(plain, options))
    }
    expect(match(input(), input(), { tolerance: 9 })).toEqual(match(plain, plain))
  })
})

describe('results', () => {
  it('come in the type of the input, or else in float64', () => {
    expect(dedupe(Buffer.from([1, 2, 3])).points).toStrictEqual(Uint8Array.of(1, 2, 3))
    expect(dedupe([1, 2, 3]).points).toEqual(Float64Array.of(1, 2, 3))
    expect(union(Int8Array.of(1, 2, 3), Int8Array.of(1, 2, 3)).points).toEqual(
      Int8Array.of(1, 2, 3),
    )
    expect(intersection(Int8Array.of(1, 2, 3), Float32Array.of(1, 2, 3)).points).toEqual(
      Float64Array.of(1, 2, 3),
    )
  })

  it('take their dimensions from the input that has points', () => {
    expect(union([], [[1, 2]])).toEqual({
      points: Float64Array.of(1, 2),
      dimensions: 2,
      index: Uint32Array.of(0),
    })
    expect(difference([[1, 2]], []).dimensions).toBe(2)
    expect(() => union([[1, 2]], [[1, 2, 3]])).toThrow(
      new RangeError('b: expected 2 dimensions, as in a, got 3'),
    )
  })
})

describe('centroids', () => {
  const centroids = (flat, voxel) => dedupe(flat, { voxel, keep: 'centroid', dimensions: 1 }).points

  it('are floats', () => {
    expect(centroids(Int8Array.of(1, 20, 2), 10)).toEqual(Float64Array.of(1.5, 20))
    expect(centroids(Float32Array.of(1, 2, Infinity, Infinity, NaN), 10)).toEqual(
      Float32Array.of(1.5, Infinity, NaN),
    )
  })

  it('neither drift nor overflow', () => {
    expect([...centroids(Array(1000).fill(5400000.1), 1)]).toEqual([5400000.1])
    expect([...centroids([2 ** 1023, 1.5 * 2 ** 1023], 2 ** 1023)]).toEqual([1.25 * 2 ** 1023])
  })

  it('need a voxel', () => {
    expect(() => dedupe([], { tolerance: 1, keep: 'central' })).toThrow(/^voxel/)
    expect(() => dedupe([], { keep: 'centroid' })).toThrow(/^voxel/)
    expect(() => dedupe([], { voxel: 1, keep: 'mean' })).toThrow(/^keep/)
  })
})

describe('gather', () => {
  it('picks items from any array', () => {
    expect(gather(Uint8Array.of(1, 2, 3, 4), [1, 1, 0], 2)).toEqual(Uint8Array.of(3, 4, 3, 4, 1, 2))
    expect(gather(BigInt64Array.of(1n, 2n), Int32Array.of(1))).toEqual(BigInt64Array.of(2n))
    expect(gather(['a', 'b'], Uint32Array.of(1))).toEqual(['b'])
  })

  it('refuses an index that it cannot honour', () => {
    for (const bad of [-1, 2, 0.5, NaN, 2 ** 32])
      expect(() => gather([1, 2], [0, bad])).toThrow(/^index\[1\]/)
    expect(() => gather([1, 2, 3], [0], 2)).toThrow(RangeError)
    expect(() => gather('ab', [0])).toThrow(TypeError)
  })
})

it('refuses a third input to a set operation, and does not leave it out in silence', () => {
  for (const third of [new Set([[5, 6]]), [[5, 6]].values(), Float32Array.of(5, 6)]) {
    expect(() => union([[1, 2]], [[3, 4]], third)).toThrow(/^options: .*not a third input/)
  }
})

it.each([
  ['indices', (nested) => meshEdges(nested)],
  ['pairs', (nested) => dedupeEdges(nested)],
  ['indices', (nested) => weld(new Float32Array(12), { indices: nested })],
])('asks for a flat array in place of nested %s', (name, call) => {
  for (const count of [1, 2, 3, 6]) {
    expect(() => call(Array(count).fill([0, 1, 2]))).toThrow(
      `${name}: expected a flat array of numbers, such as ${name}.flat(), got`,
    )
  }
})
