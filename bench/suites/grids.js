import { PointMap, PointSet, point } from 'pointset'
import { label, random } from '../data.js'

const SIDE = 400
const STEPS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
]
const AROUND = [...STEPS, [1, 1], [-1, 1], [-1, -1], [1, -1]]

/** From a corner of an open grid, one ring of cells after another. */
const searchByRings = {
  name: `breadth-first search by rings, ${SIDE} x ${SIDE}`,
  items: SIDE * SIDE,
  prepare() {
    const isInside = (x, y) => x >= 0 && y >= 0 && x < SIDE && y < SIDE
    return {
      pointset() {
        const distances = new PointMap([[[0, 0], 0]])
        for (let ring = [[0, 0]], distance = 1; ring.length > 0; distance++) {
          const next = []
          for (const cell of ring) {
            for (const step of STEPS) {
              const to = [cell[0] + step[0], cell[1] + step[1]]
              if (!isInside(to[0], to[1]) || distances.has(to)) continue
              distances.set(to, distance)
              next.push(to)
            }
          }
          ring = next
        }
        return [distances.size, distances.get([SIDE - 1, SIDE - 1])]
      },
      'string keys'() {
        const distances = new Map([['0,0', 0]])
        for (let ring = [[0, 0]], distance = 1; ring.length > 0; distance++) {
          const next = []
          for (const cell of ring) {
            for (const step of STEPS) {
              const x = cell[0] + step[0]
              const y = cell[1] + step[1]
              if (!isInside(x, y)) continue
              const key = `${x},${y}`
              if (distances.has(key)) continue
              distances.set(key, distance)
              next.push([x, y])
            }
          }
          ring = next
        }
        return [distances.size, distances.get(`${SIDE - 1},${SIDE - 1}`)]
      },
    }
  },
}

/** A fifth of the cells are walls. The queue keeps every cell alive, which costs both sides alike. */
const searchByQueue = {
  name: `breadth-first search with one queue, ${SIDE} x ${SIDE}`,
  items: SIDE * SIDE,
  prepare() {
    const next = random(1)
    const walls = Uint8Array.from({ length: SIDE * SIDE }, (_, i) => i > SIDE && next() < 0.2)
    const isOpen = (x, y) => x >= 0 && y >= 0 && x < SIDE && y < SIDE && !walls[y * SIDE + x]
    return {
      pointset() {
        const distances = new PointMap([[[0, 0], 0]])
        const queue = [[0, 0]]
        for (const cell of queue) {
          const distance = distances.get(cell) + 1
          for (const step of STEPS) {
            const to = [cell[0] + step[0], cell[1] + step[1]]
            if (!isOpen(to[0], to[1]) || distances.has(to)) continue
            distances.set(to, distance)
            queue.push(to)
          }
        }
        return [distances.size, distances.get(queue.at(-1))]
      },
      'string keys'() {
        const distances = new Map([['0,0', 0]])
        const queue = [[0, 0]]
        for (const cell of queue) {
          const distance = distances.get(`${cell[0]},${cell[1]}`) + 1
          for (const step of STEPS) {
            const to = [cell[0] + step[0], cell[1] + step[1]]
            if (!isOpen(to[0], to[1])) continue
            const key = `${to[0]},${to[1]}`
            if (distances.has(key)) continue
            distances.set(key, distance)
            queue.push(to)
          }
        }
        return [distances.size, distances.get(queue.at(-1).join())]
      },
    }
  },
}

const GENERATIONS = 50

const POINT_STEPS = AROUND.map((step) => point(...step))

function countWithPoints(alive) {
  const counts = new PointMap()
  for (const cell of alive) {
    for (const step of POINT_STEPS) counts.update(cell.add(step), (count = 0) => count + 1)
  }
  return counts
}

function countWithArrays(alive) {
  const counts = new PointMap()
  for (const { x, y } of alive) {
    for (const step of AROUND) counts.update([x + step[0], y + step[1]], (count = 0) => count + 1)
  }
  return counts
}

/** Times are for each generation and starting cell. */
const life = (spelling, countNeighbours) => ({
  name: `Game of Life, with ${spelling}`,
  items: 4000 * GENERATIONS,
  prepare() {
    const start = cells(4000, 100)
    return {
      pointset() {
        let alive = new PointSet(start)
        for (let generation = 0; generation < GENERATIONS; generation++) {
          const next = new PointSet()
          for (const [cell, count] of countNeighbours(alive)) {
            if (count === 3 || (count === 2 && alive.has(cell))) next.add(cell)
          }
          alive = next
        }
        return alive.size
      },
      'string keys'() {
        let alive = new Set(start.map(String))
        for (let generation = 0; generation < GENERATIONS; generation++) {
          const counts = new Map()
          for (const cell of alive) {
            const comma = cell.indexOf(',')
            const x = Number(cell.slice(0, comma))
            const y = Number(cell.slice(comma + 1))
            for (const step of AROUND) {
              const key = `${x + step[0]},${y + step[1]}`
              counts.set(key, (counts.get(key) ?? 0) + 1)
            }
          }
          const next = new Set()
          for (const [cell, count] of counts) {
            if (count === 3 || (count === 2 && alive.has(cell))) next.add(cell)
          }
          alive = next
        }
        return alive.size
      },
    }
  },
})

/** Random cells of a square, some of them twice. */
function cells(count, side) {
  const next = random(1)
  return Array.from({ length: count }, () => [(next() * side) | 0, (next() * side) | 0])
}

const add = (items) => ({
  name: `add whole-number 2-D points, sets of ${label(items)}`,
  items,
  itemsPerRound: 1e6,
  prepare() {
    const flat = Int32Array.from(cells(items, 2 * Math.sqrt(items)).flat())
    return {
      pointset() {
        const set = new PointSet()
        for (let at = 0; at < flat.length; at += 2) set.add([flat[at], flat[at + 1]])
        return set.size
      },
      'Set of strings'() {
        const set = new Set()
        for (let at = 0; at < flat.length; at += 2) set.add(`${flat[at]},${flat[at + 1]}`)
        return set.size
      },
      'Set of packed numbers'() {
        const set = new Set()
        for (let at = 0; at < flat.length; at += 2) set.add((flat[at] << 15) | flat[at + 1])
        return set.size
      },
    }
  },
})

const addObjects = {
  name: 'add whole-number points as {x, y}, sets of 10k',
  items: 1e4,
  itemsPerRound: 1e6,
  prepare() {
    const places = cells(1e4, 200).map(([x, y]) => ({ x, y }))
    return {
      pointset() {
        const set = new PointSet()
        for (const place of places) set.add(place)
        return set.size
      },
      'Set of strings': () => new Set(places.map(({ x, y }) => `${x},${y}`)).size,
    }
  },
}

export const title = 'Whole-number grids'

export const jobs = [
  searchByRings,
  searchByQueue,
  life('Point arithmetic', countWithPoints),
  life('arrays', countWithArrays),
  add(100),
  add(1e4),
  addObjects,
]
