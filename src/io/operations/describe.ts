/** The facts about files that the `info` command reports. */

import type { Source } from '../source.js'
import { isFiniteAt } from './match/keys.js'

/** How a file was interpreted, so that a user can spot a misreading. */
export interface Description extends Pick<Source, 'format' | 'columns' | 'scale' | 'offset'> {
  attributes: string[]
  crs?: string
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
