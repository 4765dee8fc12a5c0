/**
 * Decides which points an operation keeps: the survivors. A row is a point's index, numbered
 * through all the files in order.
 */

import { gather } from '../../../core/bulk/gather.js'
import { matchPoints } from '../../../core/bulk/match.js'
import { remapByPriority } from '../../../core/bulk/priority.js'
import { remapPoints } from '../../../core/bulk/remap.js'
import { difference, intersection, union } from '../../../core/bulk/set-operations.js'
import { EXACT, type Matching, optionsOf } from '../../../core/values/matching.js'
import { packed } from '../../../core/values/points.js'
import { once, totalCount } from '../../draft.js'
import { placesOf } from '../../faces.js'
import { filterRows, firstRowsOf, rowsBetween } from '../../row-lists.js'
import type { Source } from '../../source.js'
import { ALL_OF_SPACE, type Box, boxAround, boxesMeet } from '../box.js'
import { countNonFinite } from '../describe.js'
import type { Comparison } from '../plan/comparison.js'
import {
  isFiniteAt,
  joinKeys,
  type Keys,
  keysOf,
  keysTellRepeats,
  priorityOf,
  repeatKeysOf,
} from './keys.js'

export interface Survivors {
  /** The files that the rows refer to. */
  sources: Source[]
  /** The rows that are kept, in ascending order. */
  rows: Uint32Array
  /** For each input row, the index in `rows` of the point that it was merged into, or -1. */
  places(): Int32Array
}

type KeyReader = (source: Source, comparison: Comparison) => Keys

function allKeys(sources: Source[], comparison: Comparison, read: KeyReader = keysOf): Keys {
  return joinKeys(sources.map((source) => read(source, comparison)))
}

export function dedupeSurvivors(sources: Source[], comparison: Comparison): Survivors {
  const { dimensions, matching } = comparison
  const keys = packed(allKeys(sources, comparison), dimensions)
  const firstRows = firstRowsOf(sources)
  const priorities = sources.flatMap(
    (source, file) => priorityOf(source, comparison, firstRows[file]) ?? [],
  )
  const { index, inverse } =
    priorities.length > 0
      ? remapByPriority(keys, matching, joinKeys(priorities))
      : remapPoints(keys, matching)
  const rows = comparison.dropsNonFinite ? finiteRows(sources, index) : index
  const places = once(() => {
    const places = placesOf(rows, inverse.length)
    // Updating in place is safe: a kept point maps to itself, so its entry never changes.
    for (let row = 0; row < places.length; row++) places[row] = places[index[inverse[row]]]
    return places
  })
  return { sources, rows, places }
}

/** Keeps the rows whose positions are finite. `rows` must be in ascending order. */
export function finiteRows(sources: Source[], rows: Uint32Array): Uint32Array {
  const firstRows = firstRowsOf(sources)
  let file = 0
  return filterRows(rows, (row) => {
    while (row >= firstRows[file + 1]) file++
    return isFiniteAt(sources[file].positions, row - firstRows[file])
  })
}

/** The distinct points of `a` that match a point of `b` (intersect), or match none (subtract). */
export function comparedSurvivors(
  operation: 'intersect' | 'subtract',
  [a, b]: Source[][],
  comparison: Comparison,
): Survivors {
  const { dimensions, matching } = comparison
  const [own, others] = [allKeys(a, comparison), allKeys(b, comparison)]
  const repeats = keysTellRepeats(comparison) ? own : allKeys(a, comparison, repeatKeysOf)
  let rows: Uint32Array
  if (repeats === own) {
    const choose = operation === 'intersect' ? intersection : difference
    rows = choose(own, others, { dimensions, ...optionsOf(matching) }).index
  } else {
    const found = matchPoints(packed(own, dimensions), packed(others, dimensions), matching, false)
    const wantsMatch = operation === 'intersect'
    rows = filterRows(distinctRows(repeats, dimensions), (row) => found[row] >= 0 === wantsMatch)
  }
  return { sources: a, rows, places: once(() => placesOfRepeats(repeats, rows, dimensions)) }
}

/** The distinct points of each operand that match no survivor of the operands before it. */
export function unionSurvivors(operands: Source[][], comparison: Comparison): Survivors {
  const rows = unionRows(operands, comparison)
  const places = once(() => unionPlaces(operands, rows, comparison))
  return { sources: operands.flat(), rows, places }
}

