import { cluster, dedupe, intersection, match } from 'pointset'
import { points } from '../data.js'
import { median } from '../measure.js'
import { shapes } from './shapes.js'

const COUNT = 5e4

const powers = (base, from, to) =>
  Array.from({ length: to - from + 1 }, (_, i) => [`${base}^${from + i}`, base ** (from + i)])

/** Round tolerances can line cells up with round coordinates, which is when a hash collides most. */
const tolerances = [...powers(2, -30, 8), ...powers(10, -12, 3)]

const operations = {
  dedupe: (_, targets, options) => dedupe(targets, options),
  match,
  intersection,
  cluster: (_, targets, options) => cluster(targets, options),
}

const swept = /^(uniform, t = 0.1|line along x|two |whole numbers|half in)/

function nanosecondsPerPoint(run) {
  const start = performance.now()
  run()
  return Math.round(((performance.now() - start) * 1e6) / COUNT)
}

/** The slowest tolerance is timed again until it stays the slowest, so a pause cannot pass for it. */
function sweep(run) {
  const measure = (tolerance) => nanosecondsPerPoint(() => run({ tolerance }))
  const results = tolerances.map(([name, tolerance]) => ({
    name,
    tolerance,
    time: measure(tolerance),
  }))
  for (;;) {
    const slowest = results.reduce((a, b) => (b.time > a.time ? b : a))
    if (slowest.isConfirmed) {
      return `${median(results.map(({ time }) => time))}; ${slowest.time} at ${slowest.name}`
    }
    slowest.time = Math.min(slowest.time, measure(slowest.tolerance))
    slowest.isConfirmed = true
  }
}

export const title = 'Bulk operations over a sweep of tolerances'

export function* table() {
  yield ['ns per point on 50k points: the median; the slowest', ...Object.keys(operations)]
  for (const [shape, [make, , makeQuery = make]] of Object.entries(shapes)) {
    if (!swept.test(shape)) continue
    const queries = points(COUNT, makeQuery)
    const targets = points(COUNT, make, { seed: 2 })
    const cells = Object.values(operations).map((operation) =>
      sweep((options) => operation(queries, targets, options)),
    )
    yield [shape.replace(/, t = .*/, ''), ...cells]
  }
}
