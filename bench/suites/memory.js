import assert from 'node:assert/strict'
import { EdgeSet, PointSet } from 'pointset'
import { bytesInUse } from '../measure.js'

const pointFor = (i) => [i + 0.5, i / 3, -i]

function fill(set, count, keyFor) {
  for (let i = 0; i < count; i++) set.add(keyFor(i))
  return set
}

function queue(length, steps) {
  const set = fill(new PointSet(), length, pointFor)
  for (let i = length; i < steps; i++) set.add(pointFor(i)).delete(set.keys().next().value)
  return set
}

const cases = [
  ['PointSet, 20M, grown', 2e7, (n) => fill(new PointSet(), n, pointFor)],
  [
    'PointSet, 20M, with capacity',
    2e7,
    (n) => fill(new PointSet(null, { capacity: n }), n, pointFor),
  ],
  ['PointSet, 50M, grown, default heap', 5e7, (n) => fill(new PointSet(), n, pointFor)],
  ['PointSets of 3 points, after 49 in 50 sets are dropped', 3e4, tinySurvivors],
  ['Set of strings, 2M', 2e6, (n) => fill(new Set(), n, (i) => pointFor(i).join())],
  ['EdgeSet, 20M, grown', 2e7, (n) => fill(new EdgeSet(), n, (i) => [i, i + 1])],
  ['PointSet as a queue of 100k, after 1M steps', 1e5, (n) => queue(n, 1e6)],
  ['PointSet as a queue of 100k, after 10M steps', 1e5, (n) => queue(n, 1e7)],
]

function bytesPerKey(count, build) {
  const before = bytesInUse()
  const sets = [build(count)].flat()
  const bytes = bytesInUse() - before
  assert.equal(
    sets.reduce((sum, set) => sum + set.size, 0),
    count,
  )
  return bytes / count
}

/** Just past each growth, where a set has the most room to spare. Many are made, to drown the noise. */
function worstBytesPerKey(options) {
  const sizes = [
    1001, 1025, 1366, 1537, 2049, 2731, 3073, 4097, 5462, 10_923, 21_846, 65_537, 87_382,
  ]
  const bytes = sizes.map((size) => {
    const length = Math.ceil(3e5 / size)
    const build = () =>
      Array.from({ length }, () => fill(new PointSet(null, options), size, pointFor))
    return bytesPerKey(length * size, build)
  })
  return Math.max(...bytes)
}

function tinySurvivors(keys) {
  const sets = Array.from({ length: (50 * keys) / 3 }, () => fill(new PointSet(), 3, pointFor))
  return sets.filter((_, i) => i % 50 === 0)
}

export const title = 'Memory'

export function* table() {
  yield ['collection', 'bytes per key']
  for (const [name, count, build] of cases) yield [name, bytesPerKey(count, build).toFixed(1)]
  yield ['PointSet, at its worst size past 1,000', worstBytesPerKey().toFixed(1)]
  yield ['the same, with a tolerance', worstBytesPerKey({ tolerance: 0.1 }).toFixed(1)]
}
