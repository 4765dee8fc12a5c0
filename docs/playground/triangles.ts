/** Splits a mesh's polygons into the triangles that a GPU can draw. */

import earcut from 'earcut'
import type { Faces } from 'pointset/io'
import { isFiniteAt } from './frame.js'

const TRIANGLE = [0, 1, 2]

/** Returns three vertex numbers for each triangle. Faces with a non-finite corner are left out. */
export function trianglesOf({ indices, offsets }: Faces, positions: Float32Array): Uint32Array {
  const triangles = new Uint32Array(3 * indices.length)
  let length = 0
  for (let face = 0; face + 1 < offsets.length; face++) {
    const [start, end] = [offsets[face], offsets[face + 1]]
    let corner = start
    while (corner < end && isFiniteAt(positions, indices[corner])) corner++
    if (corner < end) continue
    const order =
      end - start === 3 ? TRIANGLE : earcut(flatten(indices.subarray(start, end), positions))
    for (const k of order) triangles[length++] = indices[start + k]
  }
  return triangles.slice(0, length)
}

/** Projects a polygon to 2-D, onto the coordinate plane where its area is largest. */
function flatten(corners: Uint32Array, positions: Float32Array): number[] {
  const along = (axis: number, k: number) => positions[3 * corners[k % corners.length] + (axis % 3)]
  const areas = [0, 1, 2].map((u) =>
    Math.abs(
      corners.reduce(
        (sum, _, k) =>
          sum + (along(u, k) - along(u, k + 1)) * (along(u + 1, k) + along(u + 1, k + 1)),
        0,
      ),
    ),
  )
  const u = areas.indexOf(Math.max(...areas))
  return Array.from(corners).flatMap((_, k) => [along(u, k), along(u + 1, k)])
}
