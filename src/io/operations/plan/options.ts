/** The options of the operations on clouds, and the checks that run before any point is read. */

import { checkFlag, outOfRange, wrongType } from '../../../core/values/checks.js'
import { readMatching } from '../../../core/values/matching.js'
import { checkNames } from '../../checks.js'

export type SetOperation = 'intersect' | 'subtract' | 'union'
export type Operation = 'dedupe' | SetOperation | 'info'

/** The options that decide when two points match. By default, their positions must be equal. */
export interface CloudMatching {
  /** Points match if their distance is at most this. */
  tolerance?: number | undefined
  /** Points match if they lie in the same cube of this size. */
  voxel?: number | undefined
  /**
   * The axes and attributes that must match, by default `['x', 'y', 'z']`. A tolerance or a voxel
   * applies to the axes. Attributes must be equal, and cannot be combined with a tolerance.
   */
  by?: readonly string[] | undefined
}

/** The matching options, plus those that decide which points and faces are kept. */
export interface Rules extends CloudMatching {
  /**
   * Which of the matching points is kept: `first` (the default), `last`, `central` (needs `voxel`),
   * or `min:NAME` or `max:NAME`, where NAME is an axis or an attribute. A tie goes to the earlier
   * point. NaN and no-data values rank last.
   */
  keep?: string | undefined
  /** Also removes the points with a NaN or an infinite coordinate. */
  dropNonFinite?: boolean | undefined
  /** Drops each face that has the same vertices as an earlier face, in the same winding order. */
  dropRepeatedFaces?: boolean | undefined
}

export type Keep = { rule: 'first' | 'last' | 'central' } | { rule: 'min' | 'max'; name: string }

export const AXES = ['x', 'y', 'z']

/** Returns 0, 1 or 2 for the name of an axis, in either case, and -1 for any other name. */
export const axisOf = (name: string): number => AXES.indexOf(name.toLowerCase())

export function parseKeep(keep: unknown = 'first'): Keep {
  const expected = 'first, last, central, min:NAME or max:NAME'
  if (typeof keep !== 'string') throw wrongType('keep', expected, keep)
  if (keep === 'first' || keep === 'last' || keep === 'central') return { rule: keep }
  const [, rule, name] = /^(min|max):(.+)$/s.exec(keep) ?? []
  if (rule === 'min' || rule === 'max') return { rule, name }
  throw outOfRange('keep', expected, keep)
}

export function checkRules(rules: Rules): void {
  const { tolerance, voxel, by = AXES } = rules
  readMatching({ tolerance, voxel })
  checkFlag('dropNonFinite', rules.dropNonFinite)
  checkFlag('dropRepeatedFaces', rules.dropRepeatedFaces)
  checkNames('by', by, 'the names of one or more axes or attributes', 1)
  if (by.includes('')) throw outOfRange('by', 'the names of axes or attributes', by)
  const attribute = by.find((name) => axisOf(name) < 0)
  if (tolerance !== undefined && attribute !== undefined) {
    throw wrongType('by', 'only x, y and z beside a tolerance', attribute)
  }
  if (voxel !== undefined && by.every((name) => axisOf(name) < 0)) {
    throw wrongType('by', 'an axis for the voxel to apply to', by)
  }
  if (parseKeep(rules.keep).rule === 'central' && voxel === undefined) {
    throw new TypeError('keep: "central" needs the `voxel` option')
  }
}
