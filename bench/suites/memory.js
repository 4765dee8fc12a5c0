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
  ['Set of strings, 2M', 2e6, (n) => fill(new Set(), n, (i) => pointFor(i).join())],
  ['EdgeSet, 20M, grown', 2e7, (n) => fill(new EdgeSet(), n, (i) => [i, i + 1])],
  ['PointSet as a queue of 100k, after 1M steps', 1e5, (n) => queue(n, 1e6)],
  ['PointSet as a queue of 100k, after 10M steps', 1e5, (n) => queue(n, 1e7)],
]

function bytesPerKey(count, build) {
  const before = bytesInUse()
  const set = build(count)
  const bytes = bytesInUse() - before
  assert.equal(set.size, count)
  return bytes / count
}

export const title = 'Memory'

export function* table() {
  yield ['collection', 'bytes per key']
  for (const [name, count, build] of cases) yield [name, bytesPerKey(count, build).toFixed(1)]
}
