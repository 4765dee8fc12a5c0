// Finds repeated faces. Two faces are the same if they list the same vertices in the same winding
// order, no matter at which corner each starts.

import { sourceOf } from '../kernel/source.js'
import { packed } from '../values/points.js'
import { numberEqual } from './equal.js'

/** Returns the numbers of the triangles that repeat no earlier one, in ascending order. O(n). */
export function distinctTriangles(corners: Uint32Array): Uint32Array {
  const rotated = new Uint32Array(corners.length)
  for (let start = 0; start < corners.length; start += 3)
    rotateFace(corners, start, 3, rotated, start)
  return numberEqual(sourceOf(packed(rotated, 3))).index
}

/**
 * Returns the numbers of the polygons that repeat no earlier one, in ascending order. Face `f` is
 * the part of `corners` from `offsets[f]` to `offsets[f + 1]`. O(n).
 */
export function distinctFaces(corners: Uint32Array, offsets: Uint32Array): Uint32Array {
  const bySize = new Map<number, number[]>()
  for (let face = 0; face < offsets.length - 1; face++) {
    const size = offsets[face + 1] - offsets[face]
    if (!bySize.get(size)?.push(face)) bySize.set(size, [face])
  }
  const distinct = new Uint32Array(Math.max(0, offsets.length - 1))
  let count = 0
  for (const [size, faces] of bySize) {
    const rotated = new Uint32Array(faces.length * size)
    for (let i = 0; i < faces.length; i++)
      rotateFace(corners, offsets[faces[i]], size, rotated, i * size)
    for (const i of distinctRows(rotated, faces.length, size)) distinct[count++] = faces[i]
  }
  return distinct.slice(0, count).sort()
}

/**
 * Returns the numbers of the distinct rows. The kernel takes at most three coordinates, so each
 * pass groups the rows by their group so far and their next two columns.
 */
function distinctRows(rows: Uint32Array, count: number, width: number): Uint32Array {
  let index: Uint32Array = Uint32Array.of(0)
  let inverse: Uint32Array = new Uint32Array(count)
  const keys = new Uint32Array(3 * count)
  for (let column = 0; column < width && index.length < count; column += 2) {
    for (let row = 0; row < count; row++) {
      keys[3 * row] = inverse[row]
      keys[3 * row + 1] = rows[row * width + column]
      keys[3 * row + 2] = rows[row * width + Math.min(column + 1, width - 1)]
    }
    ;({ index, inverse } = numberEqual(sourceOf(packed(keys, 3))))
  }
  return index
}

/**
 * Copies a face to `out[to]`, rotated to start at the corner that puts it first in lexicographic
 * order. Equal faces then have equal rows. O(size).
 */
function rotateFace(
  corners: Uint32Array,
  start: number,
  size: number,
  out: Uint32Array,
  to: number,
) {
  const vertexAt = (corner: number) => corners[start + (corner < size ? corner : corner - size)]
  // Two candidate starts are compared corner by corner. When one loses, no corner that it passed on
  // the way can be the best start either, so all of those are skipped.
  let best = 0
  for (let rival = 1, agreed = 0; rival < size && agreed < size; ) {
    const lead = vertexAt(rival + agreed) - vertexAt(best + agreed)
    if (lead === 0) {
      agreed++
      continue
    }
    if (lead < 0) best = Math.max(best + agreed + 1, rival)
    rival = lead < 0 ? best + 1 : rival + agreed + 1
    agreed = 0
  }
  for (let corner = 0; corner < size; corner++) out[to + corner] = vertexAt(best + corner)
}
