/**
 * One call of each busy method, for every form of key and every kind of vertex. The tables fit in the
 * cache, so only the library's own code is timed. Each row races the plainest form of its kind, which
 * shows a form that has fallen off the fast path. With `--against`, it races the same row there.
 */

import { EdgeMap, EdgeSet, PointMap, PointSet, point } from 'pointset'
import { afterSetUp } from '../measure.js'

const COUNT = 4000

const cell = (i) => [i % 20, Math.floor(i / 20) % 20, Math.floor(i / 400)]
const asObject = ([x, y, z]) => ({ x, y, z })

/** Each form has its key number `i`, and maybe the options of its collection. */
const POINT_FORMS = {
  '[x, y, z]': [cell],
  '[x, y]': [(i) => [i % 64, i >> 6]],
  '[x, y, z] of fractions': [(i) => cell(i).map((x) => x + 0.5)],
  '{x, y, z}': [(i) => asObject(cell(i))],
  Point: [(i) => point(...cell(i))],
  Float32Array: [(i) => new Float32Array(cell(i))],
  Float64Array: [(i) => new Float64Array(cell(i))],
  Int32Array: [(i) => new Int32Array(cell(i))],
  '1-D': [(i) => [i]],
  '4-D': [(i) => [...cell(i), i & 3]],
  '4-D Point': [(i) => point(...cell(i), i & 3)],
  '4-D Float32Array': [(i) => Float32Array.of(...cell(i), i & 3)],
  '6-D': [(i) => [...cell(i), i & 3, 1, 2]],
  '6-D of fractions': [(i) => [...cell(i), i & 3, 1, 2].map((x) => x + 0.5)],
  '6-D Point': [(i) => point(...cell(i), i & 3, 1, 2)],
  '8-D': [(i) => [...cell(i), i & 3, 1, 2, 3, 4]],
  ignoreZ: [(i) => [i % 64, i >> 6, 7], { ignoreZ: true }],
  voxel: [cell, { voxel: 0.5 }],
  tolerance: [cell, { tolerance: 0.01 }],
}

/** Two edges leave each vertex. */
const between = (vertex) => (i) => [vertex(i >> 1), vertex((i >> 1) + (i % 2 ? 1 : 50))]

const EDGE_FORMS = {
  'edges between int32s': [between((v) => v)],
  'edges between large ids': [between((v) => 2 ** 33 + 7 * v)],
  'edges between fractions': [between((v) => v + 0.5)],
  'edges between names': [between((v) => `station ${v}`)],
  'edges between names and numbers': [between((v) => (v % 2 ? v : `station ${v}`))],
  'edges between [x, y, z]': [between(cell)],
  'edges between Points': [between((v) => point(...cell(v)))],
  'edges between 4-D points': [between((v) => [...cell(v), 1])],
  'edges with a tolerance': [between(cell), { tolerance: 0.01 }],
}

// Each method gets the `keys`, a `set` and a `map` that hold them, and makers of empty ones.
const METHODS = {
  has: ({ keys, set }) => {
    let found = 0
    for (const key of keys) found += set.has(key)
    return found
  },
  'add of a new key': ({ keys, newSet }) => {
    const set = newSet()
    for (const key of keys) set.add(key)
    return set.size
  },
  get: ({ keys, map }) => {
    let sum = 0
    for (const key of keys) sum += map.get(key)
    return sum
  },
  'set of a new key': ({ keys, newMap }) => {
    const map = newMap()
    for (const key of keys) map.set(key, 1)
    return map.size
  },
  update: ({ keys, map }) => {
    for (const key of keys) map.update(key, (count) => count ^ 1)
    return map.size
  },
  'update of a new key': ({ keys, newMap }) => {
    const map = newMap()
    for (const key of keys) map.update(key, () => 1)
    return map.size
  },
  'getOrInsertComputed of a new key': ({ keys, newMap }) => {
    const map = newMap()
    for (const key of keys) map.getOrInsertComputed(key, () => 1)
    return map.size
  },
  iterate: ({ map }) => {
    let sum = 0
    for (const [key, value] of map) sum += key ? value : 0
    return sum
  },
}

const EDGE_METHODS = {
  ...METHODS,
  'addEach of a list': ({ keys, newSet }) => newSet().addEach(keys).length,
  neighbors: ({ keys, set }) => {
    let found = 0
    for (const key of keys) found += set.neighbors(key[0]).length > 0
    return found
  },
  'add and delete': ({ keys, newSet }) => {
    const set = newSet()
    for (let i = 0; i < keys.length; i++) set.add(keys[i]).delete(keys.at(i - 100))
    return set.size
  },
}

const FLAT_METHODS = {
  'addEach of a flat array': ({ flat, newSet }) => newSet().addEach(flat).length,
  'hasEach of a flat array': ({ flat, set }) => set.hasEach(flat).length,
}

let copies = 0

/** A user's loop sees one form of key, so each row gets a copy of the loop that V8 compiles apart. */
const copyOf = (loop) => new Function(`return ${loop} // ${import.meta.url} ${copies++}`)()

function contender([SetType, MapType], [keyAt, options], loop) {
  const makeInput = () => {
    const keys = Array.from({ length: COUNT }, (_, i) => keyAt(i))
    const entries = keys.map((key) => [key, 1])
    return {
      keys,
      flat: typeof keys[0][0] === 'number' && Float64Array.from(keys.flat()),
      set: new SetType(keys, options),
      map: new MapType(entries, options),
      newSet: () => new SetType(null, options),
      newMap: () => new MapType(null, options),
    }
  }
  return afterSetUp(makeInput, copyOf(loop))
}

function jobsFor(types, forms, methods) {
  const [[plainName, plain]] = Object.entries(forms)
  return Object.entries(forms).flatMap(([name, form]) =>
    Object.entries(methods).map(([method, loop]) => ({
      name: `${method}, ${name}`,
      items: COUNT,
      itemsPerRound: 1e5,
      // Collecting would take ten times as long as these short turns.
      collects: false,
      prepare: () => ({
        pointset: contender(types, form, loop),
        [`itself, with ${plainName}`]: contender(types, plain, loop),
      }),
    })),
  )
}

const NUMBER_FORMS = Object.fromEntries(Object.entries(EDGE_FORMS).slice(0, 3))

export const title = 'One call, by the form of the key'

export const jobs = [
  ...jobsFor([PointSet, PointMap], POINT_FORMS, METHODS),
  ...jobsFor([EdgeSet, EdgeMap], EDGE_FORMS, EDGE_METHODS),
  ...jobsFor([EdgeSet, EdgeMap], NUMBER_FORMS, FLAT_METHODS),
]
