import { random } from '../../data.js'

const SIDE = 200
const TRIPS = 4

/**
 * A town of winding streets, as GeoJSON has them: each road is a list of [lng, lat] positions, and
 * roads meet where they have an equal position. Each trip goes from one crossing to another.
 */
export function input() {
  const next = random(1)
  const near = (i, j) => [11.9 + (i + next() / 4) / 1000, 57.7 + (j + next() / 4) / 2000]
  const crossings = Array.from({ length: SIDE }, (_, i) =>
    Array.from({ length: SIDE }, (_, j) => near(i, j)),
  )
  const roads = []
  const pave = (i, j, di, dj) => {
    const bends = [1 / 3, 2 / 3].map((part) => near(i + part * di, j + part * dj))
    roads.push([[...crossings[i][j]], ...bends, [...crossings[i + di][j + dj]]])
  }
  for (let i = 0; i < SIDE; i++) {
    for (let j = 0; j < SIDE; j++) {
      if (i + 1 < SIDE) pave(i, j, 1, 0)
      if (j + 1 < SIDE && next() < 0.7) pave(i, j, 0, 1)
    }
  }
  const anywhere = () => [...roads[Math.floor(next() * roads.length)][0]]
  return { roads, trips: Array.from({ length: TRIPS }, () => [anywhere(), anywhere()]) }
}
