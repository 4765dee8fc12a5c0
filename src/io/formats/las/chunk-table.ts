/**
 * The numbers of a LAZ file's table of chunks. They are arithmetic-coded, and laz-perf does not
 * give them out. Each is coded as its difference from the last of its kind: first how many bits
 * that takes, and then the bits.
 */

/** An interval is kept at least this long, by taking in one more byte. */
const MIN_LENGTH = 2 ** 24

/** The odds of some symbols, which adapt as those are counted. */
interface Odds {
  bits: number
  /** Where each symbol's share of `2 ** bits` starts. */
  starts: number[]
  count(symbol: number): void
}

class SymbolOdds implements Odds {
  readonly bits = 15
  readonly starts: number[] = []
  private counts: number[]
  private cycle: number
  private untilUpdate: number

  constructor(size: number) {
    this.counts = new Array(size).fill(1)
    this.cycle = (size + 6) >> 1
    this.untilUpdate = this.cycle
    this.share()
  }

  count(symbol: number): void {
    this.counts[symbol]++
    if (--this.untilUpdate > 0) return
    if (sum(this.counts) > 2 ** this.bits) this.counts = this.counts.map((n) => (n + 1) >> 1)
    this.share()
    this.cycle = Math.min((5 * this.cycle) >> 2, 8 * (this.counts.length + 6))
    this.untilUpdate = this.cycle
  }

  private share(): void {
    let before = 0
    const total = sum(this.counts)
    this.counts.forEach((count, symbol) => {
      this.starts[symbol] = shareOf(before, total, this.bits)
      before += count
    })
  }
}

class BitOdds implements Odds {
  readonly bits = 13
  readonly starts = [0, 2 ** 12]
  private zeros = 1
  private total = 2
  private cycle = 4
  private untilUpdate = 4

  count(bit: number): void {
    this.total++
    if (bit === 0) this.zeros++
    if (--this.untilUpdate > 0) return
    if (this.total > 2 ** this.bits) {
      this.zeros = (this.zeros + 1) >> 1
      this.total = Math.max((this.total + 1) >> 1, this.zeros + 1)
    }
    this.starts[1] = shareOf(this.zeros, this.total, this.bits)
    this.cycle = Math.min((5 * this.cycle) >> 2, 64)
    this.untilUpdate = this.cycle
  }
}

const sum = (numbers: number[]): number => numbers.reduce((total, n) => total + n, 0)

/** `part / total` of `2 ** bits`, rounded as the coder rounds it. */
const shareOf = (part: number, total: number, bits: number): number =>
  (Math.floor(2 ** 31 / total) * part) >>> (31 - bits)

class RangeDecoder {
  private readonly bytes: Uint8Array
  private at = 0
  private value = 0
  private length = 2 ** 32 - 1

  constructor(bytes: Uint8Array) {
    this.bytes = bytes
    while (this.at < 4) this.takeByte()
  }

  symbol(odds: Odds): number {
    const { starts } = odds
    const unit = this.length >>> odds.bits
    const symbol = starts.findLastIndex((start) => start * unit <= this.value)
    const end = symbol + 1 < starts.length ? starts[symbol + 1] * unit : this.length
    this.narrow(starts[symbol] * unit, end)
    odds.count(symbol)
    return symbol
  }

  /** Bits with even odds. Many come in two pieces, the low 16 first. */
  bits(count: number): number {
    if (count > 19) return this.bits(16) + this.bits(count - 16) * 2 ** 16
    const unit = this.length >>> count
    const bits = Math.floor(this.value / unit)
    this.narrow(bits * unit, (bits + 1) * unit)
    return bits
  }

  private narrow(start: number, end: number): void {
    this.value -= start
    for (this.length = end - start; this.length < MIN_LENGTH; this.length *= 256) this.takeByte()
  }

  private takeByte(): void {
    this.value = ((this.value << 8) | this.bytes[this.at++]) >>> 0
  }
}

/** Of a difference, only this many leading bits have odds of their own. */
const MODELLED_BITS = 8

/** Gives a function that reads the table's next number, of one kind or the other. */
export function tableReader(bytes: Uint8Array): (kind: 'count' | 'size') => number {
  const decoder = new RangeDecoder(bytes)
  const last = { count: 0, size: 0 }
  const widths = { count: new SymbolOdds(33), size: new SymbolOdds(33) }
  const leading: Odds[] = [new BitOdds()]

  const difference = (width: number): number => {
    if (width === 32) return -(2 ** 31)
    const modelled = Math.min(width, MODELLED_BITS)
    leading[width] ??= new SymbolOdds(2 ** modelled)
    let code = decoder.symbol(leading[width])
    if (width === 0) return code
    if (width > modelled) code = code * 2 ** (width - modelled) + decoder.bits(width - modelled)
    // The upper half of the codes is the positive differences, and the lower the negative.
    return code >= 2 ** (width - 1) ? code + 1 : code + 1 - 2 ** width
  }
  return (kind) => {
    last[kind] = (last[kind] + difference(decoder.symbol(widths[kind]))) >>> 0
    return last[kind]
  }
}
