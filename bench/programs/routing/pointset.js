import { EdgeMap, PointMap, point } from 'pointset'
import { metres, Queue } from './common.js'

/** Returns the length of each trip's shortest route, by Dijkstra's algorithm. */
export function run({ roads, trips }) {
  const graph = new EdgeMap()
  for (const road of roads) {
    for (let i = 1; i < road.length; i++)
      graph.set([road[i - 1], road[i]], metres(road[i - 1], road[i]))
  }
  return trips.map(([from, to]) => shortest(graph, point(...from), point(...to)))
}

function shortest(graph, start, goal) {
  const best = new PointMap([[start, 0]])
  const queue = new Queue()
  queue.push({ place: start, distance: 0 })
  while (queue.size > 0) {
    const { place, distance } = queue.pop()
    if (place.equals(goal)) return distance
    if (distance > best.get(place)) continue
    for (const [next, length] of graph.neighborEntries(place)) {
      if (distance + length >= (best.get(next) ?? Infinity)) continue
      best.set(next, distance + length)
      queue.push({ place: next, distance: distance + length })
    }
  }
  return Infinity
}
