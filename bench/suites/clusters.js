import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import * as pointset from 'pointset'
import { inCube, points, random } from '../data.js'
import { timingItself } from '../measure.js'

// An earlier release lacks some of these, and with `--against` it can still run the other jobs.
const {
  adjacency,
  closePairs,
  cluster,
  connectedComponents,
  dedupeEdges,
  nearestNeighbors,
  neighborsWithin,
} = pointset

const SCRIPT = fileURLToPath(new URL('../scipy_peer.py', import.meta.url))
const python = ['/usr/bin/python3', 'python3'].find(
  (command) => spawnSync(command, ['-c', 'import scipy']).status === 0,
)
if (!python) console.error('Skipped the races against scipy: no python3 can import it')

/** A million points in the cube have about a million pairs within this distance. */
const ONE_PAIR_EACH = 0.784

/** Half a million have about four within this distance of any place. */
const FOUR_TARGETS_EACH = 1.245

const float64 = (count, make) => points(count, make, { Type: Float64Array })
const randomEdges = (count, next = random(1)) =>
  Uint32Array.from({ length: 2 * count }, () => count * next())
const sum = (numbers) => numbers.reduce((total, x) => total + x, 0)

/** Both sides get the same input, and the sums of their results must be equal. */
const againstScipy = ({
  name,
  count,
  input = () => float64(count, inCube),
  peer,
  command,
  run,
}) => ({
  name,
  items: 1e6,
  rounds: 3,
  digest: (answer) => (typeof answer === 'number' ? answer : sum(answer)),
  prepare() {
    const flat = input()
    const askScipy = () => JSON.parse(execFileSync(python, [SCRIPT, ...command], { input: flat }))
    return { pointset: () => run(flat), [`scipy ${peer}`]: timingItself(askScipy) }
  },
})

const scipyRaces = [
  {
    name: 'nearestNeighbors, 8 each, 1M among 1M',
    count: 2e6,
    peer: 'cKDTree.query',
    command: ['nearest', 8],
    run: (flat) => nearestNeighbors(flat.subarray(0, 3e6), flat.subarray(3e6), { count: 8 }).index,
  },
  {
    name: 'closePairs, about one pair for each point, 1M',
    count: 1e6,
    peer: 'query_pairs',
    command: ['pairs', ONE_PAIR_EACH],
    run: (flat) => closePairs(flat, { tolerance: ONE_PAIR_EACH }),
  },
  {
    name: 'cluster, about one pair for each point, 1M',
    count: 1e6,
    peer: 'query_pairs and connected_components',
    command: ['clusters', ONE_PAIR_EACH],
    run: (flat) => cluster(flat, { tolerance: ONE_PAIR_EACH }).inverse,
  },
  {
    name: 'neighborsWithin, about 4 each, 500k among 500k',
    count: 1e6,
    peer: 'sparse_distance_matrix',
    command: ['within', FOUR_TARGETS_EACH],
    run: (flat) =>
      neighborsWithin(flat.subarray(0, 1.5e6), flat.subarray(1.5e6), { radius: FOUR_TARGETS_EACH })
        .index,
  },
  {
    name: 'connectedComponents, 1M vertices and 1M random edges',
    input: () => randomEdges(1e6),
    peer: 'connected_components',
    command: ['components', 1e6],
    run: (pairs) => connectedComponents(pairs, { vertexCount: 1e6 }).inverse,
  },
  {
    name: 'adjacency, 1M vertices and 1M random directed edges',
    // scipy merges repeated pairs, so none is repeated here.
    input: () => dedupeEdges(randomEdges(1e6), { directed: true }).edges,
    peer: 'tocsr',
    command: ['adjacency', 1e6],
    run: (pairs) => adjacency(pairs, { directed: true, vertexCount: 1e6 }).offsets,
  },
]

function inBall(next) {
  const point = [0, 0, 0].map(() => 2 * next() - 1)
  return Math.hypot(...point) <= 1 ? point : inBall(next)
}

/** In each of these, a large share of all pairs lie within a tolerance of 1. */
const denseShapes = {
  'one dense blob': [inBall, 1],
  'two dense blobs that just miss each other': [
    (next, i) => inBall(next).map((x) => x + ((i % 2) * 3.000001) / Math.sqrt(3)),
    2,
  ],
}

/** If `cluster` is near linear, a point costs about the same at both sizes. */
const againstATenth = ([shape, [make, clusters]]) => ({
  name: `cluster, ${shape}, 1M`,
  items: 1e6,
  rounds: 3,
  digest: ({ counts }) => assert.equal(counts.length, clusters),
  prepare() {
    const flat = float64(1e6, make)
    const inParts = (parts) => () => {
      const length = flat.length / parts
      const part = (i) => flat.subarray(i * length, (i + 1) * length)
      return Array.from({ length: parts }, (_, i) => cluster(part(i), { tolerance: 1 })).at(-1)
    }
    return { pointset: inParts(1), 'itself, on ten clouds of 100k': inParts(10) }
  },
})

const chain = (count) => Uint32Array.from({ length: 2 * count }, (_, end) => (end + 1) >> 1)
const graphShapes = {
  'a chain': chain,
  'a chain from its far end': (count) => chain(count).reverse(),
  'a star': (count) =>
    Uint32Array.from({ length: 2 * count }, (_, end) => (end % 2 ? count : count - 1 - end / 2)),
  'random edges': randomEdges,
}

/** Races a call against ten calls on an input a tenth as large. */
const againstTenSmaller = (name, items, prepareCall) => ({
  name,
  items,
  digest: () => 0,
  prepare() {
    const [large, small] = [items, items / 10].map(prepareCall)
    return {
      pointset: large,
      'itself, ten times on a tenth': () => Array.from({ length: 10 }, small),
    }
  },
})

const linearRaces = [
  ...Object.entries({ connectedComponents, adjacency }).flatMap(([name, run]) =>
    Object.entries(graphShapes).map(([shape, make]) =>
      againstTenSmaller(`${name}, ${shape}, 2M`, 2e6, (count) =>
        run.bind(null, make(count), undefined),
      ),
    ),
  ),
  againstTenSmaller('neighborsWithin, about 4 each, 2M among 2M', 2e6, (count) => {
    const [queries, targets] = [1, 2].map((seed) => points(count, inCube, { seed }))
    const radius = FOUR_TARGETS_EACH * Math.cbrt(5e5 / count)
    return () => neighborsWithin(queries, targets, { radius })
  }),
]

export const title = 'Neighbours, clusters and graphs in bulk'

export const jobs = [
  ...(python ? scipyRaces.map(againstScipy) : []),
  ...Object.entries(denseShapes).map(againstATenth),
  ...linearRaces,
]
