// Faces repeat if they have the same vertices in the same winding, from whichever corner.

import { numberEqual } from '../kernel/equal.js'
import { sourceOf } from '../kernel/source.js'
import { packed } from '../values/points.js'

/** The numbers of the triangles that repeat no earlier one, ascending. O(n). */
export function distinctTriangles(corners: Uint32Array): Uint32Array {
  const turned = new Uint32Array(corners.length)
  for (let start = 0; start < corners.length; start += 3) turn(corners, start, 3, turned, start)
  return numberEqual(sourceOf(packed(turned, 3))).index
}

/** The same for polygons, where face `f` is `corners` from `offsets[f]` to `offsets[f + 1]`. O(n). */
export function distinctFaces(corners: Uint32Array, offsets: Uint32Array): Uint32Array {
  const bySize = new Map<number, number[]>()
  for (let face = 0; face < offsets.length - 1; face++) {
    const size = offsets[face + 1] - offsets[face]
    if (!bySize.get(size)?.push(face)) bySize.set(size, [face])
  }
  const distinct = new Uint32Array(Math.max(0, offsets.length - 1))
  let count = 0
  for (const [size, faces] of bySize) {
    const turned = new Uint32Array(faces.length * size)
    for (let i = 0; i < faces.length; i++) turn(corners, offsets[faces[i]], size, turned, i * size)
    for (const i of distinctRows(turned, faces.length, size)) distinct[count++] = faces[i]
  }
  return distinct.slice(0, count).sort()
}

/** Splits the rows into ever finer groups, by two more columns at a time: those suit the kernel. */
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

/** Copies a face to `out[to]`, from the corner that makes it least in dictionary order. O(size). */
function turn(corners: Uint32Array, start: number, size: number, out: Uint32Array, to: number) {
  const vertexAt = (corner: number) => corners[start + (corner < size ? corner : corner - size)]
  // Two rivals are compared corner by corner. The loser is out, with every corner that it passed.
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
