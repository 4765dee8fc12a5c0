import { NORMAL, TEXTURE } from '../../attributes.js'
import { quote } from '../../errors.js'
import { Scanner } from '../bytes/scanner.js'
import { DOT, HASH, SLASH } from '../bytes/text.js'

const BACKSLASH = 92

/** The three numbered lists of a file, in the order in which a corner names their entries. */
export const LISTS = ['v', 'vt', 'vn']
/** The attributes that an entry of each list gives a vertex. */
export const LIST_ATTRIBUTES = [[], TEXTURE, NORMAL]

/** The statements that name vertices, and how many other numbers come first in each. */
export const ELEMENTS = new Map([
  ['f', 0],
  ['l', 0],
  ['p', 0],
  ['curv', 2],
  ['surf', 4],
])

/** Scans OBJ statements, in which a backslash continues a line and `#` starts a comment. */
export class Statements extends Scanner {
  /**
   * The last corner's `v/vt/vn` as written: counted from 1, counted back from -1, or 0 if absent.
   */
  readonly corner = [0, 0, 0]

  override more(): boolean {
    while (super.more()) {
      const start = this.at
      if (this.bytes[start] !== BACKSLASH) return this.bytes[start] !== HASH
      this.at++
      if (super.more()) {
        this.at = start
        return true
      }
      this.nextLine()
    }
    return false
  }

  override atWordEnd(): boolean {
    const { bytes, at } = this
    // `1.#INF` is one word. It is not the number 1 followed by a comment.
    return (
      super.atWordEnd() || bytes[at] === BACKSLASH || (bytes[at] === HASH && bytes[at - 1] !== DOT)
    )
  }

  /** Reads a statement's keyword. Returns an empty string for a blank line or a comment. */
  keyword(): string {
    if (!this.more()) return ''
    const word = this.word()
    if (/^[a-z]\w*$/i.test(word)) return word
    throw this.error(`expected an OBJ keyword, found ${quote(word)}`)
  }

  /**
   * Reads a number, or NaN for any other word. Exporters write undefined normals in many odd ways.
   */
  numberOrNaN(): number {
    const start = this.at
    const value = this.numberHere()
    if (this.at > start && this.atWordEnd()) return value
    while (!super.atWordEnd()) this.at++
    return Number.NaN
  }

  /** Moves to the next statement. Only a backslash at the end of a line continues it. */
  finish(): void {
    while (this.more()) this.at++
    this.nextLine()
  }

  /** Reads the statement's next corner, if it has one. */
  nextCorner(): boolean {
    if (!this.more()) return false
    const { bytes, corner } = this
    const start = this.at
    let isValid = true
    for (let list = 0; list < 3; list++) {
      corner[list] = 0
      if (list > 0 && bytes[this.at] !== SLASH) continue
      if (list > 0) this.at++
      if (bytes[this.at] !== SLASH && !this.atWordEnd()) corner[list] = this.numberHere()
      isValid &&= Number.isInteger(corner[list])
    }
    if (isValid && corner[0] !== 0 && this.atWordEnd()) return true
    this.at = start
    throw this.expected('a vertex number, counted from 1')
  }
}

/**
 * Converts a written reference to an index from 0, given the number of entries `seen` so far. The
 * result is negative if the reference is absent or points before the start.
 */
export const resolve = (written: number, seen: number): number =>
  written < 0 ? seen + written : written - 1

export function spellCorner([v, vt, vn]: number[]): string {
  if (vn !== 0) return `${v}/${vt || ''}/${vn}`
  return vt === 0 ? `${v}` : `${v}/${vt}`
}
