import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { Edge, EdgeMap, EdgeSet, edge, Point, PointSet, point } from 'pointset'
import { ImmutableEdgeMap, ImmutableEdgeSet } from 'pointset/immutable'
import { expect, it, vi } from 'vitest'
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
  [
    'EdgeMap',
    (options) => new EdgeMap(null, options),
    (graph, pair) => graph.set(pair, String(pair)),
  ],
  [
    'ImmutableEdgeSet',
    (options) => new ImmutableEdgeSet(null, options),
    (graph, pair) => graph.add(pair),
  ],
  [
    'ImmutableEdgeMap',
    (options) => new ImmutableEdgeMap(null, options),
    (graph, pair) => graph.set(pair, String(pair)),
  ],
])('%s knows the neighbours of the edges now present', (_, make, add) => {
  const stepsAmong = (...vertices) => {
    const vertex = fc.constantFrom(...vertices)
    const name = fc.constantFrom('add', 'add', 'add', 'delete', 'delete', 'cut', 'ask')
    return fc.array(fc.tuple(name, vertex, vertex), { maxLength: 75, size: 'max' })
  }
  // Each half has its own kinds of vertex, so that every way of storing ends meets every other.
  const half = fc.oneof(
    stepsAmong(0, 1, 2, 3),
    stepsAmong(0, 1, 0.5, 2 ** 40),
    stepsAmong('a', 'b', 'c'),
    stepsAmong(0, 1, 0.5, 'a', 'b', point(1, 2)),
  )
  const property = fc.property(
    fc.tuple(half, half).map((halves) => halves.flat()),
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
          assert.deepEqual(
            graph.edgesOf(a),
            graph.set ? edges.map((key) => [key, graph.get(key)]) : edges,
          )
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
          if (graph.set) {
            const withValues = (ends, key) => ends.map((end) => [end, graph.get(key(end))])
            assert.deepEqual(
              graph.neighborEntries(a),
              withValues(expected, (end) => [a, end]),
            )
            assert.deepEqual(
              graph.predecessorEntries(a),
              withValues(graph.predecessors(a), (end) => [end, a]),
            )
          }
          assert.deepEqual(graph.vertices(), [...new Set(model.flat())])
        }
      }
      assert.deepEqual(
        [graph.neighbors(null), graph.edgesOf(null), graph.hasVertex(null)],
        [[], [], false],
      )
    },
  )
  fc.assert(property, { numRuns: 100 })
})

/** Two vertices for each way of storing ends. */
const ENDS = [
  [1, 2],
  [2 ** 40, Number.NaN],
  ['a', 'b'],
  [point(0, 1), 'c'],
]
const everyTwo = ENDS.flatMap((first) => ENDS.map((second) => [first, second]))

it.each(everyTwo)('tells %o and %o from their reverses only if directed', (first, second) => {
  for (const directed of [false, true]) {
    const [ours, theirs] = [first, second].map((ends) => new EdgeSet([ends], { directed }))
    const reverses = [first, second].map((ends) => ends.toReversed())
    const both = ours.union(theirs)
    expect([...both.hasEach([first, second, ...reverses])]).toEqual([1, 1, +!directed, +!directed])
    expect(both.isDisjointFrom(new EdgeSet(reverses, { directed }))).toBe(directed)
    expect(ours.isSubsetOf(theirs)).toBe(first === second)
    expect(both.neighbors(second[1])).toEqual(directed ? [] : [second[0]])
    expect(both.add(reverses[1]).size).toBe((first === second ? 1 : 2) + directed)
  }
})

it.each([{}, { tolerance: 0.1 }])(
  'yields a vertex as one Point all its life, with %j',
  (options) => {
    const graph = new EdgeSet([[[0, 0], 'a']], { ...options, capacity: 2000 })
    const [origin] = graph.neighbors('a')
    const spokes = Array.from({ length: 600 }, (_, i) => [[i + 1, 0], 'hub'])
    graph.addEach([...spokes, [[0, 0], 'b']])
    expect(graph.deleteVertex('hub')).toBe(600)
    graph.add([[0, 0], 'c'])
    expect(['a', 'b', 'c'].map((name) => graph.neighbors(name)[0] === origin)).toEqual([
      true,
      true,
      true,
    ])
    expect(graph.neighbors([0, 0])).toEqual(['a', 'b', 'c'])
  },
)

