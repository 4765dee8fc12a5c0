import { metres, Queue } from './common.js'

const keyOf = (position) => `${position[0]},${position[1]}`

/** Returns the length of each trip's shortest route, by Dijkstra's algorithm. */
export function run({ roads, trips }) {
  const graph = new Map()
  const link = (from, to, length) => {
    if (!graph.has(from)) graph.set(from, new Map())
    graph.get(from).set(to, length)
  }
  for (const road of roads) {
    const keys = road.map(keyOf)
    for (let i = 1; i < road.length; i++) {
      const length = metres(road[i - 1], road[i])
      link(keys[i - 1], keys[i], length)
      link(keys[i], keys[i - 1], length)
    }
  }
  return trips.map(([from, to]) => shortest(graph, keyOf(from), keyOf(to)))
}

function shortest(graph, start, goal) {
  const best = new Map([[start, 0]])
  const queue = new Queue()
  queue.push({ place: start, distance: 0 })
  while (queue.size > 0) {
    const { place, distance } = queue.pop()
    if (place === goal) return distance
    if (distance > best.get(place)) continue
    for (const [next, length] of graph.get(place)) {
      if (distance + length >= (best.get(next) ?? Infinity)) continue
      best.set(next, distance + length)
      queue.push({ place: next, distance: distance + length })
    }
  }
  return Infinity
}
