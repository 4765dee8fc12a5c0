/** Clouds that each strain one step of a survey. Coordinates are whole numbers, 10 to a spacing. */

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i))
const upTo = (next, limit) => Math.floor(next() * limit)

function scanLines(next, count, isAcross) {
  const side = Math.ceil(Math.sqrt(count))
  return times(count, (i) => {
    const [step, line] = [10 * (i % side) + upTo(next, 2), 10 * Math.floor(i / side)]
    return isAcross ? [line, step, upTo(next, 2)] : [step, line, upTo(next, 2)]
  })
}

/** Each takes a source of random numbers and a count. */
export const SHAPES = {
  'shuffled points': (next, count) => times(count, () => [24, 24, 2].map((n) => 5 * upTo(next, n))),
  'scan lines': (next, count) => scanLines(next, count, false),
  'overlapping scans': (next, count) =>
    [false, true, false].flatMap((isAcross) => scanLines(next, Math.ceil(count / 3), isAcross)),
  'one dense cluster': (next, count) =>
    times(count, () => (next() < 0.7 ? [4, 4, 4] : [99, 99, 9]).map((n) => upTo(next, n))),
  'equal points': (_, count) => times(count, () => [7, -7, 0]),
  'points that are not finite': (next, count) =>
    times(count, () =>
      times(3, () =>
        next() < 0.2 ? [NaN, Infinity, -Infinity, -0][upTo(next, 4)] : 5 * upTo(next, 6),
      ),
    ),
}

/** Cuts a list at random places. A part may be empty. */
export function cut(next, list, parts) {
  const ends = [...times(parts - 1, () => upTo(next, list.length)), list.length]
  return ends.sort((a, b) => a - b).map((end, i) => list.slice(ends[i - 1] ?? 0, end))
}
