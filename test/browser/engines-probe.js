import {
  dedupeIndices,
  EdgeMap,
  HashSet,
  nearestNeighbors,
  PointMap,
  PointSet,
  point,
  SpatialHash,
} from 'pointset'
import { readCloud } from 'pointset/io'

/** Each point of a 10 x 10 x 10 lattice, twice. */
const lattice = Float32Array.from({ length: 6000 }, (_, at) => {
  const [i, axis] = [Math.floor(at / 3), at % 3]
  return Math.floor(i / 10 ** axis) % 10
})

function useCollections() {
  // Engines differ in the bits that they keep of a NaN.
  const [oddNaN] = new Float64Array(Uint32Array.of(1, 0xfff80000).buffer)
  const points = PointSet.from(lattice)
  const roads = new EdgeMap().set([point(0, 0), point(0.5, 1)], 7)
  return {
    size: points.size,
    spellings: [[1, 2, 3], { x: -0, y: 0, z: 0 }, point(9, 9, 9), [0.5, 0, 0]].map((key) =>
      points.has(key),
    ),
    atNaN: new PointMap([[[Number.NaN, 1], 'found']]).get([oddNaN, 1]),
    shared: [
      ...points.intersection([
        [1, 1, 1],
        [10, 1, 1],
      ]),
    ].map((key) => [...key]),
    tolerant: new PointSet(
      [
        [0, 0],
        [0.3, 0.3],
        [0.4, 0.4],
      ],
      { tolerance: 0.5 },
    ).size,
    road: roads.get([
      [0.5, 1],
      [0, 0],
    ]),
    neighbors: roads.neighbors([0, 0]).map((key) => [...key]),
    records: new HashSet([
      { a: 1, b: [2] },
      { b: [2], a: 1 },
      { a: 1, b: [3] },
    ]).size,
    within: SpatialHash.from(lattice).within([5, 5, 5], 1).length,
  }
}

/** The bulk functions fall back to JavaScript in silence, so this also counts the kernel's instances. */
function useKernel() {
  let instances = 0
  WebAssembly.Instance = class extends WebAssembly.Instance {
    constructor(...parameters) {
      super(...parameters)
      instances++
    }
  }
  const exact = dedupeIndices(lattice).index.length
  const tolerant = dedupeIndices(lattice, { tolerance: 1 }).index.length
  const nearest = [...nearestNeighbors([[1.1, 2.2, 3.3]], lattice, { count: 2 }).index]
  return { exact, tolerant, nearest, instances }
}

export async function probe(lazBytes) {
  const [collections, kernel] = [useCollections(), useKernel()]
  const laz = await readCloud(Uint8Array.from(lazBytes), { lazWasmUrl: '/laz-perf.wasm' }).then(
    ({ positions }) => [...positions],
    ({ message }) => message,
  )
  return { collections, kernel, laz }
}
