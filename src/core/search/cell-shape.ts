/** Chooses a grid's cells from a sample of its points. A poor choice changes no answer. */

import { mix } from '../hash/mix.js'
import { allocate } from '../table/allocate.js'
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
const ROOMY_WIDTH = 10 * Math.PI
/** In tolerances: narrower than this, cells are better parted along more axes. */
const TIGHT_WIDTH = 4
/** In tolerances: points that lie a tolerance apart cannot crowd a cell this narrow. */
const NARROWEST_WIDTH = 2
/** Points that cells this much smaller than their spread cannot part are left to the tree. */
const FINEST = 1e-9
const SPREAD_PAIRS = 16

/** Cells for points that are yet to come, and will be looked up within `tolerance`. */
export function guessShape(dimensions: number, tolerance: number): CellShape {
  return { axes: [0, 1, 2].slice(0, dimensions), width: usable(ROOMY_WIDTH * tolerance) }
}

/** Cells that hold a few points each, or go by `cellSize`. O(√n) for each width it tries. */
export function fitShape(points: PointStore, tolerance: number, cellSize?: number): CellShape {
  const sample = drawSample(points)
  if (sample.count < 2) return { axes: [0], width: usable(cellSize ?? 1) }
  const spreads = Array.from({ length: points.dimensions }, (_, axis) => spreadAlong(sample, axis))
  const widestFirst = [...spreads.keys()].sort((a, b) => spreads[b] - spreads[a])
  const widest = usable(spreads[widestFirst[0]] || 1)
  const narrowest = usable(Math.max(NARROWEST_WIDTH * tolerance, FINEST * widest))
  const mates = tolerance > 0 ? TOLERANT_CELL_MATES : CELL_MATES
  for (let count = USUAL_AXES; ; count *= 2) {
    const axes = widestFirst.slice(0, count)
    const fits = (width: number): boolean => !isCrowded(sample, { axes, width }, mates)
    const width = usable(
      cellSize ? wholeOrHalf(fits, cellSize) : widestThat(fits, widest, narrowest),
    )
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
  return {
    axes,
    width: Math.min(width, usable(Math.max(crowded.width / 2, narrowest, FINEST * width))),
  }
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

/** Some 10√n finite points, side by side. About a hundred pairs of them share a cell that fits. */
interface Sample {
  readonly coordinates: Float64Array
  readonly dimensions: number
  readonly count: number
  /** How many points it was drawn from. */
  readonly among: number
}

function drawSample(points: PointStore): Sample {
  const { size, end, dimensions } = points
  const entries = allocate(Int32Array, Math.ceil((10 * end) / Math.sqrt(size || 1)))
  let count = 0
  for (let draw = 0; draw < entries.length; draw++) {
    entries[count] = pick(draw, end)
    if (points.isFindable(entries[count])) count++
  }
  const coordinates = allocate(Float64Array, count * dimensions)
  points.gather(entries, count, coordinates)
  return { coordinates, dimensions, count, among: size }
}

/** A number below `count` that looks random, and is the same for the same `draw`. */
export function pick(draw: number, count: number): number {
  return Math.floor(((mix(mix(count, draw), 0) >>> 0) / 2 ** 32) * count)
}

/** How far apart three pairs in four lie at most, so that outliers do not count. */
function spreadAlong({ coordinates, dimensions, count }: Sample, axis: number): number {
  const gaps: number[] = []
  for (let i = 1, at = axis; i < count && i <= SPREAD_PAIRS; i++, at += dimensions) {
    gaps.push(Math.min(Math.abs(coordinates[at + dimensions] - coordinates[at]), Number.MAX_VALUE))
  }
  return gaps.sort((a, b) => a - b)[(3 * gaps.length) >> 2]
}

/** A user's cells are sized for their radius, and halves of them hug a query more closely. */
function wholeOrHalf(fits: (width: number) => boolean, cellSize: number): number {
  return fits(cellSize) ? cellSize : cellSize / 2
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
function isCrowded(sample: Sample, { axes, width }: CellShape, mates: number): boolean {
  const { coordinates, dimensions, count } = sample
  const mostShared = (mates * count ** 2) / (2 * sample.among)
  // An open-addressed table of cells, each with the first point in it, plus one.
  const mask = -1 >>> Math.clz32(2 * count)
  const cells = allocate(Int32Array, mask + 1)
  const firsts = allocate(Int32Array, mask + 1)
  const shared = new Set<number>()
  let latecomers = 0
  for (let i = 0, at = 0; i < count; i++, at += dimensions) {
    let cell = 0
    for (const axis of axes) cell = mix(mix(cell, Math.floor(coordinates[at + axis] / width)), 0)
    let slot = cell & mask
    while (firsts[slot] !== 0 && cells[slot] !== cell) slot = (slot + 1) & mask
    cells[slot] = cell
    firsts[slot] ||= i + 1
    if (sameCoordinates(coordinates, (firsts[slot] - 1) * dimensions, coordinates, at, dimensions))
      continue
    if (shared.add(slot).size > mostShared || ++latecomers > count / 2) return true
  }
  return false
}
