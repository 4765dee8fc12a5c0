// A k-d tree of distinct targets. It serves nearest neighbours, close pairs and clusters, and lookups
// whose tolerance spans too many targets for a grid. Its memory is laid out like this:
//
//   | targets ... | queries ... | nodes ... | results ... |
//
// The results of queries are all their distances, followed by all their targets' numbers. Queries are
// sorted down the tree's splits before they search, so that each finds the nodes and targets that it
// needs still in the cache.

import { Goal, UNDECIDED, WINDOW_AT } from '../protocol'
import { isFinitePoint, loadXY, loadZ, sumOfSquares } from './geometry'
import { itemBytes, numberOf, partition, storeItem } from './items'
import { goal, hasZ, pointBytes, seed, tolerance } from './job'
import { aligned, RECORDS_AT, reserve } from './memory'
import { findNearest, neighborAt } from './nearest'
import { Node } from './node'
import { searchAround } from './pairs'

const LEAF_SIZE: u32 = 24
/** How many of a node's targets choose its split. */
const SAMPLE_SIZE: u32 = 8
/** Memory is reserved for one node per this many targets. A typical tree needs far fewer. */
const TARGETS_PER_NODE: u32 = 3
/** A run of fewer queries than this gains nothing from being sorted further. */
const FEWEST_TO_SORT: u32 = 32

let targetsEnd: u32 = 0
let queriesAt: u32 = 0
let queriesEnd: u32 = 0
let rootAt: u32 = 0
let nodesEnd: u32 = 0
let nodesLimit: u32 = 0
export let resultsAt: u32 = 0
let answersAt: u32 = 0
let answersPerQuery: u32 = 0
let storesDistances = false
let randomState: u32 = 0

/** Makes room for a job. Returns the address of its results, or 0 if memory cannot hold it. */
export function resetTree<Float>(targets: u32, queries: u32, wanted: u32): u32 {
  const queriesStart = RECORDS_AT + <u64>targets * itemBytes<Float>()
  const nodes = aligned(queriesStart + <u64>queries * itemBytes<Float>())
  const results = nodes + <u64>(targets / TARGETS_PER_NODE + 8) * offsetof<Node>()
  const answers = results + <u64>queries * wanted * sizeof<f64>()
  if (!reserve(answers + <u64>queries * wanted * sizeof<i32>())) return 0
  targetsEnd = RECORDS_AT
  queriesAt = queriesEnd = <u32>queriesStart
  rootAt = nodesEnd = <u32>nodes
  resultsAt = nodesLimit = <u32>results
  answersAt = <u32>answers
  answersPerQuery = wanted
  randomState = seed
  return resultsAt
}

export function root(): Node {
  return changetype<Node>(rootAt)
}

export function takeTargets<Float>(count: u32, first: u32): void {
  targetsEnd = takeFinite<Float>(count, first, targetsEnd)
}

export function takeQueries<Float>(count: u32, first: u32): void {
  for (let i = first; i < first + count; i++) {
    store<i32>(answersAt + ((i * answersPerQuery) << 2), UNDECIDED)
  }
  const start = queriesEnd
  queriesEnd = takeFinite<Float>(count, first, start)
  if (goal === Goal.Any) answerFromFirstTarget<Float>(start)
}

/**
 * Answers and drops the queries, from `start` on, that are within the tolerance of the first
 * target. With a very large tolerance, that is all of them.
 */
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

/** Builds the tree. Returns false if no target is finite, or if the nodes do not fit. */
export function buildRoot<Float>(): bool {
  return targetsEnd > RECORDS_AT && build<Float>(RECORDS_AT, targetsEnd)
}

/** Appends the subtree for a run of targets. Returns false if it does not fit. */
function build<Float>(start: u32, end: u32): bool {
  if (nodesEnd === nodesLimit) return false
  const node = changetype<Node>(nodesEnd)
  nodesEnd += <u32>offsetof<Node>()
  node.start = start
  node.end = end
  node.isConnected = 0
  if (end - start <= LEAF_SIZE * itemBytes<Float>()) {
    makeLeaf<Float>(node, start, end)
    return true
  }
  chooseSplit<Float>(node, start, end)
  const middle = partition<Float>(start, end, node.axis, node.split)
  if (!build<Float>(start, middle)) return false
  node.rightAt = nodesEnd
  if (!build<Float>(middle, end)) return false
  // The node still holds its sample's box, which lies inside the box around both children.
  node.includeBox(node.left())
  node.includeBox(node.right())
  node.earliest = min(node.left().earliest, node.right().earliest)
  return true
}

function makeLeaf<Float>(node: Node, start: u32, end: u32): void {
  node.empty()
  node.rightAt = 0
  let earliest = u32.MAX_VALUE
  for (let item = start; item < end; item += itemBytes<Float>()) {
    node.includeItem<Float>(item)
    earliest = min(earliest, numberOf<Float>(item))
  }
  node.earliest = earliest
}

/**
 * Splits at the middle of the widest side of the box around a random sample. Some of the sample
 * lies on each side, so both children can expect a fair share of the targets, at any scale.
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

/**
 * Returns a random whole number below `limit`, from a linear congruential generator's high bits.
 */
function randomBelow(limit: u32): u32 {
  randomState = randomState * 1664525 + 1013904223
  return <u32>((<u64>randomState * limit) >> 32)
}

/** Answers the queries taken since the last call. */
export function answerQueries<Float>(withDistances: bool): void {
  storesDistances = withDistances
  answerBelow<Float>(root(), queriesAt, queriesEnd)
  queriesEnd = queriesAt
}

function answerBelow<Float>(node: Node, start: u32, end: u32): void {
  const listsPairs = answersPerQuery === 0
  if (node.isLeaf() || end - start < FEWEST_TO_SORT * itemBytes<Float>()) {
    for (let query = start; query < end; query += itemBytes<Float>()) {
      if (listsPairs) {
        searchAround<Float>(query, root())
        continue
      }
      const found = findNearest<Float>(root(), query, answersPerQuery)
      if (found >= 0) storeAnswers(numberOf<Float>(query), found)
    }
    return
  }
  const middle = partition<Float>(start, end, node.axis, node.split)
  answerBelow<Float>(node.left(), start, middle)
  answerBelow<Float>(node.right(), middle, end)
}

/** Copies the neighbours that a search found into a query's results, and pads them. */
function storeAnswers(query: u32, found: u32): void {
  for (let rank: u32 = 0; rank < answersPerQuery; rank++) {
    const answer = query * answersPerQuery + rank
    const neighbor = neighborAt(rank)
    store<i32>(answersAt + (answer << 2), rank < found ? neighbor.target : -1)
    if (storesDistances)
      store<f64>(resultsAt + (answer << 3), rank < found ? neighbor.distance : Infinity)
  }
}
