/** A table's text as numbers, so that it is matched as any attribute is, and as exactly. */

import type { Attribute } from '../../cloud.js'
import { FormatError, quote } from '../../errors.js'

/** A code unit counts from 1, so that 0 is the end of the text. Float64 holds three of them. */
const BASE = 2 ** 16 + 1
const UNITS_PER_NUMBER = 3
/** Every point takes the room of the longest text. */
const MAX_LENGTH = 120

/** Equal texts, and only those, get equal numbers, however many zeros are put after them. */
export function packTexts(name: string, textOf: (row: number) => string, count: number): Attribute {
  let longest = 1
  for (let row = 0; row < count; row++) longest = Math.max(longest, textOf(row).length)
  if (longest > MAX_LENGTH) {
    const limit = `at most ${MAX_LENGTH} can be matched`
    throw new FormatError(`a cell of ${quote(name)} has ${longest} characters, and ${limit}`)
  }
  const itemSize = Math.ceil(longest / UNITS_PER_NUMBER)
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
