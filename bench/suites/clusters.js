import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { closePairs, cluster, nearestNeighbors } from 'pointset'
import { inCube, points } from '../data.js'
import { timingItself } from '../measure.js'

const SCRIPT = fileURLToPath(new URL('../scipy_peer.py', import.meta.url))
const python = ['/usr/bin/python3', 'python3'].find(
  (command) => spawnSync(command, ['-c', 'import scipy']).status === 0,
)
if (!python) console.error('Skipped the races against scipy: no python3 can import it')

/** A million points in the cube have about a million pairs within this distance. */
const ONE_PAIR_EACH = 0.784

const float64 = (count, make) => points(count, make, { Type: Float64Array })
const sum = (numbers) => numbers.reduce((total, x) => total + x, 0)

/** Both sides get the same float64 points, and the sums of their results must be equal. */
const againstScipy = ({ name, count, peer, command, run }) => ({
  name,
  items: 1e6,
  rounds: 3,
  digest: (answer) => (typeof answer === 'number' ? answer : sum(answer)),
  prepare() {
    const flat = float64(count, inCube)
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

export const title = 'Neighbours and clusters in bulk'

export const jobs = [
  ...(python ? scipyRaces.map(againstScipy) : []),
  ...Object.entries(denseShapes).map(againstATenth),
]
