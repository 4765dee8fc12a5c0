/**
 * Computes each point's key, by which it is matched, and its priority, which decides whether it is
 * kept. Neither depends on other points, so a survey can compute them for part of a file.
 */

import { centrality } from '../../../core/bulk/priority.js'
import type { TypedArray } from '../../../core/values/arrays.js'
import { toCells } from '../../../core/values/matching.js'
import { packed } from '../../../core/values/points.js'
import { FormatError, quote } from '../../errors.js'
import { isNoData } from '../../no-data.js'
import type { Source } from '../../source.js'
import type { Comparison } from '../plan/comparison.js'
import { attributeNamed } from '../plan/file-profile.js'
import { axisOf } from '../plan/options.js'
import { isOnLasGrid, snapToLasGrids } from './las-grids.js'

/** `comparison.dimensions` numbers for each point. This may be the source's own array. */
export type Keys = Float32Array | Float64Array

export function isFiniteAt(positions: Keys, point: number): boolean {
  const at = 3 * point
  return Number.isFinite(0 * positions[at] + 0 * positions[at + 1] + 0 * positions[at + 2])
}

/** The positions as they are compared, which may differ from those that are written. */
function positionsOf(source: Source, { asFloat32, lasGrids }: Comparison): Keys {
  const { positions } = source
  if (lasGrids && !isOnLasGrid(source)) return snapToLasGrids(positions, lasGrids)
  return asFloat32 && positions instanceof Float64Array ? new Float32Array(positions) : positions
}

/** The keys by which points match: x, y and z, with 0 for an unused axis, then the attributes. */
export function keysOf(source: Source, comparison: Comparison): Keys {
  const { axes, attributes, voxel } = comparison
  const positions = positionsOf(source, comparison)
  const projected = axes.length === 3 ? positions : zeroUnusedAxes(positions, comparison)
  if (attributes.length === 0) return projected
  return withAttributes(voxel > 0 ? voxelsOf(projected, voxel) : projected, source, comparison)
}

/**
 * The keys by which a set operation finds exact repeats: the whole position, then the attributes
 * that `by` names.
 */
export function repeatKeysOf(source: Source, comparison: Comparison): Keys {
  const positions = positionsOf(source, comparison)
  if (comparison.attributes.length === 0) return positions
  return withAttributes(positions, source, comparison)
}

/** Whether `keysOf` and `repeatKeysOf` give the same keys. */
export function keysTellRepeats({ axes, attributes, voxel }: Comparison): boolean {
  return axes.length === 3 && (attributes.length === 0 || voxel === 0)
}

function zeroUnusedAxes(positions: Keys, { axes, dropsNonFinite }: Comparison): Keys {
  const projected = positions.slice()
  for (let axis = 0; axis < 3; axis++) {
    if (axes.includes(axis)) continue
    for (let at = axis; at < projected.length; at += 3) projected[at] = 0
  }
  // A point that will be dropped must not match a finite one, or it could be kept in its place.
  for (let point = 0; dropsNonFinite && 3 * point < positions.length; point++) {
    if (!isFiniteAt(positions, point)) projected.fill(Number.NaN, 3 * point, 3 * point + 3)
  }
  return projected
}

function voxelsOf(positions: Keys, voxel: number): Float64Array {
  const cells = new Float64Array(positions)
  toCells(cells, positions.length / 3, 3, voxel)
  return cells
}

function withAttributes(axes: Keys, source: Source, { attributes, dimensions }: Comparison): Keys {
  const keys = new Float64Array(source.count * dimensions)
  if (source.count === 0) return keys
  let column = 0
  const addColumn = (values: TypedArray, stride: number, item: number, read = asNumber): void => {
    for (let from = item, to = column++; to < keys.length; from += stride, to += dimensions) {
      keys[to] = read(values[from])
    }
  }
  for (let axis = 0; axis < 3; axis++) addColumn(axes, 3, axis)
  for (const { name, itemSize, isWide } of attributes) {
    const own = attributeNamed(source, name, 'by')
    for (let item = 0; item < own.itemSize; item++) {
      addColumn(own.array, own.itemSize, item)
      if (isWide) addColumn(own.array, own.itemSize, item, lostInRounding)
    }
    // If another file has longer text, the rest of this key stays 0.
    column += itemSize - own.itemSize
  }
  return keys
}

const asNumber = (value: number | bigint): number => Number(value)

/** What a 64-bit integer loses as a float64. With it, a key holds the integer exactly. */
const lostInRounding = (value: number | bigint): number =>
  typeof value === 'bigint' ? Number(value - BigInt(Number(value))) : 0

/**
 * Each point's priority: among matching points, the highest is kept. Returns undefined when the
 * first point is to be kept. `firstRow` is the row of the source's first point among all files.
 */
export function priorityOf(source: Source, comparison: Comparison, firstRow: number) {
  const { keep, axes, voxel } = comparison
  if (keep.rule === 'first') return undefined
  if (source.count === 0) return new Float64Array()
  if ('name' in keep) {
    const values = valuesToRank(source, keep.name, comparison)
    if (keep.rule === 'min') for (let i = 0; i < values.length; i++) values[i] = -values[i]
    return values
  }
  if (keep.rule === 'last') {
    return new Float64Array(source.count).map((_, point) => firstRow + point)
  }
  return centrality(packed(pickAxes(positionsOf(source, comparison), axes), axes.length), voxel)
}

/** Each point's value on an axis or in an attribute. No-data becomes NaN, which ranks last. */
function valuesToRank(source: Source, name: string, comparison: Comparison): Float64Array {
  const values = new Float64Array(source.count)
  const axis = axisOf(name)
  if (axis >= 0) {
    const positions = positionsOf(source, comparison)
    for (let point = 0; point < values.length; point++) values[point] = positions[3 * point + axis]
    return values
  }
  const { array, noData } = attributeNamed(source, name, 'keep')
  for (let point = 0; point < values.length; point++) {
    const value = array[point]
    if (isNoData(value, noData)) values[point] = Number.NaN
    else if (typeof value === 'bigint') values[point] = wideRank(value, comparison.rankOrigin, name)
    else values[point] = value
  }
  return values
}

function wideRank(value: bigint, origin: number, name: string): number {
  const rank = Number(value - BigInt(origin))
  if (Number.isSafeInteger(rank)) return rank
  throw new FormatError(
    `the 64-bit values of ${quote(name)} lie too far apart to be ranked exactly`,
  )
}

function pickAxes(positions: Keys, axes: number[]): Keys {
  if (axes.length === 3) return positions
  const values = new Float64Array((positions.length / 3) * axes.length)
  for (let from = 0, to = 0; from < positions.length; from += 3) {
    for (const axis of axes) values[to++] = positions[from + axis]
  }
  return values
}

/** Concatenates keys. The result is float32 only if every part is. */
export function joinKeys(parts: Keys[]): Keys {
  if (parts.length === 1) return parts[0]
  const length = parts.reduce((sum, part) => sum + part.length, 0)
  const isFloat32 = parts.every((part) => part instanceof Float32Array)
  const joined = isFloat32 ? new Float32Array(length) : new Float64Array(length)
  let at = 0
  for (const part of parts) {
    joined.set(part, at)
    at += part.length
  }
  return joined
}
