import { EdgeSet, point } from 'pointset'
import { describe, expect, it } from 'vitest'
import { buildWithin } from '../../support/memory.js'

const MB = 1e6
const times = (length, make) => Array.from({ length }, (_, i) => make(i))

/** The buckets and two int32 ends for 100,000 edges, which the `capacity` option keeps. */
const RESERVED = 2.4 * MB

it.each([
  ['int32s', (i) => i, 3.6 * MB],
  ['large ids', (i) => 2 ** 40 + i, 5 * MB],
  ['fractions and NaN', (i) => (i ? i + 0.5 : Number.NaN), 5 * MB],
])('holds 100,000 edges between %s with no table of vertices', async (_, vertex, most) => {
  const kept = await buildWithin(most, () => {
    const set = new EdgeSet()
    for (let i = 0; i < 1e5; i++) set.add([vertex(i), vertex(i + 1)])
    // This must not build the index.
    set.vertices()
    return set
  })
  expect(kept.size).toBe(1e5)
})

describe.each([{}, { tolerance: 0.1 }, { voxel: 0.5 }])('with %j', (options) => {
  const edgeAt = (i) => [[i, 0.5], i % 3 ? [i, 2.5] : `v${i}`]

  it.each([undefined, 1e5])(
    'stays small as edges come and go, with capacity %s',
    async (capacity) => {
      // Each entry that was used also has two slots for strings, and two links in each kind of ring.
      const kept = await buildWithin(capacity ? RESERVED + 5 * MB : MB, () => {
        const graph = new EdgeSet([edgeAt(-1000)], { ...options, capacity })
        for (let i = 0; i < 60_000; i++) {
          graph.add(edgeAt(i)).delete(edgeAt(i - 100))
          if (i % 7 === 0 && graph.degree([i, 0.5]) !== 1) throw new Error(`Lost vertex ${i}`)
        }
        return graph
      })
      expect(kept.toJSON()).toEqual([edgeAt(-1000), ...times(100, (i) => edgeAt(59_900 + i))])
      await buildWithin(2 * MB, () => times(20, () => kept.clone()))
    },
  )

  it.each([undefined, 1e5])('frees the vertices of a hub, with capacity %s', async (capacity) => {
    const kept = await buildWithin(capacity ? RESERVED + 2.5 * MB : MB, () => {
      const spokes = times(60_000, (i) => [[i, 0], -1])
      const graph = new EdgeSet(spokes, { ...options, capacity })
      graph.add([1, 2]).deleteVertex(-1)
      return graph
    })
    expect(kept.toJSON()).toEqual([[1, 2]])
  })

  it.each([
    ['large ids', []],
    ['large ids beside a point', [[[0, 0], 1]]],
  ])('keeps no room from a batch of repeated edges between %s', async (_, first) => {
    const pairs = Float64Array.from({ length: 4e5 }, (_, i) => 2 ** 40 + (i % 20))
    const build = () => {
      const graph = new EdgeSet(first, { ...options, capacity: 2e5 + 1 })
      graph.addEach(pairs)
      return graph
    }
    await buildWithin(3 * RESERVED, build)
    const kept = await buildWithin(MB, () => build().clone())
    expect(kept.size).toBe(10 + first.length)
  })

  // The larger selection is renumbered, and the smaller is inserted again.
  it.each([10, 3000])('lets a selection of %i edges release its source', async (count) => {
    const pathAt = (i) => times(2, (end) => [i + end, 0])
    const kept = await buildWithin(1.5 * MB, () =>
      new EdgeSet(times(1e5, pathAt), options).intersection(times(count, pathAt)),
    )
    expect(kept.size).toBe(count)
  })
})

it.each([{ tolerance: 0.1 }, { voxel: 0.5 }])(
  'keeps no room for ends that snap, with %j',
  async (options) => {
    const list = times(60_000, (i) => [[i / 1e6, 0], 1])
    const kept = await buildWithin(MB, () => {
      const graph = new EdgeSet([[2, 3]], options)
      graph.addEach(list.values())
      return graph
    })
    expect(kept.size).toBe(2)
  },
)

it('frees the numbers that the index gave to vertices, whatever the capacity', async () => {
  const kept = await buildWithin(RESERVED + 3 * MB, () => {
    const graph = new EdgeSet(null, { capacity: 1e5, directed: true })
    for (let i = 0; i < 95_000; i++) graph.add([i, -i - 1]).deleteVertex(i - 100)
    return graph
  })
  expect(kept.size).toBe(100)
})

it('lets go of a name, and of a Point that was given, with its last edge', async () => {
  const kept = await buildWithin(MB, () => {
    const name = Buffer.alloc(5 * MB, 'a')
      .toString('utf16le')
      .slice(0, 4e5)
    const ends = [...times(10, (i) => [...name, i].join('')), point(1, 2)]
    const graph = new EdgeSet([...ends.map((end) => [end, 'b']), ['b', 'c']])
    for (const end of ends) graph.deleteVertex(end)
    return graph
  })
  expect(kept.toJSON()).toEqual([['b', 'c']])
})
