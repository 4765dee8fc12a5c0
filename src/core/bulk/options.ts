import { isAttribute, type VertexAttribute } from '../values/attributes.js'
import { outOfRange, wrongType } from '../values/checks.js'
import { checkTolerance, MATCHING_OPTIONS, type MatchingOptions } from '../values/matching.js'
import {
  type FlatPoints,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  packed,
  readPoints,
} from '../values/points.js'

/**
 * The layout of flat inputs, and either a `tolerance` or a `voxel`. If neither is given, points
 * must be equal to match.
 */
export interface MatchOptions extends Layout, MatchingOptions {}

export const MATCH_OPTIONS = [...LAYOUT_OPTIONS, ...MATCHING_OPTIONS] as const

/**
 * Reads the two inputs of an operation, and checks that they have the same dimensions. An empty
 * input takes the dimensions of the other.
 */
export function readOperands(
  names: [string, string],
  first: Points | VertexAttribute,
  second: Points | VertexAttribute,
  layout: Layout,
): [FlatPoints, FlatPoints] {
  // If only one input is an attribute, then a stride or an offset is meant for the other.
  const isMixed = isAttribute(first) !== isAttribute(second)
  const layoutOf = (points: unknown): Layout =>
    isMixed && isAttribute(points) ? { dimensions: layout.dimensions } : layout
  const a = readPoints(names[0], first, layoutOf(first))
  const b = readPoints(names[1], second, layoutOf(second))
  if (b.count === 0) return [a, { ...b, ...packed(b.array.subarray(0, 0), a.dimensions) }]
  if (a.count === 0) return [{ ...a, ...packed(a.array.subarray(0, 0), b.dimensions) }, b]
  if (a.dimensions === b.dimensions) return [a, b]
  throw outOfRange(names[1], `${a.dimensions} dimensions, as in ${names[0]}`, b.dimensions)
}

/** Checks a tolerance that has no default, because the function is of little use without one. */
export function requireTolerance(tolerance: number | undefined): number {
  if (tolerance === undefined) throw wrongType('tolerance', 'a finite number, 0 or more', tolerance)
  return checkTolerance('tolerance', tolerance)
}
