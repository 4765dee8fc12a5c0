import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { Edge, EdgeMap, EdgeSet, edge, PointSet, point } from 'pointset'
import { ImmutableEdgeMap, ImmutableEdgeSet } from 'pointset/immutable'
import { expect, it } from 'vitest'
import { tableOf } from '../../../src/core/collections/collection.js'
import { corpus, corpusPath } from '../../support/corpus.js'

it('tells large neighbouring numbers apart', () => {
  expect(
    new EdgeSet([
      [3000000, 3000003],
      [3000000, 3000004],
      [3000004, 3000000],
    ]).size,
  ).toBe(2)
  expect(
    new EdgeSet([
      [1, 2],
      [2 ** 32 + 1, 2],
      [2 ** 53, 2],
      ['1', 2],
      [[1], 2],
    ]).size,
  ).toBe(5)
})

it('keeps the ends as first given, under its own direction', () => {
  expect([
    ...new EdgeSet([
      [2, 1],
      [1, 2],
    ]),
  ]).toEqual([edge(2, 1)])
  const [only] = new EdgeSet([edge(2, 1)], { directed: true })
  expect([only.a, only.b, only.directed]).toEqual([2, 1, true])
  expect(new EdgeSet([[1, 2]]).equals(new EdgeSet([[1, 2]], { directed: true }))).toBe(false)
  expect(() => new EdgeSet(null, { directed: 1 })).toThrow(TypeError)
})

it('adds and finds flat pairs as it does single ones', () => {
  const number = fc.oneof(fc.nat(12), fc.constantFrom(-0, 0.5, NaN, 2 ** 31, -(2 ** 31)))
  const pairs = fc.array(fc.tuple(fc.nat(12), number), { maxLength: 300, size: 'max' })
  const property = fc.property(
    pairs,
    pairs,
    fc.boolean(),
    fc.boolean(),
    (added, sought, directed, mixed) => {
      const [bulk, single] = [0, 1].map(() => new EdgeSet(mixed ? [['a', 1]] : [], { directed }))
      const isNew = added.map((pair) => -single.size + single.add(pair).size)
      assert.deepEqual([...bulk.addEach(added.flat())], isNew)
      assert.deepEqual([...bulk].map(String), [...single].map(String))
      assert.deepEqual(
        [...bulk.hasEach(Float64Array.from(sought.flat()))],
        sought.map((pair) => +single.has(pair)),
      )
    },
  )
  fc.assert(property, { numRuns: 25 })
})

it('adds none of the pairs if one is bad', () => {
  const set = new EdgeSet()
  expect(() => set.addEach([1, 2, 3])).toThrow(RangeError)
  expect(() => set.addEach([1, 2, 3, '4'])).toThrow(/^pairs\[3\]/)
  expect(set.size).toBe(0)
})

it.each([
  ['EdgeSet', (options) => new EdgeSet(null, options), (graph, pair) => graph.add(pair)],
  ['EdgeMap', (options) => new EdgeMap(null, options), (graph, pair) => graph.set(pair, 0)],
  [
    'ImmutableEdgeSet',
    (options) => new ImmutableEdgeSet(null, options),
    (graph, pair) => graph.add(pair),
  ],
  [
    'ImmutableEdgeMap',
    (options) => new ImmutableEdgeMap(null, options),
    (graph, pair) => graph.set(pair, 0),
  ],
])('%s knows the neighbours of the edges now present', (_, make, add) => {
  const vertices = [0, 1, 2, 3, 0.5, 'a', point(1, 2)]
  const vertex = fc.constantFrom(...vertices)
  const step = fc.tuple(
    fc.constantFrom('add', 'add', 'add', 'delete', 'delete', 'cut', 'ask'),
    vertex,
    vertex,
  )
  const property = fc.property(
    fc.array(step, { maxLength: 150, size: 'max' }),
    fc.boolean(),
    (script, directed) => {
      let graph = make({ directed })
      let model = []
      for (const [name, a, b] of script) {
        const isThis = ([p, q]) => (p === a && q === b) || (!directed && p === b && q === a)
        if (name === 'add') {
          graph = add(graph, [a, b])
          if (!model.some(isThis)) model.push([a, b])
        } else if (name === 'delete') {
          const result = graph.delete([a, b])
          if (typeof result !== 'boolean') graph = result
          model = model.filter((pair) => !isThis(pair))
        } else if (name === 'cut') {
          const result = graph.deleteVertex(a)
          const rest = model.filter((pair) => !pair.includes(a))
          if (typeof result === 'number') assert.equal(result, model.length - rest.length)
          else graph = result
          model = rest
        } else {
          const touching = model.filter((pair) => pair.includes(a))
          const edges = touching.map(([p, q]) => new Edge(p, q, directed))
          assert.deepEqual(graph.edgesOf(a), graph.set ? edges.map((key) => [key, 0]) : edges)
          assert.equal(graph.hasVertex(a), touching.length > 0)
          assert.deepEqual(
            graph.predecessors(a),
            touching.flatMap(([p, q]) => (q === a ? [p] : directed ? [] : [q])),
          )
          const expected = model.flatMap(([p, q]) =>
            p === a ? [q] : q === a && !directed ? [p] : [],
          )
          assert.deepEqual(graph.neighbors(typeof a === 'object' ? [1, 2] : a), expected)
          assert.equal(graph.degree(a), expected.length)
          assert.deepEqual(graph.vertices(), [...new Set(model.flat())])
        }
      }
      assert.deepEqual(
        [graph.neighbors(null), graph.edgesOf(null), graph.hasVertex(null)],
        [[], [], false],
      )
    },
  )
  fc.assert(property, { numRuns: 50 })
})

it('keeps integers in a typed array, and builds adjacency only on demand', () => {
  const set = new EdgeSet([
    [1, 2],
    [2 ** 40, 3],
  ])
  set.vertices()
  expect([ArrayBuffer.isView(tableOf(set).ends), tableOf(set).follower]).toEqual([true, undefined])
})

it('lets go of a vertex with its last edge', () => {
  const set = new EdgeSet([
    ['a', 'b'],
    ['b', 'c'],
  ])
  set.neighbors('a')
  set.delete(['a', 'b'])
  expect(tableOf(set).ends).not.toContain('a')
  expect(tableOf(set).follower.leaving.vertices.keys).toEqual([undefined, 'b', 'c'])
})

it.skipIf(!corpus)('finds the points and segments of real state lines', () => {
  const { features } = JSON.parse(
    readFileSync(corpusPath('naturalearth-us-state-lines.geojson'), 'utf8'),
  )
  const lines = features.flatMap(({ geometry: { type, coordinates } }) =>
    type === 'LineString' ? [coordinates] : coordinates,
  )
  const segments = new EdgeSet(
    lines.flatMap((line) => line.slice(1).map((end, i) => [line[i], end])),
  )
  expect([new PointSet(lines.flat()).size, segments.vertices().length, segments.size]).toEqual([
    784, 784, 795,
  ])
})

it.each([false, true])(
  'deletes a hub although the table shrinks on the way (directed: %s)',
  (directed) => {
    const spokes = Array.from({ length: 2000 }, (_, i) =>
      i % 100 ? [i % 2 ? i : -1, i % 2 ? -1 : i] : [i, i],
    )
    const graph = new EdgeSet(spokes, { directed })
    expect(graph.deleteVertex(-1)).toBe(1980)
    expect(graph.toJSON()).toEqual(spokes.filter(([a, b]) => a === b))
    expect([graph.hasVertex(-1), graph.neighbors(100)]).toEqual([false, [100]])
  },
)
