import { dedupe, intersection, match } from 'pointset'
import { inCube, points } from '../data.js'
import { race } from '../measure.js'

const along = (axis) => (next) => [0, 0, 0].with(axis, 100 * next())

/** Each shape's points, and its tolerance. A million uniform points lie about 1 apart. */
export const shapes = {
  'uniform, t = 0.1': [inCube, 0.1],
  'uniform, t = 1e-12': [inCube, 1e-12],
  'uniform, t = 0.5': [inCube, 0.5],
  'uniform, t = 1': [inCube, 1],
  'uniform, t = 2': [inCube, 2],
  'uniform, t = 10': [inCube, 10],
  'uniform, t = 1,000': [inCube, 1000],
  plane: [(next) => [100 * next(), 100 * next(), 0], 0.1],
  'line along x': [along(0), 1e-4],
  'line along y': [along(1), 1e-4],
  'line along z': [along(2), 1e-4],
  'one outlier at 1e30': [(next, i) => (i === 7 ? [1e30, 1e30, 1e30] : inCube(next)), 0.1],
  'half in a dense blob': [(next, i) => inCube(next).map((x) => (i % 2 ? x / 100 : x)), 0.1],
  'all equal': [() => [1, 2, 3], 0.1],
  'half not finite': [
    (next, i) => inCube(next).with(2, [NaN, 1, Infinity, 1][i % 4] * 100 * next()),
    0.1,
  ],
}

const operations = {
  dedupe: (a, _, options) => dedupe(a, options).index.length,
  match: (a, b, options) => match(a, b, options).length,
  intersection: (a, b, options) => intersection(a, b, options).index.length,
}

export const title = 'Tolerance on awkward shapes'

export function* table() {
  const names = Object.keys(operations)
  yield [
    'ns per point',
    ...names.flatMap((name) => [`${name}, 100k`, '1M']),
    'match with no bound, 1M',
    'dedupe, 1M, against the first row',
    'the slower match, 1M, against the first row',
  ]
  let uniform
  for (const [shape, [make, tolerance]] of Object.entries(shapes)) {
    const [small, large] = [1e5, 1e6].map((items) => {
      const a = points(items, make)
      const b = points(items, make, { seed: 2 })
      const contenders = names.map((name) => [name, () => operations[name](a, b, { tolerance })])
      if (items === 1e6) contenders.push(['unbounded', () => match(a, b, { tolerance: Infinity })])
      const results = race({
        items,
        rounds: 3,
        inexact: contenders.map(([name]) => name),
        prepare: () => Object.fromEntries(contenders),
      })
      return Object.fromEntries(results.map(({ name, time }) => [name, time]))
    })
    uniform ??= large
    const times = [...names.flatMap((name) => [small[name], large[name]]), large.unbounded]
    const ratios = [
      large.dedupe / uniform.dedupe,
      Math.max(large.match, large.unbounded) / uniform.match,
    ]
    yield [shape, ...times.map(Math.round), ...ratios.map((ratio) => `${ratio.toFixed(1)}x`)]
  }
}
