import { EdgeTable } from '../edges/edge-table.js'
import type { Table } from '../table/table.js'
import { checkFlag, checkOptions } from '../values/checks.js'
import type { Edge, StoredVertex } from '../values/edge.js'
import { MATCHING_OPTIONS, type MatchingOptions, readMatching } from '../values/matching.js'
import type { CollectionOptions } from './collection.js'

/**
 * The options of `EdgeSet` and `EdgeMap`. With `tolerance` or `voxel`, ends that are points snap to
 * a stored vertex that they match.
 */
export interface EdgeOptions extends CollectionOptions, MatchingOptions {
  /** Whether the order of the ends counts, whichever kind of `Edge` comes in. False by default. */
  directed?: boolean | undefined
  /**
   * Whether to read only x and y from every point, so that 2-D and 3-D points can be mixed. The
   * collection then stores and yields 2-D points. False by default.
   */
  ignoreZ?: boolean | undefined
}

export type EdgeTableOf<T extends StoredVertex> = Table<Edge<T>> & EdgeTable

/** In place of options, this package's own code may pass the table itself. */
export function edgeTable<T extends StoredVertex>(
  options: EdgeOptions | undefined,
): EdgeTableOf<T> {
  if (options instanceof EdgeTable) return options as EdgeTableOf<T>
  const checked = checkOptions(options, ['directed', 'capacity', 'ignoreZ', ...MATCHING_OPTIONS])
  const directed = checkFlag('directed', checked.directed)
  const table = new EdgeTable(
    directed,
    readMatching(checked),
    checkFlag('ignoreZ', checked.ignoreZ),
  )
  return table.reserve(checked.capacity) as EdgeTableOf<T>
}
