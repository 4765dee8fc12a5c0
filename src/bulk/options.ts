import { checkNumber, checkOptions, checkPositive, outOfRange } from '../values/checks.js'
import { type FlatPoints, type Layout, type Points, packed, readPoints } from '../values/points.js'

/** The layout of flat inputs, and at most one way of matching. With neither, points must be equal. */
export interface MatchOptions extends Layout {
  /** Points match if their Euclidean distance is at most this. */
  tolerance?: number | undefined
  /** Points match if `Math.floor(x / voxel)` agrees on every axis. */
  voxel?: number | undefined
}

export const MATCH_OPTIONS = ['dimensions', 'stride', 'offset', 'tolerance', 'voxel'] as const

/** At most one of the two is above 0. */
export interface Matching {
  readonly tolerance: number
  readonly voxel: number
}

export const EXACT: Matching = { tolerance: 0, voxel: 0 }

export function readMatching({ tolerance, voxel }: MatchOptions): Matching {
  if (tolerance !== undefined && voxel !== undefined) {
    throw new TypeError('options: expected tolerance or voxel, got both')
  }
  if (voxel !== undefined) return { tolerance: 0, voxel: checkPositive('voxel', voxel) }
  if (tolerance === undefined) return EXACT
  return { tolerance: checkTolerance('tolerance', tolerance), voxel: 0 }
}

export function checkTolerance(name: string, tolerance: unknown = 0): number {
  return checkNumber(name, tolerance, 'a finite number, 0 or more', (n) => n >= 0 && n < Infinity)
}

/** Reads the arguments of an operation on two inputs, which come out with equal dimensions. */
export function readOperands(
  names: [string, string],
  first: Points,
  second: Points,
  options: MatchOptions | undefined,
): [FlatPoints, FlatPoints, Matching] {
  const checked = checkOptions(options, MATCH_OPTIONS)
  const matching = readMatching(checked)
  const a = readPoints(names[0], first, checked)
  const b = readPoints(names[1], second, checked)
  if (b.count === 0) return [a, packed(b.array.subarray(0, 0), a.dimensions), matching]
  if (a.count === 0) return [packed(a.array.subarray(0, 0), b.dimensions), b, matching]
  if (a.dimensions === b.dimensions) return [a, b, matching]
  throw outOfRange(names[1], `${a.dimensions} dimensions, as in ${names[0]}`, b.dimensions)
}
