import { PointMap, PointSet } from 'pointset'
import { expect, it } from 'vitest'
import { tableOf } from '../../src/collections/collection.js'

const line = (count) => PointSet.from(Float64Array.from(Array(count).keys()), { dimensions: 1 })

it('does not grow when used as a queue', () => {
  const set = line(100)
  let largest = 0
  for (let i = 100; i < 20_000; i++) {
    set.add([i]).delete(set.keys().next().value)
    largest = Math.max(largest, tableOf(set).capacity)
  }
  expect(largest).toBeLessThan(400)
  expect(tableOf(set).first).toBe(tableOf(set).end - 100)
})

it('gives memory back as it empties, under an open iterator', () => {
  const set = line(10_000)
  const kept = []
  for (const p of set) if (p.x % 1000 === 0 || !set.delete(p)) kept.push(p.x)
  expect(kept).toEqual(Array.from({ length: 10 }, (_, i) => 1000 * i))
  expect(tableOf(set).capacity).toBeLessThan(400)
})

it('keeps to the capacity that it was given', () => {
  const set = new PointSet(null, { capacity: 1000, dimensions: 1 })
  const { pages } = tableOf(set)
  for (let i = 0; i < 1000; i++) set.add([i])
  for (let i = 0; i < 1000; i++) set.delete([i])
  expect([tableOf(set).pages === pages, pages[0].length]).toEqual([true, 1000])
})

it('resizes rarely when churned at its full capacity', () => {
  const set = new PointSet(line(1000), { capacity: 1000 })
  const seen = new Set()
  for (let i = 0; i < 3000; i++) {
    set.delete([i])
    seen.add(tableOf(set.add([i + 1000])).buckets)
  }
  expect(seen.size).toBeLessThan(8)
})

it('lets go of a deleted value at once', () => {
  const map = new PointMap([1, 2].map((x) => [[x], { x }]))
  map.delete([1])
  expect(tableOf(map).values).toEqual([undefined, { x: 2 }])
})
