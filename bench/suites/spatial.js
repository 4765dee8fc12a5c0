import Flatbush from 'flatbush'
import KDBush from 'kdbush'
import { PointSet, SpatialHash } from 'pointset'
import RBush from 'rbush'
import { cloud, label, random } from '../data.js'

const ITEMS = 1e5
const RADIUS = 5
const TOLERANCE = 0.01

/** Items on a square that grows with their number: about eight within `RADIUS` of each. */
function scatter(count = ITEMS) {
  const next = random(1)
  const side = Math.sqrt(10 * count)
  return Array.from({ length: count }, () => ({ x: side * next(), y: side * next() }))
}

const flatten = (items) => Float64Array.from(items.flatMap(({ x, y }) => [x, y]))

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

function kdbushFrom(flat) {
  const index = new KDBush(flat.length / 2)
  for (let at = 0; at < flat.length; at += 2) index.add(flat[at], flat[at + 1])
  return index.finish()
}

/** How many points a grid of string keys keeps. It looks only into cells that the tolerance reaches. */
function keepInStringGrid(points, cellSize) {
  const cells = new Map()
  const cellOf = (x) => Math.floor(x / cellSize)
  const isNear = (p, q) =>
    Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2) <= TOLERANCE
  const has = (p) => {
    for (let i = cellOf(p[0] - TOLERANCE); i <= cellOf(p[0] + TOLERANCE); i++) {
      for (let j = cellOf(p[1] - TOLERANCE); j <= cellOf(p[1] + TOLERANCE); j++) {
        for (let k = cellOf(p[2] - TOLERANCE); k <= cellOf(p[2] + TOLERANCE); k++) {
          if (cells.get(`${i},${j},${k}`)?.some((q) => isNear(p, q))) return true
        }
      }
    }
    return false
  }
  let size = 0
  for (const p of points) {
    if (has(p)) continue
    const key = `${cellOf(p[0])},${cellOf(p[1])},${cellOf(p[2])}`
    const cell = cells.get(key)
    if (cell) cell.push(p)
    else cells.set(key, [p])
    size++
  }
  return size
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

const fromJob = (items) => ({
  name: `SpatialHash.from and a first query, ${label(items)}`,
  items,
  prepare() {
    const flat = flatten(scatter(items))
    return {
      pointset: () => SpatialHash.from(flat, { dimensions: 2 }).within([50, 50], RADIUS).length,
      kdbush: () => kdbushFrom(flat).within(50, 50, RADIUS).length,
    }
  },
})

const radiusJob = (count, radius, queries) => ({
  name: `SpatialHash.from, radius query with ${Math.round((Math.PI * radius ** 2) / 10)} results, ${label(count)}`,
  items: queries,
  itemsPerRound: queries,
  prepare() {
    const items = scatter(count)
    const centers = items.slice(0, queries)
    const flat = flatten(items)
    const grid = SpatialHash.from(flat, { dimensions: 2 })
    const index = kdbushFrom(flat)
    return {
      pointset: () => centers.reduce((sum, center) => sum + grid.within(center, radius).length, 0),
      kdbush: () => centers.reduce((sum, { x, y }) => sum + index.within(x, y, radius).length, 0),
    }
  },
})

const nearestJob = (count) => ({
  name: `SpatialHash nearest ${count}, 100k`,
  items: ITEMS / 2,
  itemsPerRound: ITEMS / 2,
  prepare() {
    const items = scatter()
    const next = random(3)
    const centers = Array.from({ length: ITEMS / 2 }, () => ({
      x: 1000 * next(),
      y: 1000 * next(),
    }))
    const grid = SpatialHash.from(items)
    const index = new Flatbush(ITEMS)
    for (const { x, y } of items) index.add(x, y)
    index.finish()
    return {
      pointset: () =>
        centers.reduce((sum, center) => sum + grid.nearest(center, { count }).at(-1), 0),
      flatbush: () =>
        centers.reduce((sum, { x, y }) => sum + index.neighbors(x, y, count).at(-1), 0),
    }
  },
})

export const title = 'Neighbours'

export const jobs = [
  {
    name: 'PointSet.add with a tolerance, 500k',
    items: 5e5,
    rounds: 3,
    prepare() {
      const flat = cloud(5e5, { jitter: TOLERANCE / 4, Type: Float64Array })
      const points = Array.from({ length: 5e5 }, (_, i) => [...flat.subarray(3 * i, 3 * i + 3)])
      return {
        pointset() {
          const set = new PointSet(null, { tolerance: TOLERANCE })
          for (const p of points) set.add(p)
          return set.size
        },
        'grid of string keys, cells of 2t': () => keepInStringGrid(points, 2 * TOLERANCE),
        'the same, cells tuned to 32t': () => keepInStringGrid(points, 32 * TOLERANCE),
      }
    },
  },
  {
    name: 'PointSet.from with a tolerance, 1M',
    items: 1e6,
    rounds: 3,
    prepare() {
      const flat = cloud(1e6, { jitter: TOLERANCE / 4, Type: Float64Array })
      return {
        pointset: () => PointSet.from(flat, { tolerance: TOLERANCE }).size,
        'PointSet.add, one by one'() {
          const set = new PointSet(null, { tolerance: TOLERANCE })
          for (let at = 0; at < flat.length; at += 3)
            set.add([flat[at], flat[at + 1], flat[at + 2]])
          return set.size
        },
      }
    },
  },
  ...[1e5, 1e6].map(fromJob),
  radiusJob(1e5, RADIUS, 1e5),
  radiusJob(1e6, RADIUS, 1e5),
  radiusJob(1e5, 4 * RADIUS, 2e4),
  ...[1, 10].map(nearestJob),
  {
    name: 'SpatialHash build, 100k',
    items: ITEMS,
    prepare() {
      const items = scatter()
      return { pointset: () => buildGrid(items).size, kdbush: () => buildKdbush(items).numItems }
    },
  },
  {
    name: 'SpatialHash radius query, 100k',
    items: ITEMS,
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
