import { metres, Queue } from '../routing/common.js'

/** Returns the numbers at the two ends of each stretch of road, flat, and the length of each. */
export function listStretches(roads, numberOf) {
  const pairs = []
  const lengths = []
  for (const road of roads) {
    let from = numberOf(road[0])
    for (let i = 1; i < road.length; i++) {
      const to = numberOf(road[i])
      pairs.push(from, to)
      lengths.push(metres(road[i - 1], road[i]))
      from = to
    }
  }
  return { pairs, lengths }
}

/** Returns the length of the shortest route, by Dijkstra's algorithm. */
export function shortest({ offsets, neighbors, edges }, lengths, start, goal) {
  const best = new Float64Array(offsets.length - 1).fill(Infinity)
  const queue = new Queue()
  best[start] = 0
  queue.push({ place: start, distance: 0 })
  while (queue.size > 0) {
    const { place, distance } = queue.pop()
    if (place === goal) return distance
    if (distance > best[place]) continue
    for (let at = offsets[place]; at < offsets[place + 1]; at++) {
      const next = neighbors[at]
      const further = distance + lengths[edges[at]]
      if (further >= best[next]) continue
      best[next] = further
      queue.push({ place: next, distance: further })
    }
  }
  return Infinity
}
