/**
 * Reads and writes point clouds and meshes without loss: PLY, STL, OBJ, PCD, LAS, LAZ and text
 * tables. It also dedupes, intersects, subtracts and unites whole clouds, as the command does.
 *
 * @module pointset/io
 */

export type {
  Attribute,
  Cloud,
  CloudLike,
  Faces,
  Format,
  ReadOptions,
  WriteOptions,
} from './cloud.js'
export { FormatError } from './errors.js'
export {
  type CombineCloudsOptions,
  type DedupeCloudOptions,
  dedupeCloud,
  intersectClouds,
  type KeptCloud,
  subtractClouds,
  unionClouds,
} from './operations/clouds.js'
export { faceEdges } from './operations/mesh-edges.js'
export { select } from './origin.js'
export { readCloud } from './read.js'
export { writeCloud } from './write.js'
