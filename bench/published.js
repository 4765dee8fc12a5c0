/**
 * The tables of docs/reference/performance.md. Each stands under its `heading` there. A row shows
 * the race of one `job` with one `peer`, as its `label` and what it is `against`.
 */

import { PROGRAMS } from './programs.js'

const STRINGS = 'Set of strings'
const THREE = 'three.js mergeVertices'

/** The benchmark's names for peers, where the manual has a shorter or plainer one. */
const SHOWN_AS = {
  'built-in': '`Map` and `Set`',
  [STRINGS]: 'string keys',
  [THREE]: 'three.js',
  'Set of packed numbers': 'packed integers',
  'Set of objects': 'plain objects',
  'the same, cells tuned to 32t': 'a tuned grid',
  'JSON.stringify keys': 'JSON keys',
}

function row(label, suite, job, peer, more) {
  const against = peer.startsWith('scipy') ? 'scipy' : (SHOWN_AS[peer] ?? peer)
  return { label, against, suite, job, peer, ...more }
}

const IN_README = { inReadme: true }

const rowsOf = (suite, more) =>
  PROGRAMS[suite].jobs.map(({ name, peer }) => row(name, suite, name, peer, more))

/**
 * The tables with `everyEngine` also make up the chart. The others run on Node.
 * A race with no rounds of its own is repeated in several `processes`.
 */
// biome-ignore format: one line for each row
export const TABLES = {
  programs: { heading: 'Whole programs', everyEngine: true, processes: 3, rows: rowsOf('programs', IN_README) },
  headlines: {
    heading: 'Single operations',
    everyEngine: true,
    rows: [
      row('`PointSet.add`, 1M points', 'points', 'PointSet.add, 1M', STRINGS, IN_README),
      row('`PointSet.add`, 100 points', 'points', 'PointSet.add, 100', STRINGS),
      row('`add` with a tolerance, 500k points', 'spatial', 'PointSet.add with a tolerance, 500k', 'the same, cells tuned to 32t', IN_README),
      row('`intersection`, 1M points', 'points', 'PointSet.intersection, 1M with 1M', STRINGS),
      row('breadth-first search', 'grids', 'breadth-first search with one queue, 400 x 400', 'string keys'),
      row('`EdgeSet`, 1M integer pairs', 'keys', 'EdgeSet add and has, 1M', STRINGS, IN_README),
      row('`EdgeSet`, 300k sides of a mesh', 'edges', 'add, 300k sides of a mesh as {x, y, z}', STRINGS),
      row('`dedupeIndices`, 1M points', 'bulk', 'dedupeIndices, cloud, 1M', 'meshoptimizer', IN_README),
    ],
  },
  peers: {
    heading: 'Other peers',
    rows: [
      row('`nearestNeighbors`, 8 each, 1M points', 'clusters', 'nearestNeighbors, 8 each, 1M among 1M', 'scipy cKDTree.query'),
      row('`neighborsWithin`, 4 each, 500k points', 'clusters', 'neighborsWithin, about 4 each, 500k among 500k', 'scipy sparse_distance_matrix'),
      row('`connectedComponents`, 1M edges', 'clusters', 'connectedComponents, 1M vertices and 1M random edges', 'scipy connected_components'),
      row('`adjacency`, 1M edges', 'clusters', 'adjacency, 1M vertices and 1M random directed edges', 'scipy tocsr'),
      row('`mergeVertices`, 1M corners', 'meshes', 'mergeVertices, 1M corners with normals and uv', THREE),
      row('`SpatialHash.nearest`, 100k points', 'spatial', 'SpatialHash nearest 1, 100k', 'flatbush'),
      row('`SpatialHash.within`, 100k points', 'spatial', 'SpatialHash radius query, 100k', 'kdbush'),
      row('`HashSet`, 300k records', 'keys', 'HashSet of records, 300k', 'JSON.stringify keys'),
    ],
  },
  'first-call': { heading: 'The first call', withTimes: true, processes: 9, rows: rowsOf('first-call') },
  losses: {
    heading: 'Where a peer wins',
    rows: [
      row('`dedupeIndices`, 100 points', 'bulk', 'dedupeIndices, cloud, 100', 'meshoptimizer', { why: 'Calling WebAssembly has a fixed cost.' }),
      row('iterating a `PointSet`', 'points', 'PointSet iteration, 1M', 'Set of objects', { why: 'Each key is a new frozen object. Use `toFloat64Array`.' }),
      row('Game of Life with `Point` arithmetic', 'grids', 'Game of Life, with Point arithmetic', 'string keys', { why: 'Each sum makes a frozen `Point`. Pass arrays as keys.' }),
      row('points that fit in 30 bits', 'points', 'PointSet.add, small integers, 1M', 'Set of packed numbers', { why: 'A `Set` compares plain numbers.' }),
      row('`mergeVertices`, 300k normals at one position', 'meshes', 'mergeVertices, 300k corners, 300k normals at each position', THREE, { why: 'It searches a tree, since rounding misses pairs.' }),
    ],
  },
  // This one shows the table that its suite makes.
  memory: { heading: 'Memory' },
}
