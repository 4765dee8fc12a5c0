import { expect, it } from 'vitest'
import { isNearBox } from '../../../src/cli/survey/decide/keyed-points.js'
import { cutTiles, eachTile, placeIn } from '../../../src/cli/survey/decide/tiling.js'
import { distance } from '../../../src/core/values/coordinates.js'
import { boxAround, boxesMeet } from '../../../src/io/operations/box.js'
import { random } from '../../support/random.js'

const tilesOf = (tiling, point, reach) => {
  const tiles = []
  eachTile(tiling, point, 0, reach, (tile) => tiles.push(tile))
  return tiles
}

it('never parts two points that are exactly the tolerance apart, however that rounds', () => {
  const next = random(1)
  for (let trial = 0; trial < 500; trial++) {
    const [low, high] = [next() - 1, next()].map((x) => Float64Array.of(Number(x.toFixed(3)), 0, 0))
    const tolerance = distance(low, 0, high, 0, 3)
    const [lowBox, highBox] = [boxAround(low), boxAround(high)]
    const meetings = [
      boxesMeet(lowBox, highBox, tolerance),
      boxesMeet(highBox, lowBox, tolerance),
      isNearBox(low, 0, highBox, tolerance),
      isNearBox(high, 0, lowBox, tolerance),
    ]
    expect(meetings, `${low[0]} and ${high[0]}`).not.toContain(false)
  }
})

it('gives a point one owner, and calls it a border point just where it has a copy', () => {
  const lattice = Array.from({ length: 1600 }, (_, i) => [i % 40, Math.floor(i / 40), 0])
  const tiling = cutTiles(Float64Array.from(lattice.flat()), 200, 1)
  const loads = tiling.tiles.map(() => 0)
  for (const point of lattice.map((xyz) => Float64Array.from(xyz))) {
    const [owner] = tilesOf(tiling, point, -1)
    const tiles = tilesOf(tiling, point, 1)
    const own = tiles.length > 1 ? 'border' : 'inside'
    expect(tiles.map((tile) => placeIn(tiling.tiles[tile], point, 0, 1))).toEqual(
      tiles.map((tile) => (tile === owner ? own : 'halo')),
    )
    loads[owner]++
  }
  expect(loads).toEqual(Array(8).fill(200))
})

it('cuts around a cluster that is no wider than the tolerance, and not through it', () => {
  const next = random(2)
  const points = Array.from({ length: 2000 }, (_, i) => {
    const spread = i % 2 === 0 ? 0.5 : 1000
    return Float64Array.from([0, 1, 2], () => spread * (next() - 0.5))
  })
  const tiling = cutTiles(Float64Array.from(points.flatMap((point) => [...point])), 100, 1)
  const copies = points.reduce((sum, point) => sum + tilesOf(tiling, point, 1).length, 0)
  expect(tiling.tiles.length).toBeGreaterThan(8)
  expect(copies).toBeLessThan(1.1 * points.length)
})
