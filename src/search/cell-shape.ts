/** Chooses a grid's cells from a sample of its points. A poor choice changes no answer. */

import { mix } from '../hash/mix.js'
import { sameCoordinates } from '../values/coordinates.js'
import type { PointStore } from './store.js'

/** A grid's cells: `width` wide along each of `axes`, and endless along any other. */
export interface CellShape {
  readonly axes: readonly number[]
  readonly width: number
}

/** How many others should share the cell of a typical point. A tolerance looks into fewer cells. */
const CELL_MATES = 3
const TOLERANT_CELL_MATES = 1
/** A query looks at two or three cells along each axis, so more axes seldom pay. */
const USUAL_AXES = 3
/** A tolerance far below the width seldom leaves its cell, and can afford this many. */
const MOST_AXES = 24
/** In tolerances: so wide that a lookup nearly always stays in one cell. */
const ROOMY_WIDTH = 32
/** In tolerances: narrower than this, cells are better parted along more axes. */
const TIGHT_WIDTH = 4
/** In tolerances: points that lie a tolerance apart cannot crowd a cell this narrow. */
const NARROWEST_WIDTH = 2
/** Points that cells this much smaller than their spread cannot part are left to the tree. */
const FINEST = 2 ** -40
const SPREAD_PAIRS = 16

/** Cells for points that are yet to come, and will be looked up within `tolerance`. */
export function guessShape(dimensions: number, tolerance: number): CellShape {
  return { axes: [0, 1, 2].slice(0, dimensions), width: usable(ROOMY_WIDTH * tolerance) }
}

/** Cells that hold a few points each, or are `cellSize` wide. O(√n) for each width it tries. */
export function fitShape(points: PointStore, tolerance: number, cellSize?: number): CellShape {
  const sample = drawSample(points)
  if (sample.length < 2) return { axes: [0], width: usable(cellSize ?? 1) }
  const spreads = Array.from({ length: points.dimensions }, (_, axis) =>
    spreadAlong(points, sample, axis),
  )
  const widestFirst = [...spreads.keys()].sort((a, b) => spreads[b] - spreads[a])
  const widest = usable(spreads[widestFirst[0]] || 1)
  const narrowest = usable(Math.max(NARROWEST_WIDTH * tolerance, FINEST * widest))
  const mates = tolerance > 0 ? TOLERANT_CELL_MATES : CELL_MATES
  for (let count = USUAL_AXES; ; count *= 2) {
    const axes = widestFirst.slice(0, count)
    const fits = (width: number): boolean => !isCrowded(points, sample, { axes, width }, mates)
    const width = usable(cellSize ?? widestThat(fits, widest, narrowest))
    if (width < TIGHT_WIDTH * tolerance && count < Math.min(points.dimensions, MOST_AXES)) continue
    // An axis along which the points are flat would only add empty cells to each query.
    return { axes: axes.filter((axis, i) => i === 0 || 4 * spreads[axis] > width), width }
  }
}

/**
 * Cells that part points better than `crowded` does, for lookups that flock to where they are dense:
 * along more axes, or else at most half as wide.
 */
export function narrowShape(points: PointStore, tolerance: number, crowded: CellShape): CellShape {
  const { axes, width } = fitShape(points, tolerance)
  if (axes.some((axis) => !crowded.axes.includes(axis))) return { axes, width }
  const narrowest = (NARROWEST_WIDTH * tolerance * Math.max(axes.length, USUAL_AXES)) / USUAL_AXES
  return { axes, width: Math.min(width, usable(Math.max(crowded.width / 2, narrowest))) }
}

/** Whether the cells differ too little to be worth filing every point again. */
export function isAlike(a: CellShape, b: CellShape): boolean {
  const sameAxes = a.axes.length === b.axes.length && a.axes.every((axis) => b.axes.includes(axis))
  return sameAxes && Math.abs(Math.log2(a.width / b.width)) * a.axes.length < 0.9
}

/** Keeps a width and its inverse finite. */
function usable(width: number): number {
  return Math.min(Math.max(width, 2 ** -1000), 2 ** 1000)
}

/** Some 10√n entries, among which a few dozen pairs share a cell of the right width. */
function drawSample(points: PointStore): number[] {
  const { size, end } = points
  const draws = (10 * end) / Math.sqrt(size || 1)
  const sample: number[] = []
  for (let draw = 0; draw < draws; draw++) {
    const entry = pick(draw, end)
    if (points.isFindable(entry)) sample.push(entry)
  }
  return sample
}

/** A number below `count` that looks random, and is the same for the same `draw`. */
export function pick(draw: number, count: number): number {
  return Math.floor(((mix(mix(count, draw), 0) >>> 0) / 2 ** 32) * count)
}

/** How far apart three pairs in four lie at most, so that outliers do not count. */
function spreadAlong(points: PointStore, sample: number[], axis: number): number {
  const { coordinates, dimensions } = points
  const valueAt = (i: number): number => coordinates[sample[i] * dimensions + axis]
  const gaps: number[] = []
  for (let i = 1; i < sample.length && i <= SPREAD_PAIRS; i++) {
    gaps.push(Math.min(Math.abs(valueAt(i) - valueAt(i - 1)), Number.MAX_VALUE))
  }
  return gaps.sort((a, b) => a - b)[(3 * gaps.length) >> 2]
}

/** About the widest width that `fits`, to within a tenth, but none below `narrowest`. */
function widestThat(fits: (width: number) => boolean, widest: number, narrowest: number): number {
  let width = widest
  while (width > narrowest && !fits(width)) width /= 2
  for (const step of [2 ** (1 / 2), 2 ** (1 / 4), 2 ** (1 / 8)])
    if (fits(width * step)) width *= step
  return Math.max(width, narrowest)
}

/**
 * Whether many cells hold two of the sample, or most of it shares a cell. A dense blob counts as one
 * cell, and equal points as one point, since narrower cells would serve the rest worse.
 */
function isCrowded(
  points: PointStore,
  sample: number[],
  { axes, width }: CellShape,
  mates: number,
): boolean {
  const { coordinates, dimensions } = points
  const mostShared = (mates * sample.length ** 2) / (2 * points.size)
  const firstInCell = new Map<number, number>()
  const shared = new Set<number>()
  let latecomers = 0
  for (const entry of sample) {
    const start = entry * dimensions
    let cell = 0
    for (const axis of axes) cell = mix(cell, Math.floor(coordinates[start + axis] / width))
    const first = firstInCell.get(cell)
    if (first === undefined) firstInCell.set(cell, start)
    else if (!sameCoordinates(coordinates, first, coordinates, start, dimensions)) {
      if (shared.add(cell).size > mostShared || ++latecomers > sample.length / 2) return true
    }
  }
  return false
}
