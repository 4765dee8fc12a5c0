/**
 * Sets and maps keyed by value, and whole-array operations on points, edges and meshes.
 *
 * @module pointset
 */

export {
  type Deduped,
  type DedupeIndicesOptions,
  type DedupeOptions,
  dedupe,
  dedupeIndices,
} from './bulk/dedupe.js'
export { type CountedEdges, dedupeEdges, meshEdges } from './bulk/edges.js'
export { gather } from './bulk/gather.js'
export { adjacency, connectedComponents } from './bulk/graphs.js'
export { match } from './bulk/match.js'
export { type ClosePairsOptions, closePairs } from './bulk/neighbors/close-pairs.js'
export { type ClusterOptions, type Clusters, cluster } from './bulk/neighbors/cluster.js'
export {
  type NearestNeighborsOptions,
  type Neighbors,
  nearestNeighbors,
} from './bulk/neighbors/nearest-neighbors.js'
export { neighborsWithin } from './bulk/neighbors/neighbors-within.js'
export type { MatchOptions } from './bulk/options.js'
export {
  difference,
  intersection,
  type Selection,
  symmetricDifference,
  union,
} from './bulk/set-operations.js'
export { type Welded, type WeldOptions, weld } from './bulk/weld/weld.js'
export { type EdgeEntries, type EdgeKeyOf, EdgeMap } from './collections/edge-map.js'
export type { EdgeOptions } from './collections/edge-options.js'
export { EdgeSet } from './collections/edge-set.js'
export { HashMap } from './collections/hash-map.js'
export type { HashOptions } from './collections/hash-options.js'
export { HashSet } from './collections/hash-set.js'
export type { MatchingProperties } from './collections/matching-properties.js'
export { PointMap } from './collections/point-map.js'
export type { PointOptions } from './collections/point-options.js'
export { PointSet } from './collections/point-set.js'
export { SpatialHash, type SpatialHashOptions } from './collections/spatial-hash.js'
export type { Remap } from './kernel/source.js'
export type { NearestOptions, RegionOptions } from './search/queries.js'
export type { NumberArray, TypedArray } from './values/arrays.js'
export type { VertexAttribute } from './values/attributes.js'
export {
  directedEdge,
  Edge,
  type EdgeJSON,
  type EdgeKey,
  type EdgeLike,
  type EdgeList,
  edge,
  type StoredVertex,
  type Vertex,
  type VertexJSON,
  type VertexLike,
} from './values/edge.js'
export { hashOf } from './values/hash-of.js'
export type { Keys, LiveIterator, SetLike } from './values/keys.js'
export type { MatchingOptions } from './values/matching.js'
export { Point, type PointLike, point } from './values/point.js'
export type { Layout, Points } from './values/points.js'
export { valueEquals } from './values/value-equals.js'
