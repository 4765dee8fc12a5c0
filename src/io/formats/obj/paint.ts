/**
 * ZBrush's polypaint. Its `#MRGB` comments hold eight hexadecimal digits for each vertex in turn: a
 * mask, then red, green and blue. When a vertex is removed, its entry must be removed too.
 */

import { COLOR } from '../../colors.js'
import type { Attributes } from '../../source.js'
import type { NumberList } from '../bytes/lists.js'
import type { Output } from '../bytes/output.js'
import type { Scanner } from '../bytes/scanner.js'

const MARK = '#MRGB'
const DIGITS = 8
const ENTRIES_PER_LINE = 64
const UNMASKED = 0xff

/** Whether the comment at the scanner's position is polypaint. */
export function atPaint({ bytes, at }: Scanner): boolean {
  return (
    [...MARK].every((letter, i) => bytes[at + i] === letter.charCodeAt(0)) &&
    bytes[at + MARK.length] <= 32
  )
}

/** Appends the entries of a polypaint comment. Returns false if the comment holds anything else. */
export function readPaint(scanner: Scanner, entries: NumberList<Uint32Array>): boolean {
  const start = scanner.at
  const digits = scanner.line().slice(MARK.length).replace(/\s/g, '')
  scanner.at = start
  if (digits.length % DIGITS !== 0 || /[^\da-f]/i.test(digits)) return false
  for (let at = 0; at < digits.length; at += DIGITS) {
    entries.push(Number.parseInt(digits.slice(at, at + DIGITS), 16))
  }
  return true
}

/** Returns the colours as attributes of bytes, and the mask too if any vertex is masked. */
export function paintAttributes(paint: Uint32Array): Attributes {
  const channel = (shift: number) => ({
    array: Uint8Array.from(paint, (entry) => entry >>> shift),
    itemSize: 1,
  })
  const attributes: Attributes = new Map(COLOR.map((name, c) => [name, channel(16 - 8 * c)]))
  const hasMask = paint.some((entry) => entry >>> 24 !== UNMASKED)
  return hasMask ? attributes.set('mask', channel(24)) : attributes
}

export function writePaint(out: Output, entries: Uint32Array): void {
  for (let start = 0; start < entries.length; start += ENTRIES_PER_LINE) {
    const line = entries.subarray(start, start + ENTRIES_PER_LINE)
    out.finishLine()
    out.line(`${MARK} ${Array.from(line, (n) => n.toString(16).padStart(DIGITS, '0')).join('')}`)
  }
}