it('takes a list whose getter adds to the same set, and keeps open iterators in place', () => {
  const set = new EdgeSet([
    [0, 1],
    [1, 2],
  ])
  const keys = set.keys()
  keys.next()
  set.delete([0, 1])
  expect([
    ...set.addEach([
      [2, 1],
      [2, 3],
    ]),
  ]).toEqual([0, 1])
  const meddling = {
    directed: false,
    a: 8,
    get b() {
      return set.add([5, 6]).size
    },
  }
  expect([...set.addEach([[4, 5], meddling, [6, 5]])]).toEqual([1, 1, 0])
  expect([...keys].map(String)).toEqual(['1 -- 2', '2 -- 3', '5 -- 6', '4 -- 5', '8 -- 3'])
})

it('snaps a list to the vertices that its own generator has added', () => {
  const set = new EdgeSet(null, { tolerance: 1 })
  function* edges() {
    set.add([[-0.5, 0], 'z'])
    yield [[0, 0], 'a']
    yield [[0.9, 0], 'b']
  }
  set.addEach(edges())
  expect(['a', 'b'].map((name) => set.neighbors(name))).toEqual([[point(-0.5, 0)], [point(0.9, 0)]])
})

it('answers for the vertices of a first list, though it was asked while empty', () => {
  const set = new EdgeSet()
  const keys = set.keys()
  expect(set.degree([0, 0])).toBe(0)
  expect([
    ...set.internEach([
      [[0, 0], 'a'],
      ['a', [0, 0]],
      [1, 'a'],
    ]),
  ]).toEqual([0, 0, 1])
  expect([set.neighbors('a'), set.degree([0, 0]), [...keys].length]).toEqual([
    [point(0, 0), 1],
    1,
    2,
  ])
})

it('keeps a copy apart from the set whose vertices it shares', () => {
  const path = (from, length) =>
    Array.from({ length }, (_, i) => [
      [from + i, 0],
      [from + i + 1, 0],
    ])
  const original = new EdgeSet(path(0, 50))
  const copies = [original.clone(), original.intersection(original)]
  const sets = [original, ...copies]
  for (const [i, set] of sets.entries()) set.degree([0, 0]) && set.addEach(path(100 * (i + 1), 9))
  for (const [i, set] of sets.entries()) {
    expect(set.toJSON()).toEqual([...path(0, 50), ...path(100 * (i + 1), 9)])
    expect([100, 200, 300].map((x) => set.degree([x, 0]))).toEqual([0, 1, 2].map((k) => +(k === i)))
    expect(set.vertices()).toHaveLength(61)
  }
})

it('lets a later key of deleteEach snap to another vertex once the first has gone', () => {
  const [first, second] = [
    [
      [0, 0],
      [10, 0],
    ],
    [
      [1.5, 0],
      [20, 0],
    ],
  ]
  const set = new EdgeSet([first, second], { tolerance: 1 })
  expect([
    ...set.deleteEach([
      first,
      [
        [0.8, 0],
        [20, 0],
      ],
    ]),
  ]).toEqual([1, 1])
})

it('yields each end as it was given', () => {
  const [first, second] = [point(0, 1), point(0, 1)]
  const graph = new EdgeSet([
    [first, 'a'],
    ['b', second],
    ['c', [-0, 1]],
    ['d', [0, 1]],
  ])
  for (const copy of [
    graph,
    graph.clone(),
    new EdgeSet().union(graph),
    graph.intersection(graph),
  ]) {
    const ends = ['a', 'b', 'c', 'd'].flatMap((name) => copy.neighbors(name))
    expect(ends.map((end) => [first, second].indexOf(end))).toEqual([0, 1, -1, -1])
    expect(ends.map(({ x }) => x)).toEqual([0, 0, -0, 0])
  }
})

it('makes no Point until one is asked for', () => {
  const freeze = vi.spyOn(Object, 'freeze')
  for (const options of [{}, { tolerance: 0.1 }, { voxel: 0.5 }]) {
    const map = new EdgeMap(null, options)
    for (let i = 0; i < 100; i++) {
      const key = [[i % 40, 0.5], { x: 1, y: 2, z: 3 }]
      map.set(key, 1).update(key, (count) => count + 1)
      assert.deepEqual([map.get(key), map.degree(key[0]), map.hasVertex(key[1])], [2, 1, true])
    }
  }
  const { calls } = freeze.mock
  freeze.mockRestore()
  expect(calls.filter(([value]) => value instanceof Point)).toEqual([])
})

