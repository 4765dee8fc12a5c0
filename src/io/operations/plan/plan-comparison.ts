/** Plans how the points of some files are compared, from the files' profiles alone. */

import { quote, type Warn } from '../../errors.js'
import { type CoordinateSystem, differenceOf, sameSystem } from '../../formats/las/crs.js'
import { indexGrids, type LasGrids } from '../match/las-grids.js'
import { planNearMisses } from '../match/near-misses.js'
import type { Comparison } from './comparison.js'
import { type AttributeShape, attributesAmong, type Profile } from './file-profile.js'
import { AXES, axisOf, type Operation, parseKeep, type Rules } from './options.js'

const METRES_PER_DEGREE = 111_000

/** Makes the plan, and warns of doubtful comparisons. `operands` lists each operand's files. */
export function planComparison(
  operation: Operation,
  operands: Profile[][],
  rules: Rules,
  warn: Warn,
): Comparison {
  const files = operands.flat().filter(({ count }) => count > 0)
  const { tolerance = 0, voxel = 0, by = AXES } = rules
  const axes = [0, 1, 2].filter((axis) => by.some((name) => axisOf(name) === axis))
  warnOfSystems(files, warn)
  if ((tolerance > 0 || voxel > 0) && axes[0] < 2) warnOfDegrees(files, rules, warn)

  const attributes = attributesAmong(by).map((name, i) => {
    const shapes = files.map(({ matched }) => matched[i])
    return { name, ...commonShape(name, shapes) }
  })
  const columns = attributes.map(({ itemSize, isWide }) => (isWide ? 2 : 1) * itemSize)
  const wideRanks = files
    .map(({ firstWideRank }) => firstWideRank)
    .filter((rank) => !Number.isNaN(rank))
  const isByPosition = tolerance === 0 && voxel === 0 && attributes.length === 0
  const compared = operation === 'dedupe' ? operands[0].map((file) => [file]) : operands
  return {
    axes,
    attributes,
    dimensions: columns.reduce((sum, width) => sum + width, 3),
    matching: { tolerance, voxel: attributes.length > 0 ? 0 : voxel },
    voxel,
    asFloat32: comparesAsFloat32(files),
    lasGrids: lasGridsToSnapTo(files),
    dropsNonFinite: rules.dropNonFinite ?? false,
    dropsRepeatedFaces: rules.dropRepeatedFaces ?? false,
    keep: parseKeep(rules.keep),
    rankOrigin: wideRanks.includes(undefined) ? 0 : (wideRanks[0] ?? 0),
    nearMisses: isByPosition ? planNearMisses(compared) : undefined,
  }
}

/**
 * Text is compared as float32 if another file is binary float32, and float32 holds all the text to
 * the digits written. This applies to all the files or to none, so that equal points always match.
 */
function comparesAsFloat32(files: Profile[]): boolean {
  return files.some((file) => file.isFloat32) && files.every((file) => file.fitsFloat32)
}

/** The grids of the LAS files, if those are compared with coordinates from anywhere else. */
function lasGridsToSnapTo(files: Profile[]): LasGrids | undefined {
  if (files.length < 2 || files.every((file) => file.isOnLasGrid)) return undefined
  const grids = files.flatMap((file) => file.grids)
  return grids.length > 0 ? indexGrids(grids) : undefined
}

function warnOfSystems(files: Profile[], warn: Warn): void {
  // A file with no vertical system can agree with two files that disagree with each other. So each
  // file is compared with every distinct system seen so far, not just the first.
  const seen = new Map<string, { name: string; crs: CoordinateSystem }>()
  for (const { name, crs } of files) {
    if (!crs || seen.has(JSON.stringify(crs))) continue
    const other = [...seen.values()].find((file) => !sameSystem(file.crs, crs))
    seen.set(JSON.stringify(crs), { name, crs })
    if (!other) continue
    const systems = `${other.name} is in ${other.crs.name}, and ${name} in ${crs.name}`
    const details = `${systems}; ${differenceOf(other.crs, crs)}`
    warn(`the files state different coordinate systems, and no point was reprojected: ${details}`)
    return
  }
}

function warnOfDegrees(files: Profile[], { voxel, tolerance }: Rules, warn: Warn): void {
  const file = files.find(({ inDegrees }) => inDegrees)
  if (!file) return
  const size = voxel ?? tolerance ?? 0
  const metres = Number((size * METRES_PER_DEGREE).toPrecision(2))
  const effect = `a ${voxel ? 'voxel' : 'tolerance'} of ${size} spans about ${metres} m of latitude`
  warn(`x and y are degrees in ${file.name}, so ${effect}`)
}

function commonShape(name: string, shapes: AttributeShape[]): AttributeShape {
  const texts = shapes.filter(({ isText }) => isText)
  if (texts.length > 0) {
    if (texts.length === shapes.length)
      return texts.reduce((a, b) => (b.itemSize > a.itemSize ? b : a))
    throw new RangeError(
      `by: expected ${quote(name)} to be text in every file or in none, got both`,
    )
  }
  const [itemSize = 1, otherSize] = new Set(shapes.map((shape) => shape.itemSize))
  const isWide = shapes.some((shape) => shape.isWide)
  if (otherSize === undefined) return { itemSize, isWide, isText: false }
  const sizes = `got ${itemSize} and ${otherSize}`
  throw new RangeError(`by: expected as many values of ${quote(name)} in every file, ${sizes}`)
}
