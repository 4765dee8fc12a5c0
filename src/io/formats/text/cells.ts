import { parse } from 'csv-parse/browser/esm/sync'
import { enlarge } from '../../../core/table/allocate.js'
import { MAX_COLUMNS } from '../../source.js'
import { Scanner } from '../bytes/scanner.js'
import { COMMA, CR, DOT, encodeText, HASH, LF, QUOTE, SLASH, SPACE, TAB } from '../bytes/text.js'

/** How a table separates its cells and writes its numbers. */
export interface Dialect {
  /** A space stands for any run of spaces and tabs. */
  delimiter: string
  /** The decimal mark. If no sampled number has one, it is absent and both marks are accepted. */
  decimal?: '.' | ','
  /** Whether numbers may have thousands separators. */
  isGrouped?: boolean
}

const PERCENT = 37
export const MARKS = ['.', ','] as const
/** Numbers with thousands separators, for each decimal mark. Any space may be one, but no tab. */
const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}([,'’\p{Zs}])\d{3}(\1\d{3})*(\.\d*)?$/u,
  ',': /^[-+]?[1-9]\d{0,2}([.'’\p{Zs}])\d{3}(\1\d{3})*(,\d*)?$/u,
}

/**
 * Parses a cell's text as a number, or returns undefined. This is the slow path, for unusual forms.
 */
export function numberIn(text: string, { decimal, isGrouped }: Dialect): number | undefined {
  let plain = text.trim().replace('−', '-')
  for (const mark of decimal ? [decimal] : MARKS) {
    // A number with both marks is certainly grouped, even if no coordinate in the sample was.
    const groupMark = (isGrouped || plain.includes(mark)) && GROUPED[mark].exec(plain)?.[1]
    if (groupMark) plain = plain.replaceAll(groupMark, '')
  }
  if (decimal === ',' && plain.includes('.')) return undefined
  if (decimal !== '.') plain = plain.replace(/,(?=\d)/, '.')
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(plain)) return Number(plain)
  // Fortran writes the exponent of a double with a D.
  if (/^[-+]?(\d+\.\d*|\.\d+)d[-+]?\d+$/i.test(plain)) return Number(plain.replace(/d/i, 'e'))
  // What remains is `inf` and `nan` in their various spellings, which the scanner knows.
  if (!/^[-+]?(inf|nan|1\.#)/i.test(plain)) return undefined
  const scanner = new Scanner(encodeText(plain))
  const value = scanner.numberHere()
  return scanner.atEnd() ? value : undefined
}

export function isNumberInAnyDialect(text = ''): boolean {
  // Guessing asks this of every sampled cell several times, and most are plain.
  if (/^-?\d+([.,]\d+)?$/.test(text)) return true
  return MARKS.some(
    (decimal) => numberIn(text, { delimiter: ' ', decimal, isGrouped: true }) !== undefined,
  )
}

/** Whether a cell that starts like a comment could instead be a point's label, such as `#12`. */
export const isLabel = (text: string): boolean => /^(#|%|\/\/)\S/.test(text)

/** Whether a row is a single whole number, which states how many points follow. */
export const isCount = (cells: string[]): boolean => cells.length === 1 && /^\d+$/.test(cells[0])

/** Splits rows into cells, and reads the numbers among them on the way. */
export class Cells extends Scanner {
  /** The number of cells in the last row that was read, not counting empty ones at its end. */
  width = 0
  /** The number of cells in that row, including the empty ones at its end. */
  slots = 0
  /** The offset of the most recent line that began inside quotes. */
  quotedLine = 0
  /** The offsets of each cell. They include its quotes, but not the spaces around it. */
  starts = new Uint32Array(16)
  ends = new Uint32Array(16)
  /** The number in each cell if the fast path could parse it, or else NaN. */
  private values = new Float64Array(16)
  private isOneLine = false
  private readonly dialect: Dialect
  private readonly delimiter: number

  constructor(bytes: Uint8Array, dialect: Dialect, at = 0) {
    super(bytes, at)
    this.dialect = dialect
    this.delimiter = dialect.delimiter.charCodeAt(0)
    // If commas separate the cells, a decimal comma can only be inside quotes, which `numberIn`
    // reads.
    const comma = this.delimiter === COMMA ? -1 : COMMA
    this.mark = dialect.decimal === ',' ? comma : DOT
    this.otherMark = dialect.decimal === '.' ? DOT : comma
  }

  /**
   * Whether the line starts with a comment mark. A spreadsheet error such as `#N/A` is not a
   * comment.
   */
  atComment(): boolean {
    let { at } = this
    const { bytes } = this
    while (bytes[at] === SPACE || bytes[at] === TAB) at++
    if (bytes[at] === QUOTE) at++
    const byte = bytes[at]
    if (byte !== HASH) return byte === PERCENT || (byte === SLASH && bytes[at + 1] === SLASH)
    return !/^#(N\/A|NV|[A-Z/0]+[!?]|#+[,;])/.test(
      String.fromCharCode(...bytes.subarray(at, at + 12)),
    )
  }

  /**
   * Reads one row and moves to the next. A quoted cell may span lines, unless `isOneLine` is set.
   */
  readRow(isOneLine = false): void {
    const { bytes, delimiter } = this
    this.width = 0
    this.slots = 0
    this.isOneLine = isOneLine || delimiter === SPACE
    for (let cell = 0; ; cell++) {
      this.skipPadding()
      if (delimiter === SPACE && this.atLineEnd()) break
      if (cell === this.starts.length) this.grow()
      const start = this.at
      const value = this.numberHere()
      let end = this.at
      // Fast path: nearly every cell is a number that is followed directly by a delimiter.
      if (bytes[end] === delimiter || this.atLineEnd()) this.values[cell] = value
      else end = this.readComplexCell(cell, start, value)
      this.starts[cell] = start
      this.ends[cell] = end
      if (end > start + (bytes[start] === QUOTE ? 2 : 0)) this.width = cell + 1
      this.slots = cell + 1
      if (bytes[this.at] === delimiter) this.at++
      else if (delimiter !== SPACE) break
    }
    this.nextLine()
  }

  private isPadding(byte: number): boolean {
    return byte === SPACE || (byte === TAB && this.delimiter !== TAB)
  }

  private skipPadding(): void {
    while (this.isPadding(this.bytes[this.at])) this.at++
  }

  private atCellEnd(): boolean {
    if (this.delimiter === SPACE) return this.atWordEnd()
    return this.bytes[this.at] === this.delimiter || this.atLineEnd()
  }

  /** Reads the rest of a cell that is not a bare number, and returns the offset of its end. */
  private readComplexCell(cell: number, start: number, leading: number): number {
    const { bytes } = this
    let value = leading
    let numberEnd = this.at
    if (bytes[start] === QUOTE) {
      this.at++
      value = this.numberHere()
      numberEnd = bytes[this.at] === QUOTE ? this.at + 1 : -1
      this.skipQuoted(start)
    }
    while (!this.atCellEnd()) this.at++
    let end = this.at
    while (end > start && this.isPadding(bytes[end - 1])) end--
    this.values[cell] = end === numberEnd ? value : Number.NaN
    return end
  }

  /** Skips past the closing quote. If the cell does not end there, its quotes are ordinary text. */
  private skipQuoted(start: number): void {
    const { bytes } = this
    let innerLine = 0
    let isClosed = false
    let at = start + 1
    while (at < bytes.length && !isClosed) {
      const byte = bytes[at++]
      if (byte === QUOTE && bytes[at] === QUOTE) at++
      else if (byte === QUOTE) isClosed = true
      else if (byte === LF || byte === CR) {
        if (this.isOneLine) break
        if (innerLine === 0 || innerLine === at - 1) innerLine = at
      }
    }
    this.at = at
    if (this.delimiter !== SPACE) this.skipPadding()
    if (!isClosed || !this.atCellEnd()) this.at = start
    else if (innerLine > 0) this.quotedLine = innerLine
  }

  private grow(): void {
    const { length } = this.starts
    if (length > MAX_COLUMNS) throw this.error(`a row has over ${MAX_COLUMNS} cells`)
    this.starts = enlarge(this.starts, 2 * length)
    this.ends = enlarge(this.ends, 2 * length)
    this.values = enlarge(this.values, 2 * length)
  }

  /** Returns the text of a cell in the last row, without its quotes. */
  textOf(cell: number): string {
    if (cell >= this.width) return ''
    const text = this.text(this.starts[cell], this.ends[cell])
    if (!text.startsWith('"') || !text.endsWith('"') || text.length < 2) return text
    if (text.indexOf('"', 1) === text.length - 1) return text.slice(1, -1)
    try {
      return (parse(text) as string[][])[0].join()
    } catch {
      return text
    }
  }

  /** Whether any of these cells in the last row holds a point or a comma. */
  hasMarkIn(cells: number[]): boolean {
    const { bytes, starts, ends } = this
    for (let i = 0; i < cells.length; i++) {
      for (let at = starts[cells[i]], end = ends[cells[i]]; at < end; at++) {
        if (bytes[at] === DOT || bytes[at] === COMMA) return true
      }
    }
    return false
  }

  /** Returns a cell's number if the fast path parsed it. After NaN, call `numberOf` to be sure. */
  quickNumberOf(cell: number): number {
    return cell < this.width ? this.values[cell] : Number.NaN
  }

  numberOf(cell: number): number | undefined {
    const value = this.quickNumberOf(cell)
    return Number.isNaN(value) ? numberIn(this.textOf(cell), this.dialect) : value
  }
}
