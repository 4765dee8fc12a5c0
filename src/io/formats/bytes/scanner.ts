import { FormatError, quote } from '../../errors.js'
import { isDigit, longDecimal, POWERS_OF_TEN, ZERO } from './decimal.js'
import { CR, DOT, decodeText, HASH, LF, SPACE, TAB } from './text.js'

const PLUS = 43
const MINUS = 45

const LOWER_E = 101
export const LOWER_CASE_BIT = 32

const NON_FINITE = /^(?:nan(?:\(\w*\))?|(inf)(?:inity)?)/i
/** How Microsoft's older C libraries print infinity and NaN: `1.#INF00`, `1.#IND`, `1.#QNAN0`. */
const MICROSOFT_NON_FINITE = /^1[.,]#(?:(INF)|IND|[QS]NAN)0*(?:e\+0+)?/

/** The most bytes in a word, number, cell or header line. Each of these is decoded to a string. */
const MAX_TEXT = 1 << 20

/**
 * Reads words and numbers straight from the bytes of a text. Lines may end with LF, CR LF or CR.
 */
export class Scanner {
  readonly bytes: Uint8Array
  at: number
  /** The bytes that count as a decimal mark. */
  protected mark = DOT
  protected otherMark = DOT

  constructor(bytes: Uint8Array, at = 0) {
    this.bytes = bytes
    this.at = at
  }

  atEnd(): boolean {
    return this.at >= this.bytes.length
  }

  atLineEnd(): boolean {
    if (this.atEnd()) return true
    const byte = this.bytes[this.at]
    return byte === LF || byte === CR
  }

  /** Skips spaces and tabs, and says whether the line holds anything more. */
  more(): boolean {
    const { bytes } = this
    let { at } = this
    while (at < bytes.length && (bytes[at] === SPACE || bytes[at] === TAB)) at++
    this.at = at
    return !this.atLineEnd()
  }

  /** Moves to the start of the next line. */
  nextLine(): void {
    const { bytes } = this
    let { at } = this
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++
    if (at < bytes.length && bytes[at++] === CR && bytes[at] === LF) at++
    this.at = at
  }

  /**
   * Skips blank lines, and stops at the start of the next line with text. Returns false at the end.
   */
  skipBlankLines(): boolean {
    for (; !this.atEnd(); this.nextLine()) {
      const start = this.at
      if (this.more()) {
        this.at = start
        return true
      }
    }
    return false
  }

  text(start: number, end = this.at): string {
    if (end - start > MAX_TEXT) throw this.error(`more than ${MAX_TEXT} bytes in one piece`, start)
    return decodeText(this.bytes, start, end)
  }

  /** Reads the rest of the line, including its line end. */
  line(): string {
    const start = this.at
    this.nextLine()
    return this.text(start)
  }

  /** Reads the next word. Returns an empty string at the end of a line. */
  word(): string {
    this.more()
    const start = this.at
    while (!this.atWordEnd()) this.at++
    return this.text(start)
  }

  atWordEnd(): boolean {
    return this.atLineEnd() || this.bytes[this.at] === SPACE || this.bytes[this.at] === TAB
  }

  /** Reads the next word as a number, and throws if it is not one. */
  number(): number {
    this.more()
    const start = this.at
    const value = this.numberHere()
    if (this.at > start && this.atWordEnd()) return value
    this.at = start
    throw this.expected('a number')
  }

  /**
   * Reads the number that starts at the current position, to the same float64 as `Number` gives. If
   * there is none, it returns NaN and does not move.
   *
   * An integer below 2^53 and a power of ten up to 1e22 are both exact, so their product or
   * quotient is correctly rounded. Other numbers take a slower path.
   */
  numberHere(): number {
    const { bytes } = this
    let { at } = this
    let byte = bytes[at]
    const sign = byte === MINUS ? -1 : 1
    if (byte === MINUS || byte === PLUS) byte = bytes[++at]

    const start = at
    let digits = 0
    let exponent = 0
    for (; isDigit(byte); byte = bytes[++at]) digits = digits * 10 + (byte - ZERO)
    const hasWhole = at > start
    const isMark = byte === this.mark || byte === this.otherMark
    if (isMark && ((hasWhole && byte === DOT) || isDigit(bytes[at + 1]))) {
      for (byte = bytes[++at]; isDigit(byte); byte = bytes[++at]) {
        digits = digits * 10 + (byte - ZERO)
        exponent--
      }
    } else if (!hasWhole) {
      return sign * this.#nonFiniteAt(start)
    }
    this.at = at
    if (byte === HASH) {
      const special = this.#microsoftNonFiniteAt(start)
      if (special !== undefined) return sign * special
    }
    if ((byte | LOWER_CASE_BIT) === LOWER_E) exponent += this.#exponentHere()

    if (digits >= 2 ** 53 || exponent < -22 || exponent > 22) {
      return (
        sign *
        (longDecimal(bytes, start, at, -exponent) || Number(this.text(start).replace(',', '.')))
      )
    }
    if (exponent < 0) return (sign * digits) / POWERS_OF_TEN[-exponent]
    return sign * digits * POWERS_OF_TEN[exponent]
  }

  #exponentHere(): number {
    const { bytes } = this
    let at = this.at + 1
    const sign = bytes[at] === MINUS ? -1 : 1
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++
    let power = 0
    while (isDigit(bytes[at])) {
      power = power * 10 + (bytes[at++] - ZERO)
      this.at = at
    }
    return sign * power
  }

  #nonFiniteAt(start: number): number {
    const letter = String.fromCharCode(this.bytes[start] | LOWER_CASE_BIT)
    if (letter !== 'n' && letter !== 'i') return Number.NaN
    const match = NON_FINITE.exec(String.fromCharCode(...this.bytes.subarray(start, start + 32)))
    if (match) this.at = start + match[0].length
    return match?.[1] ? Number.POSITIVE_INFINITY : Number.NaN
  }

  #microsoftNonFiniteAt(start: number): number | undefined {
    const text = String.fromCharCode(...this.bytes.subarray(start, start + 32))
    const match = MICROSOFT_NON_FINITE.exec(text)
    if (!match) return undefined
    this.at = start + match[0].length
    return match[1] ? Number.POSITIVE_INFINITY : Number.NaN
  }

  /** Makes an error that says what was expected, and quotes the next word. */
  expected(what: string): FormatError {
    const word = this.word()
    const found = word ? quote(word) : `the end of the ${this.atEnd() ? 'file' : 'line'}`
    return this.error(`expected ${what}, found ${found}`)
  }

  error(cause: string, at = this.at): FormatError {
    return new FormatError(`line ${lineNumber(this.bytes, at)}: ${cause}`)
  }
}

/** Finds the line of an offset. Only messages need it, so the reading loops do not count lines. */
export function lineNumber(bytes: Uint8Array, offset: number): number {
  let line = 1
  for (let at = 0; at < offset; at++) {
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++
  }
  return line
}

/** Returns the first line end in a text. A writer uses it for the lines that it adds. */
export function lineEndOf(bytes: Uint8Array): string {
  const at = bytes.findIndex((byte) => byte === LF || byte === CR)
  if (at < 0 || bytes[at] === LF) return '\n'
  return bytes[at + 1] === LF ? '\r\n' : '\r'
}
