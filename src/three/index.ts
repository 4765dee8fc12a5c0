/**
 * Welding for three.js geometries.
 *
 * @module pointset/three
 */

export { mergeVertices } from './merge-vertices.js'
