/** The three ways in which points match: exactly, within a tolerance, or by voxel. */

import { checkNumber, checkPositive } from './checks.js'
import { allFinite } from './coordinates.js'

/** At most one way of matching. With neither, points must be equal. */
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

/** What no option gives. A tolerance of 0 matches alike, but is another object. */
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

/** Turns packed points into their cells. One that is not finite stays, and no cell can equal it. */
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

/** The cell of a finite coordinate. A number that overflows gets a finite name that no other has. */
function voxelCell(x: number, voxel: number): number {
  const cell = Math.floor(x / voxel)
  return Number.isFinite(cell) ? cell : Math.sign(cell) / 2
}
