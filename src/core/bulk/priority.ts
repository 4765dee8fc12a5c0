// Which of the points that match survives. Every rule is a priority, and the result is as if the
// input had been sorted by it.

import type { Remap } from '../kernel/source.js'
import { allocateLike, type NumberArray } from '../values/arrays.js'
import { outOfRange } from '../values/checks.js'
import { distance } from '../values/coordinates.js'
import { pickPoints } from '../values/gather.js'
import type { Matching } from '../values/matching.js'
import { copyPoints, type FlatPoints, readTuples } from '../values/points.js'
import { remapPoints, renumber } from './remap.js'
import { descendingOrder } from './sort.js'

/** A number for each point, or `'last'` for one that rises with position. */
export type Priority = NumberArray | 'last'

export function readPriority(priority: NumberArray | readonly number[], count: number): Priority {
  const { array } = readTuples('priority', priority, 1)
  if (array.length === count) return array
  throw outOfRange('priority.length', `${count}, a number for each point`, array.length)
}

/** Whether priority `a` strictly comes before `b`. NaN comes last. */
export function outranks(a: number, b: number): boolean {
  return Number.isNaN(b) ? !Number.isNaN(a) : a > b
}

/** A priority that is highest for the point nearest to the centre of its voxel. */
export function centrality(points: FlatPoints, voxel: number): Float64Array {
  const { count, dimensions } = points
  const priority = new Float64Array(count)
  const step = Math.min(count, 256)
  const window = new Float64Array(step * dimensions)
  const centres = new Float64Array(step * dimensions)
  for (let first = 0; first < count; first += step) {
    const length = Math.min(step, count - first)
    copyPoints(points, first, length, window)
    for (let at = 0; at < length * dimensions; at++) {
      centres[at] = (Math.floor(window[at] / voxel) + 0.5) * voxel
    }
    for (let i = 0; i < length; i++) {
      priority[first + i] = -distance(window, i * dimensions, centres, i * dimensions, dimensions)
    }
  }
  return priority
}

/** As `remapPoints`, with the points considered from the highest priority down. */
export function remapByPriority(points: FlatPoints, matching: Matching, priority: Priority): Remap {
  if (matching.tolerance > 0) {
    const order = priority === 'last' ? backwards(points.count) : descendingOrder(priority)
    return inInputOrder(remapInOrder(points, matching, order))
  }
  // Equality and voxels make the same groups in any order, so nothing needs sorting.
  const groups = remapPoints(points, matching)
  if (groups.index.length === points.count) return groups
  if (priority === 'last') {
    electLast(groups)
    return inInputOrder(groups)
  }
  const highest = electHighest(groups, priority)
  return inInputOrder(groups, highest.BYTES_PER_ELEMENT >= 4 ? highest.buffer : undefined)
}

function backwards(count: number): Uint32Array {
  const order = new Uint32Array(count)
  for (let i = 0; i < count; i++) order[i] = count - 1 - i
  return order
}

/** The result counts positions in the input, but its `index` follows `order`. */
function remapInOrder(points: FlatPoints, matching: Matching, order: Uint32Array): Remap {
  const sorted = remapPoints(pickPoints(points, order), matching)
  const inverse = new Uint32Array(order.length)
  for (let i = 0; i < order.length; i++) inverse[order[i]] = sorted.inverse[i]
  return { index: renumber(sorted.index, order), inverse }
}

function electLast({ index, inverse }: Remap): void {
  for (let i = 0; i < inverse.length; i++) index[inverse[i]] = i
}

/** Returns each group's highest priority, which is quicker to keep than to look up through `index`. */
function electHighest({ index, inverse }: Remap, priority: NumberArray): NumberArray {
  const highest = allocateLike(priority, index.length)
  for (let group = 0; group < index.length; group++) highest[group] = priority[index[group]]
  for (let i = 0; i < inverse.length; i++) {
    const group = inverse[i]
    if (!outranks(priority[i], highest[group])) continue
    highest[group] = priority[i]
    index[group] = i
  }
  return highest
}

/**
 * Renumbers the groups, in place, so that `index` ascends.
 *
 * @param spare - Four bytes for each group, if the caller has them: fresh pages are slow.
 */
function inInputOrder({ index, inverse }: Remap, spare?: ArrayBufferLike): Remap {
  // As one bit each, the kept positions stay in the cache, and are read back in order.
  const words = new Int32Array(Math.ceil(inverse.length / 32))
  for (let group = 0; group < index.length; group++) {
    words[index[group] >>> 5] |= 1 << (index[group] & 31)
  }
  const renumbered = spare ? new Uint32Array(spare) : new Uint32Array(index.length)
  for (let word = 0, next = 0; word < words.length; word++) {
    for (let bits = words[word]; bits !== 0; bits &= bits - 1) {
      const position = 32 * word + lowestBit(bits)
      renumbered[inverse[position]] = next
      index[next++] = position
    }
  }
  return { index, inverse: renumber(inverse, renumbered) }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits)
}
