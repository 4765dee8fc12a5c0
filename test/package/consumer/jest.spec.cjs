/** Run by Jest, with no configuration, in a project that has installed the package. */

const { readFileSync } = require('node:fs')
const core = require('pointset')
const persistent = require('pointset/immutable')
const job = require('./job.cjs')

test('every entry point works', async () => {
  expect(await job(require, readFileSync('point.laz'))).toEqual(job.expected)
})

test('the entry points share one Point', () => {
  expect([...new persistent.ImmutablePointSet([[1, 2]])][0]).toBeInstanceOf(core.Point)
})

// Each class is given keys, or entries, that stand for these numbers.
const asKey = (n) => [n, n + 0.5]
const asEntry = (n) => [asKey(n), { n }]
const collections = Object.entries({ ...core, ...persistent })
  .filter(([name]) => /^[A-Z]\w*(Set|Map)$/.test(name))
  .map(([name, Class]) => [name, (ns) => new Class(ns.map(/Set$/.test(name) ? asKey : asEntry))])
const grid = (ns) => ns.reduce((hash, n) => hash.set(n, asKey(n)), new core.SpatialHash())

describe.each([...collections, ['SpatialHash', grid]])('%s', (name, make) => {
  /** The same content as `make([1, 2])`, in a table that has grown and has holes. */
  function withHistory() {
    const extra = Array.from({ length: 100 }, (_, i) => i + 3)
    let collection = make([0, 1, 2, ...extra])
    for (const n of [0, ...extra]) {
      const result = collection.delete(name === 'SpatialHash' ? n : asKey(n))
      if (name.startsWith('Immutable')) collection = result
    }
    return collection
  }

  test.each(['toEqual', 'toStrictEqual'])('%s goes by content', (matcher) => {
    expect(withHistory())[matcher](make([1, 2]))
    expect(make([1, 2])).not[matcher](make([1, 3]))
    expect(make([1, 2])).not[matcher](make([1]))
  })

  test('a failure shows the keys', () => {
    expect(() => expect(make([1, 2])).toEqual(make([1, 77]))).toThrow(/77\.5/)
  })
})

test('all ten classes were found, under their own names', () => {
  expect(collections).toHaveLength(10)
  for (const [name, make] of collections) expect(make([]).constructor.name).toBe(name)
})
