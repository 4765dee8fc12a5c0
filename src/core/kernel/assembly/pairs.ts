// Finds the pairs of the tree's targets that lie within the tolerance of each other, by walking the
// tree against itself. One walk serves two jobs: it either lists the pairs, or merges their clusters.
// Its last steps also list the pairs of a query and a target.
//
// Clusters are kept in a union-find forest. A node whose targets are all in one cluster is marked as
// connected, and the walk skips it for any point that is in that cluster already. This is why dense
// data, which has n² pairs, takes nearly linear time.

import { isZero, loadXY, loadZ, sumBound, sumOfSquares } from './geometry'
import { itemBytes, numberOf } from './items'
import { tolerance } from './job'
import { RECORDS_AT, reserve } from './memory'
import { Node } from './node'

/** The list of pairs grows by this many bytes at a time. */
const GROWTH: u32 = 1 << 22

/** The squared distance beyond which nothing is within the tolerance. */
let bound: f64 = 0
/** The address of each target's parent in the forest, by its slot. It is 0 while listing pairs. */
let parentsAt: u32 = 0
let pairsEnd: u32 = 0
let reservedEnd: u32 = 0
/** The walk stops once it has found more than `mostCounted`. It stores only the first `mostStored`. */
let pairCount: i32 = 0
let mostCounted: i32 = 0
let mostStored: i32 = 0

/** Makes the walk write the two numbers of each close pair from `at` on, in no order. */
export function startPairs(at: u32, counted: i32, stored: i32): void {
  bound = sumBound(tolerance)
  parentsAt = 0
  pairsEnd = reservedEnd = at
  pairCount = 0
  mostCounted = counted
  mostStored = stored
}

/** Returns how many pairs the walk found, or -1 if memory could not hold them. */
export function pairsFound(): i32 {
  return pairsEnd === 0 ? -1 : pairCount
}

/**
 * Writes a label for each of `count` points from `at` on. The label is the number of one point of
 * its cluster. Returns false if memory cannot hold the forest.
 */
export function labelClustersBelow<Float>(root: Node, at: u32, count: u32): bool {
  if (!reserve(<u64>at + <u64>count * 8)) return false
  startPairs(0, 0, 0)
  parentsAt = at + (count << 2)
  // Points that are not finite are not in the tree, so they keep their own number as a label.
  for (let i: u32 = 0; i < count; i++) {
    store<u32>(at + (i << 2), i)
    setParent(i, i)
  }
  searchWithin<Float>(root)
  for (let item = root.start; item < root.end; item += itemBytes<Float>()) {
    const leader = RECORDS_AT + clusterOf<Float>(item) * itemBytes<Float>()
    store<u32>(at + (numberOf<Float>(item) << 2), numberOf<Float>(leader))
  }
  return true
}

/** Finds the pairs that have both targets in one node. */
export function searchWithin<Float>(node: Node): void {
  if (node.isLeaf()) {
    for (let item = node.start; item < node.end; item += itemBytes<Float>()) {
      searchRun<Float>(item, node.start, item)
    }
  } else {
    searchWithin<Float>(node.left())
    searchWithin<Float>(node.right())
    searchBetween<Float>(node.left(), node.right())
  }
  node.isConnected = <u32>(parentsAt !== 0 && isOneCluster<Float>(node))
}

/** Finds the pairs that have one target in each of two nodes. */
function searchBetween<Float>(a: Node, b: Node): void {
  if (pairCount > mostCounted || a.sumToBox(b) > bound) return
  if (a.isConnected && isInClusterOf<Float>(a.start, b)) return
  const isALarger = a.longestSide() > b.longestSide()
  const larger = isALarger ? a : b
  const smaller = isALarger ? b : a
  if (larger.isLeaf()) {
    for (let item = larger.start; item < larger.end; item += itemBytes<Float>()) {
      searchNode<Float>(item, smaller)
    }
  } else {
    searchBetween<Float>(larger.left(), smaller)
    searchBetween<Float>(larger.right(), smaller)
  }
}