it('reads an edge whose getters use the same set', () => {
  const set = new EdgeSet()
  const meddling = {
    x: 3,
    get y() {
      return (
        set.add([
          [7, 7],
          [8, 8],
        ]).size + 3
      )
    },
  }
  expect(set.add([[1, 2], meddling]).toJSON()).toEqual([
    [
      [7, 7],
      [8, 8],
    ],
    [
      [1, 2],
      [3, 4],
    ],
  ])
})

it('takes a list of edges as it takes them one by one', () => {
  const axis = fc.constantFrom(0, -0, 0.4, 0.8, 1.2)
  const vertex = fc.oneof(
    fc.nat(3),
    fc.constantFrom('a', 'b', 2 ** 40),
    fc.tuple(axis, axis),
    fc.tuple(axis),
  )
  const pair = fc.tuple(vertex, vertex)
  const edges = fc.array(
    fc.oneof(
      pair,
      pair.map((ends) => edge(...ends)),
    ),
    { maxLength: 300, size: 'max' },
  )
  const options = fc.constantFrom({}, { directed: true }, { tolerance: 0.5 }, { voxel: 1 })
  const oneByOne = {
    addEach: (set, key) => -set.size + set.add(key).size,
    hasEach: (set, key) => +set.has(key),
    internEach: (set, key) => set.intern(key),
    indexOfEach: (set, key) => set.indexOf(key),
    deleteEach: (set, key) => +set.delete(key),
  }
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(oneByOne)), edges, fc.boolean()))
  const property = fc.property(options, steps, (options, steps) => {
    const [bulk, single] = [new EdgeSet(null, options), new EdgeSet(null, options)]
    for (const [method, list, isArray] of steps) {
      const expected = list.map((key) => oneByOne[method](single, key))
      assert.deepEqual([...bulk[method](isArray ? list : list.values())], expected)
      assert.deepEqual([...bulk], [...single])
    }
  })
  fc.assert(property, { numRuns: 30 })
})

it('changes nothing if a list has a bad edge', () => {
  const set = new EdgeSet([['a', 'b']])
  const list = [
    ['a', 'b'],
    ['b', 'c'],
    ['c', null],
  ]
  for (const method of ['addEach', 'internEach', 'indexOfEach', 'deleteEach']) {
    expect(() => set[method](list)).toThrow(/^keys\[2\]\[1\]: expected a vertex/)
    expect(() => set[method](edge('a', 'b'))).toThrow('write [edge] for one')
  }
  expect([set.toJSON(), [...set.hasEach(list)]]).toEqual([[['a', 'b']], [1, 0, 0]])
  expect(() => new ImmutableEdgeSet().hasEach([[1, 2]])).toThrow('expected a flat array')
  expect(new ImmutableEdgeSet().addEach(new Map([list[0]])).toJSON()).toEqual([list[0]])
  expect(new ImmutableEdgeSet().addEach(list.slice(0, 2)).toJSON()).toEqual(list.slice(0, 2))
})

it('takes flat pairs from the forEach of any collection', () => {
  const lists = new Map([
    ['a', [1, 2]],
    [{ id: 7 }, Uint32Array.of(2, 3)],
    [null, [3, 4]],
  ])
  const edges = new EdgeSet()
  lists.forEach(edges.addEach, edges)
  new Set([[4, 5]]).forEach(edges.addEach, edges)
  expect(edges.toJSON()).toEqual([
    [1, 2],
    [2, 3],
    [3, 4],
    [4, 5],
  ])
  for (const layouts of [[{ stride: 3 }], new Set([{ stride: 3 }])]) {
    const strided = new EdgeSet()
    layouts.forEach(strided.addEach.bind(strided, [0, 1, 9, 2, 3, 9]))
    expect(strided.toJSON()).toEqual([
      [0, 1],
      [2, 3],
    ])
  }
  const persistent = new ImmutableEdgeSet()
  for (const method of [
    edges.hasEach.bind(edges),
    persistent.addEach.bind(persistent),
    persistent.hasEach.bind(persistent),
  ]) {
    expect(() => lists.forEach(method)).not.toThrow()
  }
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
