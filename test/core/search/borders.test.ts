import assert from 'node:assert/strict'
import { Point, PointSet, SpatialHash } from 'pointset'
import { it, vi } from 'vitest'
import { Lattice } from '../../../src/core/search/lattice.js'
import { random } from '../../support/random.js'

const SHAPE = vi.hoisted(() => ({ axes: [0], width: 1 }))

vi.mock('../../../src/core/search/cell-shape.js', async (original) => ({
  ...(await original()),
  guessShape: () => SHAPE,
}))

/** The two neighbouring numbers, between 0 and 1, that lie in different cells. */
function findBorder() {
  const lattice = new Lattice(SHAPE)
  const cellOf = (x) => lattice.columnOf(Float64Array.of(x), 0)
  let [below, above] = [0, 1]
  for (let i = 0; i < 100; i++) {
    const middle = (below + above) / 2
    if (cellOf(middle) === cellOf(0)) below = middle
    else above = middle
  }
  return [below, above]
}

it('reaches into the next cell for a point whose distance only rounds to the radius', () => {
  const [below, above] = findBorder()
  // With enough points, a query looks into cells and does not scan.
  const points = [[below], ...Array.from({ length: 40 }, (_, i) => [-10 * (i + 1)])]
  const grid = SpatialHash.from(points, { cellSize: 1 })
  const next = random(1)
  let roundedDown = 0
  for (let i = 0; i < 100; i++) {
    const center = 4 + 4 * next()
    const radius = center - below
    if (center - radius >= above) roundedDown++
    assert.deepEqual(grid.within([center], radius), [0])
    assert.deepEqual(grid.nearest([center], { maxDistance: radius }), [0])
    assert(new PointSet(points, { tolerance: radius }).has([center]))
  }
  assert(roundedDown > 10)
})

it.each([1, 1e-160, 1e160])(
  'holds a point at exactly the radius, and no further, at %d',
  (unit) => {
    const next = random(2)
    for (let i = 0; i < 200; i++) {
      const p = [next(), next(), next()].map((x) => x * unit)
      const grid = SpatialHash.from([p])
      const radius = Point.from(p).norm()
      const found = (r) => [grid.within([0, 0, 0], r), grid.nearest([0, 0, 0], { maxDistance: r })]
      assert.deepEqual(found(radius), [[0], [0]])
      assert.deepEqual(found(radius * (1 - 2 ** -52)), [[], []])
    }
  },
)
