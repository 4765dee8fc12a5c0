/** The geometry that STL needs: it has only triangles, each with a normal. */

type Positions = ArrayLike<number>

/** Past this many corners a polygon becomes a fan, since finding its ears takes cubic time. */
const MAX_CLIPPED = 256

/** Newell's normal, which suits any polygon. Its length is twice the area. */
export function normalOf(positions: Positions, corners: number[]): number[] {
  const normal = [0, 0, 0]
  const first = 3 * corners[0]
  for (let corner = 2; corner < corners.length; corner++) {
    const b = 3 * corners[corner - 1]
    const c = 3 * corners[corner]
    for (let axis = 0; axis < 3; axis++) {
      const u = (axis + 1) % 3
      const v = (axis + 2) % 3
      normal[axis] +=
        (positions[b + u] - positions[first + u]) * (positions[c + v] - positions[first + v]) -
        (positions[b + v] - positions[first + v]) * (positions[c + u] - positions[first + u])
    }
  }
  return normal
}

/** Cuts a polygon of n corners into n - 2 triangles that stay inside it, even if it is concave. */
export function triangulate(positions: Positions, corners: number[]): number[][] {
  if (corners.length <= 3) return corners.length === 3 ? [corners] : []
  const normal = normalOf(positions, corners)
  const turn = (...triangle: number[]): number =>
    normalOf(positions, triangle).reduce((sum, value, axis) => sum + value * normal[axis], 0)

  const triangles: number[][] = []
  const ring = [...corners]
  const around = (i: number): number[] => [0, 1, 2].map((step) => ring[(i + step) % ring.length])
  const isEar = ([a, b, c]: number[]): boolean => {
    const isInside = (p: number): boolean =>
      p !== a &&
      p !== b &&
      p !== c &&
      turn(a, b, p) >= 0 &&
      turn(b, c, p) >= 0 &&
      turn(c, a, p) >= 0
    return turn(a, b, c) > 0 && !ring.some(isInside)
  }
  while (ring.length > 3 && ring.length <= MAX_CLIPPED) {
    const ear = ring.findIndex((_, i) => isEar(around(i)))
    if (ear < 0) break
    triangles.push(around(ear))
    ring.splice((ear + 1) % ring.length, 1)
  }
  for (let i = 2; i < ring.length; i++) triangles.push([ring[0], ring[i - 1], ring[i]])
  return triangles
}
