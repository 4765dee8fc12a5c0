import { PointMap, PointSet } from 'pointset'

const isSame = (a, b) => a[0] === b[0] && a[1] === b[1]

/** Counts the positions where a line ends, or where two lines meet or part. */
export function run(lines) {
  const junctions = new PointSet()
  const firstVisits = new PointMap()
  for (const line of lines) {
    junctions.add(line[0]).add(line.at(-1))
    for (let i = 1; i < line.length - 1; i++) {
      const before = line[i - 1]
      const after = line[i + 1]
      const first = firstVisits.getOrInsert(line[i], { before, after })
      const runsAlong =
        (isSame(first.before, before) && isSame(first.after, after)) ||
        (isSame(first.before, after) && isSame(first.after, before))
      if (!runsAlong) junctions.add(line[i])
    }
  }
  return junctions.size
}
