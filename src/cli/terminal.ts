import { Estimate } from './estimate.js'

export interface Stream {
  write(data: string | Uint8Array, done?: (error?: Error | null) => void): unknown
  isTTY?: boolean
  columns?: number
}

export interface Streams {
  stdin?: AsyncIterable<Uint8Array>
  stdout: Stream
  stderr: Stream
}

/**
 * A job shows progress once it has run this long, or from the start if it has this much to read.
 */
const LONG_MILLISECONDS = 500
const LONG_BYTES = 32 << 20
const CLEAR_LINE = '\r\x1b[K'

/** Standard error: messages, and on a terminal one line of progress that they never run into. */
export class Terminal {
  private readonly stream: Stream
  private showsFrom = performance.now() + LONG_MILLISECONDS
  private shown = ''
  private readonly estimate = new Estimate()

  constructor(stream: Stream) {
    this.stream = stream
  }

  expectBytes(size: number): void {
    if (size >= LONG_BYTES) this.showsFrom = 0
  }

  progress(activity: string, fraction?: number): void {
    if (!this.stream.isTTY || performance.now() < this.showsFrom) return
    const left = this.estimate.update(fraction, performance.now())
    const percent = fraction === undefined ? '' : ` ${Math.floor(100 * fraction)}%`
    const done = left ? `${percent}, ${left}` : percent
    // A line that wraps could not be cleared.
    const buffer = (this.stream.columns || 80) - 1 - done.length
    const line = oneLine(activity).slice(0, buffer) + done
    if (line !== this.shown) this.stream.write(CLEAR_LINE + line)
    this.shown = line
  }

  clear(): void {
    if (this.shown) this.stream.write(CLEAR_LINE)
    this.shown = ''
  }

  warn(file: string, message: string): void {
    this.say(`warning: ${file}: ${message}`)
  }

  say(message: string): void {
    this.clear()
    this.stream.write(`pointset: ${oneLine(withFlags(withoutPassword(message)))}\n`)
  }
}

export const oneLine = (text: string): string => text.replace(/\p{Cc}+/gu, ' ')

/** A queue's URL that is given in the wrong place comes back in the complaint. */
const withoutPassword = (message: string): string =>
  message.replace(/(rediss?:\/\/)\S*@/gi, '$1***@')

/** The library's messages name its options. Here each is a flag, followed by any value. */
const withFlags = (message: string): string =>
  message.replace(/the `(\w+)` option(?: to(?= (?!the )))?/g, '--$1')
