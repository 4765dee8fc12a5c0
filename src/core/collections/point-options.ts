import { pointKeysFor } from '../search/tolerant-table.js'
import { PointKeys } from '../table/point-keys.js'
import { PointTable } from '../table/point-table.js'
import { checkFlag, checkOptions } from '../values/checks.js'
import { MATCHING_OPTIONS, type MatchingOptions, readMatching } from '../values/matching.js'
import { checkDimensions } from '../values/points.js'
import type { CollectionOptions } from './collection.js'

/** The options of `PointSet` and `PointMap`. */
export interface PointOptions extends CollectionOptions, MatchingOptions {
  /** Coordinates per key, from 1 to 1,024. By default the first key decides. */
  dimensions?: number | undefined
  /**
   * Whether to read only x and y from every point, so that 2-D and 3-D points can be mixed. The
   * collection then stores and yields 2-D points. A flat array of points needs a `stride`. False by default.
   */
  ignoreZ?: boolean | undefined
}

/** In place of options, this package's own code may pass the table itself. */
export function pointTable(options: PointOptions | undefined): PointKeys {
  if (options === undefined) return new PointTable(0)
  if (options instanceof PointKeys) return options
  const checked = checkOptions(options, ['dimensions', 'capacity', 'ignoreZ', ...MATCHING_OPTIONS])
  const ignoresZ = checkFlag('ignoreZ', checked.ignoreZ)
  const dimensions = checkDimensions(checked.dimensions, ignoresZ)
  const table = pointKeysFor(dimensions, readMatching(checked), ignoresZ)
  return table.reserve(checked.capacity)
}
