// The nodes of the tree, and one query's search among them.

import { Goal, UNDECIDED } from '../protocol'
import { loadXY, loadZ, SMALLEST_SAFE_SUM, sumOfSquares } from './geometry'
import { Box, itemBytes, numberOf } from './items'
import { goal, tolerance } from './job'
import { GROUPS_AT } from './memory'

/** A sum of squares more than this many times another has a greater root, even once rounded. */
const MARGIN: f64 = 1 + 8 * f64.EPSILON
/** The staging area has room for a path of some ten thousand nodes, where 30 is deep. */
const STACK_AT = GROUPS_AT

/** The box around some targets: a leaf with a run of them, or else the parent of two nodes. */
export class Node extends Box {
  /** The left child has the targets below this, on `axis`. */
  split: f64 = 0
  axis: u32 = 0
  /** 0 in a leaf. The left child follows its parent. */
  rightAt: u32 = 0
  start: u32 = 0
  end: u32 = 0
  /** The lowest number among the targets. */
  earliest: u32 = 0
  padding: u32 = 0

  isLeaf(): bool {
    return this.rightAt === 0
  }

  left(): Node {
    return changetype<Node>(changetype<usize>(this) + offsetof<Node>())
  }

  right(): Node {
    return changetype<Node>(this.rightAt)
  }
}

/** A side that the search has passed by, and the least sum of squares that it can hold. */
class Passed {
  sum: f64 = 0
  nodeAt: u32 = 0
  padding: u32 = 0
}

/** The number of the target that meets the goal for a finite query, or -1, or `UNDECIDED`. */
export function findNearest<Float>(root: Node, query: u32): i32 {
  const xy = loadXY<Float>(query)
  const z = loadZ<Float>(query)
  // Unsigned, the -1 of none is later than any target.
  let best: u32 = -1
  let bestDistance = tolerance
  let bound = tolerance * tolerance * MARGIN
  let top = STACK_AT
  let node = root
  while (true) {
    for (; !node.isLeaf(); top += <u32>offsetof<Passed>()) {
      const past = <f64>load<Float>(query + node.axis * sizeof<Float>()) - node.split
      const leftAt = changetype<u32>(node.left())
      const passed = changetype<Passed>(top)
      passed.sum = past * past
      passed.nodeAt = past < 0 ? node.rightAt : leftAt
      node = changetype<Node>(past < 0 ? leftAt : node.rightAt)
    }

    for (let item = node.start, end = node.end; item < end; item += itemBytes<Float>()) {
      const apartXY = f64x2.sub(loadXY<Float>(item), xy)
      const apartZ = loadZ<Float>(item) - z
      const sum = sumOfSquares(apartXY, apartZ)
      if (sum > bound) continue
      const target = numberOf<Float>(item)
      if (sum < SMALLEST_SAFE_SUM) {
        const isEqual = apartZ === 0 && i64x2.all_true(f64x2.eq(apartXY, f64x2.splat(0)))
        return isEqual || goal === Goal.Any ? target : UNDECIDED
      }
      const distance = Math.sqrt(sum)
      if (distance < bestDistance || (distance === bestDistance && target < best)) {
        if (goal === Goal.Any) return target
        best = target
        bestDistance = distance
        bound = sum * MARGIN
      }
    }

    while (true) {
      if (top === STACK_AT) return best
      top -= <u32>offsetof<Passed>()
      const passed = changetype<Passed>(top)
      if (passed.sum > bound) continue
      node = changetype<Node>(passed.nodeAt)
      const sum = node.sumTo(xy, z)
      // From far enough away all targets tie, and only an earlier one is worth a visit.
      if (sum <= bound && (node.earliest < best || Math.sqrt(sum) < bestDistance)) break
    }
  }
}
