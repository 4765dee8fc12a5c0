import assert from 'node:assert/strict'
import { it } from 'vitest'
import { InsertionMap } from '../../src/immutable/insertion-map.js'
import { random } from '../support/random.js'

const pairsOf = (map) => Array.from(map, ({ key, value }) => [key, value])

it.each([1, 40, 3000])('agrees with a Map in every past version, on %d keys', (keyCount) => {
  const next = random(keyCount)
  const model = new Map()
  const versions = []
  let map = new InsertionMap()
  for (const shareOfDeletes of [0, 0.5, 1, 0.2]) {
    for (let step = 0; step < 3000; step++) {
      const key = Math.floor(next() * keyCount)
      if (next() < shareOfDeletes) {
        map = map.delete(key)
        model.delete(key)
      } else {
        map = model.has(key) ? map.replace(map.get(key), step) : map.append(key, step)
        model.set(key, step)
      }
      if (step % 250 === 0) versions.push([map, [...model]])
    }
  }
  for (const [version, pairs] of versions) {
    assert.deepEqual([version.size, pairsOf(version)], [pairs.length, pairs])
  }
})

it('serves as a queue while the trie grows past empty nodes', () => {
  let map = new InsertionMap().append(0, 0)
  for (let key = 1; key < 1100; key++) {
    const [oldest] = map
    map = map.append(key, key).delete(oldest.key)
    assert.deepEqual(pairsOf(map), [[key, key]])
  }
})
