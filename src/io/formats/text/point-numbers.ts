/**
 * Detects a first column of point numbers. Surveyors' files have one, and it is easily taken for x.
 */

/**
 * The number of rows to examine: enough to reach the second line of a grid of whole coordinates.
 */
const ROWS_EXAMINED = 1 << 16
/** The fewest distinct whole numbers, in no order, that are suspected of being point numbers. */
const MIN_UNORDERED_NUMBERS = 4

/**
 * Whether x looks like point numbers: whole numbers that count up while y does not. It needs more
 * evidence if the row has no fourth number that could be z, and less if y and z have fractions.
 */
export function looksLikePointNumbers(positions: Float64Array, hasFourthNumber: boolean): boolean {
  const xs = new Set<number>()
  const steps = { all: 0, rises: 0, ones: 0, onesOffGrid: 0 }
  const hasFractions = { y: false, z: false }
  let isDiagonal = true
  for (let at = 0; at < Math.min(positions.length, 3 * ROWS_EXAMINED); at += 3) {
    const [x, y, z] = positions.subarray(at, at + 3)
    if (!Number.isInteger(x)) return false
    xs.add(x)
    hasFractions.y ||= !Number.isInteger(y)
    hasFractions.z ||= !Number.isInteger(z)
    isDiagonal &&= x - y === positions[0] - positions[1]
    const [step, dy, dz] = [x - positions[at - 3], y - positions[at - 2], z - positions[at - 1]]
    if (at === 0 || (step === 0 && dy === 0 && dz === 0)) continue
    steps.all++
    if (step > 0) steps.rises++
    if (step === 1) steps.ones++
    if (step === 1 && dy !== 0) steps.onesOffGrid++
  }
  if (isDiagonal) return false
  const areMost = (count: number): boolean => count >= 2 && 2 * count >= steps.all
  const isMeasured = hasFourthNumber && hasFractions.y && hasFractions.z
  // Point numbers repeat where files were concatenated. A grid's x repeats too, but its y stays the
  // same while x counts up.
  if (xs.size <= steps.all) return isMeasured && areMost(steps.onesOffGrid)
  if (!hasFourthNumber) return areMost(steps.ones) && hasFractions.y && hasFractions.z
  if (areMost(steps.ones) || (isMeasured && xs.size >= MIN_UNORDERED_NUMBERS)) return true
  return hasFractions.y && steps.all > 0 && steps.rises === steps.all
}
