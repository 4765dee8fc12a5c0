import KDBush from 'kdbush'
import { SpatialHash } from 'pointset'
import RBush from 'rbush'
import { random } from '../data.js'

const ITEMS = 1e5
const RADIUS = 5

/** Items on a square of side 1,000: about eight within `RADIUS` of each. */
function scatter() {
  const next = random(1)
  return Array.from({ length: ITEMS }, () => ({ x: 1000 * next(), y: 1000 * next() }))
}

function buildGrid(items) {
  const grid = new SpatialHash({ cellSize: 2 * RADIUS })
  for (const item of items) grid.set(item, item)
  return grid
}

function buildKdbush(items) {
  const index = new KDBush(items.length)
  for (const { x, y } of items) index.add(x, y)
  return index.finish()
}

const box = ({ x, y }, margin = 0) => ({
  minX: x - margin,
  minY: y - margin,
  maxX: x + margin,
  maxY: y + margin,
})

/** One frame: every item takes a step, and then every tenth looks around itself. */
function frames(move, countAround, afterMoves = () => {}) {
  const items = scatter()
  const next = random(2)
  return () => {
    items.forEach((item, i) => {
      item.x += 4 * next() - 2
      item.y += 4 * next() - 2
      move(item, i)
    })
    afterMoves(items)
    let found = 0
    for (let i = 0; i < ITEMS; i += 10) found += countAround(box(items[i], RADIUS))
    return found
  }
}

export const title = 'SpatialHash'

export const jobs = [
  {
    name: 'SpatialHash build, 100k',
    items: ITEMS,
    headline: true,
    prepare() {
      const items = scatter()
      return { pointset: () => buildGrid(items).size, kdbush: () => buildKdbush(items).numItems }
    },
  },
  {
    name: 'SpatialHash radius query, 100k',
    items: ITEMS,
    headline: true,
    prepare() {
      const items = scatter()
      const grid = buildGrid(items)
      const index = buildKdbush(items)
      return {
        pointset: () => items.reduce((sum, item) => sum + grid.within(item, RADIUS).length, 0),
        kdbush: () => items.reduce((sum, { x, y }) => sum + index.within(x, y, RADIUS).length, 0),
      }
    },
  },
  {
    name: 'SpatialHash move all and query a tenth, 100k',
    items: ITEMS,
    headline: true,
    prepare() {
      const grid = new SpatialHash({ cellSize: 2 * RADIUS })
      const updated = new RBush()
      const reloaded = new RBush()
      const boxes = []
      return {
        pointset: frames(
          (item) => grid.set(item, item),
          ({ minX, minY, maxX, maxY }) => grid.inBox([minX, minY], [maxX, maxY]).length,
        ),
        'rbush, updated': frames(
          (item, i) => {
            if (boxes[i]) updated.remove(boxes[i])
            boxes[i] = box(item)
            updated.insert(boxes[i])
          },
          (around) => updated.search(around).length,
        ),
        'rbush, reloaded': frames(
          () => {},
          (around) => reloaded.search(around).length,
          (items) => reloaded.clear().load(items.map((item) => box(item))),
        ),
      }
    },
  },
]
