/** What a user may ask of an operation on clouds, checked before any point is looked at. */

import { checkFlag, outOfRange, wrongType } from '../../../core/values/checks.js'
import { readMatching } from '../../../core/values/matching.js'

export type SetOperation = 'intersect' | 'subtract' | 'union'
export type Operation = 'dedupe' | SetOperation | 'info'

/** When two points match. With none of these, their positions must be equal. */
export interface CloudMatching {
  /** Points match if their distance is at most this. */
  tolerance?: number | undefined
  /** Points match if they lie in the same cube of this size. */
  voxel?: number | undefined
  /**
   * What must match: axes and attributes, by default `['x', 'y', 'z']`. A tolerance or a voxel
   * applies to the axes. Attributes must be equal, and do not go with a tolerance.
   */
  by?: readonly string[] | undefined
}

/** Also which points and faces survive. */
export interface Rules extends CloudMatching {
  /**
   * Which of the points that match survives: `first` (the default), `last`, `central` (with `voxel`),
   * or `min:NAME` or `max:NAME` of an axis or an attribute. A tie goes to the earlier point.
   */
  keep?: string | undefined
  /** Also removes the points with a NaN or an infinite coordinate. */
  dropNonFinite?: boolean | undefined
  /** Drops a face with the vertices of an earlier one, in the same winding. */
  dropRepeatedFaces?: boolean | undefined
}

export type Keep = { rule: 'first' | 'last' | 'central' } | { rule: 'min' | 'max'; name: string }

export const AXES = ['x', 'y', 'z']

/** The number of the axis that a name stands for, or -1. */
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
  checkNames(by)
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

function checkNames(by: unknown): void {
  const expected = 'the names of one or more axes or attributes'
  const isList = Array.isArray(by) && [...by].every((name) => typeof name === 'string')
  if (!isList) throw wrongType('by', `an array with ${expected}`, by)
  if (by.length === 0 || by.includes('')) throw outOfRange('by', expected, by)
}
