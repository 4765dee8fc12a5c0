/** Reads the argument of a method that takes many edges: a flat array, or a list of edges. */

import type { Batch } from '../table/batches.js'
import { BATCH } from '../table/buckets.js'
import { checkOptions, outOfRange, wrongType } from '../values/checks.js'
import { isEdge } from '../values/edge.js'
import { EXACT } from '../values/matching.js'
import {
  copyPoints,
  type FlatNumbers,
  type FlatPoints,
  isFlat,
  LAYOUT_OPTIONS,
  type Layout,
  readPoints,
  readTuples,
} from '../values/points.js'
import { EdgeTable } from './edge-table.js'

/**
 * As a callback of `forEach` or `map`, a method gets an index or a key where its layout would be,
 * and usually the whole collection after that.
 */
export function layoutUnlessCallback(layout: unknown, further: unknown[] = []): Layout | undefined {
  const isCallback = further.length === 1 && Object(further[0]) === further[0]
  const isLayout = layout !== null && typeof layout !== 'number' && !isCallback
  return isLayout ? (layout as Layout | undefined) : undefined
}

/** An `Edge` is iterable, so in place of a list it would pass for a list of its two ends. */
export function refuseOneEdge(name: string, value: unknown): void {
  if (isEdge(value)) throw wrongType(name, 'many edges (write [edge] for one)', value)
}

/** Whether the argument is a list of edges. Anything else must be a flat array. */
export function isEdgeList(edges: unknown): edges is Iterable<unknown> {
  refuseOneEdge('edges', edges)
  if (Array.isArray(edges)) return typeof edges[0] === 'object'
  return typeof edges === 'object' && !isFlat(edges) && Symbol.iterator in Object(edges)
}

/** Checks a flat array, and returns its edges as pairs. */
export function listPairs(name: string, array: unknown, layout?: Layout): number[][] {
  const pairs = readPairs(name, array, checkLayout(layout))
  return Array.from({ length: pairs.count }, (_, i) => pairAt(pairs, i))
}

/** Checks every edge, and returns them as a batch for `table`. */
export function readEdgeBatch(
  table: EdgeTable,
  edges: unknown,
  layout?: Layout,
  name = 'pairs',
): Batch {
  const options = checkLayout(layout)
  if (isEdgeList(edges)) return stagedBatch(table, edges)
  return flatBatch(table, readPairs(name, edges, options))
}

export function checkLayout(layout: Layout | undefined): Layout {
  const { dimensions = 2, stride, offset } = checkOptions(layout, LAYOUT_OPTIONS)
  if (dimensions !== 2) throw outOfRange('dimensions', '2, the ends of an edge', dimensions)
  return { dimensions, stride, offset }
}

function readPairs(name: string, pairs: unknown, layout: Layout): FlatPoints {
  const isStrided = isFlat(pairs) && (layout.stride ?? layout.offset) !== undefined
  return isStrided ? readPoints(name, pairs, layout) : readTuples(name, pairs as FlatNumbers, 2)
}

function pairAt({ array, stride, offset }: FlatPoints, i: number): number[] {
  return [array[offset + i * stride], array[offset + i * stride + 1]]
}

function allInt32({ array, count, stride, offset }: FlatPoints): boolean {
  for (let i = 0, at = offset; i < count; i++, at += stride) {
    if ((array[at] | 0) !== array[at] || (array[at + 1] | 0) !== array[at + 1]) return false
  }
  return true
}

const int32Pairs = new Int32Array(2 * BATCH)
const float64Pairs = new Float64Array(2 * BATCH)

function flatBatch(table: EdgeTable, pairs: FlatPoints): Batch {
  const needed = allInt32(pairs) ? 'int32s' : 'float64s'
  return {
    table,
    count: pairs.count,
    makeRoom() {
      if (pairs.count === 0) return
      table.admit(needed)
      table.makeRoom(pairs.count)
      if (table.storage === 'indexed') table.ownVertices().makeRoom(2 * pairs.count, 0)
    },
    shrink: () => table.shrinkVertices(2 * pairs.count),
    lookUp(first, count, entries, inserts) {
      const isInt32 = needed === 'int32s' && table.storage === 'int32s'
      copyPoints(pairs, first, count, isInt32 ? int32Pairs : float64Pairs)
      if (isInt32) table.lookUpInt32s(int32Pairs, count, entries, inserts)
      else table.lookUpFloat64s(float64Pairs, count, entries, inserts)
      return count
    },
  }
}

/**
 * Collects the edges in a table of their own. That checks them all and runs any code of the user's
 * before `table` changes, and tells how much room they can need.
 */
function stagedBatch(table: EdgeTable, edges: Iterable<unknown>): Batch {
  const staged = new EdgeTable(table.directed, EXACT, table.ignoresZ)
  const stagedEntries: number[] = []
  for (const key of edges) stagedEntries.push(staged.insert(key, undefined, stagedEntries.length))
  // An empty table with less room than `staged` can take it over, and need not insert again.
  const adopts = table.end === 0 && table.matching === EXACT && table.capacity < staged.capacity
  return {
    table,
    count: stagedEntries.length,
    makeRoom: () => (adopts ? table.adopt(staged) : table.makeRoomFor(staged)),
    shrink: () => table.shrinkVertices(2 * staged.size),
    lookUp(first, limit, entries, inserts) {
      // Deleting an edge may delete a vertex, and so change what the next key snaps to.
      const count = table.matching === EXACT || inserts ? limit : 1
      for (let i = 0; i < count; i++) {
        const entry = stagedEntries[first + i]
        if (!inserts) entries[i] = table.findFrom(staged, entry)
        else entries[i] = adopts ? entry : table.insertFrom(staged, entry)
      }
      return count
    },
  }
}
