import type { Faces } from './cloud.js'

export function verticesOf({ indices, offsets }: Faces, face: number): number[] {
  const vertices: number[] = []
  for (let at = offsets[face]; at < offsets[face + 1]; at++) vertices.push(indices[at])
  return vertices
}

export const faceCount = (faces?: Faces): number => (faces ? faces.offsets.length - 1 : 0)

export const totalFaces = (meshes: readonly { faces?: Faces }[]): number =>
  meshes.reduce((sum, { faces }) => sum + faceCount(faces), 0)

/** Inverts `rows`: returns the first place of each of `count` rows, or -1 if it does not occur. */
export function placesOf(rows: Uint32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1)
  for (let place = rows.length - 1; place >= 0; place--) places[rows[place]] = place
  return places
}

/** Composes two mappings: each row goes through `places` and then `next`. A -1 stays -1. */
export function followPlaces(places: Int32Array, next: Int32Array): Int32Array {
  return places.map((place) => (place < 0 ? -1 : next[place]))
}

/** Returns the faces with these numbers, in the order given. */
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
 * Renumbers each corner to its vertex's new place, and drops the faces that lose a vertex. With
 * `weld`, it also merges neighbouring corners that now share a vertex, and drops the faces that are
 * left with fewer than three different vertices.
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

/** Given the new place of each corner of a face, returns the corners that `moveFaces` keeps. */
export function weldedCorners(places: number[]): number[] {
  const corners = [...places.keys()].filter((corner) => places[corner] !== places[corner - 1])
  return places[0] === places[corners[corners.length - 1]] ? corners.slice(0, -1) : corners
}

/** Whether a face has three different vertices. Neighbouring corners must already differ. */
function hasThreePlaces(indices: Uint32Array, start: number, end: number): boolean {
  for (let corner = start + 2; corner < end; corner++) {
    if (indices[corner] !== indices[corner - 2]) return true
  }
  return false
}

/**
 * Concatenates the faces of several meshes, numbering each mesh's vertices after the one before.
 */
export function joinFaces(meshes: readonly { count: number; faces?: Faces }[]): Faces | undefined {
  if (meshes.length === 1 || !meshes.some(({ faces }) => faces)) return meshes[0].faces
  const corners = meshes.reduce((sum, { faces }) => sum + (faces?.indices.length ?? 0), 0)
  const indices = new Uint32Array(corners)
  const offsets = new Uint32Array(totalFaces(meshes) + 1)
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
