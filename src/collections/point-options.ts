import { PointTable } from '../table/point-table.js'
import { checkOptions } from '../values/checks.js'
import { checkDimensions } from '../values/points.js'
import type { CollectionOptions } from './collection.js'

/** What `PointSet` and `PointMap` take. */
export interface PointOptions extends CollectionOptions {
  /** Coordinates per key, from 1 to 1,024. By default the first key decides. */
  dimensions?: number | undefined
}

export function pointTable(options: PointOptions | undefined): PointTable {
  const { dimensions, capacity } = checkOptions(options, ['dimensions', 'capacity'])
  return new PointTable(checkDimensions(dimensions)).reserve(capacity)
}
