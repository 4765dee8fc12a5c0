/** Compiled, never run: against the source by `npm test`, and against the package by its own tests. */

import type { OrderedMap, OrderedSet } from 'immutable'
import {
  closePairs,
  cluster,
  dedupe,
  type Edge,
  type EdgeLike,
  EdgeMap,
  EdgeSet,
  edge,
  gather,
  HashMap,
  HashSet,
  intersection,
  type NearestOptions,
  type NumberArray,
  nearestNeighbors,
  type Point,
  PointMap,
  PointSet,
  type Points,
  point,
  SpatialHash,
  type Welded,
  weld,
} from 'pointset'
import {
  ImmutableEdgeSet,
  ImmutablePointMap,
  ImmutablePointSet,
  toImmutable,
} from 'pointset/immutable'
import { readCloud, writeCloud } from 'pointset/io'
import { mergeVertices } from 'pointset/three'
import { loadXxhash } from 'pointset/xxhash'
import { BoxGeometry } from 'three'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `is<T>()(value)` compiles only if the value's type is exactly `T`. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void

// @ts-expect-error: the check itself can fail
is<number | string>()(Math.random())

is<Point[]>()([...new PointSet([[1, 2], { x: 1, y: 2 }, point(1, 2)]).union(new Set([[3, 4]]))])
is<PointMap<string>>()(new PointMap([[[1, 2], 'a']]).filter(Boolean))
is<PointMap<number[]>>()(PointMap.groupBy([1, 2], (n) => [n, 0]))

is<Edge<number>>()(edge(1, 2))
is<Edge<string | Point>>()(edge('a', [1, 2]))
is<EdgeSet<number>>()(new EdgeSet([[1, 2]]).add([3, 4]))
is<EdgeSet<string>>()(new EdgeSet([edge('a', 'b')], { directed: true }))
is<EdgeSet<number>>()(new EdgeSet([[1, 2]]).union([[3, 4]]))
is<Point[]>()(
  new EdgeSet([
    [
      [0, 0],
      [1, 1],
    ],
  ]).neighbors({ x: 0, y: 0 }),
)
is<Point[]>()(new EdgeSet([edge([0, 0], [1, 1])]).vertices())
is<EdgeSet<number | string | Point>>()(new EdgeSet([]).add([1, 'a']).add(edge(1, 2)))
is<EdgeSet<number | string | Point>>()(new EdgeSet([[1, 'a']]))
is<EdgeSet<Point>>()(new EdgeSet<Point>().add([[0, 0], point(1, 1)]))
is<EdgeMap<string, number>>()(new EdgeMap([[['a', 'b'], 1]]))
is<string[] | undefined>()(EdgeMap.groupBy(['ab'], (word) => [word[0], word[1]]).get(['x', 'y']))
is<Point[]>()(EdgeMap.groupBy([1], (n) => edge([n, 0], [0, n])).vertices())
export const annotated: EdgeMap<number, string> = new EdgeMap()
export class Graph extends EdgeSet<number> {}

const users = [{ name: 'a', age: 1 }]
is<HashSet<{ name: string; age: number }>>()(new HashSet(users, { by: (user) => user.name }))
new HashSet(users, {
  by: (user) => user.name,
  hash: (name) => name.length,
  equals: (a, b) => a.trim() === b.trim(),
})
new HashSet(users, { hash: (user) => user.age, equals: (a, b) => a.age === b.age })
new HashSet<{ id: number }>(null, { by: (item) => item.id })
is<HashMap<number[], string>>()(new HashMap([[[1, 2], 'a']]))

