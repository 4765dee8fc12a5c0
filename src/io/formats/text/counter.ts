/** Surveyors' files start each row with the point's number, which is easily taken for x. */

/** Enough to see a grid of whole coordinates start its second line. */
const ROWS_EXAMINED = 1 << 16

/**
 * Whether x looks like the points' numbers: whole, all different, and counting up as y does not.
 * Without a fourth number in the row to be z, it takes more to suspect that.
 */
export function countsRows(positions: Float64Array, hasFourthNumber: boolean): boolean {
  const count = Math.min(positions.length / 3, ROWS_EXAMINED)
  const seen = new Set<number>()
  let ones = 0
  let rises = 0
  let hasFractions = false
  let isDiagonal = true
  for (let row = 0; row < count; row++) {
    const [x, y, z] = positions.subarray(3 * row, 3 * row + 3)
    if (!Number.isInteger(x) || seen.has(x)) return false
    seen.add(x)
    hasFractions ||= !Number.isInteger(y) && (hasFourthNumber || !Number.isInteger(z))
    const step = x - positions[3 * row - 3]
    isDiagonal &&= x - y === positions[0] - positions[1]
    if (step === 1) ones++
    if (step > 0) rises++
  }
  if (isDiagonal) return false
  const mostlyOnes = ones >= 2 && 2 * ones >= count - 1
  if (!hasFourthNumber) return mostlyOnes && hasFractions
  return mostlyOnes || (hasFractions && count > 1 && rises === count - 1)
}
