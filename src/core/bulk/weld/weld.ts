import type { Remap } from '../../kernel/source.js'
import type { NumberArray } from '../../values/arrays.js'
import { isAttribute, type ThreeAttribute, type VertexAttribute } from '../../values/attributes.js'
import { checkFlag, checkOptions, outOfRange, wrongType } from '../../values/checks.js'
import { allocateResult, gatherPoints, pickPoints } from '../../values/gather.js'
import { checkTolerance, EXACT } from '../../values/matching.js'
import {
  type FlatNumbers,
  type FlatPoints,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readAttribute,
  readPoints,
} from '../../values/points.js'
import type { ArrayOf } from '../dedupe.js'
import { distinctTriangles } from '../faces.js'
import { gather, readIndices } from '../gather.js'
import { composeRemaps, remapPoints, renumber } from '../remap.js'
import { type Compared, splitAtSeams } from './seams.js'

/** The options of {@link weld}. The layout applies to `positions`, if they are a flat array. */
export interface WeldOptions extends Layout {
  /**
   * Three vertex numbers for each triangle. Without them, every three positions make a triangle.
   * `weld` also takes a three.js index attribute here.
   */
  indices?: NumberArray | readonly number[] | null | undefined
  /** Positions within this distance snap together, as in `dedupe`. */
  tolerance?: number | undefined
  /** Vertices merge only if they also agree in each of these, within its own `tolerance`. */
  attributes?: readonly VertexAttribute[] | undefined
  /** Drops a triangle that has the same vertices as an earlier one, in the same winding order. */
  dropRepeatedFaces?: boolean | undefined
}

/** What {@link weld} returns. Pass `index` to `gather` to get the kept vertices' attributes. */
export interface Welded<A extends NumberArray = NumberArray> extends Remap {
  /** The snapped position of each kept vertex, flat and packed. */
  positions: A
  /** The surviving triangles, in order. */
  indices: Uint32Array
  /** The input number of each surviving triangle. It ascends. */
  faces: Uint32Array
  /** How many triangles had two corners at one snapped position, or were dropped as repeats. */
  droppedFaces: number
}

export interface Merged extends Remap {
  /** For each kept vertex, the input vertex whose position it has snapped to. */
  anchors: Uint32Array
}

const WELD_OPTIONS = [
  'indices',
  'tolerance',
  'attributes',
  'dropRepeatedFaces',
  ...LAYOUT_OPTIONS,
] as const

/**
 * Merges the duplicate vertices of a triangle mesh, and returns an indexed mesh. Positions snap
 * together first, whatever their attributes, so no crack can open along a seam. Vertices and
 * triangles keep their first-seen order, and unused vertices stay. O(n), or O(n log n) for the
 * vertices at a position where dozens have different attributes.
 *
 * @example
 * ```ts
 * const triangles = [[0, 0], [1, 0], [0, 1], [0, 1], [1, 0], [1, 1]]
 * const { positions, indices } = weld(triangles, { tolerance: 1e-6 })
 * // positions is [0, 0, 1, 0, 0, 1, 1, 1], and indices is [0, 1, 2, 2, 1, 3]
 * ```
 */
export function weld<P extends Points | VertexAttribute>(
  positions: P,
  options?: WeldOptions | (Omit<WeldOptions, 'indices'> & { indices: VertexAttribute | null }),
): Welded<ArrayOf<P>>
export function weld(
  positions: Points | VertexAttribute,
  options?: Omit<WeldOptions, 'indices'> & { indices?: FlatNumbers | null | undefined },
): Welded {
  const checked = checkOptions(options, WELD_OPTIONS)
  const tolerance = readTolerance(positions, checked.tolerance)
  const dropsRepeats = checkFlag('dropRepeatedFaces', checked.dropRepeatedFaces)
  const points = readPoints('positions', positions, checked)
  const attributes = readAttributes(checked.attributes ?? [], points.count)
  const corners =
    checked.indices == null ? undefined : readIndices('indices', checked.indices, 3, points.count)
  if (!corners && points.count % 3 !== 0) {
    throw outOfRange('positions', 'three points per triangle, or indices', points.count)
  }

  const merged = merge(points, tolerance, attributes)
  let { indices, faces } = dropCollapsed(corners, merged)
  if (dropsRepeats) {
    const distinct = distinctTriangles(indices)
    indices = gather(indices, distinct, 3)
    faces = gather(faces, distinct)
  }
  return {
    positions: gatherPoints(points, merged.anchors, allocateResult(points, merged.anchors.length)),
    indices,
    faces,
    index: merged.index,
    inverse: merged.inverse,
    droppedFaces: (corners?.length ?? points.count) / 3 - faces.length,
  }
}