const floats = new Float32Array(9)
is<Float32Array<ArrayBuffer>>()(dedupe(floats).points)
is<Float64Array<ArrayBuffer>>()(dedupe([[1, 2]]).points)
is<Float32Array<ArrayBuffer>>()(dedupe(floats, { voxel: 1, keep: 'centroid' }).points)
is<Float32Array<ArrayBuffer>>()(intersection(floats, floats).points)
is<Float64Array<ArrayBuffer>>()(intersection(floats, new Int8Array()).points)
is<Float32Array<ArrayBuffer>>()(dedupe(floats, { keep: 'last' }).points)
is<Float64Array>()(nearestNeighbors(floats, [[1, 2, 3]], { count: 2 }).distances)
is<Uint32Array>()(cluster(floats, { tolerance: 1 }).counts)
new EdgeSet<number>().addEach(closePairs(floats, { tolerance: 1 }))
// @ts-expect-error: the tolerance has no default
cluster(floats, {})
is<Float32Array<ArrayBuffer>>()(weld(floats).positions)
const box = mergeVertices(new BoxGeometry())
is<BoxGeometry>()(box)
const { position, normal, uv } = box.attributes
is<Uint32Array>()(weld(position, { attributes: [uv, { ...normal, tolerance: 0.1 }] }).faces)
export const weldFloats: (p: Float32Array) => Welded<Float32Array> = weld
export const dedupedAttribute: NumberArray = dedupe(position).points
export const gatheredAttribute: NumberArray = gather(
  normal,
  weld(position, { indices: box.index }).index,
)
is<Float32Array<ArrayBuffer> | Float64Array<ArrayBuffer>>()(intersection(position, floats).points)
is<Float64Array<ArrayBuffer>>()(dedupe(JSON.parse('[]')).points)
export const iterate = (points: Points) => [...points]
is<Uint8Array<ArrayBuffer>>()(gather(new Uint8Array(), [0]))
is<string[]>()(gather(['a'], [0]))
is<[string, string][]>()(new SpatialHash<string>({ cellSize: 1 }).pairs(1))

is<ImmutablePointMap<number>>()(new ImmutablePointMap([[[1, 2], 3]]).delete([1, 2]))
is<ImmutableEdgeSet<number>>()(new ImmutableEdgeSet([[1, 2]]).add([3, 4]))
const loosePairs: number[][] = [[1, 2]]
const loosePointPairs: number[][][] = [[[1], [2]]]
is<ImmutableEdgeSet<number>>()(
  new ImmutableEdgeSet(loosePairs).union(loosePairs).difference([1, 2]),
)
is<Point | undefined>()(new ImmutableEdgeSet(loosePointPairs).getVertex([1]))
is<ImmutablePointSet>()(new ImmutablePointSet().union(new Float32Array(3)))
export class PersistentWithGenerator extends ImmutablePointSet {
  override *values() {
    yield point(1, 2)
  }
}
export class GridWithField extends SpatialHash<string> {
  override cellSize = 2
}
is<OrderedSet<Point>>()(toImmutable(new PointSet()))
is<OrderedMap<Point, string>>()(toImmutable(new PointMap<string>()))
is<Promise<Uint8Array<ArrayBuffer>>>()(
  readCloud(new Uint8Array()).then((cloud) => writeCloud(cloud)),
)
loadXxhash().then((xx) => is<HashSet<Uint8Array>>()(new HashSet<Uint8Array>([], xx.bytes)))

export const readonlySets: [ReadonlySet<Point>, ReadonlySet<Edge<number>>, ReadonlySet<string>] = [
  new PointSet(),
  new EdgeSet<number>(),
  new HashSet<string>(),
]
export const readonlyMaps: [
  ReadonlyMap<Point, 1>,
  ReadonlyMap<Edge<string>, 2>,
  ReadonlyMap<string, 3>,
] = [new PointMap<1>(), new EdgeMap<string, 2>(), new HashMap<string, 3>()]

export const firstKey: Point = new PointSet().values().next().value
export const firstEnd = ([a]: EdgeLike<number>): number => a

