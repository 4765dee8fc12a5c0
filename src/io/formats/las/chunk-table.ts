/**
 * Decodes the chunk table of a LAZ file, which laz-perf does not expose.
 *
 * The table is arithmetic-coded. Each count or size is stored as its difference from the previous
 * one: first the number of bits in the difference, and then those bits.
 */

/** When the coder's interval gets shorter than this, the decoder reads another byte. */
const MIN_LENGTH = 2 ** 24

/**
 * An adaptive model: the probabilities of some symbols, which change as the symbols are counted.
 */
interface Model {
  bits: number
  /** The cumulative probability before each symbol, out of `2 ** bits`. */
  starts: number[]
  count(symbol: number): void
}

class SymbolModel implements Model {
  readonly bits = 15
  readonly starts: number[] = []
  #counts: number[]
  #cycle: number
  #untilUpdate: number

  constructor(size: number) {
    this.#counts = new Array(size).fill(1)
    this.#cycle = (size + 6) >> 1
    this.#untilUpdate = this.#cycle
    this.#share()
  }

  count(symbol: number): void {
    this.#counts[symbol]++
    if (--this.#untilUpdate > 0) return
    if (sum(this.#counts) > 2 ** this.bits) this.#counts = this.#counts.map((n) => (n + 1) >> 1)
    this.#share()
    this.#cycle = Math.min((5 * this.#cycle) >> 2, 8 * (this.#counts.length + 6))
    this.#untilUpdate = this.#cycle
  }

  #share(): void {
    let before = 0
    const total = sum(this.#counts)
    this.#counts.forEach((count, symbol) => {
      this.starts[symbol] = shareOf(before, total, this.bits)
      before += count
    })
  }
}

class BitModel implements Model {
  readonly bits = 13
  readonly starts = [0, 2 ** 12]
  #zeros = 1
  #total = 2
  #cycle = 4
  #untilUpdate = 4

  count(bit: number): void {
    this.#total++
    if (bit === 0) this.#zeros++
    if (--this.#untilUpdate > 0) return
    if (this.#total > 2 ** this.bits) {
      this.#zeros = (this.#zeros + 1) >> 1
      this.#total = Math.max((this.#total + 1) >> 1, this.#zeros + 1)
    }
    this.starts[1] = shareOf(this.#zeros, this.#total, this.bits)
    this.#cycle = Math.min((5 * this.#cycle) >> 2, 64)
    this.#untilUpdate = this.#cycle
  }
}

const sum = (numbers: number[]): number => numbers.reduce((total, n) => total + n, 0)

/** Scales `part / total` to `2 ** bits`, with the same rounding as LASzip's coder. */
const shareOf = (part: number, total: number, bits: number): number =>
  (Math.floor(2 ** 31 / total) * part) >>> (31 - bits)

export class RangeDecoder {
  readonly #bytes: Uint8Array
  at = 0
  #value = 0
  #length = 2 ** 32 - 1

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes
    while (this.at < 4) this.#takeByte()
  }

  symbol(model: Model): number {
    const { starts } = model
    const unit = this.#length >>> model.bits
    const symbol = starts.findLastIndex((start) => start * unit <= this.#value)
    const end = symbol + 1 < starts.length ? starts[symbol + 1] * unit : this.#length
    this.#narrow(starts[symbol] * unit, end)
    model.count(symbol)
    return symbol
  }

  /**
   * Reads raw bits, which have no model. More than 19 are stored in two pieces, the low 16 first.
   */
  bits(count: number): number {
    if (count > 19) return this.bits(16) + this.bits(count - 16) * 2 ** 16
    const unit = this.#length >>> count
    const bits = Math.floor(this.#value / unit)
    this.#narrow(bits * unit, (bits + 1) * unit)
    return bits
  }

  #narrow(start: number, end: number): void {
    this.#value -= start
    for (this.#length = end - start; this.#length < MIN_LENGTH; this.#length *= 256)
      this.#takeByte()
  }

  #takeByte(): void {
    this.#value = ((this.#value << 8) | this.#bytes[this.at++]) >>> 0
  }
}

/** Only this many leading bits of a difference have a model. The rest are raw bits. */
const MODELLED_BITS = 8

/**
 * Returns a function that reads the table's next number: a chunk's point count or its byte size.
 */
export function tableReader(decoder: RangeDecoder): (kind: 'count' | 'size') => number {
  const last = { count: 0, size: 0 }
  const widths = { count: new SymbolModel(33), size: new SymbolModel(33) }
  const leading: Model[] = [new BitModel()]

  const difference = (width: number): number => {
    if (width === 32) return -(2 ** 31)
    const modelled = Math.min(width, MODELLED_BITS)
    leading[width] ??= new SymbolModel(2 ** modelled)
    let code = decoder.symbol(leading[width])
    if (width === 0) return code
    if (width > modelled) code = code * 2 ** (width - modelled) + decoder.bits(width - modelled)
    // The upper half of the codes stands for positive differences, and the lower half for negative.
    return code >= 2 ** (width - 1) ? code + 1 : code + 1 - 2 ** width
  }
  return (kind) => {
    last[kind] = (last[kind] + difference(decoder.symbol(widths[kind]))) >>> 0
    return last[kind]
  }
}
