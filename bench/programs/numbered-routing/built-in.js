import { listStretches, shortest } from './common.js'

export function run({ roads, trips }) {
  const places = new Map()
  const numberOf = (position) => {
    const key = `${position[0]},${position[1]}`
    let number = places.get(key)
    if (number === undefined) {
      number = places.size
      places.set(key, number)
    }
    return number
  }
  const { pairs, lengths } = listStretches(roads, numberOf)
  const graph = adjacency(pairs, places.size)
  return trips.map(([from, to]) => shortest(graph, lengths, numberOf(from), numberOf(to)))
}

function adjacency(pairs, count) {
  const offsets = new Uint32Array(count + 1)
  for (let end = 0; end < pairs.length; end++) offsets[pairs[end]]++
  for (let place = 1; place <= count; place++) offsets[place] += offsets[place - 1]
  const neighbors = new Uint32Array(pairs.length)
  const edges = new Uint32Array(pairs.length)
  for (let end = pairs.length - 1; end >= 0; end--) {
    const at = --offsets[pairs[end]]
    neighbors[at] = pairs[end ^ 1]
    edges[at] = end >> 1
  }
  return { offsets, neighbors, edges }
}
