/** The queries of point sets and maps. Each returns entries of the table. */

import type { PointKeys } from '../table/point-keys.js'
import { MAX_DIMENSIONS } from '../values/coordinates.js'
import type { PointLike } from '../values/point.js'
import { type Accept, NeighborIndex } from './neighbor-index.js'
import {
  type NearestOptions,
  type RegionArgument,
  readBall,
  readBox,
  readFilter,
  readNearest,
} from './queries.js'
import { PointStore } from './store.js'
import { TolerantTable } from './tolerant-table.js'

/** Calls the user's filter on an entry, with the arguments that the collection promises. */
type CallFilter<Filter> = (filter: Filter, table: PointKeys, entry: number) => unknown

export function entriesWithin<Filter extends object>(
  table: PointKeys,
  center: PointLike,
  radius: number,
  options: RegionArgument<Filter> | undefined,
  call: CallFilter<Filter>,
): number[] {
  const filter = readFilter(options)
  const ball = readBall(table, center, radius)
  return indexOf(table)?.within(ball, filter && acceptBy(filter, table, call)) ?? []
}

export function entriesInBox<Filter extends object>(
  table: PointKeys,
  min: PointLike,
  max: PointLike,
  options: RegionArgument<Filter> | undefined,
  call: CallFilter<Filter>,
): number[] {
  const filter = readFilter(options)
  const box = readBox(table, min, max)
  return indexOf(table)?.inBox(box, filter && acceptBy(filter, table, call)) ?? []
}

export function nearestEntries<Filter extends object>(
  table: PointKeys,
  position: PointLike,
  options: NearestOptions<Filter> | undefined,
  call: CallFilter<Filter>,
): number[] {
  const query = readNearest(table, position, options)
  const { filter } = query
  return indexOf(table)?.nearest(query, filter && acceptBy(filter, table, call)) ?? []
}

/**
 * An exact table tells its index of new keys only at the next query, so this checks the table for
 * changes too.
 */
function acceptBy<Filter>(filter: Filter, table: PointKeys, call: CallFilter<Filter>): Accept {
  const { revision } = table
  return (entry) => {
    const verdict = call(filter, table, entry)
    table.checkUnchanged(revision)
    return verdict
  }
}

const scratch = new Float64Array(MAX_DIMENSIONS)

/** The table's index, brought up to date. An exact table gets one at its first query. */
function indexOf(table: PointKeys): NeighborIndex | undefined {
  if (table.size === 0) return undefined
  if (table instanceof TolerantTable) return table.index
  table.follower ??= buildIndex(table)
  const index = table.follower as NeighborIndex
  for (let entry = index.end; entry < table.end; entry++) {
    table.readAt(entry, scratch, 0)
    index.append(scratch, 0)
    if (!table.isLive(entry)) index.remove(entry)
  }
  return index
}

/** Holes are added and then removed, so that the index numbers its entries as the table does. */
function buildIndex(table: PointKeys): NeighborIndex {
  const { dimensions, end } = table
  const coordinates = new Float64Array(end * dimensions)
  for (let entry = 0; entry < end; entry++) table.readAt(entry, coordinates, entry * dimensions)
  const index = new NeighborIndex(dimensions, {}, new PointStore(dimensions, coordinates))
  for (let entry = 0; entry < end; entry++) if (!table.isLive(entry)) index.remove(entry)
  return index
}
