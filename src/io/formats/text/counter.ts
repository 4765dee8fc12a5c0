/** Surveyors' files start each row with the point's number, which is easily taken for x. */

/** Enough to see a grid of whole coordinates start its second line. */
const ROWS_EXAMINED = 1 << 16
/** Fewer whole numbers in no order may well be coordinates. */
const TELLING_ROWS = 4

/**
 * Whether x looks like the points' numbers: whole, and counting up as y does not. Without a fourth
 * number in the row to be z, it takes more to suspect that. Beside measured values it takes less.
 */
export function countsRows(positions: Float64Array, hasFourthNumber: boolean): boolean {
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
  // Numbers start again where files were joined. So do a grid's, but y stays the same along a line.
  if (xs.size <= steps.all) return isMeasured && areMost(steps.onesOffGrid)
  if (!hasFourthNumber) return areMost(steps.ones) && hasFractions.y && hasFractions.z
  if (areMost(steps.ones) || (isMeasured && xs.size >= TELLING_ROWS)) return true
  return hasFractions.y && steps.all > 0 && steps.rises === steps.all
}
