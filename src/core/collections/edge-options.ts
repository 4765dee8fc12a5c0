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
}

export type EdgeTableOf<T extends StoredVertex> = Table<Edge<T>> & EdgeTable

/** In place of options, this package's own code may pass the table itself. */
export function edgeTable<T extends StoredVertex>(
  options: EdgeOptions | undefined,
): EdgeTableOf<T> {
  if (options instanceof EdgeTable) return options as EdgeTableOf<T>
  const checked = checkOptions(options, ['directed', 'capacity', ...MATCHING_OPTIONS])
  const matching = readMatching(checked)
  const table = new EdgeTable(checkFlag('directed', checked.directed), matching)
  return table.reserve(checked.capacity) as EdgeTableOf<T>
}
