import type { Faces } from './cloud.js'

export function verticesOf({ indices, offsets }: Faces, face: number): number[] {
  const vertices: number[] = []
  for (let at = offsets[face]; at < offsets[face + 1]; at++) vertices.push(indices[at])
  return vertices
}

export const faceCount = (faces?: Faces): number => (faces ? faces.offsets.length - 1 : 0)

/** For each of `count` points, its first place in `rows`, or -1. */
export function placesOf(rows: Uint32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1)
  for (let place = rows.length - 1; place >= 0; place--) places[rows[place]] = place
  return places
}

/** Where rows end up that went to `places`, once those have gone on to `next`. */
export function followPlaces(places: Int32Array, next: Int32Array): Int32Array {
  return places.map((place) => (place < 0 ? -1 : next[place]))
}

/** The faces with these numbers, in that order. */
export function pickFaces(from: Faces, numbers: Uint32Array): Faces {
  const offsets = new Uint32Array(numbers.length + 1)
  numbers.forEach((face, i) => {
    offsets[i + 1] = offsets[i] + from.offsets[face + 1] - from.offsets[face]
  })
  const indices = new Uint32Array(offsets[numbers.length])
  numbers.forEach((face, i) => {
    for (let to = offsets[i], at = from.offsets[face]; to < offsets[i + 1]; to++) {
      indices[to] = from.indices[at++]
    }
  })
  return { indices, offsets }
}

/**
 * Gives every corner its vertex's new place, and drops the faces that lose a vertex. With `weld`,
 * neighbouring corners at one place become one, and a face needs three different places to stay.
 */
export function moveFaces(from: Faces, places: Int32Array, weld: boolean) {
  const indices = new Uint32Array(from.indices.length)
  const offsets = new Uint32Array(from.offsets.length)
  const faceRows = new Uint32Array(faceCount(from))
  let kept = 0
  for (let face = 0; face < faceRows.length; face++) {
    const start = offsets[kept]
    let end = start
    let isWhole = true
    for (let corner = from.offsets[face]; corner < from.offsets[face + 1]; corner++) {
      const place = places[from.indices[corner]]
      if (place < 0) isWhole = false
      if (!weld || end === start || place !== indices[end - 1]) indices[end++] = place
    }
    if (weld && end > start + 1 && indices[end - 1] === indices[start]) end--
    if (!isWhole || (weld && !hasThreePlaces(indices, start, end))) continue
    faceRows[kept++] = face
    offsets[kept] = end
  }
  return {
    faces: { indices: indices.subarray(0, offsets[kept]), offsets: offsets.subarray(0, kept + 1) },
    faceRows: faceRows.subarray(0, kept),
  }
}

/** Which corners of a face stay when it is welded as above, given the place of each. */
export function weldedCorners(places: number[]): number[] {
  const corners = [...places.keys()].filter((corner) => places[corner] !== places[corner - 1])
  return places[0] === places[corners[corners.length - 1]] ? corners.slice(0, -1) : corners
}

/** Neighbouring corners are known to differ. */
function hasThreePlaces(indices: Uint32Array, start: number, end: number): boolean {
  for (let corner = start + 2; corner < end; corner++) {
    if (indices[corner] !== indices[corner - 2]) return true
  }
  return false
}

/** The faces of several meshes, whose vertices follow one another. */
export function joinFaces(meshes: readonly { count: number; faces?: Faces }[]): Faces | undefined {
  if (meshes.length === 1 || !meshes.some(({ faces }) => faces)) return meshes[0].faces
  const total = (of: (faces?: Faces) => number) => meshes.reduce((sum, m) => sum + of(m.faces), 0)
  const indices = new Uint32Array(total((faces) => faces?.indices.length ?? 0))
  const offsets = new Uint32Array(total(faceCount) + 1)
  let firstVertex = 0
  let corner = 0
  let face = 0
  for (const { count, faces } of meshes) {
    for (const offset of faces?.offsets.subarray(1) ?? []) offsets[++face] = corner + offset
    for (const vertex of faces?.indices ?? []) indices[corner++] = firstVertex + vertex
    firstVertex += count
  }
  return { indices, offsets }
}
