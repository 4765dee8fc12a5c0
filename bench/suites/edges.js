import { EdgeMap, EdgeSet } from 'pointset'
import { label, random, shuffle, soup } from '../data.js'
import { afterSetUp, bytesInUse } from '../measure.js'

const times = (length, make) => Array.from({ length }, (_, i) => make(i))

/** The three sides of each triangle of a terrain, as the coordinates of both ends. Most occur twice. */
function meshSides(count) {
  const corners = soup(count)
  const sides = new Float64Array(6 * count)
  for (let i = 0; i < count; i++) {
    const next = i % 3 === 2 ? i - 2 : i + 1
    sides.set(corners.subarray(3 * i, 3 * i + 3), 6 * i)
    sides.set(corners.subarray(3 * next, 3 * next + 3), 6 * i + 3)
  }
  return sides
}

/** The same sides seen from above, between whole-number points and in random order. */
function gridWalls(count) {
  const flat = meshSides(count).filter((_, i) => i % 3 < 2)
  return [
    ...shuffle(
      Int32Array.from(flat, (x) => Math.round(10 * x)),
      4,
      random(1),
    ),
  ]
}

/** The segments of the borders between the US states, moved east by `shift` degrees. */
function borderSegments(geoJson, shift = 0) {
  const { features } = JSON.parse(geoJson)
  return features
    .flatMap(({ geometry: { type, coordinates } }) =>
      type === 'LineString' ? [coordinates] : coordinates,
    )
    .map((line) => line.map(([lng, lat]) => [lng + shift, lat]))
    .flatMap((line) => line.slice(1).map((end, i) => [line[i], end]))
}

const pairsOf = (flat) =>
  times(flat.length / 4, (i) => [flat.slice(4 * i, 4 * i + 2), flat.slice(4 * i + 2, 4 * i + 4)])

const station = (i) => `station ${i}`
const largeId = (i) => 2 ** 33 + 7 * i

function randomPairs(count, vertexCount, vertexAt) {
  const next = random(1)
  const vertices = times(vertexCount, vertexAt)
  return times(count, () => times(2, () => vertices[Math.floor(next() * vertexCount)]))
}

const sideKey = (a, b) => (a < b ? `${a}|${b}` : `${b}|${a}`)
const stringKey = ([a, b]) => sideKey(`${a}`, `${b}`)

function addSides(f) {
  const set = new EdgeSet()
  for (let i = 0; i < f.length; i += 6) {
    set.add([
      { x: f[i], y: f[i + 1], z: f[i + 2] },
      { x: f[i + 3], y: f[i + 4], z: f[i + 5] },
    ])
  }
  return set
}

function addSideStrings(f) {
  const set = new Set()
  for (let i = 0; i < f.length; i += 6) {
    set.add(sideKey(`${f[i]},${f[i + 1]},${f[i + 2]}`, `${f[i + 3]},${f[i + 4]},${f[i + 5]}`))
  }
  return set
}

function addAll(edges, options) {
  const set = new EdgeSet(null, options)
  for (const edge of edges) set.add(edge)
  return set
}

const addStrings = (edges) => new Set(edges.map(stringKey))
const mapOf = (edges) => new EdgeMap(edges.map((edge, i) => [edge, i % 7]))

function mapOfMaps(edges) {
  const graph = new Map()
  const link = (a, b, value) => graph.set(a, (graph.get(a) ?? new Map()).set(b, value))
  for (const [i, [a, b]] of edges.entries()) {
    link(`${a}`, `${b}`, i % 7)
    link(`${b}`, `${a}`, i % 7)
  }
  return graph
}

/** Releases without `neighborEntries` race with `edgesOf`, which was their way to the same values. */
function sumAround({ graph, vertices }) {
  let sum = 0
  for (const here of vertices) {
    for (const [, value] of graph.neighborEntries?.(here) ?? graph.edgesOf(here)) sum += value
  }
  return sum
}

function sumAroundInMaps({ graph, vertices }) {
  let sum = 0
  for (const here of vertices) for (const [, value] of graph.get(here)) sum += value
  return sum
}

function withVertices(graph) {
  const vertices = graph.vertices?.() ?? [...graph.keys()]
  return { graph, vertices: shuffle(vertices, 1, random(2)) }
}

/** Builds its graph too, since it uses it up. */
function deleteVertices(edges) {
  const graph = mapOf(edges)
  for (let i = 0; i < edges.length; i += 8) graph.deleteVertex(edges[i][0])
  return graph.size
}

function deleteVerticesInMaps(edges) {
  const graph = mapOfMaps(edges)
  for (let i = 0; i < edges.length; i += 8) {
    const vertex = `${edges[i][0]}`
    for (const other of graph.get(vertex)?.keys() ?? []) graph.get(other).delete(vertex)
    graph.delete(vertex)
  }
  let ends = 0
  for (const [vertex, others] of graph) ends += others.size + Number(others.has(vertex))
  return ends / 2
}

/** Rounding is not a tolerance, but it is what programs do instead. */
function addRounded(edges, step) {
  const round = ([x, y]) => `${Math.round(x / step)},${Math.round(y / step)}`
  return new Set(edges.map(([a, b]) => sideKey(round(a), round(b))))
}

