import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { adjacency, connectedComponents, dedupe, dedupeIndices, meshEdges } from 'pointset'
import { readCloud } from 'pointset/io'
import { BufferAttribute } from 'three'
import { describe, expect, it } from 'vitest'
import { corpus, corpusPath } from '../../support/corpus.js'

const u32 = (numbers) => Uint32Array.from(numbers)
const upTo = (length) => Array.from({ length }, (_, i) => i)

const FORMS = [
  (flat) => flat,
  u32,
  (flat) => Float64Array.from(flat),
  (flat) => new BufferAttribute(Uint16Array.from(flat), 1),
]

/** Few vertices, so that repeated pairs and self-loops are common. */
const graphs = fc
  .tuple(
    fc.array(fc.tuple(fc.nat(25), fc.nat(25)), { maxLength: 40, size: 'max' }),
    fc.option(fc.nat(3)),
    fc.constantFrom(...FORMS),
  )
  .map(([pairs, spare, form]) => {
    const count = Math.max(-1, ...pairs.flat()) + 1 + (spare ?? 0)
    return {
      pairs,
      count,
      flat: form(pairs.flat()),
      vertexCount: spare === null ? undefined : count,
    }
  })

it('adjacency agrees with brute force', () => {
  const property = fc.property(
    graphs,
    fc.boolean(),
    ({ pairs, count, flat, vertexCount }, directed) => {
      const lists = upTo(count).map((v) =>
        pairs.flatMap(([a, b], edge) =>
          a === v ? [[b, edge]] : b === v && !directed ? [[a, edge]] : [],
        ),
      )
      assert.deepEqual(adjacency(flat, { directed, vertexCount }), {
        offsets: u32(upTo(count + 1).map((v) => lists.slice(0, v).flat().length)),
        neighbors: u32(lists.flat().map(([neighbor]) => neighbor)),
        edges: u32(lists.flat().map(([, edge]) => edge)),
      })
    },
  )
  fc.assert(property, { numRuns: 300 })
})

it('connectedComponents agrees with brute force', () => {
  const property = fc.property(graphs, ({ pairs, count, flat, vertexCount }) => {
    const lowest = upTo(count)
    for (let round = 0; round < count; round++) {
      for (const [a, b] of pairs) lowest[a] = lowest[b] = Math.min(lowest[a], lowest[b])
    }
    const index = [...new Set(lowest)]
    assert.deepEqual(connectedComponents(flat, { vertexCount }), {
      index: u32(index),
      inverse: u32(lowest.map((first) => index.indexOf(first))),
      counts: u32(index.map((first) => lowest.filter((other) => other === first).length)),
    })
  })
  fc.assert(property, { numRuns: 300 })
})

const EDGES = 2e6
const chain = () => new Uint32Array(2 * EDGES).map((_, end) => (end + 1) >> 1)

// Recursion would overflow the stack on these, and quadratic work would never end.
it.each([
  ['a chain', chain, 2],
  ['a chain from its far end', () => chain().reverse(), 2],
  ['a star', () => chain().map((_, end) => (end % 2 ? EDGES : EDGES - 1 - end / 2)), EDGES],
])('takes %s of two million edges', (_, make, mostNeighbors) => {
  const pairs = make()
  expect([...connectedComponents(pairs).counts]).toEqual([EDGES + 1])
  const { offsets } = adjacency(pairs)
  expect(offsets.reduce((most, end, v) => (v ? Math.max(most, end - offsets[v - 1]) : 0))).toBe(
    mostNeighbors,
  )
})

describe.each([adjacency, connectedComponents])('%o', (run) => {
  it.each([2 ** 26, 2 ** 32 - 1, 2 ** 40])('takes %d for an id, and says what to do', (id) => {
    expect(() => run([0, id])).toThrow(RangeError)
    expect(() => run([0, id])).toThrow(
      'dedupeIndices(pairs, { dimensions: 1 }).inverse, or pass vertexCount',
    )
    expect(run(dedupeIndices([0, id], { dimensions: 1 }).inverse)).toEqual(run([0, 1]))
  })

  it.each([
    [[0, 3], { vertexCount: 3 }, RangeError, /^pairs\[1\]/],
    [[0, 0], { vertexCount: 0 }, RangeError, /^pairs\[0\]/],
    [[0, -1], undefined, RangeError, /^pairs\[1\]/],
    [[0, Infinity], undefined, RangeError, /^pairs\[1\]/],
    [[0, 1.5], undefined, RangeError, /^pairs\[1\]/],
    [[Number.NaN, 1], undefined, RangeError, /^pairs\[0\]/],
    [[0, 1, 2], undefined, RangeError, /^pairs.length/],
    [[0, '1'], undefined, TypeError, /^pairs\[1\]/],
    [[[0, 1]], undefined, TypeError, /pairs.flat/],
    [[0, 1], { vertexCount: 2.5 }, RangeError, /^vertexCount/],
    [[0, 1], { vertices: 2 }, TypeError, /^options/],
  ])('refuses %j with %j', (pairs, options, error, message) => {
    expect(() => run(pairs, options)).toThrow(error)
    expect(() => run(pairs, options)).toThrow(message)
  })
})

it('takes a large number if vertexCount allows it', () => {
  const { offsets } = adjacency([0, 2 ** 26], { vertexCount: 2 ** 26 + 1 })
  expect([...offsets.subarray(-2)]).toEqual([1, 2])
})

it.skipIf(!corpus).each([
  [0, 576, 16],
  [1e-6, 0, 0],
])(
  'finds the holes of a real STL file that is welded within %d',
  async (tolerance, sides, holes) => {
    const { positions, faces } = await readCloud(
      readFileSync(corpusPath('trimesh-featuretype-binary.stl')),
    )
    const { inverse } = dedupe(positions, { tolerance })
    const { edges, counts } = meshEdges(faces.indices.map((corner) => inverse[corner]))
    const boundary = edges.filter((_, end) => counts[end >> 1] === 1)
    const loops = connectedComponents(boundary).counts.filter((count) => count > 1)
    expect([boundary.length / 2, loops.length]).toEqual([sides, holes])
  },
)
