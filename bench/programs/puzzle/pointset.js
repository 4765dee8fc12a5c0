import { PointSet } from 'pointset'
import { isSolved, movesFrom } from './common.js'

/** Returns the fewest moves that solve the puzzle, and how many states the search saw. */
export function run({ walls, start, goal }) {
  const seen = new PointSet([start])
  for (let states = [start], moves = 0; states.length > 0; moves++) {
    const reached = []
    for (const state of states) {
      if (isSolved(state, goal)) return { moves, seen: seen.size }
      for (const next of movesFrom(state, walls)) {
        if (seen.has(next)) continue
        seen.add(next)
        reached.push(next)
      }
    }
    states = reached
  }
  throw new Error('The puzzle has no solution')
}
