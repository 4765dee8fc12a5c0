// A k-d tree of distinct targets, for tolerances that span too many of them for a grid:
//
//   | targets ... | queries ... | an answer for each query ... | nodes ... |
//
// Queries are sorted down the same splits before they search, so each finds the nodes and targets
// that it needs still in the cache.

import { Goal, UNDECIDED, WINDOW_AT } from '../protocol'
import { isFinitePoint, loadXY, loadZ, sumOfSquares } from './geometry'
import { itemBytes, numberOf, partition, storeItem } from './items'
import { goal, hasZ, pointBytes, seed, tolerance } from './job'
import { aligned, RECORDS_AT, reserve } from './memory'
import { findNearest, Node } from './nearest'

const LEAF_SIZE: u32 = 24
/** How many of a node's targets choose its split. */
const SAMPLE_SIZE: u32 = 8
/** Leaves are nearly always large enough that far fewer nodes are needed. */
const TARGETS_PER_NODE: u32 = 3
/** Fewer queries than this gain nothing from being sorted further. */
const FEWEST_TO_SORT: u32 = 32

let targetsEnd: u32 = 0
let queriesAt: u32 = 0
let queriesEnd: u32 = 0
let answersAt: u32 = 0
let rootAt: u32 = 0
let nodesEnd: u32 = 0
let nodesLimit: u32 = 0
let randomState: u32 = 0

/** Makes room for so many targets, and queries at a time. Returns where the answers will be, or 0. */
export function resetTree<Float>(targets: u32, queries: u32): u32 {
  const queriesStart = RECORDS_AT + <u64>targets * itemBytes<Float>()
  const answers = queriesStart + <u64>queries * itemBytes<Float>()
  const root = aligned(answers + <u64>queries * 4)
  const limit = root + <u64>(targets / TARGETS_PER_NODE + 8) * offsetof<Node>()
  if (!reserve(limit)) return 0
  targetsEnd = RECORDS_AT
  queriesAt = queriesEnd = <u32>queriesStart
  rootAt = nodesEnd = <u32>root
  nodesLimit = <u32>limit
  randomState = seed
  answersAt = <u32>answers
  return answersAt
}

export function takeTargets<Float>(count: u32, first: u32): void {
  targetsEnd = takeFinite<Float>(count, first, targetsEnd)
}

export function takeQueries<Float>(count: u32, first: u32): void {
  for (let i = first; i < first + count; i++) store<i32>(answersAt + (i << 2), UNDECIDED)
  const start = queriesEnd
  queriesEnd = takeFinite<Float>(count, first, start)
  if (goal === Goal.Any) answerFromFirstTarget<Float>(start)
}

/** Drops the queries, from `start` on, that reach the first target: with a vast tolerance, all. */
function answerFromFirstTarget<Float>(start: u32): void {
  const targetXY = loadXY<Float>(RECORDS_AT)
  const targetZ = loadZ<Float>(RECORDS_AT)
  let end = start
  for (let query = start; query < queriesEnd; query += itemBytes<Float>()) {
    const number = numberOf<Float>(query)
    const xy = loadXY<Float>(query)
    const z = loadZ<Float>(query)
    if (Math.sqrt(sumOfSquares(f64x2.sub(targetXY, xy), targetZ - z)) <= tolerance) {
      store<u32>(answersAt + (number << 2), numberOf<Float>(RECORDS_AT))
    } else {
      storeItem<Float>(end, xy, z, number)
      end += itemBytes<Float>()
    }
  }
  queriesEnd = end
}

/** Appends the window's finite points as items, numbered from `first`. Returns where they end. */
function takeFinite<Float>(count: u32, first: u32, end: u32): u32 {
  for (let i: u32 = 0; i < count; i++) {
    const at = WINDOW_AT + i * pointBytes
    const xy = loadXY<Float>(at)
    const z = hasZ ? loadZ<Float>(at) : 0
    storeItem<Float>(end, xy, z, first + i)
    end += <u32>isFinitePoint(xy, z) * itemBytes<Float>()
  }
  return end
}

/** False if no target is finite, or the nodes do not fit. */
export function buildRoot<Float>(): bool {
  return targetsEnd > RECORDS_AT && build<Float>(RECORDS_AT, targetsEnd)
}

/** Appends the subtree of a run of targets. False if it does not fit. */
function build<Float>(start: u32, end: u32): bool {
  if (nodesEnd === nodesLimit) return false
  const node = changetype<Node>(nodesEnd)
  nodesEnd += <u32>offsetof<Node>()
  if (end - start <= LEAF_SIZE * itemBytes<Float>()) {
    makeLeaf<Float>(node, start, end)
    return true
  }
  chooseSplit<Float>(node, start, end)
  const middle = partition<Float>(start, end, node.axis, node.split)
  if (!build<Float>(start, middle)) return false
  node.rightAt = nodesEnd
  if (!build<Float>(middle, end)) return false
  // The box of the sample lies within those of the children.
  node.includeBox(node.left())
  node.includeBox(node.right())
  node.earliest = min(node.left().earliest, node.right().earliest)
  return true
}

function makeLeaf<Float>(node: Node, start: u32, end: u32): void {
  node.empty()
  node.rightAt = 0
  node.start = start
  node.end = end
  let earliest = u32.MAX_VALUE
  for (let item = start; item < end; item += itemBytes<Float>()) {
    node.includeItem<Float>(item)
    earliest = min(earliest, numberOf<Float>(item))
  }
  node.earliest = earliest
}

/**
 * Halves the widest side of the box around a random sample. Sampled targets lie on both sides, so at
 * any scale, each side can expect a fair share.
 */
function chooseSplit<Float>(node: Node, start: u32, end: u32): void {
  const stretch = (end - start) / itemBytes<Float>() / SAMPLE_SIZE
  node.empty()
  for (let i: u32 = 0; i < SAMPLE_SIZE; i++) {
    node.includeItem<Float>(start + (i * stretch + randomBelow(stretch)) * itemBytes<Float>())
  }
  const axis = node.widestAxis()
  const half = node.low(axis) * 0.5 + node.high(axis) * 0.5
  node.axis = axis
  node.split = half > node.low(axis) && half < node.high(axis) ? half : node.high(axis)
}

/** The high bits of a linear congruential generator, scaled. */
function randomBelow(limit: u32): u32 {
  randomState = randomState * 1664525 + 1013904223
  return <u32>((<u64>randomState * limit) >> 32)
}

/** Answers the queries taken since the last call. */
export function answerQueries<Float>(): void {
  answerBelow<Float>(changetype<Node>(rootAt), queriesAt, queriesEnd)
  queriesEnd = queriesAt
}

function answerBelow<Float>(node: Node, start: u32, end: u32): void {
  if (node.isLeaf() || end - start < FEWEST_TO_SORT * itemBytes<Float>()) {
    for (let query = start; query < end; query += itemBytes<Float>()) {
      const answer = findNearest<Float>(changetype<Node>(rootAt), query)
      store<i32>(answersAt + (numberOf<Float>(query) << 2), answer)
    }
    return
  }
  const middle = partition<Float>(start, end, node.axis, node.split)
  answerBelow<Float>(node.left(), start, middle)
  answerBelow<Float>(node.right(), middle, end)
}
