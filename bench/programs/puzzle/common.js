const STEPS = [
  { dx: 1, dy: 0 },
  { dx: 0, dy: 1 },
  { dx: -1, dy: 0 },
  { dx: 0, dy: -1 },
]

/** The states one move away. A state is the worker's x and y, and then the crate's. */
export function movesFrom([x, y, crateX, crateY], walls) {
  const states = []
  for (const { dx, dy } of STEPS) {
    if (walls[y + dy][x + dx]) continue
    const isPush = x + dx === crateX && y + dy === crateY
    if (!isPush) states.push([x + dx, y + dy, crateX, crateY])
    else if (!walls[crateY + dy][crateX + dx])
      states.push([x + dx, y + dy, crateX + dx, crateY + dy])
  }
  return states
}

export const isSolved = (state, goal) => state[2] === goal[0] && state[3] === goal[1]
