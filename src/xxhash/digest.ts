import type { XXHash, XXHashAPI } from 'xxhash-wasm'

/**
 * Long inputs are hashed in pieces of this many bytes, because xxhash-wasm copies each input into
 * memory that never shrinks.
 */
const PIECE = 1 << 16

/** Computes XXH64, with seed 0, of all that is written to it. Numbers are written little-endian. */
export class Digest {
  readonly #api: XXHashAPI
  readonly #bytes = new Uint8Array(4096)
  readonly #view = new DataView(this.#bytes.buffer)
  #length = 0
  /** The running hash of what has been flushed from `bytes`. Short inputs never need it. */
  #stream: XXHash<bigint> | undefined

  constructor(api: XXHashAPI) {
    this.#api = api
  }

  uint8(value: number): void {
    this.#view.setUint8(this.#claim(1), value)
  }

  uint16(value: number): void {
    this.#view.setUint16(this.#claim(2), value, true)
  }

  uint32(value: number): void {
    this.#view.setUint32(this.#claim(4), value, true)
  }

  uint64(value: bigint): void {
    this.#view.setBigUint64(this.#claim(8), value, true)
  }

  /** Writes a length as a uint64. */
  count(value: number): void {
    this.uint32(value)
    this.uint32(value / 2 ** 32)
  }

  /** Writes a float64, with -0 as 0 and every NaN as 0x7ff8000000000000. */
  float64(value: number): void {
    if (Number.isNaN(value)) this.uint64(0x7ff8n << 48n)
    else this.#view.setFloat64(this.#claim(8), value + 0, true)
  }

  /** Writes a string's length and its UTF-16 code units. UTF-8 would make lone surrogates equal. */
  text(value: string): void {
    this.count(value.length)
    for (let i = 0; i < value.length; i++) this.uint16(value.charCodeAt(i))
  }

  raw(bytes: Uint8Array): void {
    if (this.#length + bytes.length <= this.#bytes.length) {
      this.#bytes.set(bytes, this.#claim(bytes.length))
      return
    }
    const stream = this.#flush()
    for (let at = 0; at < bytes.length; at += PIECE) stream.update(bytes.subarray(at, at + PIECE))
  }

  /** Returns the hash, and empties the digest. */
  finish(): bigint {
    const hash = this.#stream
      ? this.#flush().digest()
      : this.#api.h64Raw(this.#bytes.subarray(0, this.#length))
    this.#stream = undefined
    this.#length = 0
    return hash
  }

  #claim(size: number): number {
    if (this.#length + size > this.#bytes.length) this.#flush()
    this.#length += size
    return this.#length - size
  }

  #flush(): XXHash<bigint> {
    this.#stream ??= this.#api.create64()
    this.#stream.update(this.#bytes.subarray(0, this.#length))
    this.#length = 0
    return this.#stream
  }
}
