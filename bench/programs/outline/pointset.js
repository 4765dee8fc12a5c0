import { EdgeSet } from 'pointset'

/** Returns the number and total length of the sides that belong to only one triangle. */
export function run(triangles) {
  const outline = new EdgeSet()
  for (const corners of triangles) {
    for (let i = 0; i < 3; i++) {
      const side = [corners[i], corners[(i + 1) % 3]]
      if (!outline.delete(side)) outline.add(side)
    }
  }
  let length = 0
  for (const [a, b] of outline) length += Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z)
  return { sides: outline.size, length }
}
