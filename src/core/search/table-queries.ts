/** The queries of point sets and maps. Each gives entries of the table. */

import type { PointKeys } from '../table/point-keys.js'
import { MAX_DIMENSIONS } from '../values/coordinates.js'
import type { PointLike } from '../values/point.js'
import { NeighborIndex } from './neighbor-index.js'
import { type NearestOptions, readBall, readBox, readNearest } from './queries.js'
import { TolerantTable } from './tolerant-table.js'

export function entriesWithin(table: PointKeys, center: PointLike, radius: number): number[] {
  const ball = readBall(table, center, radius)
  return indexOf(table)?.within(ball) ?? []
}

export function entriesInBox(table: PointKeys, min: PointLike, max: PointLike): number[] {
  const box = readBox(table, min, max)
  return indexOf(table)?.inBox(box) ?? []
}

/** `ask` calls the user's filter on an entry. */
export function nearestEntries<Filter>(
  table: PointKeys,
  position: PointLike,
  options: NearestOptions<Filter> | undefined,
  ask: (filter: Filter, entry: number) => unknown,
): number[] {
  const query = readNearest(table, position, options)
  const { filter } = query
  if (!filter) return indexOf(table)?.nearest(query) ?? []
  const { revision } = table
  const accept = (entry: number): unknown => {
    const verdict = ask(filter, entry)
    table.checkUnchanged(revision)
    return verdict
  }
  return indexOf(table)?.nearest(query, accept) ?? []
}

const scratch = new Float64Array(MAX_DIMENSIONS)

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

/** Holes go in too, and out again, so that the index numbers its entries as the table does. */
function buildIndex(table: PointKeys): NeighborIndex {
  const { dimensions, end } = table
  const coordinates = new Float64Array(end * dimensions)
  for (let entry = 0; entry < end; entry++) table.readAt(entry, coordinates, entry * dimensions)
  const index = NeighborIndex.around(coordinates, dimensions)
  for (let entry = 0; entry < end; entry++) if (!table.isLive(entry)) index.remove(entry)
  return index
}
