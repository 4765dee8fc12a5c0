/** The facts about files that the `info` command reports. */

import type { Source } from '../source.js'
import { isFiniteAt } from './match/keys.js'

/** How a file was interpreted, so that a user can spot a misreading. */
export interface Description extends Pick<Source, 'format' | 'columns' | 'scale' | 'offset'> {
  attributes: string[]
  crs?: string
}

export interface Bounds {
  min: number[]
  max: number[]
}

export function describe(source: Source): Description {
  const { format, columns, scale, offset, crs } = source
  return { format, attributes: source.attributeNames(), columns, scale, offset, crs: crs?.name }
}

export function countNonFinite(positions: Source['positions']): number {
  let nonFinite = 0
  for (let point = 0; 3 * point < positions.length; point++) {
    if (!isFiniteAt(positions, point)) nonFinite++
  }
  return nonFinite
}

/** Extends `earlier` to enclose the finite points. Returns null if there is nothing to enclose. */
export function boundsOf(positions: Source['positions'], earlier: Bounds | null): Bounds | null {
  const min = earlier ? [...earlier.min] : [Infinity, Infinity, Infinity]
  const max = earlier ? [...earlier.max] : [-Infinity, -Infinity, -Infinity]
  for (let point = 0; 3 * point < positions.length; point++) {
    if (!isFiniteAt(positions, point)) continue
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[3 * point + axis]
      if (value < min[axis]) min[axis] = value
      if (value > max[axis]) max[axis] = value
    }
  }
  return min[0] <= max[0] ? { min, max } : null
}
