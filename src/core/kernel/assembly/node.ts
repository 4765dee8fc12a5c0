import { Box } from './items'

/** A node of the k-d tree: a run of targets and the smallest box around them. */
export class Node extends Box {
  /** The left child has the targets whose coordinate on `axis` is below this. */
  split: f64 = 0
  axis: u32 = 0
  /** The address of the right child, or 0 in a leaf. The left child directly follows its parent. */
  rightAt: u32 = 0
  start: u32 = 0
  end: u32 = 0
  /** The lowest number among the targets. */
  earliest: u32 = 0
  /** 1 once all the targets are known to be in one cluster. Four bytes keep the nodes aligned. */
  isConnected: u32 = 0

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
