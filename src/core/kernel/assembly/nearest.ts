// The search of the k-d tree for the targets that are nearest to one query.
//
// The search first follows the splits down to the query's own leaf, which is cheap and usually holds
// the answer. In the subtrees that it passed, it goes to the child whose box is nearer. The splits are
// a poor guide there: on slanted data, they would lead through the targets from far to near.

import { Goal } from '../protocol'
import { isZero, loadXY, loadZ, SMALLEST_SAFE_SUM, sumBound, sumOfSquares } from './geometry'
import { itemBytes, lesser, numberOf } from './items'
import { goal, tolerance } from './job'
import { GROUPS_AT, STAGED_AT } from './memory'
import { Node } from './node'

// A tree job does not use the hash table's working areas, so the search borrows two of them.

/** The best targets so far, nearest first. There is room for `MOST_NEIGHBORS`. */
const NEIGHBORS_AT = STAGED_AT
/** The stack of deferred nodes. There is room for some ten thousand, and 30 is a deep tree. */
const STACK_AT = GROUPS_AT

export class Neighbor {
  distance: f64 = 0
  target: u32 = 0
  padding: u32 = 0
}

/** A child that the search will come back to, with a lower bound on its squared distance. */
class Deferred {
  sum: f64 = 0
  nodeAt: u32 = 0
  padding: u32 = 0
}

export function neighborAt(rank: u32): Neighbor {
  return changetype<Neighbor>(NEIGHBORS_AT + rank * offsetof<Neighbor>())
}

/**
 * Finds up to `wanted` targets within the tolerance of a finite query, and leaves them for
 * `neighborAt`. Returns how many it found, or -1 if it met a distance that is too small to square.
 */
export function findNearest<Float>(root: Node, query: u32, wanted: u32): i32 {
  const xy = loadXY<Float>(query)
  const z = loadZ<Float>(query)
  let found: u32 = 0
  // To be kept, a target must rank before this one. Unsigned, -1 is later than any real target.
  let worstTarget: u32 = -1
  let worstDistance = tolerance
  let bound = sumBound(tolerance)
  let top = deferPath<Float>(root, query)
  while (top !== STACK_AT) {
    top -= <u32>offsetof<Deferred>()
    if (changetype<Deferred>(top).sum > bound) continue
    let node = changetype<Node>(changetype<Deferred>(top).nodeAt)
    let sum = node.sumTo(xy, z)
    if (sum > bound) continue
    // Seen from far enough away all targets tie, and only a node with an earlier one can matter.
    if (node.earliest >= worstTarget && Math.sqrt(sum) >= worstDistance) continue

    while (sum <= bound && !node.isLeaf()) {
      const left = node.left()
      const right = node.right()
      const toLeft = left.sumTo(xy, z)
      const toRight = right.sumTo(xy, z)
      const goesLeft = toLeft === toRight ? left.earliest < right.earliest : toLeft < toRight
      top = goesLeft ? defer(top, right, toRight) : defer(top, left, toLeft)
      node = goesLeft ? node.left() : node.right()
      sum = lesser(toLeft, toRight)
    }
    if (sum > bound) continue

    for (let item = node.start, end = node.end; item < end; item += itemBytes<Float>()) {
      const apartXY = f64x2.sub(loadXY<Float>(item), xy)
      const apartZ = loadZ<Float>(item) - z
      sum = sumOfSquares(apartXY, apartZ)
      if (sum > bound) continue
      if (sum < SMALLEST_SAFE_SUM && goal !== Goal.Any && !isZero(apartXY, apartZ)) return -1
      const target = numberOf<Float>(item)
      const distance = Math.sqrt(sum)
      if (!ranksBefore(distance, target, worstDistance, worstTarget)) continue
      found = min(found + 1, wanted)
      insertNeighbor(found - 1, distance, target)
      if (found < wanted) continue
      worstTarget = neighborAt(found - 1).target
      worstDistance = neighborAt(found - 1).distance
      if (goal === Goal.Any || worstDistance === 0) return found
      bound = sumBound(worstDistance)
    }
  }
  return found
}

/** Fills the stack with the siblings of the path to the query's leaf, and that leaf on top. */
function deferPath<Float>(node: Node, query: u32): u32 {
  let top = STACK_AT
  while (!node.isLeaf()) {
    const pastSplit = <f64>load<Float>(query + node.axis * sizeof<Float>()) - node.split
    // Sorted queries make this branch predictable, so it is quicker than a conditional move.
    if (pastSplit < 0) {
      top = defer(top, node.right(), pastSplit * pastSplit)
      node = node.left()
    } else {
      top = defer(top, node.left(), pastSplit * pastSplit)
      node = node.right()
    }
  }
  return defer(top, node, 0)
}

/** Pushes a node on the stack, and returns the new top. */
function defer(top: u32, node: Node, sum: f64): u32 {
  changetype<Deferred>(top).sum = sum
  changetype<Deferred>(top).nodeAt = changetype<u32>(node)
  return top + <u32>offsetof<Deferred>()
}

/** The nearer target ranks first, and the earlier one on a tie. */
function ranksBefore(distance: f64, target: u32, otherDistance: f64, otherTarget: u32): bool {
  return distance < otherDistance || (distance === otherDistance && target < otherTarget)
}

/** One step of an insertion sort, which overwrites the neighbour at `rank`. */
function insertNeighbor(rank: u32, distance: f64, target: u32): void {
  for (; rank > 0; rank--) {
    const before = neighborAt(rank - 1)
    if (!ranksBefore(distance, target, before.distance, before.target)) break
    neighborAt(rank).distance = before.distance
    neighborAt(rank).target = before.target
  }
  neighborAt(rank).distance = distance
  neighborAt(rank).target = target
}
