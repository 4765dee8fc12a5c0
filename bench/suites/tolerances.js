import { PointSet } from 'pointset'
import { inCube, points } from '../data.js'
import { race } from '../measure.js'

const COUNT = 1e5

const tolerances = [
  ...[1, 3, 6, 9, 12, 15, 18, 30].map((power) => [`1e-${power}`, 10 ** -power]),
  ...[4, 10, 20, 30, 40, 50, 60].map((power) => [`2^-${power}`, 2 ** -power]),
]

/** Evenly spaced points are the ones that a poor hash of cells sends to the same buckets. */
const shapes = {
  uniform: inCube,
  'whole numbers along x': (_, i) => [i, 0, 0],
  'whole numbers along z': (_, i) => [0, 0, i],
  'whole numbers along a diagonal': (_, i) => [i, i, i],
  'whole numbers in a cube': (_, i) => [1, 50, 2500].map((step) => Math.floor(i / step) % 50),
}

function addAll(flat, tolerance) {
  const set = new PointSet(null, { tolerance })
  for (let at = 0; at < flat.length; at += 3) set.add([flat[at], flat[at + 1], flat[at + 2]])
  return set.size
}

export const title = 'PointSet.add at 15 tolerances, from 0.1 to 1e-30'

export function* table(filter = '') {
  yield ['100k points', 'median ns per call', 'slowest tolerance', 'its time over the median']
  for (const [shape, make] of Object.entries(shapes)) {
    if (!shape.includes(filter)) continue
    const flat = points(COUNT, make)
    const contenders = tolerances.map(([name, tolerance]) => [name, () => addAll(flat, tolerance)])
    const results = race({
      items: COUNT,
      itemsPerRound: COUNT,
      rounds: 3,
      inexact: tolerances.map(([name]) => name),
      prepare: () => Object.fromEntries(contenders),
    }).sort((a, b) => a.time - b.time)
    const [median, slowest] = [results[results.length >> 1], results.at(-1)]
    yield [
      shape,
      Math.round(median.time),
      slowest.name,
      `${(slowest.time / median.time).toFixed(1)}x`,
    ]
  }
}
