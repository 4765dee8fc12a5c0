// No tree can separate equal points, so the neighbour searches run on the distinct points, and each
// function then puts the copies back into its result. A search runs in the kernel's tree if it can,
// and otherwise asks the neighbour index, which gives the same answers.

import { type Remap, sourceOf } from '../../kernel/source.js'
import { pickPoints } from '../../values/gather.js'
import type { FlatPoints } from '../../values/points.js'
import { numberEqual } from '../equal.js'

export interface Distinct extends Remap {
  /** The first copy of each point, in input order. */
  points: FlatPoints
}

export function findDistinct(points: FlatPoints): Distinct {
  const { index, inverse } = numberEqual(sourceOf(points))
  return {
    index,
    inverse,
    points: index.length === points.count ? points : pickPoints(points, index),
  }
}

/** For each input position, returns the position of the next equal point, or -1 after the last. */
export function linkCopies({ index, inverse }: Remap): Int32Array {
  const nextCopy = new Int32Array(inverse.length)
  const following = new Int32Array(index.length).fill(-1)
  for (let i = inverse.length - 1; i >= 0; i--) {
    nextCopy[i] = following[inverse[i]]
    following[inverse[i]] = i
  }
  return nextCopy
}
