import { PointSet } from 'pointset'
import { points } from '../data.js'
import { race } from '../measure.js'
import { shapes } from './shapes.js'

const QUERIES = 2e4

const [onPlane] = shapes.plane
const rows = {
  ...shapes,
  'plane, asked from far above': [onPlane, 0.1, (next) => onPlane(next).with(2, 20)],
}

function addAll(flat, tolerance) {
  const set = new PointSet(null, { tolerance })
  for (let at = 0; at < flat.length; at += 3) set.add([flat[at], flat[at + 1], flat[at + 2]])
  return set.size
}

function askAll(set, flat) {
  let found = 0
  for (let at = 0; at < flat.length; at += 3)
    found += set.nearest([flat[at], flat[at + 1], flat[at + 2]]).length
  return found
}

const time = (items, run) =>
  race({ items, itemsPerRound: items, rounds: 3, prepare: () => ({ run }) })[0].time

export const title = 'PointSet on awkward shapes'

export function* table(filter = '') {
  yield ['ns per call', 'add with a tolerance, 100k', '1M', 'nearest, 100k', '1M']
  for (const [shape, [make, tolerance, makeQuery = make]] of Object.entries(rows)) {
    if (!shape.includes(filter)) continue
    const clouds = [1e5, 1e6].map((count) => points(count, make))
    const queries = points(QUERIES, makeQuery, { seed: 2 }).map((x) => (Number.isFinite(x) ? x : 0))
    const adds = clouds.map((flat) => time(flat.length / 3, () => addAll(flat, tolerance)))
    const asks = clouds.map((flat) => {
      const set = PointSet.from(flat)
      // The first queries build the index, so they are left out of the timing.
      askAll(set, queries)
      return time(QUERIES, () => askAll(set, queries))
    })
    yield [shape, ...[...adds, ...asks].map(Math.round)]
  }
}
