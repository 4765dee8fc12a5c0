/**
 * Chooses the size of a grid's cells from a sample of its points. A poor choice costs time, but
 * changes no answer.
 */

import { mix } from '../hash/mix.js'
import { allocate } from '../table/allocate.js'
import { sameCoordinates } from '../values/coordinates.js'
import type { PointStore } from './store.js'

/**
 * A grid's cells. They are `width` wide along each of `axes`, and unbounded along every other axis.
 */
export interface CellShape {
  readonly axes: readonly number[]
  readonly width: number
}

/**
 * How many other points should share the cell of a typical point. A query pays about the same for a
 * cell as for a point, so a few balance the two costs.
 */
const CELL_MATES = 3
/**
 * The same for lookups within a tolerance. They visit few cells, so emptier cells cost them
 * nothing.
 */
const TOLERANT_CELL_MATES = 1
/**
 * How many axes cells normally divide. Each axis doubles or triples the cells that a query visits.
 */
const USUAL_AXES = 3
/**
 * The most axes that cells divide, after three doublings. Only lookups can afford so many, and only
 * where a tolerance far below the width seldom reaches the next cell.
 */
const MOST_AXES = 24
/**
 * The first width of cells for lookups, in tolerances. Four 3-D lookups in five then visit one
 * cell. It is irrational so that evenly spaced points do not get cell numbers that differ by a
 * multiple of 2^32, which would wrap to the same number.
 */
const ROOMY_WIDTH = 10 * Math.PI
/**
 * In tolerances. At this width a lookup crosses a border on every second axis, so it is better to
 * divide more axes than to go narrower.
 */
const TIGHT_WIDTH = 4
/**
 * The narrowest width, in tolerances. Keys lie more than a tolerance apart, so only a few fit in
 * such a cell.
 */
const NARROWEST_WIDTH = 2
/**
 * The narrowest width, as a share of the points' spread. It keeps cell numbers small enough to be
 * exact. Clusters that are denser still are left to the forest.
 */
const FINEST = 1e-9
/**
 * How many pairs of sampled points measure the spread. So many are enough to outvote a few
 * outliers.
 */
const SPREAD_PAIRS = 16

/** The first cells for lookups within `tolerance`, chosen without looking at any point. */
export function guessShape(dimensions: number, tolerance: number): CellShape {
  return { axes: [0, 1, 2].slice(0, dimensions), width: clampWidth(ROOMY_WIDTH * tolerance) }
}

/**
 * Chooses cells that hold a few points each, or that follow the user's `cellSize`. It costs O(√n)
 * for each width that it tries.
 */
export function fitShape(points: PointStore, tolerance: number, cellSize?: number): CellShape {
  const sample = drawSample(points)
  if (sample.count < 2) return { axes: [0], width: clampWidth(cellSize ?? 1) }
  const spreads = Array.from({ length: points.dimensions }, (_, axis) => spreadAlong(sample, axis))
  const widestFirst = [...spreads.keys()].sort((a, b) => spreads[b] - spreads[a])
  const widest = clampWidth(spreads[widestFirst[0]] || 1)
  const narrowest = clampWidth(Math.max(NARROWEST_WIDTH * tolerance, FINEST * widest))
  const mates = tolerance > 0 ? TOLERANT_CELL_MATES : CELL_MATES
  for (let count = USUAL_AXES; ; count *= 2) {
    const axes = widestFirst.slice(0, count)
    const fits = (width: number): boolean => !isCrowded(sample, { axes, width }, mates)
    const width = clampWidth(
      cellSize ? wholeOrHalf(fits, cellSize) : widestThat(fits, widest, narrowest),
    )
    if (width < TIGHT_WIDTH * tolerance && count < Math.min(points.dimensions, MOST_AXES)) continue
    // An axis along which the points are flat would only add empty cells to each query.
    return { axes: axes.filter((axis, i) => i === 0 || 4 * spreads[axis] > width), width }
  }
}

/**
 * Chooses cells to replace ones that lookups have found crowded. They divide other axes if the
 * sample suggests that. Otherwise they are at most half as wide, even if the sample looks sparse,
 * since lookups may gather where the points are dense.
 */
