import { points } from '../../data.js'

const POINTS = 600_000

/** Two scans of the same hills, each a flat array of x, y and z. In the second, a pit has been dug. */
export function input() {
  const scan = (seed, depth) => {
    const sample = (next) => {
      const [x, y] = [100 * next(), 100 * next()]
      const dug = Math.hypot(x - 40, y - 60) < 15 ? depth : 0
      return [x, y, 3 * Math.sin(x / 17) * Math.cos(y / 23) - dug + next() / 100]
    }
    return points(POINTS, sample, { seed })
  }
  return { before: scan(1, 0), after: scan(2, 2), voxel: 0.25 }
}