/** Finds the pairs of a query with all targets. */
export function searchAround<Float>(query: u32, root: Node): void {
  if (pairCount > mostCounted) return
  // While the whole ball lies on one side of the splits, they are a cheaper guide than the boxes.
  let node = root
  while (!node.isLeaf()) {
    const pastSplit = <f64>load<Float>(query + node.axis * sizeof<Float>()) - node.split
    if (pastSplit * pastSplit <= bound) break
    node = pastSplit < 0 ? node.left() : node.right()
  }
  searchNode<Float>(query, node)
}

/** Finds the pairs of one target or query with the targets of a node. */
function searchNode<Float>(item: u32, node: Node): void {
  if (node.sumTo(loadXY<Float>(item), loadZ<Float>(item)) > bound) return
  if (isInClusterOf<Float>(item, node)) return
  if (node.isLeaf()) {
    searchRun<Float>(item, node.start, node.end)
  } else {
    searchNode<Float>(item, node.left())
    searchNode<Float>(item, node.right())
  }
}

/** Finds the pairs of one target with a run of others. */
function searchRun<Float>(item: u32, start: u32, end: u32): void {
  const xy = loadXY<Float>(item)
  const z = loadZ<Float>(item)
  for (let other = start; other < end; other += itemBytes<Float>()) {
    const apartXY = f64x2.sub(loadXY<Float>(other), xy)
    const apartZ = loadZ<Float>(other) - z
    const sum = sumOfSquares(apartXY, apartZ)
    if (sum > bound || Math.sqrt(sum) > tolerance) continue
    // Squares can underflow, so a sum of 0 does not prove that two points are equal.
    if (tolerance === 0 && !isZero(apartXY, apartZ)) continue
    if (parentsAt === 0) appendPair(numberOf<Float>(item), numberOf<Float>(other))
    else mergeClusters(clusterOf<Float>(item), clusterOf<Float>(other))
  }
}

function appendPair(a: u32, b: u32): void {
  if (pairCount > mostCounted || ++pairCount > mostStored) return
  if (pairsEnd === reservedEnd) {
    if (!reserve(<u64>reservedEnd + GROWTH)) {
      pairsEnd = 0
      mostCounted = -1
      return
    }
    reservedEnd += GROWTH
  }
  store<u32>(pairsEnd, a)
  store<u32>(pairsEnd, b, 4)
  pairsEnd += 8
}

/** Whether all the targets of a node are known to be in the same cluster as one other target. */
function isInClusterOf<Float>(item: u32, node: Node): bool {
  return node.isConnected !== 0 && clusterOf<Float>(item) === clusterOf<Float>(node.start)
}

function isOneCluster<Float>(node: Node): bool {
  if (!node.isLeaf()) {
    return node.left().isConnected !== 0 && isInClusterOf<Float>(node.start, node.right())
  }
  const cluster = clusterOf<Float>(node.start)
  for (let item = node.start; item < node.end; item += itemBytes<Float>()) {
    if (clusterOf<Float>(item) !== cluster) return false
  }
  return true
}

// The forest names a target by its slot, which is its position in the tree's order. Close targets
// have close slots, so their parents share cache lines.

/** Returns the slot at the root of a target's tree, and halves the path to it on the way. */
function clusterOf<Float>(item: u32): u32 {
  let slot = (item - RECORDS_AT) / itemBytes<Float>()
  while (parentOf(slot) !== slot) {
    const grandparent = parentOf(parentOf(slot))
    setParent(slot, grandparent)
    slot = grandparent
  }
  return slot
}

function mergeClusters(a: u32, b: u32): void {
  setParent(max(a, b), min(a, b))
}

function parentOf(slot: u32): u32 {
  return load<u32>(parentsAt + (slot << 2))
}

function setParent(slot: u32, parent: u32): void {
  store<u32>(parentsAt + (slot << 2), parent)
}
