/**
 * Merges the duplicate vertices of three.js geometries.
 *
 * @module pointset/three
 */

export { mergeVertices } from './merge-vertices.js'
