/** How a `PointSet` reads the arguments that hold many points. */

import { nearestEntries } from '../search/table-queries.js'
import { TolerantTable } from '../search/tolerant-table.js'
import { addEach, type Batch } from '../table/batches.js'
import type { PointKeys } from '../table/point-keys.js'
import { PointTable } from '../table/point-table.js'
import type { Table } from '../table/table.js'
import type { VertexAttribute } from '../values/attributes.js'
import { checkOptions, outOfRange, wrongType } from '../values/checks.js'
import { isPoint, type Point } from '../values/point.js'
import {
  type FlatNumbers,
  type FlatPoints,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
} from '../values/points.js'

/** Reads points with the table's dimensions, unless the layout gives others. */
export function readBatch(
  table: Pick<PointKeys, 'dimensions' | 'ignoresZ'>,
  points: Points | VertexAttribute,
  layout: Layout | undefined,
  name = 'points',
): FlatPoints {
  const {
    dimensions = table.dimensions || undefined,
    stride,
    offset,
  } = checkOptions(layout, LAYOUT_OPTIONS)
  return readPoints(name, points, { dimensions, stride, offset }, table.ignoresZ)
}

/** Reads as `readBatch` does, and refuses points that could not be keys of the table. */
export function readKeyBatch(
  table: PointKeys,
  points: Points | VertexAttribute,
  layout: Layout | undefined,
): Batch {
  const flat = readBatch(table, points, layout)
  if (flat.count === 0 || table.dimensions === 0 || flat.dimensions === table.dimensions)
    return table.batchOf(flat)
  throw outOfRange('dimensions', `${table.dimensions}, as in the set`, flat.dimensions)
}

/**
 * Refuses a `Point` in place of a list. It is iterable, so it would pass for a list with no points.
 */
export function refuseOnePoint(name: string, value: unknown): void {
  if (isPoint(value)) throw wrongType(name, 'many points (write [point] for one)', value)
}

/** The distinct points of a flat array, as the argument of a set operation on `table`. */
export function tableOfFlat(table: PointKeys, numbers: FlatNumbers): PointTable {
  const points = readBatch(table, numbers, undefined, 'other')
  const distinct = new PointTable(points.dimensions)
  addEach(distinct.batchOf(points))
  return distinct
}

/** A search for the nearest key costs about as much as this many lookups with a tolerance. */
const LOOKUPS_PER_SEARCH = 4

/**
 * Returns, for each of our keys, the nearest of their keys that is within our tolerance. These few
 * keys match the same keys of ours as all of theirs would. Returns `undefined` if it is faster to
 * walk all of theirs than to search their index.
 */
export function nearestMatches(
  ours: PointKeys,
  theirs: Table<unknown> | undefined,
): Point[] | undefined {
  if (!(ours instanceof TolerantTable && theirs instanceof TolerantTable)) return undefined
  if (ours.dimensions !== theirs.dimensions || LOOKUPS_PER_SEARCH * ours.size > theirs.size)
    return undefined
  const reach = { maxDistance: ours.matching.tolerance }
  const matches: Point[] = []
  for (let entry = ours.first; entry < ours.end; entry = ours.nextLive(entry + 1)) {
    const key = ours.keyAt(entry)
    // A point that is not finite has no distance to any other, and matches only an equal one.
    const [found = -1] = key.toArray().every(Number.isFinite)
      ? nearestEntries(theirs, key, reach, () => true)
      : [theirs.find(key)]
    if (found >= 0) matches.push(theirs.keyAt(found))
  }
  return matches
}
