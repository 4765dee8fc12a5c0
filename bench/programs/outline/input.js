import { random } from '../../data.js'

const SIDE = 300

/** A terrain with holes. Each triangle has three {x, y, z} corners of its own, as in an STL file. */
export function input() {
  const next = random(1)
  const corner = (i, j) => ({
    x: Math.fround(i / 10),
    y: Math.fround(j / 10),
    z: Math.fround(Math.sin(i / 17) * Math.cos(j / 23)),
  })
  const triangles = []
  for (let i = 0; i < SIDE; i++) {
    for (let j = 0; j < SIDE; j++) {
      if (next() < 0.02) continue
      triangles.push([corner(i, j), corner(i + 1, j), corner(i, j + 1)])
      triangles.push([corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)])
    }
  }
  return triangles
}
