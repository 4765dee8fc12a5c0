/** Computes normals and triangulates polygons, because STL stores only triangles with normals. */

import earcut from 'earcut'

type Positions = ArrayLike<number>

/** Returns a polygon's normal by Newell's method. Its length is twice the polygon's area. */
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

/** Cuts a polygon into triangles that lie inside it, keep its winding and use all its corners. */
export function triangulate(positions: Positions, corners: number[]): number[][] {
  if (corners.length <= 3) return corners.length === 3 ? [corners] : []
  const flat = flatten(positions, corners)
  const cut = flat && !isConvex(flat) ? earcut(flat) : []
  // A convex face becomes a fan, as other programs draw it. The choice matters if it is not flat.
  if (cut.length === 0) return corners.slice(2).map((last, i) => [corners[0], corners[i + 1], last])
  const triangles = Array.from({ length: cut.length / 3 }, (_, i) => cut.slice(3 * i, 3 * i + 3))
  restoreCorners(triangles, corners.length)
  return triangles.map((triangle) => triangle.map((corner) => corners[corner]))
}

/**
 * Projects a polygon to 2-D along the axis nearest to its normal, so that it runs anticlockwise, as
 * earcut's triangles do. Returns undefined if the polygon has no area.
 */
function flatten(positions: Positions, corners: number[]): number[] | undefined {
  const normal = normalOf(positions, corners)
  const largest = Math.max(...normal.map(Math.abs))
  if (largest === 0 || !Number.isFinite(largest)) return undefined
  const axis = normal.findIndex((value) => Math.abs(value) === largest)
  const plane = [(axis + 1) % 3, (axis + 2) % 3]
  if (normal[axis] < 0) plane.reverse()
  return corners.flatMap((corner) =>
    plane.map((u) => positions[3 * corner + u] - positions[3 * corners[0] + u]),
  )
}

function isConvex(flat: number[]): boolean {
  for (let a = 0; a < flat.length; a += 2) {
    const [b, c] = [(a + 2) % flat.length, (a + 4) % flat.length]
    const turn =
      (flat[b] - flat[a]) * (flat[c + 1] - flat[b + 1]) -
      (flat[b + 1] - flat[a + 1]) * (flat[c] - flat[b])
    if (turn <= 0) return false
  }
  return true
}

/**
 * Puts back the corners that earcut skips because they lie on a straight side. Without them, points
 * would be lost and a crack would open beside the next face. Each one splits the triangle on its
 * side.
 */
function restoreCorners(triangles: number[][], count: number): void {
  const used = [...new Set(triangles.flat())].sort((a, b) => a - b)
  if (used.length === count) return
  const bySide = new Map<number, number[]>()
  const register = (triangle: number[]): void =>
    triangle.forEach((from, i) => {
      bySide.set(from * count + triangle[(i + 1) % 3], triangle)
    })
  triangles.forEach(register)
  used.forEach((from, i) => {
    const to = used[(i + 1) % used.length]
    for (let last = from; (last + 1) % count !== to; last = (last + 1) % count) {
      const skipped = (last + 1) % count
      const whole = bySide.get(last * count + to)
      // Where the polygon touches itself, a side may have no triangle. It then gets one with no
      // area.
      const apex = whole?.find((corner) => corner !== last && corner !== to) ?? last
      const rest = [skipped, to, apex]
      whole?.splice(whole.indexOf(to), 1, skipped)
      triangles.push(rest)
      if (whole) [whole, rest].forEach(register)
    }
  })
}