export function narrowShape(points: PointStore, tolerance: number, crowded: CellShape): CellShape {
  const { axes, width } = fitShape(points, tolerance)
  if (axes.some((axis) => !crowded.axes.includes(axis))) return { axes, width }
  const narrowest = (NARROWEST_WIDTH * tolerance * Math.max(axes.length, USUAL_AXES)) / USUAL_AXES
  return {
    axes,
    width: Math.min(width, clampWidth(Math.max(crowded.width / 2, narrowest, FINEST * width))),
  }
}

/**
 * Whether two shapes are too similar to be worth a rebuild: their volumes differ by less than about
 * two times.
 */
export function isAlike(a: CellShape, b: CellShape): boolean {
  const sameAxes = a.axes.length === b.axes.length && a.axes.every((axis) => b.axes.includes(axis))
  return sameAxes && Math.abs(Math.log2(a.width / b.width)) * a.axes.length < 0.9
}

/** Keeps a width and its inverse finite. */
function clampWidth(width: number): number {
  return Math.min(Math.max(width, 2 ** -1000), 2 ** 1000)
}

/**
 * About 10√n finite points, packed in one array. With well-fitted cells, about a hundred pairs of
 * them share a cell.
 */
interface Sample {
  readonly coordinates: Float64Array
  readonly dimensions: number
  readonly count: number
  /** How many points it was drawn from. */
  readonly population: number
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
  return { coordinates, dimensions, count, population: size }
}

/** A number below `count` that looks random, and is the same for the same `draw`. */
export function pick(draw: number, count: number): number {
  return Math.floor(((mix(mix(count, draw), 0) >>> 0) / 2 ** 32) * count)
}

/**
 * The spread along an axis: the distance that three sampled pairs in four do not exceed. It ignores
 * outliers.
 */
function spreadAlong({ coordinates, dimensions, count }: Sample, axis: number): number {
  const gaps: number[] = []
  for (let i = 1, at = axis; i < count && i <= SPREAD_PAIRS; i++, at += dimensions) {
    gaps.push(Math.min(Math.abs(coordinates[at + dimensions] - coordinates[at]), Number.MAX_VALUE))
  }
  return gaps.sort((a, b) => a - b)[(3 * gaps.length) >> 2]
}

/**
 * Users size their cells for their query radius. If those are crowded, halves of them fit a query
 * more closely.
 */
function wholeOrHalf(fits: (width: number) => boolean, cellSize: number): number {
  return fits(cellSize) ? cellSize : cellSize / 2
}

/** The widest width that `fits`, to within a tenth. It is never below `narrowest`. */
function widestThat(fits: (width: number) => boolean, widest: number, narrowest: number): number {
  let width = widest
  while (width > narrowest && !fits(width)) width /= 2
  for (const step of [2 ** (1 / 2), 2 ** (1 / 4), 2 ** (1 / 8)])
    if (fits(width * step)) width *= step
  return Math.max(width, narrowest)
}

/**
 * Whether cells of this shape are too full: many hold two sampled points, or most of the sample
 * shares a cell. A dense blob counts as one cell and equal points as one point, because narrowing
 * the cells for their sake would serve the rest worse.
 */
function isCrowded(sample: Sample, { axes, width }: CellShape, mates: number): boolean {
  const { coordinates, dimensions, count } = sample
  const mostShared = (mates * count ** 2) / (2 * sample.population)
  // An open-addressed table of cells. Each has the number of its first sampled point, plus one.
  const mask = -1 >>> Math.clz32(2 * count)
  const cells = allocate(Int32Array, mask + 1)
  const firsts = allocate(Int32Array, mask + 1)
  const shared = new Set<number>()
  let sharers = 0
  for (let i = 0, at = 0; i < count; i++, at += dimensions) {
    let cell = 0
    for (const axis of axes) cell = mix(mix(cell, Math.floor(coordinates[at + axis] / width)), 0)
    let slot = cell & mask
    while (firsts[slot] !== 0 && cells[slot] !== cell) slot = (slot + 1) & mask
    cells[slot] = cell
    firsts[slot] ||= i + 1
    if (sameCoordinates(coordinates, (firsts[slot] - 1) * dimensions, coordinates, at, dimensions))
      continue
    if (shared.add(slot).size > mostShared || ++sharers > count / 2) return true
  }
  return false
}
