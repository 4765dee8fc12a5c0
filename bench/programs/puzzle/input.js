import { random } from '../../data.js'

const SIDE = 34

/** A walled warehouse with scattered pillars, where a worker must push a crate to the far corner. */
export function input() {
  const next = random(1)
  const isBorder = (at) => at === 0 || at === SIDE - 1
  const isClear = (x, y) => Math.max(x, y) < 5 || Math.min(x, y) > SIDE - 6
  const isWall = (x, y) => isBorder(x) || isBorder(y) || (!isClear(x, y) && next() < 0.15)
  const walls = Array.from({ length: SIDE }, (_, y) =>
    Array.from({ length: SIDE }, (_, x) => isWall(x, y)),
  )
  return { walls, start: [1, 1, 2, 2], goal: [SIDE - 2, SIDE - 2] }
}
