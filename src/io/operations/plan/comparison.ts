/** The settled plan of how the points of some files are compared. */

import type { Matching } from '../../../core/values/matching.js'
import type { LasGrids } from '../match/las-grids.js'
import type { AttributeShape } from './file-profile.js'
import type { Keep } from './options.js'
import type { Rounding } from './rounding.js'

/** Plain data. With it, any run of any file's points gives keys that compare with all others. */
export interface Comparison {
  /** The axes that must match, ascending. */
  axes: number[]
  attributes: (AttributeShape & { name: string })[]
  /** Numbers in a key: three for the axes, then those of the attributes. */
  dimensions: number
  /** How keys match. Keys with attributes hold their voxel's number, and must be equal. */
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
  /** What 64-bit priorities are counted from, so that float64 holds them. */
  rankOrigin: number
  /** Present where points could miss each other only by rounding. */
  nearMisses?: NearMissPlan
}

/** Plain data. Rows count through all the files of all the operands. */
export interface NearMissPlan {
  files: PlannedFile[]
  /** The probes lie `spacing` rows apart, among the `rowCount` rows from `firstRow` on. */
  firstRow: number
  rowCount: number
  spacing: number
  /** How far apart rounding can put two copies of one point. */
  reach: number
  /** The part of that which only a few points may use, and so a sample need not show. */
  rareReach: number
}

export interface PlannedFile extends Pick<Rounding, 'grid'> {
  firstRow: number
  /** A file's probes are held against the files of a lower rank. */
  rank: number
}
