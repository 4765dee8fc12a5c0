import { allocate } from '../table/allocate.js'
import type { NumberArray } from '../values/arrays.js'
import { copyPoints, type FlatPoints } from '../values/points.js'

/** Points that are produced a window at a time, so that derived ones need no array of their own. */
export interface Source {
  readonly count: number
  readonly dimensions: number
  /** Whether float32 holds every coordinate exactly. */
  readonly float32: boolean
  /** Writes `count` points, from point `first` on, packed at the start of `window`. */
  load(first: number, count: number, window: NumberArray): void
}

/** Gives points numbers from 0 up, in first-seen order. A point that matches shares a number. */
export interface Numbering {
  /** How many numbers have been given out. */
  readonly size: number
  /** Each point's number, new or shared. */
  insert(source: Source): Int32Array
  /** Ends the numbering's use. */
  close(): void
}

export interface ExactNumbering extends Numbering {
  /** The number of an equal point for each, or -1. */
  find(source: Source): Int32Array
}

export function sourceOf(points: FlatPoints): Source {
  return {
    count: points.count,
    dimensions: points.dimensions,
    float32: points.array[Symbol.toStringTag] === 'Float32Array',
    load: (first, count, window) => copyPoints(points, first, count, window),
  }
}

/** Walks a source in JavaScript, and collects the number that `numberOf` gives each point. */
export function numberEach(
  source: Source,
  numberOf: (window: Float64Array, at: number) => number,
): Int32Array {
  const { count, dimensions } = source
  const numbers = new Int32Array(count)
  const step = Math.min(count, 256)
  const window = allocate(Float64Array, step * dimensions)
  for (let first = 0; first < count; first += step) {
    const length = Math.min(step, count - first)
    source.load(first, length, window)
    for (let i = 0; i < length; i++) numbers[first + i] = numberOf(window, i * dimensions)
  }
  return numbers
}

/** Where each number first occurs. As they were given out in order, one pass finds them all. */
export function firstPositions(numbers: ArrayLike<number>, size: number): Uint32Array {
  const positions = new Uint32Array(size)
  for (let i = 0, next = 0; next < size; i++) {
    // Written without a branch, which would be mispredicted at every other point.
    positions[next] = i
    next += +(numbers[i] === next)
  }
  return positions
}