function countFound(set, edges, keyOf) {
  let found = 0
  for (const edge of edges) found += set.has(keyOf ? keyOf(edge) : edge)
  return found
}

function countEnds(set) {
  let ends = 0
  for (const { a, b } of set) ends += a === b ? 1 : 2
  return ends
}

/** The jobs for one list of edges. Each returns its contenders. */
const JOBS = {
  add: (edges) => ({
    pointset: () => addAll(edges).size,
    'Set of strings': () => addStrings(edges).size,
  }),
  addEach: (edges) => ({
    pointset: () => new EdgeSet().addEach(edges).length,
    'itself, by the constructor': () => new EdgeSet(edges) && edges.length,
  }),
  has: (edges, half = edges.filter((_, i) => i % 2)) => ({
    pointset: afterSetUp(
      () => addAll(half),
      (set) => countFound(set, edges),
    ),
    'Set of strings': afterSetUp(
      () => addStrings(half),
      (set) => countFound(set, edges, stringKey),
    ),
  }),
  'neighbours with their values': (edges) => ({
    pointset: afterSetUp(() => withVertices(mapOf(edges)), sumAround),
    'Map of Maps of strings': afterSetUp(() => withVertices(mapOfMaps(edges)), sumAroundInMaps),
  }),
  'build and delete vertices': (edges) => ({
    pointset: () => deleteVertices(edges),
    'Map of Maps of strings': () => deleteVerticesInMaps(edges),
  }),
  'intersection and union': (edges) => {
    const halves = (make) => () => [0, 1].map((odd) => make(edges.filter((_, i) => i % 3 !== odd)))
    return {
      pointset: afterSetUp(halves(addAll), ([a, b]) => [a.intersection(b).size, a.union(b).size]),
      'Set of strings': afterSetUp(halves(addStrings), ([a, b]) => [
        new Set([...a].filter((key) => b.has(key))).size,
        new Set([...a, ...b]).size,
      ]),
    }
  },
  clone: (edges) => ({
    pointset: afterSetUp(
      () => addAll(edges),
      (set) => set.clone().size,
    ),
    'Set of strings': afterSetUp(
      () => addStrings(edges),
      (set) => new Set(set).size,
    ),
  }),
  iterate: (edges) => ({
    pointset: afterSetUp(() => addAll(edges), countEnds),
    'Set of strings': afterSetUp(
      () => addStrings(edges),
      (set) => countEnds(splitKeys(set)),
    ),
  }),
}

function* splitKeys(keys) {
  for (const key of keys) {
    const [a, b] = key.split('|')
    yield { a, b }
  }
}

const SIDES = 3e5

/** Each has a name, a number of edges, the edges, and a tolerance if they lie between points. */
const inputs = [
  ['walls of a grid', SIDES, () => pairsOf(gridWalls(SIDES)), 0.01],
  ['edges among 20k names', SIDES, () => randomPairs(SIDES, 2e4, station)],
  ['edges among 200k names', SIDES, () => randomPairs(SIDES, 2e5, station)],
  ['edges among 200k large ids', SIDES, () => randomPairs(SIDES, 2e5, largeId)],
]
const corpus = globalThis.process?.env.POINTSET_CORPUS
if (corpus) {
  const { readFileSync } = await import('node:fs')
  const text = readFileSync(`${corpus}/naturalearth-us-state-lines.geojson`, 'utf8')
  inputs.push([
    'state borders',
    borderSegments(text).length,
    (copy) => borderSegments(text, copy),
    1e-9,
  ])
}

export const title = 'Edges between points, names and large ids'

export const jobs = [
  {
    name: `add, ${label(SIDES)} sides of a mesh as {x, y, z}`,
    items: SIDES,
    prepare(sides = meshSides(SIDES)) {
      return {
        pointset: () => addSides(sides).size,
        'Set of strings': () => addSideStrings(sides).size,
      }
    },
  },
  ...inputs.flatMap(([name, items, makeEdges, tolerance]) => {
    const withTolerance = (edges) => ({
      pointset: () => addAll(edges, { tolerance }).size,
      'Set of rounded strings': () => addRounded(edges, tolerance).size,
    })
    return Object.entries({
      ...JOBS,
      ...(tolerance && { 'add with a tolerance': withTolerance }),
    }).map(([job, contenders]) => ({
      name: `${job}, ${label(items)} ${name}`,
      items,
      prepare: () => contenders(makeEdges()),
    }))
  }),
]

/**
 * The input is made and dropped within the measurement, so whatever a set keeps of it counts. A small
 * set is made many times, and its copies differ so that they cannot share their strings.
 */
function bytesPerEdge(items, build) {
  const before = bytesInUse()
  const sets = times(Math.ceil(SIDES / items), build)
  return ((bytesInUse() - before) / (sets.length * sets[0].size)).toFixed(0)
}

export function* table() {
  yield ['edges', 'EdgeSet, bytes per edge', 'Set of strings']
  const sides = meshSides(SIDES)
  yield [
    'sides of a mesh',
    ...[addSides, addSideStrings].map((add) => bytesPerEdge(SIDES, () => add(sides))),
  ]
  for (const [name, items, makeEdges] of inputs) {
    yield [
      name,
      ...[addAll, addStrings].map((add) => bytesPerEdge(items, (copy) => add(makeEdges(copy)))),
    ]
  }
}
