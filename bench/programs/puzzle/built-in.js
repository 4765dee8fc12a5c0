import { isSolved, movesFrom } from './common.js'

const keyOf = (state) => `${state[0]},${state[1]},${state[2]},${state[3]}`

/** Returns the fewest moves that solve the puzzle, and how many states the search saw. */
export function run({ walls, start, goal }) {
  const seen = new Set([keyOf(start)])
  for (let states = [start], moves = 0; states.length > 0; moves++) {
    const reached = []
    for (const state of states) {
      if (isSolved(state, goal)) return { moves, seen: seen.size }
      for (const next of movesFrom(state, walls)) {
        const key = keyOf(next)
        if (seen.has(key)) continue
        seen.add(key)
        reached.push(next)
      }
    }
    states = reached
  }
  throw new Error('The puzzle has no solution')
}
