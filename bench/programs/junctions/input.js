import { random } from '../../data.js'

const SIDE = 100
const STEPS = 12

/** The borders of a map's districts, as lines of [lng, lat]. Neighbours each trace their shared stretch. */
export function input() {
  const position = (i, j) => {
    const next = random(i * (SIDE * STEPS + 1) + j)
    return [-100 + (i + next() / 2) / 100, 35 + (j + next() / 2) / 100]
  }
  const lines = []
  for (let left = 0; left < SIDE * STEPS; left += STEPS) {
    for (let bottom = 0; bottom < SIDE * STEPS; bottom += STEPS) {
      const [right, top] = [left + STEPS, bottom + STEPS]
      const line = []
      for (let i = left; i < right; i++) line.push(position(i, bottom))
      for (let j = bottom; j < top; j++) line.push(position(right, j))
      for (let i = right; i > left; i--) line.push(position(i, top))
      for (let j = top; j >= bottom; j--) line.push(position(left, j))
      lines.push(line)
    }
  }
  return lines
}
