import { dedupe, intersection, match } from 'pointset'
import { inCube, points } from '../data.js'
import { race } from '../measure.js'

const along = (axis) => (next) => [0, 0, 0].with(axis, 100 * next())

/** A line at 45 degrees, moved sideways by `gap`. */
const turnedLine = (length, gap) => (next) => {
  const x = length * next()
  return [(x - gap) * Math.SQRT1_2, (x + gap) * Math.SQRT1_2, 0]
}

const ring = (radius) => (next) => {
  const angle = 2 * Math.PI * next()
  return [radius * Math.cos(angle), radius * Math.sin(angle), 0]
}

const slantedPlane = (height) => (next) => {
  const [x, y] = inCube(next)
  return [x, y, height + (x + y) / 2]
}

/**
 * Each shape has its points, its tolerance and maybe other points that are looked up among them. A
 * million uniform points lie about 1 apart.
 */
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
  'two lines at 45°, 0.1 apart': [turnedLine(100, 0), 1e-4, turnedLine(100, 0.1)],
  'two rings, 0.1 apart': [ring(50), 1e-4, ring(50.1)],
  'two slanted planes, 1 apart': [slantedPlane(0), 0.1, slantedPlane(1)],
  'whole numbers along x, t = 1e-9': [(_, i) => [i, 0, 0], 1e-9],
  'whole numbers in a cube, t = 1': [
    (_, i) => [1, 100, 1e4].map((step) => Math.floor(i / step) % 100),
    1,
  ],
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

export const jobs = [
  {
    // The lines are short, so that many targets are almost equally far from each query.
    name: 'match with no bound, two lines at 45°, 1 long and 0.1 apart, 200k',
    items: 2e5,
    itemsPerRound: 2e5,
    rounds: 3,
    digest: (found) => found.length,
    prepare() {
      const matching = (makeQuery, makeTarget) => {
        const queries = points(2e5, makeQuery, { Type: Float64Array })
        const targets = points(2e5, makeTarget, { Type: Float64Array, seed: 2 })
        return () => match(queries, targets, { tolerance: Infinity })
      }
      return {
        pointset: matching(turnedLine(1, 0.1), turnedLine(1, 0)),
        'itself, on the same lines along x': matching(
          (next) => [next(), 0.1, 0],
          (next) => [next(), 0, 0],
        ),
      }
    },
  },
]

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
  for (const [shape, [make, tolerance, makeQuery = make]] of Object.entries(shapes)) {
    const [small, large] = [1e5, 1e6].map((items) => {
      const a = points(items, makeQuery)
      const b = points(items, make, { seed: 2 })
      const contenders = names.map((name) => [name, () => operations[name](a, b, { tolerance })])
      if (items === 1e6) contenders.push(['unbounded', () => match(a, b, { tolerance: Infinity })])
      const results = race({
        items,
        itemsPerRound: items,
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
