/** A user's library, whose declarations must be inferred. Compiled, never run. */

import {
  dedupe,
  type Edge,
  EdgeMap,
  EdgeSet,
  edge,
  HashMap,
  HashSet,
  type Point,
  PointMap,
  PointSet,
  SpatialHash,
  union,
  weld,
} from 'pointset'
import { ImmutableEdgeMap, ImmutableEdgeSet, ImmutablePointSet } from 'pointset/immutable'

export const copy = (set: HashSet<string>) => set.clone()
export const tags = new HashSet(['a']).add('b').union(['c'])
export const people = new HashSet([{ id: 1 }], { by: ({ id }) => id })
export const ages = new HashMap([[['a'], 1]]).set(['b'], 2)
export const points = new PointSet([[1, 2]], { tolerance: 0.1 }).add([3, 4])
export const heights = new PointMap([[[1, 2], 3]]).set([4, 5], 6)
export const graph = new EdgeSet([[1, 2]]).add([2, 3])
export const outline = new EdgeSet([edge([0, 0], [1, 1])]).filter(Boolean)
export const weights = new EdgeMap([[['a', 'b'], 1]]).set(['b', 'c'], 2)
export const grid = new SpatialHash<string>().set('a', [1, 2])
export const history = [
  new ImmutablePointSet(points).add([5, 6]),
  new ImmutableEdgeSet([[1, 2]]).add([2, 3]),
  new ImmutableEdgeMap([[['a', 'b'], 1]]).delete(['a', 'b']),
] as const
export const iterators = [tags.values(), ages.entries(), graph[Symbol.iterator]()] as const

export const generic = {
  set: <K extends object>(keys: K[]) => new HashSet(keys).filter(Boolean),
  map: <K, V>(map: HashMap<K, V>) => map.clone().entries(),
  dedupe: <A extends Float32Array>(a: A) => dedupe(a),
  union: <A extends Float32Array, B extends Float64Array>(a: A, b: B) => union(a, b),
  weld: <A extends Float32Array>(a: A) => weld(a),
}

export class Tags extends HashSet<string> {
  with = (tag: string) => this.add(tag)
  copy = () => this.clone()
}

export const sets: [ReadonlySet<string>, ReadonlySet<Point>, ReadonlySet<Edge<number>>] = [
  tags,
  points,
  graph,
]
export const maps: [
  ReadonlyMap<string[], number>,
  ReadonlyMap<Point, number>,
  ReadonlyMap<Edge<string>, number>,
] = [ages, heights, weights]

// @ts-expect-error: a set of other keys
export const wrong: ReadonlySet<number> = tags
