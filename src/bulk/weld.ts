import { numberEqual } from '../kernel/equal.js'
import type { Remap } from '../kernel/source.js'
import type { NumberArray } from '../values/arrays.js'
import { checkInteger, checkOptions, outOfRange, wrongType } from '../values/checks.js'
import {
  type FlatPoints,
  LAYOUT_OPTIONS,
  type Layout,
  type Points,
  readPoints,
  readTuples,
} from '../values/points.js'
import type { ArrayOf } from './dedupe.js'
import { gather, gatherPoints, readIndices } from './gather.js'
import { readMatching } from './options.js'
import { remapPoints } from './remap.js'

/** What {@link weld} takes. The layout is that of `positions`. */
export interface WeldOptions extends Layout {
  /** Three vertex numbers per triangle. Without them, every three positions are a triangle. */
  indices?: NumberArray | readonly number[] | null | undefined
  /** Positions this close snap together, as in `dedupe`. */
  tolerance?: number | undefined
  /** Vertices merge only where all of these are equal. A three.js `BufferAttribute` fits. */
  attributes?:
    | readonly { readonly array: ArrayLike<number>; readonly itemSize: number }[]
    | undefined
}

/** What {@link weld} returns. `gather` with `index` carries the attributes along. */
export interface Welded<A extends NumberArray = NumberArray> extends Remap {
  /** The snapped position of each kept vertex, flat and packed. */
  positions: A
  /** The surviving triangles, in order. */
  indices: Uint32Array
  /** How many triangles had two corners at one snapped position. */
  droppedFaces: number
}

/**
 * Merges the vertices of a triangle mesh. Positions snap first, whatever their attributes, so seams
 * cannot tear. Vertices and triangles keep first-seen order, and unused vertices stay. O(n).
 */
export function weld<P extends Points>(positions: P, options?: WeldOptions): Welded<ArrayOf<P>> {
  const checked = checkOptions(options, ['indices', 'tolerance', 'attributes', ...LAYOUT_OPTIONS])
  const matching = readMatching(checked)
  const points = readPoints('positions', positions, checked)
  const attributes = readAttributes(checked.attributes ?? [], points.count)
  const corners =
    checked.indices == null ? undefined : readIndices('indices', checked.indices, 3, points.count)
  if (!corners && points.count % 3 !== 0) {
    throw outOfRange('positions', 'three points per triangle, or indices', points.count)
  }

  const places = remapPoints(points, matching)
  const { index, inverse } = attributes.reduce(splitBy, places)
  const snapped =
    inverse === places.inverse ? index : gather(places.index, gather(places.inverse, index))

  const cornerCount = corners?.length ?? points.count
  const indices = new Uint32Array(cornerCount)
  const place = places.inverse
  let length = 0
  for (let corner = 0; corner < cornerCount; corner += 3) {
    const a = corners ? corners[corner] : corner
    const b = corners ? corners[corner + 1] : corner + 1
    const c = corners ? corners[corner + 2] : corner + 2
    if (place[a] === place[b] || place[b] === place[c] || place[c] === place[a]) continue
    indices[length++] = inverse[a]
    indices[length++] = inverse[b]
    indices[length++] = inverse[c]
  }
  return {
    positions: gatherPoints(points, snapped) as ArrayOf<P>,
    indices: length === cornerCount ? indices : indices.slice(0, length),
    index,
    inverse,
    droppedFaces: (cornerCount - length) / 3,
  }
}

function readAttributes(
  attributes: NonNullable<WeldOptions['attributes']>,
  count: number,
): FlatPoints[] {
  if (!Array.isArray(attributes)) throw wrongType('attributes', 'an array', attributes)
  return attributes.map((attribute, i) => {
    const itemSize = checkInteger(`attributes[${i}].itemSize`, attribute?.itemSize, 1)
    const values = readTuples(`attributes[${i}].array`, attribute.array, itemSize)
    if (values.count === count) return values
    throw outOfRange(`attributes[${i}].array.length`, `${count * itemSize}`, attribute.array.length)
  })
}

/** Splits groups of vertices by an attribute, two components at a time: those suit the kernel. */
function splitBy(groups: Remap, { array, count, dimensions: itemSize }: FlatPoints): Remap {
  let split = groups
  for (let component = 0; component < itemSize; component += 2) {
    const { inverse } = split
    const second = Math.min(component + 1, itemSize - 1)
    split = numberEqual({
      count,
      dimensions: 3,
      float32: false,
      load(first, length, window) {
        for (let i = first, to = 0; i < first + length; i++) {
          window[to++] = inverse[i]
          window[to++] = array[i * itemSize + component]
          window[to++] = array[i * itemSize + second]
        }
      },
    })
  }
  return split
}
