/** Returns the number and total length of the sides that belong to only one triangle. */
export function run(triangles) {
  // Numbering the vertices makes a side's key a number, which is cheaper than two joined strings.
  const numbers = new Map()
  const numberOf = ({ x, y, z }) => {
    const key = `${x},${y},${z}`
    let number = numbers.get(key)
    if (number === undefined) {
      number = numbers.size
      numbers.set(key, number)
    }
    return number
  }
  const outline = new Map()
  for (const corners of triangles) {
    const ends = corners.map(numberOf)
    for (let i = 0; i < 3; i++) {
      const j = (i + 1) % 3
      const key = Math.min(ends[i], ends[j]) * 2 ** 26 + Math.max(ends[i], ends[j])
      if (!outline.delete(key)) outline.set(key, [corners[i], corners[j]])
    }
  }
  let length = 0
  for (const [a, b] of outline.values()) length += Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z)
  return { sides: outline.size, length }
}
