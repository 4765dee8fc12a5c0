import {
  EdgeMap,
  EdgeSet,
  edge,
  HashMap,
  HashSet,
  PointMap,
  PointSet,
  point,
  SpatialHash,
} from 'pointset'

const kinds = [
  [PointSet, PointMap, (i) => [i, i / 2, 0]],
  [PointSet, PointMap, (i) => [i, -i]],
  [PointSet, PointMap, (i) => ({ x: i, y: 0.5, z: 1 })],
  [PointSet, PointMap, (i) => point(i, 1, 2, 3)],
  [PointSet, PointMap, (i) => point(i, -i).add([0.5, 0])],
  [PointSet, PointMap, (i) => [i, i / 2, 0], { tolerance: 0.5 }],
  [PointSet, PointMap, (i) => [i, i / 2, 0], { voxel: 2 }],
  [EdgeSet, EdgeMap, (i) => [point(i, 0), point(i + 1, 0)], { tolerance: 0.5 }],
  [EdgeSet, EdgeMap, (i) => [i, i + 1]],
  [EdgeSet, EdgeMap, (i) => [i + 2 ** 40, i]],
  [EdgeSet, EdgeMap, (i) => edge(`v${i}`, [i, 0])],
  [HashSet, HashMap, (i) => ({ id: i, tags: [`t${i}`] })],
  [HashSet, HashMap, (i) => [i, new Date(i)]],
]

/** Without a live instance, a forced collection would also discard V8's optimised code. */
const alive = []

/** Uses every kind of collection and key, so that V8 cannot specialise shared code to one of them. */
export function warmUp() {
  for (const [SetType, MapType, keyFor, options] of kinds) {
    const set = new SetType(null, options)
    const map = new MapType(null, options)
    for (let i = 0; i < 20_000; i++) {
      set.add(keyFor(i)).has(keyFor(i >> 1))
      map
        .set(keyFor(i), i)
        .update(keyFor(i >> 2), Number)
        .get(keyFor(i >> 1))
      if (i % 3 === 0) set.delete(keyFor(i >> 1))
    }
    alive.push(set, map, set.intersection(map.keys()).union(set))
  }
  for (const dimensions of [2, 3]) {
    const flat = Float64Array.from({ length: 30_000 }, (_, i) => 100 * Math.sin(i * i))
    const grid = SpatialHash.from(flat, { dimensions })
    for (const [, position] of grid) grid.within(position, 1)
    alive.push(grid)
  }
}
