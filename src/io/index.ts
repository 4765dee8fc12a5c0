/**
 * Point clouds and meshes, read and written without loss: PLY, STL, OBJ, PCD, LAS, LAZ and text
 * tables.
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
export { select } from './origin.js'
export { readCloud } from './read.js'
export { writeCloud } from './write.js'
