/**
 * Encodes a table's text column as numbers, so that it can be matched exactly like any attribute.
 */

import type { Attribute } from '../../cloud.js'
import { FormatError, quote } from '../../errors.js'

/** Each UTF-16 code unit is stored plus 1, so that 0 can mean the end. A float64 holds three. */
const BASE = 2 ** 16 + 1
const UNITS_PER_NUMBER = 3
/** Limits memory, since every point takes as much room as the longest text. */
const MAX_LENGTH = 120

/** How many numbers a text of this length takes. */
export const numbersForText = (length: number): number => Math.ceil(length / UNITS_PER_NUMBER)

/**
 * Encodes each cell. Two cells get the same numbers only if they are equal, even after padding with
 * zeros.
 */
export function packTexts(name: string, textOf: (row: number) => string, count: number): Attribute {
  let longest = 1
  for (let row = 0; row < count; row++) longest = Math.max(longest, textOf(row).length)
  if (longest > MAX_LENGTH) {
    const limit = `at most ${MAX_LENGTH} can be matched`
    throw new FormatError(`a cell of ${quote(name)} has ${longest} characters, and ${limit}`)
  }
  const itemSize = numbersForText(longest)
  const array = new Float64Array(count * itemSize)
  for (let row = 0; row < count; row++) {
    const text = textOf(row)
    for (let unit = 0; unit < text.length; unit++) {
      const at = row * itemSize + Math.floor(unit / UNITS_PER_NUMBER)
      array[at] = array[at] * BASE + text.charCodeAt(unit) + 1
    }
  }
  return { array, itemSize }
}
