import { describe, expect, test } from 'vitest'
import { PointMap, PointSet, SpatialHash } from '../../../src/core/index.js'

const line = Array.from({ length: 40 }, (_, i) => [39 - i, 0])

/** Each fills a collection with `line`, and says how to get x from a result and from a filter's arguments. */
const kinds = {
  PointSet: {
    make: () => new PointSet(line),
    ofResult: (key) => key.x,
    ofArguments: (key) => key.x,
  },
  'tolerant PointSet': {
    make: () => new PointSet(line, { tolerance: 0.1 }),
    ofResult: (key) => key.x,
    ofArguments: (key) => key.x,
  },
  PointMap: {
    make: () => new PointMap(line.map((point) => [point, point[0] / 2])),
    ofResult: ([key]) => key.x,
    ofArguments: (value, key) => value + key.x / 2,
  },
  SpatialHash: {
    make: () => SpatialHash.from(line),
    ofResult: (item) => 39 - item,
    ofArguments: (item) => 39 - item,
  },
}

const queries = {
  within: (collection, options) => collection.within([5, 0], 2, options),
  inBox: (collection, options) => collection.inBox([3, -1], [7, 1], options),
}

describe.each(Object.entries(kinds))('%s', (_, { make, ofResult, ofArguments }) => {
  describe.each(Object.entries(queries))('%s', (_, query) => {
    test('shows the filter each result in order, and keeps those that pass', () => {
      const collection = make()
      const seen = []
      const filter = (...args) => {
        collection.within([30, 0], 5)
        return seen.push(ofArguments(...args)) % 2
      }
      expect(query(collection, { filter }).map(ofResult)).toEqual([7, 5, 3])
      expect(seen).toEqual([7, 6, 5, 4, 3])
      expect(query(collection, { filter: undefined })).toHaveLength(5)
    })

    test('refuses bad options, and a filter that changes the collection', () => {
      const collection = make()
      expect(() => query(collection, { filter: 1 })).toThrow('filter: expected a function')
      expect(() => query(collection, { fitler: () => true })).toThrow(
        /^options: expected one of .*filter/,
      )
      expect(() => query(collection, { filter: () => collection.clear() })).toThrow(
        'must not be changed',
      )
    })
  })

  test('an endless radius is filtered too', () => {
    expect(make().within([0, 0], Infinity, { filter: () => false })).toEqual([])
  })
})

describe.each([{}, { tolerance: 0.1 }, { voxel: 0.5 }])('a PointSet with %j', (options) => {
  test.each(['addEach', 'internEach'])('lets a filter call %s on keys that it has', (method) => {
    for (const deletions of [0, 1, 250]) {
      for (const size of [1, 14, 15, 16, 169, 170, 171]) {
        const keys = Array.from({ length: deletions + size }, (_, i) => [i, 0])
        const set = new PointSet(keys, options)
        set.deleteEach(keys.splice(0, deletions))
        for (const batch of [[keys[0]], [...keys, ...keys, ...keys]]) {
          const expected = batch.map((_, i) => (method === 'addEach' ? 0 : i % size))
          const filter = () => String(set[method](batch)) === String(expected)
          expect(set.nearest([0, 0], { filter }).map(({ x }) => x)).toEqual([deletions])
        }
      }
    }
  })

  test('adds the new keys of a batch that starts with many old ones', () => {
    const keys = Array.from({ length: 1000 }, (_, i) => [i, 0])
    const make = () => {
      const set = new PointSet([[-1, 0], ...keys.slice(0, 600)], options)
      set.delete([-1, 0])
      return set
    }
    expect([...make().addEach(keys)]).toEqual(keys.map(([x]) => Number(x >= 600)))
    expect([...make().internEach(keys)]).toEqual(keys.map(([x]) => x))
  })
})