/** The concatenated keys of all the operands, and the first row of each operand. */
function unionKeys(operands: Source[][], comparison: Comparison) {
  const sources = operands.flat()
  const starts = firstRowsOf(operands.map((files) => ({ count: totalCount(files) })))
  const keys = allKeys(sources, comparison)
  const repeats = keysTellRepeats(comparison) ? keys : allKeys(sources, comparison, repeatKeysOf)
  return { keys, repeats, starts }
}

function unionRows(operands: Source[][], comparison: Comparison): Uint32Array {
  const { dimensions, matching } = comparison
  // Two operands need no joined copy of their keys.
  if (operands.length === 2 && keysTellRepeats(comparison)) {
    const [a, b] = operands.map((files) => allKeys(files, comparison))
    return union(a, b, { dimensions, ...optionsOf(matching) }).index
  }
  const { keys, repeats, starts } = unionKeys(operands, comparison)
  // A repeat of an earlier point can always go: that point was either kept or matched a kept one.
  const rows = distinctRows(repeats, dimensions)
  if (matching.tolerance > 0) return rowsFarFromEarlier(keys, rows, starts, matching)
  const onlyRepeatsMatch = matching.voxel === 0 && repeats === keys
  return onlyRepeatsMatch ? rows : rowsInNewGroups(keys, rows, starts, comparison)
}

/** Maps each row to the survivor that it repeats, or else to its match in an earlier operand. */
function unionPlaces(operands: Source[][], rows: Uint32Array, comparison: Comparison): Int32Array {
  const { dimensions, matching } = comparison
  const { keys, repeats, starts } = unionKeys(operands, comparison)
  const places = placesOfRepeats(repeats, rows, dimensions)
  for (let operand = 1; operand < operands.length; operand++) {
    const [start, end] = [starts[operand], starts[operand + 1]]
    if (!places.subarray(start, end).includes(-1)) continue
    const own = packed(keys.subarray(start * dimensions, end * dimensions), dimensions)
    const earlier = packed(gather(keys, rowsBetween(rows, 0, start), dimensions), dimensions)
    matchPoints(own, earlier, matching, true).forEach((place, point) => {
      if (places[start + point] < 0) places[start + point] = place
    })
  }
  return places
}

/**
 * Keeps the rows that match nothing in an earlier operand, without a tolerance. Matching points
 * then form groups, and each group belongs to the first operand that has a point in it.
 */
function rowsInNewGroups(keys: Keys, rows: Uint32Array, starts: number[], comparison: Comparison) {
  const { index, inverse } = remapPoints(packed(keys, comparison.dimensions), comparison.matching)
  let operand = 0
  return filterRows(rows, (row) => {
    while (row >= starts[operand + 1]) operand++
    return index[inverse[row]] >= starts[operand]
  })
}

/**
 * Keeps the rows that are not within the tolerance of a survivor of an earlier operand. Only the
 * operands whose bounding boxes are close enough are searched, which among many tiles are few.
 */
function rowsFarFromEarlier(keys: Keys, rows: Uint32Array, starts: number[], matching: Matching) {
  const earlier: { keys: Keys; box: Box }[] = []
  const survivors = new Uint32Array(rows.length)
  let count = 0
  for (let operand = 0; operand + 1 < starts.length; operand++) {
    let own = rowsBetween(rows, starts[operand], starts[operand + 1])
    const points = keys.subarray(3 * starts[operand], 3 * starts[operand + 1])
    // A point that is not finite lies in no box, but still matches its equal.
    const box = countNonFinite(points) > 0 ? ALL_OF_SPACE : boxAround(points)
    const near = earlier.filter((other) => boxesMeet(box, other.box, matching.tolerance))
    if (near.length > 0) {
      const targets = packed(joinKeys(near.map((other) => other.keys)), 3)
      const found = matchPoints(packed(gather(keys, own, 3), 3), targets, matching, false)
      own = filterRows(own, (_, place) => found[place] < 0)
    }
    if (operand + 2 < starts.length) earlier.push({ keys: gather(keys, own, 3), box })
    survivors.set(own, count)
    count += own.length
  }
  return survivors.subarray(0, count)
}

const distinctRows = (keys: Keys, dimensions: number): Uint32Array =>
  remapPoints(packed(keys, dimensions), EXACT).index

/** Maps each point to the survivor that equals it, so that faces can use that vertex instead. */
function placesOfRepeats(keys: Keys, rows: Uint32Array, dimensions: number): Int32Array {
  const kept = gather(keys, rows, dimensions)
  return matchPoints(packed(keys, dimensions), packed(kept, dimensions), EXACT, false)
}
