// A named import of `adjacency` would keep a browser's bundle of an earlier release from building.
import * as pointset from 'pointset'
import { listStretches, shortest } from './common.js'

export function run({ roads, trips }) {
  const places = new pointset.PointSet()
  const { pairs, lengths } = listStretches(roads, (position) => places.intern(position))
  const graph = pointset.adjacency(pairs)
  return trips.map(([from, to]) =>
    shortest(graph, lengths, places.indexOf(from), places.indexOf(to)),
  )
}
