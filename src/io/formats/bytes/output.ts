import { type Scalar, setScalar, type Value } from './scalars.js'
import { CR, encodeText, joinBytes, LF, type TextForm, utf16Encoder, viewOf } from './text.js'

/**
 * A running writer. It yields the fraction done now and then, so the caller can take its output.
 */
export type Steps = Generator<number, void>

const ROWS_PER_STEP = 4096

/** Calls `visit` for each index below `count`, and yields after each batch. */
export function* each(count: number, visit: (index: number) => void): Steps {
  for (let start = 0; start < count; start += ROWS_PER_STEP) {
    const end = Math.min(start + ROWS_PER_STEP, count)
    for (let index = start; index < end; index++) visit(index)
    yield end / count
  }
}

/** For a few bytes, a loop is faster than making the view that `set` needs. */
export function copyBytes(from: DataView, start: number, to: DataView, at: number, size: number) {
  let i = 0
  for (; i + 4 <= size; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true)
  for (; i < size; i++) to.setUint8(at + i, from.getUint8(start + i))
}

/** A buffer for the bytes that a writer has produced since the last `take`. */
export class Output {
  #bytes = new Uint8Array(4096)
  #view = viewOf(this.#bytes)
  #lastTaken = LF
  #mark?: Uint8Array
  #widen?: (chunk: Uint8Array) => Uint8Array
  length = 0
  lineEnd = '\n'

  /** Sets the text encoding and the byte-order mark. Call it before the first write. */
  useForm({ encoding, hasMark }: TextForm): void {
    if (encoding !== 'utf-8') this.#widen = utf16Encoder(encoding)
    if (hasMark) this.#mark = encodeText('\ufeff')
  }

  /** Appends room for `size` bytes and returns its offset. This may replace `bytes` and `view`. */
  #extend(size: number): number {
    const at = this.length
    this.length += size
    if (this.length > this.#bytes.length) {
      const grown = new Uint8Array(Math.max(this.length, Math.min(2 * this.length, 2 ** 32 - 1)))
      grown.set(this.#bytes.subarray(0, at))
      this.#bytes = grown
      this.#view = viewOf(grown)
    }
    return at
  }

  write(bytes: Uint8Array): void {
    const at = this.#extend(bytes.length)
    this.#bytes.set(bytes, at)
  }

  copy(from: DataView, start: number, end: number): void {
    if (end - start > 256) {
      this.write(new Uint8Array(from.buffer, from.byteOffset + start, end - start))
      return
    }
    const at = this.#extend(end - start)
    copyBytes(from, start, this.#view, at, end - start)
  }

  scalar(type: Scalar, value: Value, littleEndian = true): void {
    const at = this.#extend(type.size)
    setScalar(this.#view, at, type, value, littleEndian)
  }

  text(text: string): void {
    const at = this.#extend(text.length)
    const bytes = this.#bytes
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i)
      if (code > 127) {
        this.length = at
        this.write(encodeText(text))
        return
      }
      bytes[at + i] = code
    }
  }

  line(text = ''): void {
    this.text(text)
    this.text(this.lineEnd)
  }

  /** Adds a line end if there is none yet. The last line of a copied file may lack one. */
  finishLine(): void {
    const last = this.length > 0 ? this.#bytes[this.length - 1] : this.#lastTaken
    if (last !== LF && last !== CR) this.text(this.lineEnd)
  }

  /** Returns the buffered bytes and empties the buffer. They are valid until the next write. */
  take(): Uint8Array {
    const made = this.#bytes.subarray(0, this.length)
    const chunk = this.#mark ? joinBytes([this.#mark, made]) : made
    this.#lastTaken = made.at(-1) ?? this.#lastTaken
    this.#mark = undefined
    this.length = 0
    return this.#widen ? this.#widen(chunk) : chunk
  }
}
