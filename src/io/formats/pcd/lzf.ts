/**
 * LZF compression. The data is a series of runs, each of which starts with a control byte.
 *
 * A control byte below 32 is followed by that many literal bytes, plus one. Any other control byte
 * starts a back-reference. Its top three bits are the length minus two, and if they are 7, the next
 * byte is added to that. Its other five bits and one more byte are the distance minus one.
 */

import { allocateBytes } from '../bytes/text.js'

const MAX_LITERALS = 32
const MAX_DISTANCE = 8192
const MAX_MATCH = 264
const HASH_BITS = 14

/** The best possible compression ratio: three bytes that stand for the longest match. */
export const MAX_RATIO = MAX_MATCH / 3

/** Decompresses the input. Returns undefined if it is malformed or does not give `size` bytes. */
export function decompress(input: Uint8Array, size: number): Uint8Array | undefined {
  const output = new Uint8Array(size)
  let from = 0
  let to = 0
  while (from < input.length) {
    const control = input[from++]
    if (control < MAX_LITERALS) {
      const end = from + control + 1
      if (end > input.length || to + control >= size) return undefined
      while (from < end) output[to++] = input[from++]
      continue
    }
    const length = (control >> 5) + 2 + (control >> 5 === 7 ? input[from++] : 0)
    if (from >= input.length) return undefined
    const distance = ((control & 31) << 8) + input[from++] + 1
    if (distance > to || to + length > size) return undefined
    for (const end = to + length; to < end; to++) output[to] = output[to - distance]
  }
  return to === size ? output : undefined
}

export function compress(input: Uint8Array): Uint8Array {
  const worst = input.length + Math.ceil(input.length / MAX_LITERALS) + 1
  const output = allocateBytes(worst, 'the compressed data')
  const latest = new Uint32Array(1 << HASH_BITS)
  let to = 0
  let literals = 0
  const copyLiteralsTo = (end: number): void => {
    while (literals < end) {
      const stop = Math.min(literals + MAX_LITERALS, end)
      output[to++] = stop - literals - 1
      while (literals < stop) output[to++] = input[literals++]
    }
  }

  for (let at = 0; at + 2 < input.length; ) {
    const triple = (input[at] << 16) | (input[at + 1] << 8) | input[at + 2]
    const slot = Math.imul(triple, 0x9e3779b1) >>> (32 - HASH_BITS)
    const distance = at - latest[slot]
    latest[slot] = at
    const longest = distance > 0 && distance <= MAX_DISTANCE ? MAX_MATCH : 0
    let length = 0
    while (length < longest && input[at + length] === input[at + length - distance]) length++
    if (length < 3) {
      at++
      continue
    }
    copyLiteralsTo(at)
    output[to++] = (Math.min(length - 2, 7) << 5) | ((distance - 1) >> 8)
    if (length - 2 >= 7) output[to++] = length - 9
    output[to++] = distance - 1
    at += length
    literals = at
  }
  copyLiteralsTo(input.length)
  return output.subarray(0, to)
}
