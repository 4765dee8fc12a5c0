const keyOf = (position) => `${position[0]},${position[1]}`
const isSame = (a, b) => a[0] === b[0] && a[1] === b[1]

/** Counts the positions where a line ends, or where two lines meet or part. */
export function run(lines) {
  const junctions = new Set()
  const firstVisits = new Map()
  for (const line of lines) {
    junctions.add(keyOf(line[0])).add(keyOf(line.at(-1)))
    for (let i = 1; i < line.length - 1; i++) {
      const before = line[i - 1]
      const after = line[i + 1]
      const key = keyOf(line[i])
      const first = firstVisits.get(key)
      if (!first) {
        firstVisits.set(key, { before, after })
        continue
      }
      const runsAlong =
        (isSame(first.before, before) && isSame(first.after, after)) ||
        (isSame(first.before, after) && isSame(first.after, before))
      if (!runsAlong) junctions.add(key)
    }
  }
  return junctions.size
}
