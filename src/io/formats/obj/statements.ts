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

/** OBJ's lines: a backslash continues one, and `#` starts a comment. */
export class Statements extends Scanner {
  /** The latest corner's `v/vt/vn` as written: from 1, or back from -1, or 0 where absent. */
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
    // `1.#INF` is one word, and not 1 with a comment.
    return (
      super.atWordEnd() || bytes[at] === BACKSLASH || (bytes[at] === HASH && bytes[at - 1] !== DOT)
    )
  }

  /** Empty for a blank line or a comment. */
  keyword(): string {
    if (!this.more()) return ''
    const word = this.word()
    if (/^[a-z]\w*$/i.test(word)) return word
    throw this.error(`expected an OBJ keyword, found ${quote(word)}`)
  }

  /** For texture coordinates and normals, which exporters spell in odd ways where undefined. */
  numberOrNaN(): number {
    const start = this.at
    const value = this.numberHere()
    if (this.at > start && this.atWordEnd()) return value
    while (!super.atWordEnd()) this.at++
    return Number.NaN
  }

  /** Moves to the next statement. A backslash elsewhere, as in a path, continues nothing. */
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

/** A reference as a number from 0, given how many entries came before it. Below 0 if absent. */
export const resolve = (written: number, seen: number): number =>
  written < 0 ? seen + written : written - 1

export function spellCorner([v, vt, vn]: number[]): string {
  if (vn !== 0) return `${v}/${vt || ''}/${vn}`
  return vt === 0 ? `${v}` : `${v}/${vt}`
}
