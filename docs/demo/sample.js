/**
 * A made-up survey of a hill, flown in two strips that overlap. Where they do, the second strip
 * repeats half of the first's points exactly, and measures the rest again a few millimetres off.
 */
export function sampleStrips() {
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

/** Repeatable noise from -1 to 1. */
function wobble(a, b) {
  return (Math.sin(a * 91.7 + b * 47.3) * 1e4) % 1
}
