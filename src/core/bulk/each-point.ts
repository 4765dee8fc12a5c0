// Reads points in JavaScript, for the work that the kernel does not take.

import type { PointSource } from '../kernel/source.js'
import { allocate } from '../table/allocate.js'
import { allFinite } from '../values/coordinates.js'
import { copyPoints, type FlatPoints } from '../values/points.js'

/** Collects the number that `numberOf` gives each point, which starts at `window[at]`. */
export function numberEach(
  source: PointSource,
  numberOf: (window: Float64Array, at: number, position: number) => number,
): Int32Array {
  const { count, dimensions } = source
  const numbers = new Int32Array(count)
  const step = Math.min(count, 256)
  const window = allocate(Float64Array, step * dimensions)
  for (let first = 0; first < count; first += step) {
    const length = Math.min(step, count - first)
    source.load(first, length, window)
    for (let i = 0; i < length; i++)
      numbers[first + i] = numberOf(window, i * dimensions, first + i)
  }
  return numbers
}

/** Copies point `i` into `out`, and returns whether it is finite. */
export function loadFinite(points: FlatPoints, i: number, out: Float64Array): boolean {
  copyPoints(points, i, 1, out)
  return allFinite(out, 0, out.length)
}
