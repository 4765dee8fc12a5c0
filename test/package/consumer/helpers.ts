/** Iterator helpers and the built-in set's algebra, which need `esnext`. Compiled, never run. */

import { EdgeMap, EdgeSet, HashMap, HashSet, PointMap, PointSet, SpatialHash } from 'pointset'
import { ImmutablePointSet } from 'pointset/immutable'

export const lengths = new HashSet(['a']).values().map((key) => key.length)
export const numbers: number[][] = [
  lengths.toArray(),
  [...new HashMap([['a', 1]]).values().filter((value) => value > 0)],
  [...new PointSet().keys().map(({ x }) => x)],
  [...new PointMap<number>().entries().flatMap(([{ y }, value]) => [y, value])],
  [...new EdgeSet([[1, 2]])[Symbol.iterator]().map(({ a }) => a)],
  [...new EdgeMap<number, number>().values().drop(1)],
  [...new SpatialHash<number>()[Symbol.iterator]().map(([item]) => item)],
  [...new ImmutablePointSet().values().map(({ x }) => x)],
]
export const both: Set<string> = new Set(['a']).intersection(new HashSet(['a']))
