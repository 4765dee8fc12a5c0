import { expect, it } from 'vitest'
import { CellLists, gathered } from '../../../src/core/search/cell-lists.js'
import { Forest } from '../../../src/core/search/forest.js'
import { Lattice } from '../../../src/core/search/lattice.js'
import { ballSearch } from '../../../src/core/search/region-search.js'
import { PointStore } from '../../../src/core/search/store.js'

const ORIGIN = Float64Array.of(0)

it('gathers each entry once, though two cells share a bucket', () => {
  const points = new PointStore(1, Float64Array.of(0, 16, 32))
  const lattice = new Lattice({ axes: [0], width: 1 })
  const lists = new CellLists(points, lattice)
  for (const entry of [0, 1, 2]) lists.add(entry)
  for (let round = 0; round < 2; round++) {
    lattice.cover(ORIGIN, ORIGIN, 0, 40, 100)
    expect([...gathered.slice(0, lists.gather(100))].sort()).toEqual([0, 1, 2])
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
  forest.plant()
  move(0, 1)
  move(50, 2)
  move(50, 3)
  const search = ballSearch.start(ORIGIN, 1, 5)
  forest.search(search)
  expect(search.finish(100)).toEqual([0, 50])
})
