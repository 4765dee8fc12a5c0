import { dedupeIndices, EdgeSet, HashSet, hashOf, PointSet } from 'pointset'
import { describe, expect, it } from 'vitest'
import { tableOf } from '../../../src/core/collections/collection.js'
import { acquireKernel } from '../../../src/core/kernel/load.js'
import { random } from '../../support/random.js'

/** The mean probes of a miss, over what random hashes would need at this load (Knuth's formula). */
function probeRatio(buckets) {
  let full = 0
  let probes = 0
  for (let slot = 0, run = 0; slot < buckets.length; slot++) {
    run = buckets[slot] === 0 ? 0 : run + 1
    full += Math.sign(run)
    probes += run + 1
  }
  return probes / buckets.length / ((1 + (1 - full / buckets.length) ** -2) / 2)
}

const COUNT = 27_000
const times = (make) => Array.from({ length: COUNT }, (_, i) => make(i))
const lattice = (i, step) =>
  [i % 30, Math.floor(i / 30) % 30, Math.floor(i / 900)].map((n) => n * step)

/** The share of the kernel's groups of four buckets that are full, and so lengthen a probe. */
function kernelOverflow(flat) {
  expect(dedupeIndices(flat).index).toHaveLength(COUNT)
  const { memory, firstGroup, groupCount } = acquireKernel()
  const buckets = new Int32Array(memory.buffer, firstGroup.value, 4 * groupCount.value)
  expect(buckets.filter(Boolean)).toHaveLength(COUNT)
  return buckets.filter((bucket, slot) => bucket && slot % 4 === 3).length / (buckets.length / 4)
}

/** The same for groups that are picked at random, at the same load of two thirds. */
const randomOverflow = (() => {
  const next = random(1)
  const groups = new Uint8Array((1.5 * COUNT) / 4)
  for (let i = 0; i < COUNT; i++) {
    let group = Math.floor(next() * groups.length)
    while (groups[group] === 4) group = (group + 1) % groups.length
    groups[group]++
  }
  return groups.filter((filled) => filled === 4).length / groups.length
})()

const permutations = ['012', '021', '102', '120', '201', '210']

const patterns = {
  'i / 1000': (i) => [i / 1000, 0, 0],
  'k + 0.5': (i) => [0, i + 0.5, 0],
  'a line along z': (i) => [0, 0, i],
  'a diagonal': (i) => [i, i, i],
  'a lattice': (i) => lattice(i, 1),
  'a lattice of 1024': (i) => lattice(i, 1024),
  'sign flips and permutations': (i) =>
    [...permutations[i % 6]].map(
      (pick, axis) => [1, 3, 5][pick] * (1 + Math.floor(i / 48)) * ((i / 6) & (1 << axis) ? -1 : 1),
    ),
}

describe.each(Object.entries(patterns))('%s probes like random keys', (_, make) => {
  const points = times(make)

  it('in a PointSet and a HashSet', () => {
    for (const set of [
      new PointSet(points),
      new HashSet(points),
      new HashSet(points.map(([x, y, z]) => ({ x, y, z }))),
    ]) {
      expect(set.size).toBe(COUNT)
      expect(probeRatio(tableOf(set).buckets.slots)).toBeLessThan(1.15)
    }
  })

  it.each([Float32Array, Float64Array])('in the kernel', (Type) => {
    expect(kernelOverflow(Type.from(points.flat()))).toBeLessThan(1.1 * randomOverflow)
  })
})

it.each([
  ['one dimension', (i) => [i / 8]],
  ['a lattice with a heading', (i) => [...lattice(i >> 2, 1), i & 3]],
  ['two lattice points', (i) => [...lattice(i % 30, 1024), ...lattice(Math.floor(i / 30), -0.5)]],
])('keys of %s probe like random keys', (_, make) => {
  const set = new PointSet(times(make))
  expect(set.size).toBe(COUNT)
  expect(probeRatio(tableOf(set).buckets.slots)).toBeLessThan(1.15)
})

it.each([
  ['large ids', (i) => [2 ** 40 + i, 2 ** 40 + 2 * i]],
  ['self-loops', (i) => [i, i]],
  ['a path', (i) => [i, i + 1]],
  ['a star', (i) => [0, i << 10]],
  ['equal sums', (i) => [i, 2 * COUNT - i]],
  ['names', (i) => [`n${i}`, `n${i}`]],
])('edges of %s probe like random keys', (_, make) => {
  for (const directed of [false, true]) {
    expect(probeRatio(tableOf(new EdgeSet(times(make), { directed })).buckets.slots)).toBeLessThan(
      1.15,
    )
  }
})

it('mixes a poor hashCode or custom hash again', () => {
  const values = times((i) => ({ equals: () => false, hashCode: () => i << 16 }))
  expect(probeRatio(tableOf(new HashSet(values)).buckets.slots)).toBeLessThan(1.15)
  const options = { hash: (i) => i / 2 ** 20, equals: Object.is }
  expect(
    probeRatio(
      tableOf(
        new HashSet(
          times((i) => i),
          options,
        ),
      ).buckets.slots,
    ),
  ).toBeLessThan(1.15)
})

it('hashes apart values that differ only in arrangement', () => {
  const values = [
    { a: 1, b: 2 },
    { a: 2, b: 1 },
    [1, 2],
    [2, 1],
    [[1], 2],
    new Set([1, 2]),
    'ab',
    'ba',
    'abc',
    'abd',
    [],
    {},
    null,
    undefined,
    true,
    false,
  ]
  expect(new Set(values.map(hashOf)).size).toBe(values.length)
})

it('does linear work when 500,000 keys are copied by iteration', () => {
  const source = PointSet.from(Float64Array.from(Array(500_000).keys()), { dimensions: 1 })
  const copy = new PointSet()
  const ratios = []
  for (const key of source)
    if (copy.add(key).size % 50_000 === 0) ratios.push(probeRatio(tableOf(copy).buckets.slots))
  expect(ratios).toHaveLength(10)
  expect(Math.max(...ratios)).toBeLessThan(1.15)
})
