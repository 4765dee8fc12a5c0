/** The three ways in which points match: exactly, within a tolerance, or by voxel. */

import { checkNumber, checkPositive } from './checks.js'
import { allFinite } from './coordinates.js'

/** How points match. Give at most one of these options. With neither, points must be equal. */
export interface MatchingOptions {
  /** Points match if their Euclidean distance is at most this. */
  tolerance?: number | undefined
  /** Points match if `Math.floor(x / voxel)` agrees on every axis. */
  voxel?: number | undefined
}

export const MATCHING_OPTIONS = ['tolerance', 'voxel'] as const

/** At most one of the two is above 0. */
export interface Matching {
  readonly tolerance: number
  readonly voxel: number
}

/** The matching when there is no option. A tolerance of 0 behaves alike, but is another object. */
export const EXACT: Matching = { tolerance: 0, voxel: 0 }

export function readMatching({ tolerance, voxel }: MatchingOptions): Matching {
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

/** The options that `matching` was read from. */
export function optionsOf(matching: Matching): MatchingOptions {
  if (matching === EXACT) return {}
  return matching.voxel > 0 ? { voxel: matching.voxel } : { tolerance: matching.tolerance }
}

/**
 * Replaces each of `count` packed points by the coordinates of its voxel. A point that is not
 * finite is left as it is, and so cannot equal any voxel.
 */
export function toCells(
  points: Float64Array,
  count: number,
  dimensions: number,
  voxel: number,
): void {
  for (let start = 0; start < count * dimensions; start += dimensions) {
    if (!allFinite(points, start, dimensions)) continue
    for (let at = start; at < start + dimensions; at++) points[at] = voxelCell(points[at], voxel)
  }
}

/**
 * Returns the number of the voxel that holds a finite coordinate. If that number overflows, it
 * returns ±0.5, which is finite and is no other voxel's number.
 */
function voxelCell(x: number, voxel: number): number {
  const cell = Math.floor(x / voxel)
  return Number.isFinite(cell) ? cell : Math.sign(cell) / 2
}
