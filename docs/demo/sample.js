/**
 * A made-up survey of a hill, flown in two strips that overlap. Where they do, the second strip
 * repeats half of the first's points exactly, and measures the rest again a few millimetres off.
 */
export function sampleStrips() {
  /** @type {number[][]} */
  const strips = [[], []]
  for (let row = 0; row < 200; row++) {
    for (let column = 0; column < 300; column++) {
      const x = column / 10 + wobble(row, column) / 25
      const y = row / 10 + wobble(column, row) / 25
      const z =
        5 * Math.exp(-((x - 13) ** 2 + (y - 10) ** 2) / 30) + Math.sin(x / 2) * Math.cos(y / 3)
      const error = (row + column) % 2 ? 0.004 * wobble(x, y) : 0
      if (column < 190) strips[0].push(x, y, z)
      if (column >= 110) strips[1].push(x + error, y, z + error)
    }
  }
  return strips.map((strip) => Float32Array.from(strip))
}

/** Both strips as one scan. */
export function sampleScan() {
  const [first, second] = sampleStrips()
  return Float32Array.from([...first, ...second])
}

/**
 * A ring of separate triangles, as STL stores them. It has two faults: its ends miss each other by
 * 0.004, and a fin stands on three of its edges, which makes those edges non-manifold.
 */
export function sampleMesh() {
  const [around, across] = [72, 28]
  /** @type {(i: number, j: number, thickness?: number) => number[]} */
  const vertex = (i, j, thickness = 0.4) => {
    const turn = (2 * Math.PI * (i % around)) / around - 0.8 - (i === around ? 0.004 / 1.4 : 0)
    const roll = (2 * Math.PI * (j % across)) / across
    const radius = 1 + thickness * Math.cos(roll)
    return [radius * Math.cos(turn), radius * Math.sin(turn), thickness * Math.sin(roll)]
  }
  const corners = []
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < across; j++) {
      const [a, b, c, d] = [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)]
      corners.push(a, b, c, a, c, d)
    }
  }
  for (let i = 30; i < 33; i++) corners.push(vertex(i, 7), vertex(i + 1, 7), vertex(31.5, 7, 0.65))
  const indices = corners.map((_, corner) => corner)
  const offsets = Array.from({ length: corners.length / 3 + 1 }, (_, face) => 3 * face)
  return { positions: Float32Array.from(corners.flat()), faces: { indices, offsets } }
}

/**
 * Returns repeatable noise from -1 to 1.
 *
 * @param {number} a
 * @param {number} b
 */
function wobble(a, b) {
  return (Math.sin(a * 91.7 + b * 47.3) * 1e4) % 1
}
