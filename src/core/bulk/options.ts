import { outOfRange } from '../values/checks.js'
import { MATCHING_OPTIONS, type MatchingOptions } from '../values/matching.js'
import {
  type FlatPoints,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  packed,
  readPoints,
} from '../values/points.js'

/** The layout of flat inputs, and at most one way of matching. With neither, points must be equal. */
export interface MatchOptions extends Layout, MatchingOptions {}

export const MATCH_OPTIONS = [...LAYOUT_OPTIONS, ...MATCHING_OPTIONS] as const

/** Reads the arguments of an operation on two inputs, which come out with equal dimensions. */
export function readOperands(
  names: [string, string],
  first: Points,
  second: Points,
  layout: Layout,
): [FlatPoints, FlatPoints] {
  const a = readPoints(names[0], first, layout)
  const b = readPoints(names[1], second, layout)
  if (b.count === 0) return [a, packed(b.array.subarray(0, 0), a.dimensions)]
  if (a.count === 0) return [packed(a.array.subarray(0, 0), b.dimensions), b]
  if (a.dimensions === b.dimensions) return [a, b]
  throw outOfRange(names[1], `${a.dimensions} dimensions, as in ${names[0]}`, b.dimensions)
}
