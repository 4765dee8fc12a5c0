/** Files that the release's own build writes must open whole in today's package. */

import { readdirSync, readFileSync } from 'node:fs'
import { readCloud } from 'pointset/io'
import { describe, expect, test } from 'vitest'
import * as released from '../dist/io.js'
import { corpus, corpusPath } from './support/corpus.js'

const OUTPUTS = [
  ...['ply', 'stl', 'pcd'].flatMap((format) => [
    { format, encoding: 'ascii' },
    { format, encoding: 'binary' },
  ]),
  { format: 'pcd', encoding: 'compressed' },
  { format: 'las', scale: 0.125 },
  ...['obj', 'xyz', 'pts', 'csv', 'tsv', 'txt'].map((format) => ({ format })),
]

const column = (Type, ...values) => ({ array: Type.from(values), itemSize: values.length / 4 })
const colors = (Type, full) => ({
  red: column(Type, full, 0, 0, full),
  green: column(Type, 0, full, 0, full),
  blue: column(Type, 0, 0, full, full),
})
const mesh = (Type, attributes) => ({
  positions: Type.of(0.1, 0, 0, 1000.25, 0, -3, 0, 1 / 3, 0, 7, 8, 9),
  faces: { indices: [0, 1, 2, 1, 3, 2], offsets: [0, 3, 6] },
  attributes,
})
const MESHES = {
  'float32 positions': mesh(Float32Array, {}),
  '8-bit colours': mesh(Float32Array, colors(Uint8Array, 255)),
  '16-bit colours': mesh(Float32Array, colors(Uint16Array, 65535)),
  'colours as fractions': mesh(Float32Array, colors(Float32Array, 1)),
  'float64 positions and measurements': mesh(Float64Array, {
    intensity: column(Uint16Array, 1, 2, 3, 60000),
    range: column(Float64Array, 0.1, -2, 1e-9, 4),
    pair: column(Int16Array, 1, 2, 3, 4, 5, 6, 7, -8),
  }),
}

/** Compares what the two builds read from a file. Typed arrays are compared by value. */
async function expectToOpenWhole(bytes, format) {
  const before = await released.readCloud(bytes, { format })
  const now = await readCloud(bytes, { format })
  const expectSame = (actual, expected, what) => {
    expect(actual?.length, what).toBe(expected.length)
    const at = expected.findIndex((value, i) => !Object.is(value, actual[i]))
    expect(actual[at], `${what}[${at}]`).toBe(expected[at])
  }
  expectSame(now.positions, before.positions, 'positions')
  expectSame(now.faces?.indices ?? [], before.faces?.indices ?? [], 'faces')
  for (const [name, { array }] of Object.entries(before.attributes)) {
    expectSame(now.attributes[name]?.array, array, name)
  }
}

describe.each(Object.entries(MESHES))('a mesh with %s', (_, cloud) => {
  // STL holds only float32.
  const outputs = OUTPUTS.filter(
    ({ format }) => format !== 'stl' || cloud.positions instanceof Float32Array,
  )
  test.each(outputs)('written as %j', (options) =>
    expectToOpenWhole(released.writeCloud(cloud, options), options.format),
  )
})

const realFiles = corpus
  ? readdirSync(corpus).filter((name) => /\.(ply|pcd|las|obj)$/.test(name))
  : []

describe.each(realFiles)('%s', (name) => {
  test.each(['ply', 'pcd', 'csv'])('converted to %s', async (format) => {
    const cloud = await released.readCloud(readFileSync(corpusPath(name)))
    await expectToOpenWhole(released.writeCloud(cloud, { format }), format)
  })
})
