/**
 * Uses every entry point, and prints each result on a line of its own. The lines must be the same
 * whether or not Babel has compiled the package and this program.
 */

const { readFileSync } = require('node:fs')
const core = require('pointset')
const persistent = require('pointset/immutable')
const io = require('pointset/io')
const { mergeVertices } = require('pointset/three')
const { loadXxhash } = require('pointset/xxhash')

const { EdgeMap, EdgeSet, HashSet, Point, PointMap, PointSet, SpatialHash, edge, point } = core

function asData(_, value) {
  if (typeof value === 'bigint') return String(value)
  const isList = typeof value === 'object' && value !== null && Symbol.iterator in value
  return isList ? [...value] : value
}
const show = (label, ...values) => console.log(`${label}: ${JSON.stringify(values, asData)}`)

function errorOf(action) {
  try {
    action()
  } catch (error) {
    return `${error.name}: ${error.message}`
  }
  throw new Error(`${action} did not throw`)
}

const range = (length, make) => Array.from({ length }, (_, i) => make(i))
/** Enough points for a table to grow and for the kernel to start. The last 90 are repeats. */
const points = range(300, (i) => [i % 7, (i % 10) / 4, i % 3])
const shifted = points.slice(100).map(([x, y, z]) => [x + 2, y + x / 50, z])
const flat = Float64Array.from(points.flat())
const corners = Uint32Array.from(range(300, (i) => (i * i + (i >> 2)) % 40))

const POINT_KEYS = { '3-D': points, '5-D': points.map((key) => [...key, 1, key[0]]) }
const EDGE_KEYS = {
  numbers: range(300, (i) => [i % 7, i % 30]),
  'large ids': range(300, (i) => [2 ** 40 + (i % 7), 2 ** 40 + (i % 30)]),
  strings: range(300, (i) => [`v${i % 7}`, `v${i % 30}`]),
  points: range(300, (i) => [points[i], points[(i * 3 + 1) % 300]]),
}
const HASH_KEYS = {
  records: points.map(([x, y]) => ({ x, tags: [y, `${x}`], at: point(x, y), when: new Date(x) })),
  containers: points.map(([x, y]) => [new Set([x]), new Map([[y, BigInt(x)]]), Uint8Array.of(x)]),
}
const CLOSE = [{ tolerance: 0.3 }, { voxel: 2 }]
const FAMILIES = {
  Point: [POINT_KEYS, [{}, ...CLOSE]],
  Edge: [EDGE_KEYS, [{}, { directed: true }, ...CLOSE]],
  Hash: [HASH_KEYS, [{}, { by: (key) => key.x ?? key[0] }]],
  ImmutablePoint: [POINT_KEYS, [{}]],
  ImmutableEdge: [EDGE_KEYS, [{}, { directed: true }]],
}

/** Calls those of the methods that the collection has. */
function callEach(label, collection, methods, ...args) {
  for (const method of methods.split(' ')) {
    if (method in collection) show(`${label} ${method}`, collection[method](...args))
  }
}

function useCollection(label, collection, [key]) {
  const visited = []
  for (const item of collection) visited.push(item)
  collection.forEach((value) => void visited.push(value))
  show(label, collection.size, visited, Object.keys(collection), String(collection))
  show(`${label} options`, collection.tolerance, collection.voxel, collection.directed)
  callEach(label, collection, 'keys values entries toJSON clone vertices toFloat64Array')
  callEach(label, collection, 'has get getKey indexOf nearest', key)
  callEach(label, collection, 'within', key, 1)
  callEach(label, collection, 'neighbors predecessors neighborEntries edgesOf degree', key[0])
  callEach(label, collection, 'equals', collection.clone())
  callEach(label, collection, 'delete', key)
  callEach(label, collection, 'deleteVertex', key[1])
  show(`${label} afterwards`, collection)
}

function useFamily(label, family, keys, options) {
  const [SetClass, MapClass] = ['Set', 'Map'].map(
    (kind) => core[family + kind] ?? persistent[family + kind],
  )
  const set = new SetClass(keys.slice(0, 40), options)
  const other = new SetClass(keys.slice(20), options)
  const comparisons = 'isSubsetOf isSupersetOf isDisjointFrom'
  callEach(label, set, `union intersection difference symmetricDifference ${comparisons}`, other)
  callEach(label, set, 'add intern', keys[50])
  useCollection(`${label} set`, set, keys)

  let map = new MapClass([[keys[1], 10]], options)
  for (const key of keys) {
    const updated = map.update(key, (count = 0) => count + 1)
    if (updated instanceof MapClass) map = updated
  }
  callEach(label, map, 'filter', (count) => count > 1)
  show(
    `${label} groups`,
    MapClass.groupBy(range(30, Number), (i) => keys[i % 9], options),
  )
  useCollection(`${label} map`, map, keys)
}

