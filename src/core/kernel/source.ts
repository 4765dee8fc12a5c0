import type { NumberArray } from '../values/arrays.js'
import { copyPoints, type FlatPoints } from '../values/points.js'

/**
 * Points that are produced a window at a time. Derived points, such as voxels, then need no array
 * of their own.
 */
export interface PointSource {
  readonly count: number
  readonly dimensions: number
  /** Whether float32 holds every coordinate exactly. */
  readonly float32: boolean
  /** Writes `count` points, from point `first` on, packed at the start of `window`. */
  load(first: number, count: number, window: NumberArray): void
}

/** Which inputs were kept, and which kept one stands for each input. */
export interface Remap {
  /** `index[k]` is the input position of kept item `k`. It ascends. */
  index: Uint32Array
  /** `inverse[i]` is the kept item that stands for input `i`. */
  inverse: Uint32Array
}

/** The result of looking up queries among the distinct targets. */
export interface Lookup {
  /** The position of each distinct target. */
  index: Uint32Array
  /** For each query, the number of its distinct target, or -1. */
  found: Int32Array
}

export function sourceOf(points: FlatPoints): PointSource {
  return {
    count: points.count,
    dimensions: points.dimensions,
    float32: points.array[Symbol.toStringTag] === 'Float32Array',
    load: (first, count, window) => copyPoints(points, first, count, window),
  }
}
