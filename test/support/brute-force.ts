import fc from 'fast-check'
import { Point } from 'pointset'
import { random } from './random.js'

/** The contract's definitions, written as plainly as can be, on arrays of arrays. */

const isFinitePoint = (p) => p.every(Number.isFinite)
const isEqual = (p, q) => p.every((x, axis) => x === q[axis] || Object.is(x, q[axis]))
const distance = (p, q) => Point.from(p).distanceTo(q)

export function matches(p, q, { tolerance, voxel }) {
  if (!isFinitePoint(p) || !isFinitePoint(q) || !(tolerance || voxel)) return isEqual(p, q)
  if (voxel) return p.every((x, axis) => Math.floor(x / voxel) === Math.floor(q[axis] / voxel))
  return Math.abs(p[0] - q[0]) <= tolerance && distance(p, q) <= tolerance
}

export function bruteDedupe(points, options) {
  const index = []
  const inverse = points.map((p, i) => {
    const kept = index.findIndex((k) => matches(points[k], p, options))
    return kept >= 0 ? kept : index.push(i) - 1
  })
  return { index, inverse }
}

export function bruteMatch(queries, targets, options) {
  return queries.map((p) => {
    const found = [...targets.keys()].filter((i) => matches(p, targets[i], options))
    if (options.tolerance && isFinitePoint(p))
      found.sort((i, j) => distance(p, targets[i]) - distance(p, targets[j]))
    return found[0] ?? -1
  })
}

export function bruteNeighbors(queries, targets, { count, maxDistance }) {
  const rows = queries.flatMap((p) => {
    const found = [...targets.keys()]
      .filter((i) => isFinitePoint(p) && isFinitePoint(targets[i]))
      .map((i) => [i, distance(p, targets[i])])
      .filter(([, apart]) => apart <= maxDistance)
      .sort((a, b) => a[1] - b[1])
    return Array.from({ length: count }, (_, rank) => found[rank] ?? [-1, Infinity])
  })
  return {
    index: Int32Array.from(rows, ([i]) => i),
    distances: Float64Array.from(rows, ([, apart]) => apart),
  }
}

export function bruteWithin(queries, targets, radius) {
  const offsets = [0]
  const index = queries.flatMap((p) => {
    const found = [...targets.keys()].filter(
      (i) => isFinitePoint(p) && isFinitePoint(targets[i]) && distance(p, targets[i]) <= radius,
    )
    offsets.push(offsets.at(-1) + found.length)
    return found
  })
  return { offsets: Uint32Array.from(offsets), index: Uint32Array.from(index) }
}

export function brutePairs(points, options) {
  return points.flatMap((p, i) =>
    points.flatMap((q, j) => (i < j && matches(p, q, options) ? [[i, j]] : [])),
  )
}

export function bruteClusters(points, options) {
  let firsts = [...points.keys()]
  for (const [i, j] of brutePairs(points, options)) {
    const [low, high] = [Math.min(firsts[i], firsts[j]), Math.max(firsts[i], firsts[j])]
    if (low < high) firsts = firsts.map((first) => (first === high ? low : first))
  }
  const index = Uint32Array.from(new Set(firsts))
  return {
    index,
    inverse: Uint32Array.from(firsts, (first) => index.indexOf(first)),
    counts: index.map((first) => firsts.filter((other) => other === first).length),
  }
}

/** Origins and units: plain, decimal, survey, and where squares or cell numbers leave their range. */
const scales = [
  [0, 1],
  [0, 0.1],
  [-40, 0.3],
  [5400000, 0.01],
  [2 ** 52, 1],
  [-(2 ** 53), 1],
  [2 ** 32, 1],
  [0, 1e200],
  [0, 1e-200],
  [0, 5e-324],
  [0, 4e306],
  [1e300, 1e-300],
  [0, 1e129],
  [0, 1e-129],
]

/** Points on a small lattice, so that repeats, ties and pairs at exactly one radius abound. */
export function scenes(dimensions) {
  return fc
    .record({
      dimensions,
      scale: fc.constantFrom(...scales),
      span: fc.constantFrom(1, 3, 8, 40),
      seed: fc.nat(),
    })
    .map(({ dimensions, scale: [origin, unit], span, seed }) => {
      const next = random(seed)
      const pick = (values) => values[Math.floor(next() * values.length)]
      const coordinate = (odd) =>
        next() < odd / dimensions
          ? pick([NaN, Infinity, -Infinity, -0, Number.MAX_VALUE, -1e30])
          : origin + unit * Math.round(span * (2 * next() - 1))
      const point = (odd = 0.1) => Array.from({ length: dimensions }, () => coordinate(odd))
      return { dimensions, point, pick, radius: () => unit * pick([1, 1, 2, 3, 5, 13, 40]) }
    })
}
