/** Values that the release's own build stores must mean the same to today's package. */

import * as core from 'pointset'
import * as immutable from 'pointset/immutable'
import { loadXxhash } from 'pointset/xxhash'
import { expect, test } from 'vitest'
import * as releasedImmutable from '../dist/immutable.js'
import * as releasedCore from '../dist/index.js'
import { loadXxhash as loadReleasedXxhash } from '../dist/xxhash.js'
import { version } from '../package.json'

const today = { ...core, ...immutable, ...(await loadXxhash()) }
const released = { ...releasedCore, ...releasedImmutable, ...(await loadReleasedXxhash()) }

const coordinates = Array.from({ length: 900 }, (_, i) => (i % 4 ? Math.sin(i) * 9 : (i % 7) - 3))
const pointsOf = (size) =>
  Array.from({ length: 200 }, (_, i) => coordinates.slice(i * size, (i + 1) * size))
const points = [...pointsOf(3), [-0, 5e-324, 1e300], [2 ** 31, -(2 ** 31), 2 ** 53]]
const edges = pointsOf(2).map((end, i, all) => [end, all[(i * 7) % all.length]])
const namedEdges = [...edges, ['b', 'a'], ['a', 'b'], [2, 1], [[1, 2], 'hub']]
const records = [1, 'one', null, [1, [2]], { id: 1, tags: ['a'] }, { tags: ['a'], id: 1 }]

const families = [
  ...['Point', 'ImmutablePoint'].flatMap((family) => [
    [family, {}, points],
    [family, {}, pointsOf(2)],
    [family, {}, pointsOf(4)],
  ]),
  ...['Edge', 'ImmutableEdge'].flatMap((family) => [
    [family, {}, namedEdges],
    [family, { directed: true }, namedEdges],
  ]),
  ['Hash', {}, records],
]
// Collections have had these options since 0.2.0.
if (version !== '0.1.0') {
  families.push(
    ['Point', { tolerance: 2 }, points],
    ['Point', { voxel: 2 }, pointsOf(3)],
    ['Edge', { tolerance: 0.5 }, edges],
  )
}
const collections = families.flatMap(([family, options, keys]) => [
  [`${family}Set`, options, keys],
  [`${family}Map`, options, keys.map((key, i) => [key, { i }])],
])

test.each(collections)('the JSON of a %s with %j opens whole', (name, options, items) => {
  const json = JSON.stringify(new released[name](items, options))
  const opened = new today[name](JSON.parse(json), options)
  expect(JSON.stringify(opened)).toBe(json)
  expect(opened.equals(new today[name](items, options))).toBe(true)
})

test('fingerprints stay the same', () => {
  const fingerprints = (library) =>
    [
      ...[undefined, true, -0, Number.NaN, 0.1, 2n ** 70n, '', 'é😀', new Date(1e12)],
      ...[new Float32Array([1.5]), new Uint8Array(99), new Set([1, 'a']), new Map([[1, [2]]])],
      ...records,
      ...points.map((at) => library.point(...at)),
      ...namedEdges.flatMap((ends) => [library.edge(...ends), library.directedEdge(...ends)]),
      ...collections.map(([name, options, items]) => new library[name](items, options)),
    ].map((value) => library.fingerprint(value))
  expect(fingerprints(today)).toEqual(fingerprints(released))
})

test.each([{}, { voxel: 0.3 }, { dimensions: 2 }])(
  'shard numbers stay the same with %j',
  (options) => {
    for (const Type of [Float32Array, Float64Array]) {
      const flat = Type.from(coordinates)
      expect(today.partition(flat, 1000, options)).toEqual(released.partition(flat, 1000, options))
    }
  },
)