/**
 * Snaps positions together, and then merges the vertices at each position whose attributes agree.
 */
export function merge(points: FlatPoints, tolerance: number, attributes: Compared[]): Merged {
  const { index: firsts, inverse } = snap(points, tolerance)
  if (attributes.length === 0) return { index: firsts, inverse, anchors: firsts }
  const { index, places } = splitAtSeams(inverse, firsts.length, attributes)
  return { index, inverse, anchors: renumber(places, firsts) }
}

/**
 * Groups the positions. Most corners of a mesh repeat another exactly, and removing those first is
 * far quicker than a search within the tolerance.
 */
function snap(points: FlatPoints, tolerance: number): Remap {
  const equal = remapPoints(points, EXACT)
  if (tolerance === 0) return equal
  const near = remapPoints(pickPoints(points, equal.index), { tolerance, voxel: 0 })
  return near.index.length === equal.index.length ? equal : composeRemaps(equal, near)
}

/** Without the option, positions that are an attribute may give their own tolerance. */
function readTolerance(positions: Points | VertexAttribute, option: number | undefined): number {
  return option === undefined && isAttribute(positions)
    ? checkTolerance('positions.tolerance', positions.tolerance)
    : checkTolerance('tolerance', option)
}

function readAttributes(attributes: readonly VertexAttribute[], count: number): Compared[] {
  if (!Array.isArray(attributes)) throw wrongType('attributes', 'an array', attributes)
  return Array.from(attributes, (attribute, i) => {
    const name = `attributes[${i}]`
    return {
      values: readValues(name, attribute, count),
      tolerance: checkTolerance(`${name}.tolerance`, attribute.tolerance),
    }
  })
}

/** Reads an attribute that must have a value for each of `count` vertices. */
function readValues(name: string, attribute: ThreeAttribute, count: number): FlatPoints {
  const values = readAttribute(name, attribute)
  if (values.count === count || (values.count > count && attribute.count === count)) return values
  const { array, dimensions, stride, offset } = values
  throw stride === dimensions && offset === 0
    ? outOfRange(`${name}.array.length`, `${count * dimensions}`, array.length)
    : outOfRange(name, `${count} vertices, as there are positions`, values.count)
}

/** Renumbers the triangles' corners, and drops each triangle with two corners at one position. */
function dropCollapsed(corners: Uint32Array | undefined, { inverse, anchors }: Merged) {
  const count = (corners ?? inverse).length / 3
  const indices = new Uint32Array(3 * count)
  const faces = new Uint32Array(count)
  let kept = 0
  for (let face = 0, corner = 0; face < count; face++, corner += 3) {
    const a = inverse[corners ? corners[corner] : corner]
    const b = inverse[corners ? corners[corner + 1] : corner + 1]
    const c = inverse[corners ? corners[corner + 2] : corner + 2]
    if (anchors[a] === anchors[b] || anchors[b] === anchors[c] || anchors[c] === anchors[a])
      continue
    indices[3 * kept] = a
    indices[3 * kept + 1] = b
    indices[3 * kept + 2] = c
    faces[kept++] = face
  }
  if (kept === count) return { indices, faces }
  return { indices: indices.slice(0, 3 * kept), faces: faces.slice(0, kept) }
}
