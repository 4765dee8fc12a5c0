/** Settles, from the files' profiles alone, how their points are compared. */

import { type Matching, readMatching } from '../../bulk/options.js'
import { quote } from '../errors.js'
import { type AttributeShape, attributesAmong, type Profile } from './profile.js'
import { AXES, axisOf, type Keep, type Operation, parseKeep, type Rules } from './rules.js'

export type Warn = (message: string) => void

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
  dropsNonFinite: boolean
  dropsRepeatedFaces: boolean
  keep: Keep
  /** What 64-bit priorities are counted from, so that float64 holds them. */
  rankOrigin: number
}

/** `operands` has the files of each operand, in order. */
export function planComparison(
  _operation: Operation,
  operands: Profile[][],
  rules: Rules,
  _warn: Warn,
): Comparison {
  const files = operands.flat().filter(({ count }) => count > 0)
  const { tolerance, voxel = 0, by = AXES } = rules
  const attributes = attributesAmong(by).map((name, i) => {
    const shapes = files.map(({ matched }) => matched[i])
    return { name, ...commonShape(name, shapes) }
  })
  const columns = attributes.map(({ itemSize, isWide }) => (isWide ? 2 : 1) * itemSize)
  const wideRanks = files.map(({ firstWideRank }) => firstWideRank)
  return {
    axes: [0, 1, 2].filter((axis) => by.some((name) => axisOf(name) === axis)),
    attributes,
    dimensions: columns.reduce((sum, width) => sum + width, 3),
    matching: readMatching(attributes.length > 0 ? {} : { tolerance, voxel: rules.voxel }),
    voxel,
    asFloat32: false,
    dropsNonFinite: rules.dropNonFinite ?? false,
    dropsRepeatedFaces: rules.dropRepeatedFaces ?? false,
    keep: parseKeep(rules.keep),
    rankOrigin: wideRanks.includes(undefined) ? 0 : (wideRanks[0] ?? 0),
  }
}

function commonShape(name: string, shapes: AttributeShape[]): AttributeShape {
  const [itemSize = 1, otherSize] = new Set(shapes.map((shape) => shape.itemSize))
  if (otherSize === undefined) return { itemSize, isWide: shapes.some(({ isWide }) => isWide) }
  const sizes = `got ${itemSize} and ${otherSize}`
  throw new RangeError(`by: expected as many values of ${quote(name)} in every file, ${sizes}`)
}
