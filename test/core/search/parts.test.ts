import { expect, it } from 'vitest'
import { CellLists } from '../../../src/core/search/cell-lists.js'
import { Forest } from '../../../src/core/search/forest.js'
import { Lattice } from '../../../src/core/search/lattice.js'
import { ballSearch } from '../../../src/core/search/region-search.js'
import { toAscending } from '../../../src/core/search/sort.js'
import { PointStore } from '../../../src/core/search/store.js'
import { random } from '../../support/random.js'

const ORIGIN = Float64Array.of(0)

it('offers each entry once, though the cells outnumber the buckets', () => {
  const points = new PointStore(1, Float64Array.of(0, 16, 32))
  const lattice = new Lattice({ axes: [0], width: 1 })
  const lists = new CellLists(points, lattice)
  for (const entry of [0, 1, 2]) lists.add(entry)
  for (let round = 0; round < 2; round++) {
    const search = ballSearch.start(ORIGIN, 1, 40)
    search.restart()
    lists.search(search, lattice.cover(ORIGIN, ORIGIN, 40, 100), 100)
    expect(search.finish(3)).toEqual([0, 1, 2])
  }
})

it.each([
  ['spread out', (i) => i * 37],
  ['bunched', (i) => 900_000 + i],
  ['in two bunches', (i) => (i % 2) * 900_000 + i],
])('sorts entries that are %s', (_, entryAt) => {
  const next = random(1)
  for (const count of [0, 1, 2, 3, 30, 126, 5000, 20_000]) {
    const entries = Array.from({ length: count }, (_, i) => [next(), entryAt(i)])
    const shuffled = Int32Array.from(
      entries.sort(([a], [b]) => a - b),
      ([, entry]) => entry,
    )
    const expected = [...shuffled.toSorted()]
    expect(toAscending(shuffled, count, 1_000_000)).toEqual(expected)
  }
})

it('finds an entry in the forest once, however it has moved', () => {
  const points = new PointStore(1, new Float64Array(100).map((_, i) => 10 + i).fill(NaN, 0, 1))
  const forest = new Forest(points)
  const move = (entry, x) => {
    forest.remove(entry)
    points.write(entry, Float64Array.of(x), 0)
    forest.add(entry)
  }
  forest.update()
  move(0, 1)
  move(50, 2)
  move(50, 3)
  const search = ballSearch.start(ORIGIN, 1, 5)
  search.restart()
  forest.search(search)
  expect(search.finish(100)).toEqual([0, 50])
})
