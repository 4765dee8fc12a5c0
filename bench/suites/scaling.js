/** Checks the costs that the manual states for search and for the persistent collections. */

import { PointSet, SpatialHash } from 'pointset'
import { ImmutableEdgeSet, ImmutablePointSet } from 'pointset/immutable'
import { inCube, points, random } from '../data.js'
import { race } from '../measure.js'

const SMALL = 5000
const CALLS = 5000

/** Points in a cube that grows with their number, so that they lie about 1 apart. */
const evenly = (n) => (next) => inCube(next).map((x) => (x * Math.cbrt(n)) / 100)
const onPlane = (next) => inCube(next).with(2, 0)
const inBlob = (next) => inCube(next).map((x) => x / 1e6)
const list = (count, make, seed = 2) => {
  const next = random(seed)
  return Array.from({ length: count }, (_, i) => make(next, i))
}

/** Each row takes a size, and returns how many calls it makes and a function that makes them. */
const calling = (inputs, call) => [inputs.length, () => inputs.forEach(call)]

const querying = (shapeFor, queryShapeFor, query) => (n) => {
  const grid = SpatialHash.from(points(n, shapeFor(n), { Type: Float64Array }))
  return calling(list(CALLS, queryShapeFor(n)), (at) => query(grid, at))
}
const nearest = (grid, at) => grid.nearest(at)
const fromAbove = (next) => onPlane(next).with(2, 50)

const searchRows = {
  'SpatialHash.from and a first query, per point: O(1)': (n) => {
    const flat = points(n, inCube)
    return [n, () => SpatialHash.from(flat).nearest([0, 0, 0])]
  },
  'set, move and delete: O(1)': (n) => {
    const places = list(n, inCube)
    const run = () => {
      const grid = new SpatialHash()
      for (const [i, at] of places.entries()) grid.set(i, at).set(i >> 1, at)
      grid.nearest([0, 0, 0])
      for (const [i, at] of places.entries()) grid.set(n - 1 - i, at).delete(i)
    }
    return [4 * n, run]
  },
  'clone, cells and pairs, per item: O(1)': (n) => {
    const grid = SpatialHash.from(points(n, evenly(n)))
    return [n, () => [grid.clone(), grid.cells(), grid.pairs(0.5)]]
  },
  'within, evenly spread: O(1)': querying(evenly, evenly, (grid, at) => grid.within(at, 1)),
  'inBox, evenly spread: O(1)': querying(evenly, evenly, (grid, at) =>
    grid.inBox(
      at,
      at.map((x) => x + 2),
    ),
  ),
  'nearest, evenly spread: O(1)': querying(evenly, evenly, nearest),
  'nearest, in a dense blob: O(log n)': querying(
    () => (next, i) => (i % 2 ? inBlob : inCube)(next),
    () => inBlob,
    nearest,
  ),
  'nearest, among equal points: O(log n)': querying(
    () => () => [1, 2, 3],
    () => inCube,
    nearest,
  ),
  'nearest, from far away: O(log n)': querying(
    () => onPlane,
    () => fromAbove,
    nearest,
  ),
  'add and nearest in turn, from far away: O(log² n)': (n) => {
    const places = list(n, onPlane)
    const run = () => {
      const set = new PointSet()
      for (const at of places) set.add(at).nearest(at.with(2, 50))
    }
    return [n, run]
  },
  'nearest, from the centre of a ring: O(n)': (n) => {
    const grid = SpatialHash.from(list(n, (_, i) => [Math.cos(i), Math.sin(i)]))
    return calling(Array(50).fill([0, 0]), (at) => grid.nearest(at))
  },
  'deleting the nearest to one place, 1k and 10k: O(n^⅔)': (size) => {
    const n = size / 5
    const flat = points(n, inCube)
    const run = () => {
      const grid = SpatialHash.from(flat)
      while (grid.size > 0) grid.delete(grid.nearest([50, 50, 50])[0])
    }
    return [n, run]
  },
}

const keysUpTo = (n) => list(n, (_, i) => [i, i / 2])
const spreadKeys = (n) => list(CALLS, (next) => Math.floor(n * next())).map((i) => [i, i / 2])
const withSet = (makeRow) => (n) => makeRow(new ImmutablePointSet(keysUpTo(n)), n)
/** A path of `n / 2` edges, and as many that meet at one hub. They have been indexed by vertex. */
const withGraph = (makeRow) => (n) => {
  const graph = new ImmutableEdgeSet(list(n, (_, i) => [i >> 1, i % 2 ? 'hub' : (i >> 1) + 1]))
  graph.hasVertex(0)
  return makeRow(
    graph,
    list(CALLS, (next) => Math.floor((n / 2) * next())),
  )
}

const persistentRows = {
  'persistent has, add and delete: O(log n)': withSet((set, n) =>
    calling(spreadKeys(n), (key) => set.delete(key).add(key).has(key)),
  ),
  'persistent, deleting the oldest key: O(log n)': withSet((full, n) => {
    const run = () => {
      for (let set = full; set.size > 0; ) set = set.delete(set.keys().next().value)
    }
    return [n, run]
  }),
  'persistent, deletes from one half-emptied version: O(log n)': withSet((set, n) => {
    const half = set.filter((key) => key.x % 2 === 0)
    return calling(spreadKeys(n), (key) => half.delete(key))
  }),
  'persistent union, difference and tests with one key: O(log n)': withSet((set, n) =>
    calling(spreadKeys(n), (key) => {
      const rest = set.difference([key])
      return [
        rest.union([key]),
        rest.symmetricDifference([key]),
        set.isSupersetOf([key]),
        set.isSubsetOf([key]),
      ]
    }),
  ),
  'persistent intersection, filter and equals, per key: O(log n)': withSet((set, n) => [
    n,
    () => set.intersection(set.filter((key) => key.x % 2)).equals(set),
  ]),
  'persistent iteration and hashCode, per key: O(1)': withSet((set, n) => [
    n,
    () => [[...set], set.hashCode()],
  ]),
  'persistent neighbors, degree and deleteVertex: O(log n)': withGraph((graph, vertices) =>
    calling(vertices, (v) => [graph.neighbors(v), graph.deleteVertex(v).degree('hub')]),
  ),
}

export const title = 'Costs at ten times the size'

export function* table(filter = '') {
  yield ['ns per call', '5k', '50k', 'ratio']
  for (const [name, makeRow] of Object.entries({ ...searchRows, ...persistentRows })) {
    if (!name.includes(filter)) continue
    const [[smallCalls, smallRun], [largeCalls, largeRun]] = [SMALL, 10 * SMALL].map(makeRow)
    const prepare = () => ({ largeRun, smallRun })
    const results = race({ items: 1, itemsPerRound: 1, rounds: 3, digest: () => 0, prepare })
    const [large, small] = [results[0].time / largeCalls, results[1].time / smallCalls]
    yield [name, Math.round(small), Math.round(large), `${(large / small).toFixed(1)}x`]
  }
}