function useCollections() {
  for (const [family, [keysByKind, optionSets]] of Object.entries(FAMILIES)) {
    for (const [kind, keys] of Object.entries(keysByKind)) {
      const hasPoints = family === 'Point' || kind === 'points'
      for (const options of optionSets.filter((options) => hasPoints || !CLOSE.includes(options))) {
        useFamily(`${family} of ${kind} ${JSON.stringify(options)}`, family, keys, options)
      }
    }
  }
  callEach('flat points', PointSet.from(flat), 'hasEach addEach internEach deleteEach', flat)
  callEach('flat edges', new EdgeSet(), 'addEach hasEach internEach deleteEach', corners)
  show('toImmutable', persistent.toImmutable(new PointMap([[[1, 2], 'a']])))

  const grid = SpatialHash.from(flat)
  show('grid', grid.within([1, 1, 1], 1), grid.pairs(0.3), grid.inBox([0, 0, 0], [1, 1, 1]))
  grid.set('moved', [9, 9, 9]).set('moved', [8, 8, 8]).delete(0)
  show('grid afterwards', grid.nearest([9, 9, 9]), grid.clone())
  show('cells', new SpatialHash({ cellSize: 2 }).set('a', [1, 3]).cells())
}

function useLanguageFeatures() {
  const exported = Object.entries({ ...core, ...persistent, ...io })
  show(
    'misnamed',
    exported.filter(([name, value]) => value.name !== name),
  )

  const [x, y] = point(3, 4)
  const [a, b] = edge([0, 0], [1, 1])
  show('values', x, y, a, b, String(Point.from({ x, y }).add([1, 1])), Object.isFrozen(a))
  show('equality', core.valueEquals(new HashSet([[1], [2]]), new HashSet([[2], [1]])))

  const shrinking = new PointSet(points)
  const iterator = shrinking.values()
  for (const key of iterator) if (shrinking.delete(key) && shrinking.size === 3) break
  const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()))
  show('iterator', Object.prototype.isPrototypeOf.call(iteratorPrototype, iterator), iterator)

  class Roads extends EdgeMap {
    set(key, length) {
      return super.set(key, length * 2)
    }
  }
  const roads = new Roads([[[a, b], 1]])
  show('subclass', roads, roads instanceof EdgeMap, new Proxy(roads, {}).get([b, a]))
  show('structuredClone', structuredClone(shrinking))
  for (const key of [[1, 2], 'text']) {
    show(
      'bad key',
      errorOf(() => shrinking.add(key)),
    )
  }
}

function useBulkFunctions() {
  for (const options of [{}, ...CLOSE]) {
    const label = JSON.stringify(options)
    callEach(label, core, 'dedupe dedupeIndices', flat, options)
    const operations = 'match union intersection difference symmetricDifference'
    callEach(label, core, operations, points, shifted, options)
  }
  callEach('bulk', core, 'closePairs cluster weld', flat, { tolerance: 0.3 })
  callEach('bulk', core, 'nearestNeighbors', shifted, flat, { count: 2 })
  callEach('bulk', core, 'dedupeEdges meshEdges', corners)
  callEach('bulk', core, 'gather', flat, corners, 3)
}

async function useFiles() {
  const onWarning = (warning) => show('warning', warning)
  const rows = points.map((row, i) => `${row},${i % 256},0,9,"a ""b"""\n`)
  const table = Buffer.from(`x,y,z,red,green,blue,note\n${rows.join('')}`)
  const cloud = await io.readCloud(table, { onWarning })
  const mesh = await io.readCloud(Buffer.from('v 0 0 0\nv 2 1 0\nv 0 2 0\nv 1 1 0\nf 1 2 3 4\n'))
  for (const format of ['ply', 'pcd', 'obj', 'las', 'pts', 'csv', 'stl']) {
    const options = { format, onWarning, ...(format === 'las' && { scale: 0.25 }) }
    const bytes = io.writeCloud(format === 'stl' ? mesh : cloud, options)
    const read = await io.readCloud(bytes, { format, onWarning })
    const kept = io.dedupeCloud(read, { tolerance: 0.3, onWarning })
    show(format, await io.readCloud(io.writeCloud(kept, { onWarning }), { format }))
  }
  const other = { positions: Float64Array.from(shifted.flat()) }
  callEach('clouds', io, 'unionClouds intersectClouds subtractClouds', cloud, other, CLOSE[0])
  const error = await io.readCloud(Buffer.from('ply\nnonsense')).catch((error) => error)
  show('bad file', error instanceof io.FormatError, error instanceof Error, String(error))
}

async function useIntegrations() {
  const { BoxGeometry } = await import('three')
  const box = mergeVertices(new BoxGeometry().deleteAttribute('normal').deleteAttribute('uv'))
  show('three', box.attributes.position.array, box.index.array)
  if (!globalThis.WebAssembly) return
  const { fingerprint, partition } = await loadXxhash()
  const values = [point(1, 2, 3), Number.NaN, new PointSet(points), HASH_KEYS]
  show('xxhash', ...values.map((value) => fingerprint(value)), partition(flat, 16))
  show('laz', (await io.readCloud(readFileSync('point.laz'))).positions)
}

/** The bulk functions fall back to JavaScript in silence, so this tells whether the kernel ran. */
let hasKernel = false
if (process.argv.includes('--without-webassembly')) delete globalThis.WebAssembly
else {
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, parameters) {
      hasKernel = true
      return new Instance(...parameters)
    },
  })
}

useCollections()
useLanguageFeatures()
useBulkFunctions()
show('kernel', hasKernel)
useFiles()
  .then(useIntegrations)
  .then(() => show('finished'))
