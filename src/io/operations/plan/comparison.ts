/** The plan for comparing the points of some files. */

import type { Matching } from '../../../core/values/matching.js'
import type { LasGrids } from '../match/las-grids.js'
import type { AttributeShape } from './file-profile.js'
import type { Keep } from './options.js'
import type { Rounding } from './rounding.js'

/**
 * Everything that is needed to compute keys that are comparable across files. It is plain data, so
 * that it can be sent to other threads.
 */
export interface Comparison {
  /** The axes that must match, ascending. */
  axes: number[]
  attributes: (AttributeShape & { name: string })[]
  /** How many numbers a key has: three for the axes, plus those for the attributes. */
  dimensions: number
  /**
   * How keys are matched. A key with attributes already holds voxel indices, so it has no voxel
   * here.
   */
  matching: Matching
  /** The voxel that was asked for, or 0. */
  voxel: number
  /** Whether positions are rounded to float32 first. */
  asFloat32: boolean
  /** Present if LAS is compared with other formats, whose coordinates then snap to these grids. */
  lasGrids?: LasGrids
  dropsNonFinite: boolean
  dropsRepeatedFaces: boolean
  keep: Keep
  /** Subtracted from 64-bit integer priorities, so that float64 holds them exactly. */
  rankOrigin: number
  /** Present if points could miss each other only by rounding. */
  nearMisses?: NearMissPlan
}

/** How to search for near misses. Rows are numbered through all the files of all the operands. */
export interface NearMissPlan {
  files: PlannedFile[]
  /** The probes lie `spacing` rows apart, among the `rowCount` rows from `firstRow` on. */
  firstRow: number
  rowCount: number
  spacing: number
  /** How far apart rounding can put two copies of one point. */
  reach: number
  /**
   * The part of `reach` that may apply to only a few large coordinates, which a sample can miss.
   */
  rareReach: number
}

export interface PlannedFile extends Pick<Rounding, 'grid'> {
  firstRow: number
  /** A file's probes are compared with the files of a lower rank. */
  rank: number
}
