// Chooses which of the matching points is kept. Every `keep` rule is expressed as a priority, and
// the result is the same as if the input had been sorted from the highest priority down.

import type { Remap } from '../kernel/source.js'
import { allocateLike, type NumberArray } from '../values/arrays.js'
import { outOfRange } from '../values/checks.js'
import { distance } from '../values/coordinates.js'
import { pickPoints } from '../values/gather.js'
import type { Matching } from '../values/matching.js'
import { copyPoints, type FlatPoints, readTuples } from '../values/points.js'
import { remapPoints, renumber } from './remap.js'
import { descendingOrder } from './sort.js'

/** A number for each point, or `'last'`, which ranks later points higher. */
export type Priority = NumberArray | 'last'

export function readPriority(priority: NumberArray | readonly number[], count: number): Priority {
  const { array } = readTuples('priority', priority, 1)
  if (array.length === count) return array
  throw outOfRange('priority.length', `${count}, a number for each point`, array.length)
}

/**
 * Whether priority `a` ranks strictly before `b`. Higher numbers come first, and NaN comes last.
 */
export function outranks(a: number, b: number): boolean {
  return Number.isNaN(b) ? !Number.isNaN(a) : a > b
}

/** Returns a priority for each point that is higher the nearer it lies to its voxel's centre. */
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

/** Dedupes as `remapPoints` does, but considers the points from the highest priority down. */
export function remapByPriority(points: FlatPoints, matching: Matching, priority: Priority): Remap {
  if (matching.tolerance > 0) {
    const order = priority === 'last' ? backwards(points.count) : descendingOrder(priority)
    return inInputOrder(remapInOrder(points, matching, order))
  }
  // Equality and voxels make the same groups in any order, so nothing needs sorting.
  const groups = remapPoints(points, matching)
  if (groups.index.length === points.count) return groups
  if (priority === 'last') {
    chooseLast(groups)
    return inInputOrder(groups)
  }
  const highest = chooseHighest(groups, priority)
  return inInputOrder(groups, highest.BYTES_PER_ELEMENT >= 4 ? highest.buffer : undefined)
}

function backwards(count: number): Uint32Array {
  const order = new Uint32Array(count)
  for (let i = 0; i < count; i++) order[i] = count - 1 - i
  return order
}

/**
 * Dedupes the points in the given order. The result refers to positions in the original input, but
 * its groups are numbered in that order, so `index` does not ascend.
 */
function remapInOrder(points: FlatPoints, matching: Matching, order: Uint32Array): Remap {
  const sorted = remapPoints(pickPoints(points, order), matching)
  const inverse = new Uint32Array(order.length)
  for (let i = 0; i < order.length; i++) inverse[order[i]] = sorted.inverse[i]
  return { index: renumber(sorted.index, order), inverse }
}

function chooseLast({ index, inverse }: Remap): void {
  for (let i = 0; i < inverse.length; i++) index[inverse[i]] = i
}

/**
 * Points `index` at the member of each group that has the highest priority. It tracks those
 * priorities in an array, which is quicker than reading them through `index`, and returns that
 * array so that the caller can reuse its memory.
 */
function chooseHighest({ index, inverse }: Remap, priority: NumberArray): NumberArray {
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
 * @param spare - A buffer to reuse, with four bytes for each group. New memory is slow to touch.
 */
function inInputOrder({ index, inverse }: Remap, spare?: ArrayBufferLike): Remap {
  // A bit set of the kept positions is small enough to stay in the cache, and lists them in order.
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