const near = new PointMap<string>(null, { tolerance: 0.1 })
is<[Point, string][]>()(near.nearest({ ...point(1, 2) }, { filter: (v, key) => v.length > key.x }))
const closestThree: NearestOptions = { count: 3 }
is<[Point, string][]>()(near.nearest([1, 2], closestThree))
is<number[]>()(SpatialHash.from([[1, 2]]).nearest([1, 2], closestThree))
is<[Point, string][]>()(near.within([1, 2], 3, { filter: (v, key) => v.length > key.x }))
is<Point | undefined>()(PointSet.from(floats, { stride: 3, voxel: 1 }).get([1, 2, 3]))
is<[Edge<number>, string][]>()(new EdgeMap([[[1, 2], 'a']]).set({ ...edge(1, 2) }, '').edgesOf(1))

// @ts-expect-error: a set of the wrong keys
new HashSet<string>().union(new Set([1]))
// @ts-expect-error: a set of the wrong keys
new PointSet().isSubsetOf(new Set(['a']))
// @ts-expect-error: the wrong keys
export const notNumbers: ReadonlySet<number> = new HashSet<string>()
// @ts-expect-error: a string is no point
new PointSet().add('1,2')
// @ts-expect-error: the wrong kind of vertex
new EdgeSet([[1, 2]]).add(['a', 'b'])
// @ts-expect-error: the wrong kind of edge
new EdgeSet([[1, 2]]).has(edge('a', 'b'))
// @ts-expect-error: three ends
new EdgeSet<number>().add([1, 2, 3])
// @ts-expect-error: flat pairs are for numbers
new EdgeSet<string>().addEach([1, 2])
// @ts-expect-error: the wrong kind of key
new HashSet(users).has('a')
// @ts-expect-error: the wrong kind of value
new PointMap<number>().set([1, 2], 'a')
// @ts-expect-error: points are frozen
point(1, 2).x = 3

// A subclass may use the names of the options for fields or for getters, and iterate by a generator.
export class WithFields extends PointSet {
  override tolerance = 0.5
  override *values() {
    yield point(1, 2)
  }
}
export class WithGetters extends EdgeMap<number, string> {
  override get voxel() {
    return 1
  }
}
new PointSet().voxel = 0.5

declare const numberPairs: number[][]
declare const pointPairs: number[][][]
is<EdgeSet<number>>()(new EdgeSet(numberPairs).union(numberPairs).difference(new Uint32Array(2)))
is<EdgeSet<Point>>()(new EdgeSet(pointPairs).intersection(pointPairs))
is<PointSet>()(new PointSet().difference(new Float32Array(3)).union([1, 2, 3]))
is<[Point, string] | undefined>()(new PointMap<string>().at(0))
const batched = new EdgeSet<number>()
is<Uint8Array[]>()(numberPairs.map(batched.addEach, batched))
// @ts-expect-error: three ends
new EdgeSet([[1, 2, 3]])
// @ts-expect-error: flat pairs are for numbers
new EdgeSet<string>().union([1, 2])

// `map` passes an index where a bound query takes its options.
const places = new SpatialHash<string>()
const sites = new PointSet()
const heights = new PointMap<number>()
export const around = places.within.bind(places, [0, 0])
is<string[][]>()([1, 2].map(around))
is<string[][]>()([[1, 2]].map(places.inBox.bind(places, [0, 0])))
is<Point[][]>()([1, 2].map(sites.within.bind(sites, [0, 0])))
is<Point[][]>()([[1, 2]].map(sites.inBox.bind(sites, [0, 0])))
is<[Point, number][][]>()([1, 2].map(heights.within.bind(heights, [0, 0])))
is<[Point, number][][]>()([[1, 2]].map(heights.inBox.bind(heights, [0, 0])))
is<string[]>()(around(1, { filter: (name) => name.length > 1 }))
export const unfiltered = (...[center, radius, options]: Parameters<typeof places.within>) =>
  places.within(center, radius, { ...options, filter: undefined })
// @ts-expect-error: a filter goes in the options
places.within([0, 0], 1, (name: string) => name)
